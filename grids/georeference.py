"""What a DEM's numbers mean: its CRS, its vertical unit, and the grid of patches laid over it."""

import math
from pathlib import Path

import numpy as np
import pyproj
from affine import Affine
from rasterio.crs import CRS
from rasterio.io import DatasetReader

from grids.coordinates import (
    WGS84,
    crs_name,
    ground_step,
    is_on_earth,
    local_crs,
    longitude_latitude,
    move_points,
)
from grids.errors import GridError
from grids.grid import Grid
from grids.rasters import MAX_CELLS, outline_points

METRES_PER_UNIT = {"m": 1.0, "ft": 0.3048, "us-ft": 1200 / 3937}
_UNIT_SPELLINGS = {
    "m": ("m", "metre", "metres", "meter", "meters"),
    "ft": ("ft", "foot", "feet", "international foot"),
    "us-ft": ("us-ft", "ftus", "us survey foot", "us survey feet", "foot_us"),
}
# No DEM has cells finer than this in metres, and none of use here has coarser ones in degrees.
_LARGEST_CELL_IN_DEGREES = 0.05
# National grids stay within this scale error. Web Mercator does not, beyond 10 degrees.
_MAX_SCALE_ERROR = 0.02


def horizontal_crs(
    path: Path, dataset: DatasetReader, setting: str | None, notices: list[str]
) -> CRS | None:
    """The CRS of the DEM's coordinates, or None for metres from an unknown origin."""
    x, y = outline_points(dataset.shape, dataset.transform)
    fits_degrees = np.abs(x).max() <= 361.0 and np.abs(y).max() <= 90.5
    crs = dataset.crs if is_on_earth(dataset.crs) else None
    if setting is not None:
        declared, crs = crs, _parse_crs(setting)
        if declared is not None and declared != crs:
            notices.append(
                f"{path.name} says that it is in {crs_name(declared)}, but was read as "
                f"{crs_name(crs)}, as terrain.crs asks."
            )
    elif crs is None and fits_degrees and max(dataset.res) < _LARGEST_CELL_IN_DEGREES:
        crs = WGS84
        notices.append(
            f"{path.name} has no CRS. Its coordinates look like degrees, and were read as "
            "longitude and latitude (EPSG:4326); set terrain.crs if they are not."
        )
    if crs is None:
        if dataset.crs and dataset.crs.units_factor[1] != 1.0:
            raise GridError(
                f"{path} is on a site grid that is not in metres. Name its CRS with "
                "terrain.crs, or export it in metres."
            )
        notices.append(
            f"{path.name} has no CRS. Its coordinates were read as metres, with north at the "
            "top; set terrain.crs if they are not."
        )
        return None
    placed = fits_degrees if crs.is_geographic else np.isfinite(move_points(x, y, crs, WGS84)).all()
    if not placed:
        raise GridError(
            f"{path}: coordinates such as {x[0]:.10g}, {y[0]:.10g} are not possible in "
            f"{crs_name(crs)}. Name the right CRS with terrain.crs."
        )
    return crs


def _parse_crs(setting: str) -> CRS:
    try:
        crs = CRS.from_wkt(pyproj.CRS.from_user_input(setting).to_wkt())
    except pyproj.exceptions.CRSError:
        crs = None
    if not is_on_earth(crs):
        raise GridError(
            f"terrain.crs = {setting!r} is not a known map CRS. Give a code such as EPSG:32617."
        )
    return crs


