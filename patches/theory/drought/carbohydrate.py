"""The store of non-structural carbohydrate in a drought (appendix B of Parolari et al. 2014)."""

import numpy as np
from scipy.special import lambertw

from patches.theory.drought.plant import Plant
from patches.theory.loss import Number
from patches.theory.rain import Array

_BRANCH_POINT = np.nextafter(-np.exp(-1.0), 0)


def compensation_point(plant: Plant) -> Array:
    """s_0, below which respiration exceeds photosynthesis (eq. 18). It may lie outside 0 to 1."""
    return plant.equilibrium + plant.respiration_share / (plant.widest_opening * plant.total_gain)


def first_draw(plant: Plant, start: Number) -> Array:
    """The moisture at which a drought from `start` first draws on the store."""
    return np.minimum(np.maximum(compensation_point(plant), 0), start)


def _income(plant: Plant, s: Array) -> Array:
    """a/r: photosynthesis as a share of respiration."""
    return np.minimum(plant.opening(s) / plant.respiration_share, 1)


def spent(plant: Plant, s: Array, days: Number) -> Array:
    """What is used in so many days after the first draw at s (eq. B2). Dry soil yields nothing."""
    active = np.minimum(days, plant.drying_time(s, 0.0))
    earned = -_income(plant, s) * plant.time_constant * np.expm1(-active / plant.time_constant)
    return plant.respiration * (days - earned)


def reserve(plant: Plant, failure_point: Array) -> Array:
    """ΔC. A matched one is what has been used at `failure_point`; infinite if that never comes."""
    if plant.reserve is not None:
        return np.asarray(plant.reserve)
    s = first_draw(plant, 1.0)
    fails = failure_point > plant.wilting_point
    days = np.where(fails, plant.drying_time(s, failure_point), 0.0)
    if plant.starvation_time == "approximate":
        used = plant.respiration * np.maximum(days - _income(plant, s) * plant.time_constant, 0)
        return np.where(fails, used, np.inf)
    return np.where(fails, spent(plant, s, days), np.inf)


def depletion_time(plant: Plant, s: Array, store: Array) -> Array:
    """t_Cc: days from the first draw at s until `store` is gone (eq. B4, its exponent mended)."""
    tau, income = plant.time_constant, _income(plant, s)
    unfed = store / plant.respiration
    if plant.starvation_time == "approximate":
        return unfed + income * tau
    argument = np.maximum(-income * np.exp(-unfed / tau - income), _BRANCH_POINT)
    days = np.maximum(unfed + tau * (income + lambertw(argument).real), 0)
    # Photosynthesis ends early if the soil dries out altogether.
    dry = plant.drying_time(s, 0.0)
    return np.where(days > dry, unfed - income * tau * np.expm1(-dry / tau), days)
