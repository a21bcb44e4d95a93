"""The one exception that bad input raises."""


class GridError(ValueError):
    """A raster, outline or terrain setting cannot be used. The message says how to mend it."""