def metres_per_height_unit(
    path: Path, dataset: DatasetReader, crs: CRS | None, setting: str | None, notices: list[str]
) -> float:
    """From the setting, else the band's unit, else the CRS's vertical unit, else its horizontal."""
    if setting is not None:
        if setting not in METRES_PER_UNIT:
            raise GridError(f"terrain.vertical_unit is {setting!r}. Give m, ft or us-ft.")
        return METRES_PER_UNIT[setting]
    axes = pyproj.CRS(crs.to_wkt()).axis_info if crs is not None else []
    stated = dataset.units[0] or next((a.unit_name for a in axes if a.direction == "up"), None)
    if stated:
        for unit, spellings in _UNIT_SPELLINGS.items():
            if stated.strip().lower() in spellings:
                if unit != "m":
                    notices.append(f"The heights in {path.name} were converted from feet.")
                return METRES_PER_UNIT[unit]
        raise GridError(
            f"{path} gives its heights in {stated!r}, a unit that is not known here. "
            "Set terrain.vertical_unit to m, ft or us-ft."
        )
    if crs is None or crs.is_geographic:
        return 1.0
    name, metres = crs.linear_units_factor
    if metres == 1.0:
        return 1.0
    if not math.isclose(metres, METRES_PER_UNIT["ft"], rel_tol=1e-3):
        raise GridError(
            f"{path} has coordinates in {name} and no unit for its heights. "
            "Set terrain.vertical_unit to m, ft or us-ft."
        )
    notices.append(
        f"{path.name} has coordinates in feet and no unit for its heights. They were read as "
        "feet too; set terrain.vertical_unit=m if they are metres."
    )
    return float(metres)


def lay_grid(
    path: Path, dataset: DatasetReader, crs: CRS | None, cell_size: float | None, notices: list[str]
) -> tuple[Grid, float]:
    """The grid of patches that covers the DEM, and the DEM's own cell size (m).

    A DEM that is north-up and already has that size keeps its grid.
    """
    own = dataset.transform
    target, width, height = _metric_crs(dataset, crs)
    native = math.sqrt(width * height)
    size = native if cell_size is None else float(cell_size)
    north_up = own.b == own.d == 0.0 and own.a > 0.0 > own.e
    if target == crs and north_up and np.allclose([width, height], size, rtol=1e-6, atol=0.0):
        grid = Grid(dataset.shape, own, crs)
    else:
        x, y = move_points(*outline_points(dataset.shape, own), crs, target)
        if not np.isfinite([x, y]).all():
            raise GridError(f"{path} spans too much of the globe. Crop it to the catchment.")
        rows, cols = (max(math.ceil(np.ptp(side) / size - 1e-6), 1) for side in (y, x))
        grid = Grid((rows, cols), Affine(size, 0.0, x.min(), 0.0, -size, y.max()), target)
        if target != crs:
            notices.append(
                f"{path.name} is in {crs_name(crs)}, whose units are not metres on the ground. "
                f"It was reprojected to {crs_name(target)}, which the results use."
            )
        notices.append(
            f"{path.name} was resampled from cells of {width:.4g} by {height:.4g} m to "
            f"north-up patches of {size:.4g} m (terrain.cell_size)."
        )
    cells = grid.shape[0] * grid.shape[1]
    if cells > MAX_CELLS:
        enough = math.ceil(1.01 * size * math.sqrt(cells / MAX_CELLS))
        raise GridError(
            f"{path} would make {cells:,} cells of {size:.4g} m, and the limit is {MAX_CELLS:,}. "
            f"Crop it to the catchment's surroundings, or set terrain.cell_size={enough} or more."
        )
    return grid, native


def _metric_crs(dataset: DatasetReader, crs: CRS | None) -> tuple[CRS | None, float, float]:
    """A CRS in true metres, the DEM's own if it is one, and the sides of the DEM's cells in it."""
    own = dataset.transform
    sides = math.hypot(own.a, own.d), math.hypot(own.b, own.e)
    if crs is None:
        return None, *sides
    x, y = (float(side.mean()) for side in outline_points(dataset.shape, own))
    ground = ground_step(x, y, own.a, own.d, crs)[1], ground_step(x, y, own.b, own.e, crs)[1]
    if crs.is_projected and np.allclose(sides, ground, rtol=_MAX_SCALE_ERROR, atol=0.0):
        return crs, *sides
    return local_crs(*longitude_latitude(x, y, crs)), *ground
