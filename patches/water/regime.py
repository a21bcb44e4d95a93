"""The water that a patch's place brings it in the growing season, for the strategies to go by."""

from patches.kernel.compiler import Day, Traits, process
from patches.kernel.tiles import Patch

GROWING = 5.0  # degC
MEMORY = 2000.0  # days of growth: about ten seasons


@process
def note_supply(p: Patch, day: Day, traits: Traits) -> None:
    """Rain and melt that soak in, and what rises from the water table."""
    supply = p.surface_water - p.infiltration_excess + p.capillary_rise
    p.season_length = p.leaf_out if p.temperature > GROWING else 0.0
    p.season_storms = p.season_length if p.surface_water > 0.0 else 0.0
    p.season_supply = p.season_length * supply
    p.supply_squared = p.season_supply * supply
    p.usual_supply += (p.season_supply - p.season_length * p.usual_supply) / MEMORY
    p.usual_supply_squared += (p.supply_squared - p.season_length * p.usual_supply_squared) / MEMORY
