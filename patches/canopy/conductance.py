"""Stomatal conductance after Jarvis (1976)."""

from patches.kernel.compiler import Day, Traits, equation, process
from patches.kernel.maths import log, power, ramp
from patches.kernel.tiles import Patch


@equation
def light_scalar(par: float, light_response: float) -> float:
    """A rectangular hyperbola in the light absorbed by the leaf, umol/m2/s."""
    return light_response * par / (1.0 + light_response * par)


@equation
def co2_scalar(co2: float, co2_response: float) -> float:
    """Each doubling from 350 ppm takes away the same share."""
    return min(power(1.0 - co2_response, log(co2 / 350.0) / log(2.0)), 1.0)


@process
def open_stomata(p: Patch, day: Day, traits: Traits) -> None:
    """Hwang's eq. 4, gs = gmax f(VPD) f(psi) f(APAR) f(CO2), with BIOME-BGC's frost term.

    Under feedback, the opening in wet soil takes the place of f(VPD).
    """
    vegetation = traits.vegetation
    by_air = ramp(p.vpd, vegetation.vpd_close, vegetation.vpd_open)
    in_full_light = (
        vegetation.max_conductance
        * (vegetation.widest_opening if vegetation.feedback else by_air)
        * co2_scalar(day.co2, vegetation.co2_response)
        * ramp(p.tmin, -8.0, 0.0)
    )
    sunlit = in_full_light * light_scalar(p.sunlit_par, vegetation.light_response)
    # Thinner leaves, with less nitrogen, also have less conductance (Schulze et al. 1994).
    for_shade_leaves = in_full_light / vegetation.shade_sla_ratio
    shaded = for_shade_leaves * light_scalar(p.shaded_par, vegetation.light_response)
    p.moist_conductance = sunlit * p.sunlit_lai + shaded * (p.lai - p.sunlit_lai)
    p.sunlit_conductance = (1.0 - p.water_stress) * sunlit
    p.shaded_conductance = (1.0 - p.water_stress) * shaded
