"""The combination equation that every evaporating surface shares."""

from patches.kernel.compiler import equation
from patches.kernel.maths import TINY
from patches.kernel.tiles import Patch
from patches.weather.air import LATENT_HEAT


@equation
def penman_monteith(
    p: Patch, net_radiation: float, aerodynamic_resistance: float, surface_conductance: float
) -> float:
    """Evaporation in daylight, mm/s (Monteith 1965).

    lambda E = (s Rn + rho cp D / ra) / (s + gamma (1 + 1 / (gs ra))), with Rn in W/m2, ra in s/m
    and gs in m/s. Dew is not counted.
    """
    drive = p.vapour_slope * net_radiation * aerodynamic_resistance + p.drying_power
    openness = surface_conductance * aerodynamic_resistance
    damping = (p.vapour_slope + p.psychrometric) * openness + p.psychrometric
    return max(drive, 0.0) * surface_conductance / (LATENT_HEAT * damping + TINY)


WET_SURFACE = 1e3  # m/s: a conductance so high that the air alone limits evaporation
