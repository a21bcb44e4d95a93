"""Rain and snow caught by the canopy, and their evaporation."""

from patches.kernel.compiler import Day, Traits, process
from patches.kernel.maths import TINY, clip
from patches.kernel.tiles import Patch
from patches.water.penman_monteith import WET_SURFACE, penman_monteith


@process
def intercept(p: Patch, day: Day, traits: Traits) -> None:
    """A store in proportion to plant area fills, then dries before the leaves can transpire."""
    cover = 1.0 - p.gap_fraction
    capacity = traits.vegetation.interception * p.plant_area
    caught = min(cover * p.precip, capacity - p.canopy_water)  # negative as leaves fall: drip
    p.throughfall = p.precip - caught
    held = p.canopy_water + caught

    resistance = p.canopy_resistance / max(cover, 1e-6)
    potential = penman_monteith(p, p.canopy_net_radiation, resistance, WET_SURFACE) * day.daylight
    p.canopy_evaporation = min(held, potential)
    p.canopy_water = held - p.canopy_evaporation
    p.dry_daylight = day.daylight * clip(1.0 - held / (potential + TINY), 0.0, 1.0)
