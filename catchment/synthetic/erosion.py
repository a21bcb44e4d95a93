"""A small landscape-evolution model: streams cut down, and soil creeps."""

import heapq
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

Grid = NDArray[np.float64]
_NEIGHBOURS = [(row, col) for row in (-1, 0, 1) for col in (-1, 0, 1) if row or col]


@dataclass(frozen=True)
class Drainage:
    """Steepest-descent (D8) flow on a surface with no pits. Cells are numbered row by row."""

    surface: Grid
    receiver: list[int]  # a cell on the edge is its own
    distance: NDArray[np.float64]  # to the receiver, in cells
    upstream_order: list[int]  # each cell comes after its receiver

    def cells_drained(self) -> NDArray[np.int64]:
        """How many cells drain through each cell, itself included."""
        count = [1] * len(self.receiver)
        for cell in reversed(self.upstream_order):
            if self.receiver[cell] != cell:
                count[self.receiver[cell]] += count[cell]
        return np.array(count)

    def basin(self, outlet: int) -> NDArray[np.bool_]:
        """The map of the cells that drain through `outlet`."""
        inside = [False] * len(self.receiver)
        for cell in self.upstream_order:
            inside[cell] = cell == outlet or inside[self.receiver[cell]]
        return np.reshape(inside, self.surface.shape)


def drain(surface: Grid, least_drop: float) -> Drainage:
    """Fill the pits, so that every cell lies `least_drop` above a neighbour, and route the flow."""
    filled = _fill_pits(surface, least_drop)
    cells = np.arange(filled.size).reshape(filled.shape)
    receiver, distance, steepest = cells.copy(), np.ones(filled.shape), np.zeros(filled.shape)
    interior = np.pad(np.ones(np.subtract(filled.shape, 2), dtype=bool), 1)
    for row, col in _NEIGHBOURS:
        length = np.hypot(row, col)
        slope = (filled - np.roll(filled, (-row, -col), (0, 1))) / length
        steeper = interior & (slope > steepest)
        receiver[steeper] = cells[steeper] + row * filled.shape[1] + col
        distance[steeper] = length
        steepest[steeper] = slope[steeper]
    order = np.argsort(filled, axis=None, kind="stable")
    return Drainage(filled, receiver.ravel().tolist(), distance.ravel(), order.tolist())


def erode(surface: Grid, steps: int, erodibility: float, creep: float, least_drop: float) -> Grid:
    """Lower a surface by dz/dt = -K sqrt(A) S + D laplacian(z), with its edge held fixed.

    `erodibility` is K and `creep` is D, in cells and steps. Incision is implicit, from the edge
    upstream (Braun and Willett 2013), so it is stable at any K; creep needs D under 1/4.
    """
    for _ in range(steps):
        drainage = drain(surface, least_drop)
        power = (erodibility * np.sqrt(drainage.cells_drained()) / drainage.distance).tolist()
        height = drainage.surface.ravel().tolist()
        for cell in drainage.upstream_order:
            below = height[drainage.receiver[cell]]
            height[cell] = (height[cell] + power[cell] * below) / (1 + power[cell])
        surface = np.reshape(height, surface.shape)
        surface[1:-1, 1:-1] += creep * ndimage.laplace(surface)[1:-1, 1:-1]
    return surface


def _fill_pits(surface: Grid, least_drop: float) -> Grid:
    """Priority flood from the edge (Barnes et al. 2014)."""
    edge = np.pad(np.zeros(np.subtract(surface.shape, 2), dtype=bool), 1, constant_values=True)
    height, reached = surface.ravel().tolist(), edge.ravel().tolist()
    offsets = [row * surface.shape[1] + col for row, col in _NEIGHBOURS]
    queue = sorted((height[cell], cell) for cell in np.flatnonzero(edge).tolist())
    while queue:
        level, cell = heapq.heappop(queue)
        for offset in offsets:
            # A step that wraps round a row lands on the edge, which is already reached.
            other = cell + offset
            if 0 <= other < len(height) and not reached[other]:
                reached[other] = True
                height[other] = max(height[other], level + least_drop)
                heapq.heappush(queue, (height[other], other))
    return np.reshape(height, surface.shape)
