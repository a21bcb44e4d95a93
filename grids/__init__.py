"""Where things are: from a DEM to patches, their flow network and their view of the sky."""

from grids.description import describe_dem
from grids.errors import GridError
from grids.grid import Grid
from grids.overlay import read_onto
from grids.patch_table import PatchTable
from grids.selection import patch_near, patches_above, patches_in, read_classes, sample_around
from grids.terrain import Terrain, derive_terrain
from grids.writing import write_raster, write_terrain

__all__ = [
    "Grid",
    "GridError",
    "PatchTable",
    "Terrain",
    "derive_terrain",
    "describe_dem",
    "patch_near",
    "patches_above",
    "patches_in",
    "read_classes",
    "read_onto",
    "sample_around",
    "write_raster",
    "write_terrain",
]
