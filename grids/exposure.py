"""How each patch faces the sky: slope, aspect, horizons and sky view."""

import math

import numpy as np
from numba import njit
from numpy.typing import NDArray

from grids.gaps import continue_slopes
from grids.grid import Floats, Ints

AZIMUTHS = np.arange(16) * (2 * np.pi / 16)
# A ray is sampled at every cell nearby, and further off at steps of this share of the distance.
_STEP_GROWTH = 0.07


def slope_and_aspect(
    elevation: Floats, rows: Ints, cols: Ints, cell_size: float, grid_north: float
) -> tuple[Floats, Floats]:
    """Rise over run, and the way the surface faces (radians clockwise from true north).

    By Horn's (1981) weighted differences. `grid_north` is the true azimuth of the grid's north.
    Level ground is given an aspect of 0.
    """
    padded = continue_slopes(elevation, 1)
    east, north = np.zeros(rows.size), np.zeros(rows.size)
    for offset, weight in enumerate((1, 2, 1)):
        east += weight * (padded[rows + offset, cols + 2] - padded[rows + offset, cols])
        north += weight * (padded[rows, cols + offset] - padded[rows + 2, cols + offset])
    slope = np.hypot(east, north) / (8 * cell_size)
    aspect = (np.arctan2(-east, -north) + grid_north) % (2 * np.pi)
    return slope, np.where((slope > 0.0) & (aspect < 2 * np.pi), aspect, 0.0)


def horizon_angles(
    elevation: Floats, rows: Ints, cols: Ints, cell_size: float, grid_north: float
) -> NDArray[np.float32]:
    """The angle (radians, at least 0) up to the skyline of the whole DEM at each of AZIMUTHS."""
    distances = [1.0]
    while distances[-1] < math.hypot(*elevation.shape):
        distances.append(distances[-1] + max(1.0, math.floor(_STEP_GROWTH * distances[-1])))
    # The extra row and column let a ray run along the last ones.
    heights = np.pad(elevation / cell_size, (0, 1), constant_values=np.nan)
    summit = float(np.nanmax(heights))
    horizons = np.empty((rows.size, AZIMUTHS.size), dtype=np.float32)
    for k, azimuth in enumerate(AZIMUTHS - grid_north):
        south, east = round(-math.cos(azimuth), 12), round(math.sin(azimuth), 12)
        rises = _steepest_rise(heights, rows, cols, south, east, np.array(distances), summit)
        horizons[:, k] = np.arctan(rises)
    return horizons


def sky_view(slope: Floats, aspect: Floats, horizons: NDArray[np.float32]) -> Floats:
    """Isotropic diffuse light on the tilted surface, over that on open level ground.

    Dozier and Frew (1990): the mean over azimuth φ of
    cos S sin²H + sin S cos(φ - A) (H - sin H cos H), for slope S, aspect A, and the angle H from
    the zenith down to the horizon or to the surface's own plane, whichever is higher.
    """
    cos_slope = 1.0 / np.hypot(1.0, slope)
    total = np.zeros(slope.size)
    for k, azimuth in enumerate(AZIMUTHS):
        fall = slope * np.cos(azimuth - aspect)
        zenith = np.pi / 2 - np.maximum(horizons[:, k], np.arctan(-fall))
        sine = np.sin(zenith)
        total += sine**2 + fall * (zenith - sine * np.cos(zenith))
    return cos_slope * total / AZIMUTHS.size


@njit(cache=True, nogil=True, error_model="numpy")
def _steepest_rise(
    heights: Floats,
    rows: Ints,
    cols: Ints,
    south: float,
    east: float,
    distances: Floats,
    summit: float,
) -> Floats:
    """The largest rise over run along one ray from each cell. All lengths are in cells."""
    last_row, last_col = heights.shape[0] - 2, heights.shape[1] - 2
    rises = np.empty(rows.size)
    for cell in range(rows.size):
        own = heights[rows[cell], cols[cell]]
        steepest = 0.0
        for distance in distances:
            y, x = rows[cell] + south * distance, cols[cell] + east * distance
            if not (0.0 <= y <= last_row and 0.0 <= x <= last_col):
                break
            if summit - own <= steepest * distance:
                break
            r, c = int(y), int(x)
            down, across = y - r, x - c
            # A cell that has no weight is not read, since it may be NaN.
            r1, c1 = r + (down > 0.0), c + (across > 0.0)
            upper = heights[r, c] + across * (heights[r, c1] - heights[r, c])
            lower = heights[r1, c] + across * (heights[r1, c1] - heights[r1, c])
            rise = upper + down * (lower - upper) - own
            if rise > steepest * distance:
                steepest = rise / distance
        rises[cell] = steepest
    return rises
