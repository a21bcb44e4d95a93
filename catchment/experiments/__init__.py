"""Studies that run the whole model many times."""
