"""What one patch does in a day: its weather, water, canopy, plant and soil."""

__all__: list[str] = []
