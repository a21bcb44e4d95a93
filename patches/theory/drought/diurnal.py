"""Soil and plant water through day and night (eqs 1 to 4 and 13 of Parolari et al. 2014)."""

import numpy as np
from scipy.integrate import odeint

from patches.theory.drought.plant import Plant
from patches.theory.rain import Array


def dry_down(
    plant: Plant, days: float, per_day: int = 48, amplitude: float = 1.0
) -> tuple[Array, Array, Array]:
    """Times in days, and s and w along them (the first axis), from w = s at the start.

    Demand is E_max·(1 + amplitude·sin 2πt), so midday is at t = 0.25.
    """
    times = np.linspace(0, days, round(days * per_day) + 1)
    shape, equilibrium, gain = plant.shape, plant.equilibrium, plant.total_gain
    conductance, capacity = plant.max_transpiration / plant.demand_ratio, plant.capacity

    def change(state: Array, time: float) -> Array:
        s, w = state[0::2].reshape(shape), state[1::2].reshape(shape)
        opening = 1 - plant.soil_gain * (1 - s) - plant.plant_gain * (1 - w)
        supply = conductance * (s - w)
        demand = plant.max_transpiration * (1 + amplitude * np.sin(2 * np.pi * time)) * opening
        other = opening if plant.other_loss_follows == "stomata" else gain * (s - equilibrium)
        soil = -(supply + plant.other_loss * other) / capacity
        return np.stack([soil, (supply - demand) / plant.capacitance], axis=-1).ravel()

    start = np.broadcast_to(plant.initial_moisture, shape)
    # Each plant's s and w lie side by side, which makes the Jacobian banded.
    states = odeint(
        change, np.repeat(start, 2), times, ml=1, mu=1, rtol=1e-7, atol=1e-9, mxstep=10**5
    )
    s, w = (states[:, offset::2].reshape(-1, *shape) for offset in (0, 1))
    # Nothing moves once the soil is dry. Doing that afterwards keeps the equations smooth.
    stopped = np.logical_or.accumulate(s <= 0, axis=0) | (start <= plant.wilting_point)
    last = np.take_along_axis(w, np.maximum(stopped.argmax(axis=0) - 1, 0)[None], axis=0)
    rest = np.minimum(plant.wilting_point, start)
    return times, np.where(stopped, rest, s), np.where(stopped, last, w)
