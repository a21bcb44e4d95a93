"""The state of every patch: tiles underneath, plain arrays along the patches on top."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from catchment.engine.blocks import Block
from patches.kernel.tiles import LANES, TILE, Tiles, new_tiles

Floats = NDArray[np.float64]


class State:
    """`state.leaf_c` reads a copy of a variable in the terrain's order; assigning writes it."""

    tiles: Tiles
    spans: list[slice]  # each block's tiles
    _patch_in_lane: NDArray[np.intp]
    _tile: NDArray[np.intp]
    _lane: NDArray[np.intp]

    def __init__(self, blocks: list[Block]) -> None:
        patch_in_lane = np.concatenate([block.patches for block in blocks])
        real = np.concatenate([np.arange(len(block.patches)) < block.count for block in blocks])
        slot = np.flatnonzero(real)[np.argsort(patch_in_lane[real])]
        ends = np.cumsum([len(block.patches) // LANES for block in blocks])
        tiles = new_tiles(int(ends[-1]))
        tiles["weight"] = real.reshape(-1, LANES)
        vars(self).update(
            tiles=tiles,
            spans=[slice(start, end) for start, end in zip([0, *ends], ends, strict=False)],
            _patch_in_lane=patch_in_lane.reshape(-1, LANES),
            _tile=slot // LANES,
            _lane=slot % LANES,
        )

    def __len__(self) -> int:
        return len(self._tile)

    def __getattr__(self, name: str) -> Floats:
        if name not in (TILE.names or ()):
            raise AttributeError(name)
        return self.by_patch(self.tiles[name])

    def __setattr__(self, name: str, values: Any) -> None:
        self.tiles[name] = np.broadcast_to(values, len(self))[self._patch_in_lane]

    def by_patch(self, by_lane: NDArray) -> Floats:
        """From tile and lane (the first and last axes) to the patches (the first)."""
        return by_lane[self._tile, ..., self._lane]

    def snapshot(self, names: Iterable[str]) -> dict[str, Floats]:
        return {name: getattr(self, name) for name in names}
