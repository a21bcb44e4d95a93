"""When, and of what, a plant dies in one unbroken drought (section 4 of Parolari et al. 2014)."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from patches.theory.drought import carbohydrate
from patches.theory.drought.plant import Plant
from patches.theory.loss import Number
from patches.theory.rain import Array

CAUSES = ("none", "hydraulic failure", "carbon starvation", "both")  # by their codes
HIGHEST_GAIN = 3.0  # the k_w up to which the best one is looked for; s_w is then above 2/3


def cause(failure: Array, starvation: Array) -> NDArray[np.int_]:
    """The code in `CAUSES` of whichever measure of danger is the greater; 0 if both are zero."""
    tied = np.isclose(failure, starvation, rtol=1e-6, atol=0)
    return np.where(tied, 3 * (failure > 0), np.where(failure > starvation, 1, 2))


def failure_point(plant: Plant) -> Array:
    """s_HF (eq. 16): 1 if the xylem fails even in wet soil, and s_w if it never does."""
    spare = plant.water_content(1.0) - plant.critical_water
    point = np.clip(1 - spare / np.maximum(plant.sensitivity, 1e-12), plant.wilting_point, 1)
    # Rounding must not lift a threshold that lies on the wilting point above it.
    return np.where(point > plant.wilting_point + 1e-12, point, plant.wilting_point)


def starvation_margin(plant: Plant) -> Array:
    """s_CS − s_w (eq. B5), which can be far too small to add to s_w and still be crossed often."""
    s = carbohydrate.first_draw(plant, 1.0)
    days = carbohydrate.depletion_time(plant, s, carbohydrate.reserve(plant, failure_point(plant)))
    left = (s - plant.equilibrium) * np.exp(-days / plant.time_constant)
    return np.maximum(left + np.minimum(plant.equilibrium, 0), 0)


@dataclass(frozen=True)
class Survival:
    """Times are days from the plant's `initial_moisture`, and infinite for what never happens."""

    failure_point: Array  # s_HF
    starvation_point: Array  # s_CS
    reserve: Array  # ΔC
    failure_time: Array  # t_HF
    starvation_time: Array  # t_CS

    @property
    def time(self) -> Array:
        return np.minimum(self.failure_time, self.starvation_time)

    @property
    def cause(self) -> NDArray[np.int_]:
        return cause(1 / (1 + self.failure_time), 1 / (1 + self.starvation_time))


def survival(plant: Plant) -> Survival:
    point, start = failure_point(plant), plant.initial_moisture
    store = carbohydrate.reserve(plant, point)
    s = carbohydrate.first_draw(plant, start)
    starvation = plant.drying_time(start, s) + carbohydrate.depletion_time(plant, s, store)
    failure = np.where(point > plant.wilting_point, plant.drying_time(start, point), np.inf)
    values = (point, plant.wilting_point + starvation_margin(plant), store, failure, starvation)
    return Survival(*(value + np.zeros(plant.shape) for value in values))


def carbohydrate_used(plant: Plant, days: Number) -> Array:
    """C_0 − C after so many days without rain."""
    s = carbohydrate.first_draw(plant, plant.initial_moisture)
    since = np.maximum(days - plant.drying_time(plant.initial_moisture, s), 0)
    return carbohydrate.spent(plant, s, since)


def with_fixed_reserve(plant: Plant) -> Plant:
    """The plant with a matched reserve worked out, so that it stays put as other traits vary."""
    return replace(plant, reserve=carbohydrate.reserve(plant, failure_point(plant)))


def best_gain(plant: Plant) -> tuple[Array, Array]:
    """The k_w that survives longest at the plant's own k_s (figure 4), and its days.

    A grid is narrowed around its best point: the peak is usually a corner, and need not be alone.
    """
    plant = with_fixed_reserve(plant)
    low, high = np.zeros(plant.shape), np.full(plant.shape, HIGHEST_GAIN)
    for points in (121, *[9] * 12):
        gains = np.linspace(low, high, points)
        days = survival(replace(plant, plant_gain=gains)).time
        gain = np.take_along_axis(gains, days.argmax(axis=0)[None], axis=0)[0]
        step = (high - low) / (points - 1)
        low, high = np.maximum(gain - step, 0), np.minimum(gain + step, HIGHEST_GAIN)
    return gain, days.max(axis=0)
