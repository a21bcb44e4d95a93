"""Water on its way down through a patch, and back to the air."""
