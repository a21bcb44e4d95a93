"""Cells without a value: finding unmarked ones, bridging holes, and continuing past the rim."""

import numpy as np
from scipy import ndimage, sparse
from scipy.sparse.linalg import spsolve

from grids.grid import EIGHT_CONNECTED, Bools, Floats

# No land lies outside this range, in metres or in feet.
_LOWEST, _HIGHEST = -8000.0, 30000.0
# Usual marks for nodata that could also be real heights.
_AMBIGUOUS_MARKS = (0.0, -99.0, -999.0, -999.9, 9999.0)
_MARK_TOLERANCE = 1e-4
# A mark is nodata when it lies further than both of these from every other height.
_MIN_GAP, _MIN_GAP_IN_STEPS = 20.0, 5.0
_STEPS = [(dr, dc) for dr in (-1, 0, 1) for dc in (-1, 0, 1) if dr or dc]


def is_impossible(heights: Floats) -> Bools:
    """Values that no land has, such as -9999, -32768 and the lowest float."""
    return (heights < _LOWEST) | (heights > _HIGHEST)


def is_marked(heights: Floats, marks: list[float]) -> Bools:
    """Cells that hold one of the marks."""
    marked = np.zeros(heights.shape, dtype=bool)
    for mark in marks:
        marked |= np.abs(heights - mark) < _MARK_TOLERANCE
    return marked


def undeclared_marks(heights: Floats) -> list[float]:
    """The usual nodata marks that stand apart from the terrain: 0 among hills, but not a coast."""
    present = [mark for mark in _AMBIGUOUS_MARKS if is_marked(heights, [mark]).any()]
    if not present:
        return []
    land = np.where(is_marked(heights, present) | is_impossible(heights), np.nan, heights)
    steps = np.abs(np.concatenate([np.diff(land, axis=axis).ravel() for axis in (0, 1)]))
    if np.isnan(steps).all():
        return []
    gap = max(_MIN_GAP, _MIN_GAP_IN_STEPS * np.nanpercentile(steps, 99))
    return [mark for mark in present if np.nanmin(np.abs(land - mark)) > gap]


def rim(inside: Bools) -> Bools:
    """The cells of a region that touch its outside or the edge of the grid."""
    return inside & ~ndimage.binary_erosion(inside, EIGHT_CONNECTED)


def find_holes(values: Floats, largest: float) -> tuple[Bools, Bools]:
    """Gaps enclosed by values: those of at most `largest` cells, and the larger ones."""
    labels, _ = ndimage.label(np.pad(np.isnan(values), 1, constant_values=True), EIGHT_CONNECTED)
    enclosed = np.ones(labels.max() + 1, dtype=bool)
    enclosed[[0, labels[0, 0]]] = False
    small = np.bincount(labels.ravel()) <= largest
    labels = labels[1:-1, 1:-1]
    return (enclosed & small)[labels], (enclosed & ~small)[labels]


def bridge_holes(values: Floats, holes: Bools) -> Floats:
    """Stretch a membrane over enclosed holes (Laplace's equation): it has no pit and no peak."""
    cells = np.flatnonzero(holes)
    system = 4.0 * sparse.identity(cells.size, format="csr")
    known = np.zeros(cells.size)
    for step in (-1, 1, -values.shape[1], values.shape[1]):
        neighbours = cells + step
        unknown = holes.flat[neighbours]
        known += np.where(unknown, 0.0, values.flat[neighbours])
        pairs = np.flatnonzero(unknown), np.searchsorted(cells, neighbours[unknown])
        system -= sparse.csr_matrix((np.ones(unknown.sum()), pairs), shape=system.shape)
    bridged = values.copy()
    bridged.flat[cells] = spsolve(system, known).round(6)
    return bridged


def continue_slopes(heights: Floats, rings: int) -> Floats:
    """Pad by `rings` cells, and carry the surface that far past its rim in straight lines.

    A plane continues exactly, so a stencil that overhangs the rim does not flatten it.
    """
    margin = rings + 2
    padded = np.pad(heights, margin, constant_values=np.nan)
    for _ in range(rings):
        missing = np.isnan(padded)
        rows, cols = np.nonzero(missing & ndimage.binary_dilation(~missing, EIGHT_CONNECTED))
        near = np.array([padded[rows + dr, cols + dc] for dr, dc in _STEPS])
        far = np.array([padded[rows + 2 * dr, cols + 2 * dc] for dr, dc in _STEPS])
        guesses = 2.0 * near - far
        no_line = np.isnan(guesses).all(axis=0)
        guesses[:, no_line] = near[:, no_line]
        padded[rows, cols] = np.nanmean(guesses, axis=0)
    return padded[2:-2, 2:-2]


def fill_with_nearest(values: Floats) -> Floats:
    """Give every cell without a value that of the nearest cell with one."""
    nearest = ndimage.distance_transform_edt(
        np.isnan(values), return_distances=False, return_indices=True
    )
    return values[tuple(nearest)]
