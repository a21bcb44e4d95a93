"""Evaporation from the soil, or sublimation from the snow that covers it."""

from patches.kernel.compiler import Day, Traits, equation, process
from patches.kernel.maths import clip, exp
from patches.kernel.tiles import Patch
from patches.water.penman_monteith import WET_SURFACE, penman_monteith
from patches.water.retention import held_by_root_zone
from patches.weather.air import SECONDS_PER_DAY

# s/m per gC/m2. Half of the litter lies on the surface, at 50 kg/m3 (RHESSys) and half carbon, and
# vapour diffuses through its still air at 2.4e-5 m2/s.
LITTER_RESISTANCE = 1e-3 / 50.0 / 2.4e-5


@equation
def soil_surface_conductance(saturation: float, litter_c: float) -> float:
    """m/s: the drying soil (Sellers et al. 1992) and its litter, in series."""
    return 1.0 / (exp(8.206 - 4.255 * saturation) + LITTER_RESISTANCE * litter_c)


@process
def evaporate_from_ground(p: Patch, day: Day, traits: Traits) -> None:
    """Penman-Monteith beneath the canopy. Melting snow is too cold to evaporate."""
    soil = traits.soil
    snowy = p.snow > 0.0
    albedo = p.snow_albedo if snowy else soil.albedo
    absorbed = (1.0 - albedo) * p.ground_shortwave * SECONDS_PER_DAY / max(day.daylight, 1.0)
    net_radiation = absorbed - p.gap_fraction * p.longwave_loss
    litter_c = p.labile_litter_c + p.cellulose_litter_c + p.lignin_litter_c
    conductance = WET_SURFACE if snowy else soil_surface_conductance(p.saturation, litter_c)
    demand = penman_monteith(p, net_radiation, p.ground_resistance, conductance) * day.daylight

    p.sublimation = min(demand, p.snow) if p.temperature < 0.0 else 0.0
    p.snow -= p.sublimation
    air_dry = held_by_root_zone(p, 0.5 * soil.wilting_point)  # FAO-56 eq. 73
    supply = clip(p.root_zone_water - air_dry, 0.0, p.exfiltration_limit)
    p.soil_evaporation = 0.0 if snowy else min(demand, supply)
    p.root_zone_water -= p.soil_evaporation
