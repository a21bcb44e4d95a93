"""The compiled loop that takes one block of patches through a run of days."""

import hashlib
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numba import njit
from numpy.typing import NDArray

import patches
from catchment import lateral
from catchment.lateral.topmodel import Hillslopes, follow_water_table, redistribute
from patches.kernel.compiler import OPTIONS, equation
from patches.kernel.tiles import FIELDS, LANES, Tiles
from patches.step import step_carbon_and_nitrogen, step_water
from patches.variables import Role, names
from patches.water.discharge import discharge

Floats = NDArray[np.float64]

# The table lists these first, in this order, so each is a range of a tile's rows.
STORES = names(Role.STORE)
ACCUMULATED = names(Role.FLUX, Role.DIAGNOSTIC)
SUMMED = STORES + ACCUMULATED
assert tuple(FIELDS[: len(SUMMED)]) == SUMMED

NEGATIVE = -1e-9  # below this a store is wrong, not rounded

_STORES, _ACCUMULATED = len(STORES), len(ACCUMULATED)
_WEIGHT, _INCIDENCE = FIELDS.index("weight"), FIELDS.index("sun_incidence")


@equation
def _aim_sun(rows: Floats, incidence: Floats, tile: int, position: float) -> None:
    node = min(int(position), incidence.shape[1] - 2)
    beyond = position - node
    for lane in range(LANES):
        before, after = incidence[tile, node, lane], incidence[tile, node + 1, lane]
        rows[tile, _INCIDENCE, lane] = before + beyond * (after - before)


# Reordering lets these sums vectorise. The order is still the same for every tile and run.
@njit(**OPTIONS | {"fastmath": {"contract", "reassoc"}})
def _record(rows: Floats, daily: Floats, totals: Floats) -> int:
    """Add a tile to the day's sums and to its patches' totals. Counts negative and NaN stores."""
    negatives = 0
    for row in range(_STORES):
        total = 0.0
        for lane in range(LANES):
            total += rows[_WEIGHT, lane] * rows[row, lane]
            negatives += not rows[row, lane] >= NEGATIVE
        daily[row] += total
    for row in range(_ACCUMULATED):
        total = 0.0
        for lane in range(LANES):
            total += rows[_WEIGHT, lane] * rows[_STORES + row, lane]
        daily[_STORES + row] += total
        for lane in range(LANES):
            totals[row, lane] += rows[_STORES + row, lane]
    return negatives


def _source_digest() -> str:
    folders = (Path(patches.__file__).parent, Path(lateral.__file__).parent)
    sources = sorted(path for folder in folders for path in folder.rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()


def _build(digest: str) -> Callable[..., int]:
    # numba's cache misses edits to other files, but its key does cover what a closure captures.
    @njit(cache=True, **OPTIONS)
    def run_days(
        tiles: Tiles,
        rows: Floats,
        incidence: Floats,
        slopes: Hillslopes,
        days: NDArray[np.void],
        traits: NDArray[np.void],
        daily: Floats,
        totals: Floats,
    ) -> int:
        """Returns the number of days run, which falls short if a store went wrong."""
        _ = digest
        for today in range(len(days)):
            day = days[today]
            for tile in range(len(tiles)):
                _aim_sun(rows, incidence, tile, day.declination_node)
                step_water(tiles[tile], day, traits[0])
                step_carbon_and_nitrogen(tiles[tile], day, traits[0])
            redistribute(rows, slopes, traits[0])
            negatives = 0
            for tile in range(len(tiles)):
                follow_water_table(tiles[tile], day, traits[0])
                discharge(tiles[tile], day, traits[0])
                negatives += _record(rows[tile], daily[today], totals[tile])
            if negatives:
                return today
        return len(days)

    return run_days


run_days = _build(_source_digest())
