"""The commands `competition` and `drought`: stand theory at a single point."""
