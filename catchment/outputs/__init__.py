"""From a finished simulation to datasets, files and the report."""
