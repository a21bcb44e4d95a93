"""Reading a DEM into heights in metres on a grid of square patches."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from affine import Affine
from rasterio.crs import CRS
from rasterio.io import DatasetReader
from rasterio.windows import Window

from grids import gaps
from grids.errors import GridError
from grids.georeference import horizontal_crs, lay_grid, metres_per_height_unit
from grids.grid import M2_PER_HA, Floats, Grid
from grids.rasters import MAX_CELLS, Raster, open_raster, read_band
from grids.resampling import resample_heights

_HIGHEST_LAND = 9000.0  # m
# Larger holes are more likely masked lakes or other catchments than faults in the survey.
_LARGEST_BRIDGED_HOLE = 25.0  # ha
_CELLS_AT_ONCE = 4_000_000


@dataclass(frozen=True)
class Dem:
    """Heights (m, NaN where there is none) on `grid`. `file_crs` is that of the user's points."""

    path: Path
    grid: Grid
    elevation: Floats
    file_crs: CRS | None


def read_dem(
    path: Path,
    cell_size: float | None,
    crs: str | None,
    vertical_unit: str | None,
    notices: list[str],
    *,
    bridge_holes: bool,
) -> Dem:
    """Read, convert and resample a DEM, adding each assumption to `notices`."""
    with open_raster(path) as dataset:
        if dataset.count >= 3 and dataset.dtypes[0] == "uint8":
            raise GridError(f"{path} is a colour picture. Give --dem a raster of heights.")
        if dataset.count > 1:
            notices.append(f"{path.name} has {dataset.count} bands; the first was read as heights.")
        file_crs = horizontal_crs(path, dataset, crs, notices)
        to_metres = metres_per_height_unit(path, dataset, file_crs, vertical_unit, notices)
        grid, native_size = lay_grid(path, dataset, file_crs, cell_size, notices)
        # A survey too fine to hold in memory is averaged in blocks as it is read.
        block = math.ceil(math.sqrt(dataset.width * dataset.height / MAX_CELLS))
        heights = _read_heights(path, dataset, block, notices) * to_metres
        own = dataset.transform
    if np.isnan(heights).all():
        raise GridError(f"{path} has no valid cell: all are nodata. Check how it was exported.")
    if np.nanmax(heights) > _HIGHEST_LAND:
        raise GridError(
            f"{path} has heights up to {np.nanmax(heights):.0f} m, above any land. Set "
            "terrain.vertical_unit=ft if they are feet, or declare that value as nodata."
        )
    largest_hole = _LARGEST_BRIDGED_HOLE * M2_PER_HA / (native_size * block) ** 2
    heights = _without_holes(path, heights, largest_hole if bridge_holes else 0.0, notices)
    if (heights.shape, own, file_crs) != (grid.shape, grid.transform, grid.crs):
        blocks = Affine(own.a * block, own.b * block, own.c, own.d * block, own.e * block, own.f)
        heights = resample_heights(Raster(heights, blocks, file_crs), grid)
    if np.isnan(heights).all():
        raise GridError(
            f"{path} covers less than one patch of {grid.cell_size:g} m. Set a smaller "
            "terrain.cell_size, or terrain.crs if its coordinates are not in metres."
        )
    return Dem(path, grid, heights, file_crs)


def _read_heights(path: Path, dataset: DatasetReader, block: int, notices: list[str]) -> Floats:
    """The file's heights with undeclared nodata removed, averaged over block x block cells."""
    shape = math.ceil(dataset.height / block), math.ceil(dataset.width / block)
    heights = read_band(dataset, shape=shape)
    marks = gaps.undeclared_marks(heights)

    def cleaned(values: Floats) -> Floats:
        return np.where(gaps.is_impossible(values) | gaps.is_marked(values, marks), np.nan, values)

    dropped = np.unique(heights[np.isnan(cleaned(heights)) & ~np.isnan(heights)])
    if dropped.size:
        notices.append(
            f"{path.name} holds {', '.join(f'{value:g}' for value in dropped[:3])}, far from its "
            "other heights. Those cells were read as nodata."
        )
    if block == 1:
        return cleaned(heights)
    strip_rows = max(_CELLS_AT_ONCE // (dataset.width * block), 1)
    for first in range(0, shape[0], strip_rows):
        rows = min(strip_rows * block, dataset.height - first * block)
        strip = cleaned(read_band(dataset, Window(0, first * block, dataset.width, rows)))
        heights[first : first + strip_rows] = _block_means(strip, block)
    return heights


def _block_means(values: Floats, block: int) -> Floats:
    """Means over the blocks that are more than half covered."""
    padding = [(0, -length % block) for length in values.shape]
    values = np.pad(values, padding, constant_values=np.nan)
    blocks = values.reshape(-1, block, values.shape[1] // block, block)
    counts = np.isfinite(blocks).sum(axis=(1, 3))
    return np.nansum(blocks, axis=(1, 3)) / np.where(2 * counts > block**2, counts, np.nan)


def _without_holes(path: Path, heights: Floats, largest: float, notices: list[str]) -> Floats:
    """Bridge holes of up to `largest` cells: one on a channel would cut off all above it."""
    small, large = gaps.find_holes(heights, largest)
    if large.any():
        notices.append(
            f"{path.name} has {large.sum():,} cells of nodata in holes. They are not simulated, "
            "and water that cannot get around them leaves."
        )
    if not small.any():
        return heights
    notices.append(
        f"{path.name} has {small.sum():,} cells of nodata in small holes. They were given heights "
        "from the cells around them."
    )
    return gaps.bridge_holes(heights, small)
