"""Values along the patches, laid out as georeferenced xarray datasets."""

from collections.abc import Mapping
from importlib.metadata import version
from typing import Any

import numpy as np
import pyproj
import xarray as xr
from numpy.typing import NDArray

from catchment.engine.model import CARRIED
from catchment.engine.state import State
from catchment.outputs.catalogue import MAPPED, OUTPUTS
from catchment.outputs.recorder import Recorder
from grids import Terrain

RESULTS_FORMAT_VERSION = 1
STATE_FORMAT_VERSION = 1
_MARGIN = 8  # cells of the surroundings that the yearly maps keep

Window = tuple[slice, slice]
_WHOLE: Window = (slice(0, None), slice(0, None))


def file_attributes(title: str, format_version: int) -> dict[str, Any]:
    source = f"catchment-ecohydrology {version('catchment-ecohydrology')}"
    return {
        "Conventions": "CF-1.8",
        "title": title,
        "source": source,
        "history": f"Written by {source}",
        "format_version": np.int32(format_version),
    }


def _axis(axis: str) -> dict[str, str]:
    return {"standard_name": f"projection_{axis}_coordinate", "units": "m"}


def _crs(terrain: Terrain) -> dict[str, Any]:
    if terrain.grid.crs is None:
        return {}
    attributes = pyproj.CRS.from_wkt(terrain.grid.crs.to_wkt()).to_cf()
    return {"crs": ((), np.int32(0), attributes)}


def _gridded(
    terrain: Terrain, window: Window, layers: Mapping[str, tuple[Any, Mapping[str, str]]]
) -> xr.Dataset:
    """Each layer is an array along the patches, or a list of them by year, with its attributes."""
    rows, columns = window
    y, x = terrain.grid.y[rows], terrain.grid.x[columns]
    crs = _crs(terrain)
    variables = {}
    for name, (values, attributes) in layers.items():
        leading = np.shape(values)[:-1]
        grid = np.full((*leading, len(y), len(x)), np.nan, np.float32)
        grid[..., terrain.patches.row - rows.start, terrain.patches.col - columns.start] = values
        dimensions = ("year", "y", "x") if leading else ("y", "x")
        variables[name] = (
            dimensions,
            grid,
            {**attributes, **({"grid_mapping": "crs"} if crs else {})},
        )
    coordinates = {
        "y": ("y", y, _axis("y") | {"axis": "Y"}),
        "x": ("x", x, _axis("x") | {"axis": "X"}),
    }
    return xr.Dataset(variables, coords=coordinates | crs)


def mean_maps(terrain: Terrain, means: Mapping[str, NDArray], state: State) -> xr.Dataset:
    """The means over the years, on the grid of the resampled DEM."""
    patches = terrain.patches
    layers = {output.name: (means[output.name], output.attributes("year")) for output in MAPPED}
    layers["rooting_depth"] = (state.rooting_depth, OUTPUTS["rooting_depth"].attributes("year"))
    for name, values, meaning, unit in (
        ("wetness_index", patches.wetness_index, "Topographic wetness index", "1"),
        ("elevation", patches.elevation, "Elevation", "m"),
    ):
        layers[name] = (values, {"long_name": meaning, "units": unit, "display_units": unit})
    return _gridded(terrain, _WHOLE, layers)


def yearly_maps(terrain: Terrain, recorder: Recorder) -> xr.Dataset:
    """Each year's maps, cut to the catchment, with the ground around it."""
    row, col = terrain.patches.row, terrain.patches.col
    window = (
        slice(max(row.min() - _MARGIN, 0), row.max() + _MARGIN + 1),
        slice(max(col.min() - _MARGIN, 0), col.max() + _MARGIN + 1),
    )
    layers = {out.name: (recorder.yearly[out.name], out.attributes("year")) for out in MAPPED}
    maps = _gridded(terrain, window, layers)
    ground = {
        **maps["lai"].attrs,
        "long_name": "Elevation of the DEM",
        "units": "m",
        "display_units": "m",
    }
    maps["ground"] = (("y", "x"), terrain.elevation[window].astype(np.float32), ground)
    bounds = np.array(recorder.periods, dtype="datetime64[ns]")
    described = {
        "standard_name": "time",
        "long_name": "First day of the year",
        "bounds": "year_bounds",
    }
    return maps.assign_coords(
        year=("year", bounds[:, 0], described), year_bounds=(("year", "bounds"), bounds)
    )


def state_dataset(terrain: Terrain, state: State, last_day: np.datetime64) -> xr.Dataset:
    """All that the patches carry from one day to the next."""
    names = (*CARRIED, "rooting_depth")
    patches = terrain.patches
    return xr.Dataset(
        {name: ("patch", getattr(state, name), OUTPUTS[name].attributes("day")) for name in names},
        coords={"x": ("patch", patches.x, _axis("x")), "y": ("patch", patches.y, _axis("y"))}
        | _crs(terrain),
        attrs=file_attributes("State of every patch at the end of a day", STATE_FORMAT_VERSION)
        | {"date": str(last_day), "cell_size": terrain.grid.cell_size},
    )
