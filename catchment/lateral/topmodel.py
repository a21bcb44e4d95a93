"""TOPMODEL (Beven & Kirkby 1979): a hillslope's water table follows its wetness index.

A patch's deficit is max(0, level - m (WI - mean WI)). The level is whatever gives the hillslope its
mean deficit, so saturated patches hold no water above the ground (Saulnier & Datin 2004).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patches.kernel.compiler import Day, Traits, equation, process
from patches.kernel.tiles import FIELDS, LANES, Patch
from patches.water.infiltration import shed_excess
from patches.water.retention import MM

Floats = NDArray[np.float64]

_DEFICIT, _GAIN = FIELDS.index("saturation_deficit"), FIELDS.index("table_gain")
_NEW_DEFICIT, _BASEFLOW = FIELDS.index("new_deficit"), FIELDS.index("baseflow")


class Hillslopes(NamedTuple):
    """The hillslopes of a block, whose patches lie hillslope by hillslope, the driest first."""

    starts: NDArray[np.int64]  # of each hillslope, and then the end of the last
    mean_index: Floats  # by hillslope
    deviation: Floats  # by patch: WI - mean WI
    drained: Floats  # by patch: the hillslope's summed deficit, over m, when this one is just full


def describe_hillslopes(hillslope: NDArray, wetness_index: Floats) -> Hillslopes:
    starts = np.append(np.flatnonzero(np.diff(hillslope, prepend=-1)), len(hillslope))
    parts = np.split(wetness_index, starts[1:-1])
    deviations = [part - part.mean() for part in parts]
    drained = [np.arange(1, len(part) + 1) * part - np.cumsum(part) for part in deviations]
    means = np.array([part.mean() for part in parts])
    return Hillslopes(starts, means, np.concatenate(deviations), np.concatenate(drained))


@equation
def surface_transmissivity(traits: Traits) -> float:
    """m2/d: the integral over depth of a conductivity that falls as exp(-deficit / m)."""
    return traits.lateral.ksat * traits.lateral.m / traits.soil.drainable_porosity


@equation
def outflow_over_day(rate: float, recharge: float, m: float) -> float:
    """The day's outflow of a store that starts at `rate` and falls off as exp(-deficit / m).

    Under steady recharge exp(deficit / m) obeys a linear equation, so this is exact, and stable at
    any conductivity. Any consistent units serve.
    """
    x = recharge / m
    if x > 30.0:
        return recharge + m * np.log(np.exp(-min(x, 700.0)) + rate / recharge)
    return m * np.log1p(rate / m * (np.expm1(x) / x if abs(x) > 1e-12 else 1.0))


@equation
def water_table_level(slopes: Hillslopes, index: int, summed_deficit: float) -> tuple[float, int]:
    """The level that gives this summed deficit, both over m, and how many patches are not full."""
    first = low = slopes.starts[index]
    high = slopes.starts[index + 1]
    while high - low > 1:
        middle = (low + high) // 2
        if slopes.drained[middle] <= summed_deficit:
            low = middle
        else:
            high = middle
    unsaturated = low - first + 1
    return slopes.deviation[low] + (summed_deficit - slopes.drained[low]) / unsaturated, unsaturated


@equation
def redistribute(rows: Floats, slopes: Hillslopes, traits: Traits) -> None:
    """Drain each hillslope for a day, and set the deficit that each patch is left with."""
    m = MM * traits.lateral.m
    for index in range(len(slopes.mean_index)):
        first, end = slopes.starts[index], slopes.starts[index + 1]
        count = end - first
        deficit = gain = 0.0
        for slot in range(np.uint64(first), np.uint64(end)):
            tile, lane = divmod(slot, np.uint64(LANES))
            deficit += rows[tile, _DEFICIT, lane]
            gain += rows[tile, _GAIN, lane]

        level, unsaturated = water_table_level(slopes, index, max(deficit + gain, 0.0) / m)
        rate = MM * surface_transmissivity(traits) * np.exp(-slopes.mean_index[index] - level)
        # Only patches that are not full can take up or give up water.
        outflow = outflow_over_day(rate, gain / count, m * unsaturated / count)
        level, _ = water_table_level(slopes, index, (deficit + outflow * count) / m)

        padded_end = end if end < len(slopes.deviation) else len(rows) * LANES
        for slot in range(np.uint64(first), np.uint64(padded_end)):
            tile, lane = divmod(slot, np.uint64(LANES))
            deviation = slopes.deviation[np.minimum(slot, np.uint64(end - 1))]
            rows[tile, _NEW_DEFICIT, lane] = m * max(level - deviation, 0.0)
            rows[tile, _BASEFLOW, lane] = outflow


@process
def follow_water_table(p: Patch, day: Day, traits: Traits) -> None:
    """Take the new deficit. A full patch cannot carry its share of the outflow below ground."""
    outflow = p.baseflow
    p.lateral_inflow = p.saturation_deficit - p.new_deficit + outflow
    p.saturation_deficit = p.new_deficit
    seepage = outflow if p.saturation_deficit <= 0.0 else 0.0
    p.baseflow = outflow - seepage
    p.return_flow = seepage + shed_excess(p, traits.soil)
