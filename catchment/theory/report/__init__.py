"""The figures and pages of the stand theory."""
