"""Photosynthesis after Farquhar et al. (1980), with the constants of BIOME-BGC 4.1.

Rates are in umol/m2/s of leaf, and partial pressures in Pa.
"""

from math import log

import numpy as np

from patches.kernel.compiler import Day, Traits, equation, process
from patches.kernel.maths import TINY, exp, power
from patches.kernel.tiles import Patch
from patches.weather.air import KELVIN, SECONDS_PER_DAY

GAS_CONSTANT = 8.3143  # J/mol/K
CARBON_PER_UMOL = 12.011e-6  # g
RUBISCO_PER_N = 7.16  # g/g (Kuehn & McFadden 1969)
JMAX_PER_VMAX = 2.1  # Wullschleger (1993)
ELECTRONS_PER_PHOTON = 0.85 / 2.6
CURVATURE = 0.7

_LN_KO_Q10, _LN_KC_Q10, _LN_RUBISCO_Q10, _LN_COLD_Q10 = log(1.2), log(2.1), log(2.4), log(1.8)
_AT_25 = 1.0 + float(exp((703.0 - 220e3 / (25.0 + KELVIN)) / GAS_CONSTANT))


@equation
def rubisco_kinetics(temperature: float, pressure: float) -> tuple[float, float, float]:
    """Rubisco's activity (umol/g/s), Kc (1 + O/Ko) and the compensation point Gamma*.

    Below 15 degC, activity and Kc fall faster, by a further Q10 of 1.8 (Woodrow & Berry 1988).
    In the heat, activity levels off and then falls (Collatz et al. 1991).
    """
    tens = 0.1 * (temperature - 25.0)
    chill = _LN_COLD_Q10 * min(tens + 1.0, 0.0)
    overheated = exp((703.0 - 220e3 / (temperature + KELVIN)) / GAS_CONSTANT)
    activity = 60.0 * exp(_LN_RUBISCO_Q10 * tens + chill) * _AT_25 / (1.0 + overheated)
    kc = 40.4 * exp(_LN_KC_Q10 * tens + chill)
    oxygen_over_ko = 0.21 * pressure / 24800.0 * exp(-_LN_KO_Q10 * tens)
    return activity, kc * (1.0 + oxygen_over_ko), 0.105 * kc * oxygen_over_ko


@equation
def capacity_scalar(photoperiod: float, water_stress: float, vegetation: Traits) -> float:
    """The share of Vmax that short days (Bauerle et al. 2012) and dry soil leave, as in CLM."""
    by_season = power(photoperiod, vegetation.vmax_photoperiod)
    return by_season * (1.0 - vegetation.vmax_drought * water_stress)


@equation
def smaller_root(a: float, b: float, c: float) -> float:
    """Of a x^2 - b x + c = 0."""
    return (b - np.sqrt(max(b * b - 4.0 * a * c, 0.0))) / (2.0 * a)


@equation
def electron_transport(par: float, jmax: float) -> float:
    """J, a non-rectangular hyperbola in absorbed light (de Pury & Farquhar 1997)."""
    useful = ELECTRONS_PER_PHOTON * par
    return smaller_root(CURVATURE, jmax + useful, jmax * useful)


@equation
def coupled_rate(v: float, k: float, gamma: float, rd: float, g: float, ca: float) -> float:
    """A that meets both A = v (Ci - gamma) / (Ci + k) - rd and Hwang's eq. 5, A = g (Ca - Ci)."""
    return smaller_root(1.0, g * (ca + k) + v - rd, g * (v * (ca - gamma) - rd * (ca + k)))


@equation
def net_assimilation(
    vmax: float, par: float, k: float, gamma: float, rd: float, g: float, ca: float
) -> float:
    """Hwang's eq. 1: the lesser of the rates that Rubisco (eq. 2) and light (eq. 3) allow."""
    j = electron_transport(par, JMAX_PER_VMAX * vmax)
    by_rubisco = coupled_rate(vmax, k, gamma, rd, g, ca)
    by_light = coupled_rate(j / 4.5, 10.5 / 4.5 * gamma, gamma, rd, g, ca)
    return min(by_rubisco, by_light)


@process
def photosynthesise(p: Patch, day: Day, traits: Traits) -> None:
    """Hwang's eq. 8. Shaded leaves are thinner, so they hold less nitrogen and less Rubisco."""
    vegetation = traits.vegetation
    shaded_lai = p.lai - p.sunlit_lai
    canopy_n = 1e3 * p.lai / (vegetation.sla * vegetation.leaf_cn)
    sunlit_n = canopy_n / (p.sunlit_lai + shaded_lai / vegetation.shade_sla_ratio + TINY)
    shaded_n = sunlit_n / vegetation.shade_sla_ratio

    activity, k, gamma = rubisco_kinetics(p.tday, p.pressure)
    in_service = capacity_scalar(day.photoperiod, p.water_stress, vegetation)
    vmax_per_n = vegetation.rubisco_n_fraction * RUBISCO_PER_N * activity * in_service
    rd_per_n = p.leaf_respiration / (CARBON_PER_UMOL * SECONDS_PER_DAY)
    to_co2 = 1e6 / (1.6 * GAS_CONSTANT * (p.tday + KELVIN))  # m/s for vapour to umol/m2/s/Pa
    ca = 1e-6 * day.co2 * p.pressure

    sunlit = net_assimilation(
        vmax_per_n * sunlit_n, p.sunlit_par, k, gamma,
        rd_per_n * sunlit_n, to_co2 * p.sunlit_conductance, ca,
    )  # fmt: skip
    shaded = net_assimilation(
        vmax_per_n * shaded_n, p.shaded_par, k, gamma,
        rd_per_n * shaded_n, to_co2 * p.shaded_conductance, ca,
    )  # fmt: skip
    gross = sunlit * p.sunlit_lai + shaded * shaded_lai + rd_per_n * canopy_n
    p.gpp = max(gross, 0.0) * day.daylight * CARBON_PER_UMOL
