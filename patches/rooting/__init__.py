"""Rooting strategies: plain functions from the patches to their rooting depths.

A strategy takes an `xarray.Dataset` along `patch` and returns depths in metres. The dataset's
`attrs` hold the `mean_depth` and `depth_gradient` settings.
"""

from collections.abc import Callable

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

RootingStrategy = Callable[[xr.Dataset], ArrayLike]

SHALLOWEST = 0.2  # m (Hwang et al. 2009, section 3.6)


def wetness(patches: xr.Dataset) -> NDArray[np.float64]:
    """Hwang's eq. 10, RD = RDavg + RDdev (WI - WIavg), about each hillslope's mean index."""
    index = patches["wetness_index"].to_numpy()
    hillslope = np.unique(patches["hillslope"], return_inverse=True)[1]
    mean_index = np.bincount(hillslope, index) / np.bincount(hillslope)
    deviation = patches.attrs["depth_gradient"] * (index - mean_index[hillslope])
    return np.maximum(patches.attrs["mean_depth"] + deviation, SHALLOWEST)


BUILT_IN: dict[str, RootingStrategy] = {"wetness": wetness}
