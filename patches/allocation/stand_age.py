"""Leaves first, and then wood gives way to fine roots as the stand ages and grows tall.

It follows the suggestions in sections 4.2 and 4.4 of Xia et al. (2019).
"""

from typing import Any

import numpy as np
import xarray as xr
from scipy.special import expit

from patches.parameters.allocation import Allocation

MIDDLE_AGE = 100.0  # y, where Xia's old forests start
MIDDLE_HEIGHT = 30.0  # m, a tall temperate canopy
BARE_CLAIM = 0.3  # of the rest of the growth, which leaves also take until they cover the ground


def maturity(age: Any, height: Any) -> Any:
    """From 0 to 1: competition below ground comes with age, and a long water path with height."""
    return (age / (age + MIDDLE_AGE) + height / (height + MIDDLE_HEIGHT)) / 2


def shares_by_age(
    age: Any, height: Any, lai: Any, temperature: Any, allocation: Allocation
) -> dict[str, Any]:
    warmth = (temperature - 10) / 10
    leaf = expit(allocation.leaf_odds + allocation.leaf_warmth * warmth)
    leaf = leaf + (1 - leaf) * BARE_CLAIM * np.exp(-lai)
    odds = allocation.wood_odds + allocation.wood_warmth * warmth
    woody = expit(odds - allocation.wood_decline * maturity(age, height))
    return {"leaf": leaf, "wood": (1 - leaf) * woody, "fine_root": (1 - leaf) * (1 - woody)}


def stand_age(patches: xr.Dataset, last_year: xr.Dataset) -> dict[str, Any]:
    age, height, lai, temperature = (
        last_year.variables[name].data for name in ("stand_age", "height", "lai", "temperature")
    )
    return shares_by_age(age, height, lai, temperature, patches.attrs["allocation"])
