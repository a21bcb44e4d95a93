"""Settings that are a number or a raster."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import grids
from catchment.errors import InputError

_HIGHEST = 20


def per_patch(
    name: str, given: float | Path, terrain: grids.Terrain, notices: list[str]
) -> NDArray[np.float64]:
    if not isinstance(given, Path):
        return np.full(len(terrain.patches), given)
    values, remarks = grids.read_onto(given, terrain)
    notices.extend(remarks)
    if values.min() < 0 or values.max() > _HIGHEST:
        raise InputError(
            f"{given} holds values from {values.min():g} to {values.max():g}, but {name} must lie "
            f"between 0 and {_HIGHEST}. Check the raster's scale and its nodata value."
        )
    return values
