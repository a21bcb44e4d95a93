"""Blocks: groups of whole hillslopes that run on their own, and fit in a processor's cache."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from catchment.engine import kernel
from catchment.lateral.topmodel import Hillslopes, describe_hillslopes
from patches.kernel.tiles import LANES, Tiles, as_rows, new_tiles

Floats = NDArray[np.float64]

# About a megabyte of state. The cut depends on the terrain alone, so sums keep their order.
BLOCK_PATCHES = 640


@dataclass(frozen=True)
class Block:
    """What does not change about a block."""

    patches: NDArray[np.intp]  # the patch in each lane; the last one also fills the padding
    count: int  # of real patches
    slopes: Hillslopes
    incidence: Floats  # by tile, declination node and lane


class Outcome(NamedTuple):
    tiles: Tiles
    daily: Floats  # sums over the patches, by day and kernel.SUMMED
    totals: Floats  # sums over the days, by tile, kernel.ACCUMULATED and lane
    days_run: int


def cut_into_blocks(hillslope: NDArray, wetness_index: Floats, incidence: Floats) -> list[Block]:
    sizes = np.bincount(hillslope)
    wanted = -(-len(hillslope) // BLOCK_PATCHES)
    middles = (np.cumsum(sizes) - sizes / 2) / len(hillslope)
    block_of_patch = (middles * wanted).astype(int)[hillslope]
    order = np.lexsort((wetness_index, hillslope))
    blocks = []
    for members in np.split(order, np.flatnonzero(np.diff(block_of_patch[order])) + 1):
        padded = np.pad(members, (0, -len(members) % LANES), mode="edge")
        by_tile = incidence[padded].reshape(-1, LANES, incidence.shape[1]).transpose(0, 2, 1)
        slopes = describe_hillslopes(hillslope[members], wetness_index[members])
        blocks.append(Block(padded, len(members), slopes, np.ascontiguousarray(by_tile)))
    return blocks


def advance_block(
    block: Block, before: Tiles, days: NDArray[np.void], traits: NDArray[np.void]
) -> Outcome:
    """Run a block through the days. Its input is left as it was, so dask may repeat the task."""
    tiles = new_tiles(len(before))
    as_rows(tiles)[:] = as_rows(before)
    daily = np.zeros((len(days), len(kernel.SUMMED)))
    totals = np.zeros((len(tiles), len(kernel.ACCUMULATED), LANES))
    days_run = kernel.run_days(
        tiles, as_rows(tiles), block.incidence, block.slopes, days, traits, daily, totals
    )
    return Outcome(tiles, daily, totals, days_run)
