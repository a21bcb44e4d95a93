"""The seam through which rooting strategies plug in."""

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from catchment.errors import InputError
from catchment.inputs.memo import Memo
from catchment.project import Project
from grids import PatchTable
from patches import rooting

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


def _load(name: str) -> rooting.RootingStrategy:
    if name in rooting.BUILT_IN:
        return rooting.BUILT_IN[name]
    file, _, function = name.rpartition(":")
    if not file.endswith(".py"):
        raise InputError(
            f"rooting.strategy is {name!r}, but should be {', '.join(rooting.BUILT_IN)}, or your "
            "own as file.py:function."
        )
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


def rooting_depths(project: Project, patches: PatchTable, memo: Memo) -> NDArray[np.float64]:
    """Ask the project's strategy for each patch's depth in metres, and check its answer.

    It always sees the whole catchment, so that a hillslope's mean does not depend on the zones.
    """
    chosen = project.rooting.strategy
    strategy = (
        memo.get(lambda _: _load(chosen), "strategy", chosen) if isinstance(chosen, str) else chosen
    )
    subject = f"The rooting strategy {getattr(chosen, '__name__', chosen)}"
    count = len(patches.x)
    described = xr.Dataset(
        {
            name: ("patch", getattr(patches, name).copy(), {"units": unit})
            for name, unit in _DESCRIBED.items()
        },
        attrs=project.rooting.model_dump(include={"mean_depth", "depth_gradient"}),
    )
    try:
        depths = np.asarray(strategy(described), dtype=float)
    except Exception as error:
        raise InputError(f"{subject} raised {type(error).__name__}: {error}") from error
    if depths.shape not in ((), (count,)):
        raise InputError(
            f"{subject} returned an array of shape {depths.shape}. It should return one depth for "
            f"each of the {count} patches."
        )
    depths = np.broadcast_to(depths, count)
    wrong = ~(np.isfinite(depths) & (depths > 0))
    if wrong.any():
        raise InputError(
            f"{subject} returned {depths[wrong][0]} for patch {wrong.argmax()}. Depths should be "
            "positive numbers, in metres."
        )
    return depths
