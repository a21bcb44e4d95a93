"""How the processes are compiled: tiles of patches, vector maths and the decorators."""
