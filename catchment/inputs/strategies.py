"""The seam through which rooting strategies plug in."""

from dataclasses import dataclass
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

import grids
from catchment.errors import InputError
from catchment.inputs.layers import per_patch
from catchment.inputs.memo import Memo
from catchment.project import Project
from patches import rooting

Floats = NDArray[np.float64]

ENTRY_POINT_GROUP = "catchment.rooting"
_DESCRIBED = {
    "wetness_index": "1",
    "elevation": "m",
    "hillslope": "1",
    "slope": "m/m",
    "aspect": "radians",
    "specific_area": "m",
    "x": "m",
    "y": "m",
}


def _from_file(file: str, function: str) -> rooting.RootingStrategy:
    if not Path(file).is_file():
        raise InputError(f"The rooting strategy's file {file} does not exist. Check the path.")
    # Not imported as a module, so that its functions travel to workers whole.
    defined: dict[str, Any] = {"__name__": "__strategy__", "__file__": file}
    try:
        exec(compile(Path(file).read_bytes(), file, "exec"), defined)
    except Exception as error:
        raise InputError(
            f"The rooting strategy's file {file} failed to load: {type(error).__name__}: {error}"
        ) from error
    if not callable(defined.get(function)):
        raise InputError(f"{file} has no function called {function}. Check rooting.strategy.")
    return defined[function]


def _load(name: str) -> rooting.RootingStrategy:
    if name in rooting.BUILT_IN:
        return rooting.BUILT_IN[name]
    file, _, function = name.rpartition(":")
    if file.endswith(".py"):
        return _from_file(file, function)
    installed = entry_points(group=ENTRY_POINT_GROUP)
    if name not in installed.names:
        known = ", ".join([*rooting.BUILT_IN, *sorted(installed.names)])
        raise InputError(
            f"rooting.strategy is {name!r}, but should be {known}, or your own as file.py:function."
        )
    try:
        return installed[name].load()
    except Exception as error:
        raise InputError(
            f"The installed rooting strategy {name} failed to load: {type(error).__name__}: {error}"
        ) from error


@dataclass(frozen=True)
class Rooter:
    """A strategy and the patches that follow it.

    It always sees the whole catchment, so that a hillslope's mean does not depend on the zones.
    """

    name: str
    strategy: rooting.RootingStrategy
    patches: xr.Dataset
    which: NDArray[np.int64]

    @property
    def is_yearly(self) -> bool:
        return rooting.is_yearly(self.strategy)

    def first_depths(self) -> Floats:
        return rooting.wetness(self.patches)[self.which] if self.is_yearly else self.depths()

    def depths(self, when: str = "", **results: xr.Dataset) -> Floats:
        """The strategy's answer for its own patches, once it has been checked."""
        subject, count = f"The rooting strategy {self.name}{when}", self.patches.sizes["patch"]
        try:
            depths = np.asarray(self.strategy(self.patches.copy(deep=True), **results), dtype=float)
        except Exception as error:
            raise InputError(f"{subject} raised {type(error).__name__}: {error}") from error
        if depths.shape not in ((), (count,)):
            raise InputError(
                f"{subject} returned an array of shape {depths.shape}. It should return one depth "
                f"for each of the {count} patches."
            )
        depths = np.broadcast_to(depths, count)[self.which]
        if (wrong := ~(np.isfinite(depths) & (depths > 0))).any():
            raise InputError(
                f"{subject} returned {depths[wrong][0]} for patch {self.which[wrong][0]}. Depths "
                "should be positive numbers, in metres."
            )
        return depths


def make_rooter(
    project: Project, terrain: grids.Terrain, which: NDArray[np.int64], memo: Memo
) -> Rooter:
    """`project` holds the settings of the patches `which`."""
    settings, soil, patches = project.rooting, project.soil, terrain.patches
    chosen = settings.strategy
    if isinstance(chosen, str):
        name, strategy = chosen, memo.get(lambda _: _load(chosen), "strategy", chosen)
    else:
        name, strategy = getattr(chosen, "__name__", repr(chosen)), chosen
    columns = {key: (getattr(patches, key), unit) for key, unit in _DESCRIBED.items()}
    holding = 1000 * (soil.field_capacity - soil.wilting_point)
    columns["available_water"] = (np.full(len(patches), holding), "mm/m")
    columns["soil_depth"] = (np.full(len(patches), soil.depth), "m")
    if settings.raster:
        columns["raster"] = (per_patch("rooting.raster", settings.raster, terrain, memo), "m")
    described = xr.Dataset(
        {key: ("patch", values, {"units": unit}) for key, (values, unit) in columns.items()},
        attrs=settings.model_dump(include={"mean_depth", "depth_gradient"}),
    )
    return Rooter(name, strategy, described, which)
