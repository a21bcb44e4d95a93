"""The parameters of the processes, each with its unit, range and source."""
