"""A mountain headwater with the size, relief and aspect of Coweeta's Watershed 18.

A rough bowl on a mountainside is eroded until it has a branching valley, and is then scaled to
the published elevations. Constants with no source were chosen for a natural look.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from catchment.synthetic.erosion import Grid, drain, erode

# Hwang et al. (2009), section 3.1.
AREA_M2 = 13e4
LOWEST_M, HIGHEST_M = 726.0, 993.0
MEAN_SLOPE = 0.52
CELL_SIZE_M = 10.0

_CELLS = 82  # along a side: the catchment, and a margin of 100 m or so
_RIM_CELLS = 4  # cropped after erosion, because the fixed edge leaves a lip
_HALF_LENGTH_M, _HALF_WIDTH_M = 320.0, 128.0  # an ellipse of the published area
_LEAST_DROP_M = 0.05  # survives rounding to centimetres, so the DEM has no flats
_TOLERANCE = 0.05  # of the area and the mean slope
_MAX_DRAWS = 100  # about one draw in three passes; this only rules out an endless loop


@dataclass(frozen=True, eq=False)
class Landscape:
    elevation: Grid  # m, north up
    outlet: tuple[int, int]  # row and column
    catchment: NDArray[np.bool_]


def generate_landscape(rng: np.random.Generator) -> Landscape:
    """Draw landscapes until one has the published area and slope, so that any seed will do."""
    for _ in range(_MAX_DRAWS):
        landscape = _draw(rng)
        if _fits_published_figures(landscape):
            return landscape
    raise RuntimeError("no synthetic landscape matched the published figures")


def _draw(rng: np.random.Generator) -> Landscape:
    eroded = erode(
        _rough_bowl(rng), steps=10, erodibility=0.034, creep=0.08, least_drop=_LEAST_DROP_M
    )
    # Steepest descent cuts along the grid's eight directions; a slight warp bends those lines.
    warp = [0.8 * _noise(rng, len(eroded), 3) for _ in range(2)]
    eroded = ndimage.map_coordinates(eroded, np.indices(eroded.shape) + warp, mode="nearest")
    eroded = eroded[_RIM_CELLS:-_RIM_CELLS, _RIM_CELLS:-_RIM_CELLS]
    # Boulders and the pits of fallen trees, too young to have been smoothed.
    drainage = drain(eroded + 0.3 * _noise(rng, len(eroded), 0.7), _LEAST_DROP_M)

    # Follow the water from the middle of the bowl, to where it has gathered the right area.
    stream = [int(np.ravel_multi_index((len(eroded) // 2,) * 2, eroded.shape))]
    while drainage.receiver[stream[-1]] != stream[-1]:
        stream.append(drainage.receiver[stream[-1]])
    area = drainage.cells_drained()[stream] * CELL_SIZE_M**2
    outlet = stream[np.abs(area - AREA_M2).argmin()]

    catchment = drainage.basin(outlet)
    inside = drainage.surface[catchment]
    scale = (HIGHEST_M - LOWEST_M) / np.ptp(inside)
    elevation = LOWEST_M + (drainage.surface - inside.min()) * scale
    return Landscape(elevation.round(2), divmod(outlet, len(eroded)), catchment)


def _rough_bowl(rng: np.random.Generator) -> Grid:
    """A slope that falls to the north-west, with a ring of ridges that opens at its foot."""
    size = _CELLS + 2 * _RIM_CELLS
    south, east = (np.indices((size, size)) - size / 2) * CELL_SIZE_M
    # Warping the coordinates makes the valley and the ridges wind.
    uphill = (south + east) / np.sqrt(2) + 10 * _noise(rng, size, 7)
    across = (south - east) / np.sqrt(2) + 14 * _noise(rng, size, 7)

    along = uphill / _HALF_LENGTH_M  # -1 at the mouth, 1 at the head
    # Wider at the head than at the mouth, as headwaters are.
    side = np.abs(across) / (_HALF_WIDTH_M * (1 + 0.25 * np.tanh(along)))
    radius = np.hypot(side, along)  # 1 on the divide
    from_valley = np.where(along > 0, radius, side / np.sqrt(np.maximum(1 - along**2, 0.3)))
    ridge = np.abs((from_valley + 1) % 2 - 1)  # 0 in this valley and its neighbours, 1 between
    ridge_height = 44 * np.sqrt(np.clip(1 - np.minimum(along, 0) ** 2, 0.15, 1))
    # Beyond the head, the mountain falls away to the other side.
    mountain = 0.40 * (_HALF_LENGTH_M - np.abs(uphill - _HALF_LENGTH_M))
    roughness = 6.0 * _noise(rng, size, 3) + 3.0 * _noise(rng, size, 1.3)
    return mountain + ridge_height * ridge + roughness


def _noise(rng: np.random.Generator, size: int, smoothing_cells: float) -> Grid:
    """A smooth random field with zero mean and unit variance."""
    field = ndimage.gaussian_filter(rng.standard_normal((size, size)), smoothing_cells, mode="wrap")
    return (field - field.mean()) / field.std()


def _fits_published_figures(landscape: Landscape) -> bool:
    inside = landscape.catchment
    area = inside.sum() * CELL_SIZE_M**2
    slope = np.hypot(*np.gradient(landscape.elevation, CELL_SIZE_M))[inside].mean()
    has_margin = inside[5:-5, 5:-5].sum() == inside.sum()
    return has_margin and np.allclose([area, slope], [AREA_M2, MEAN_SLOPE], rtol=_TOLERANCE)
