"""Rooting strategies: plain functions from the patches to their rooting depths, in metres.

A strategy takes an `xarray.Dataset` along `patch`, whose `attrs` hold the `mean_depth` and
`depth_gradient` settings. One with a second parameter named `last_year` starts from eq. 10, and is
then called after every year with that year's results.
"""

import inspect
from collections.abc import Callable

from numpy.typing import ArrayLike

from patches.rooting.economics import adaptive, cost_benefit
from patches.rooting.prescribed import raster, uniform, wetness

RootingStrategy = Callable[..., ArrayLike]

BUILT_IN: dict[str, RootingStrategy] = {
    "wetness": wetness,
    "uniform": uniform,
    "raster": raster,
    "cost-benefit": cost_benefit,
    "adaptive": adaptive,
}


def is_yearly(strategy: RootingStrategy) -> bool:
    try:
        return "last_year" in inspect.signature(strategy).parameters
    except ValueError:  # a compiled function need not tell
        return False
