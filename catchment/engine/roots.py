"""Letting the yearly rooting strategies act between the years."""

from collections.abc import Mapping

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from catchment.engine.land import Land
from catchment.engine.state import State
from catchment.outputs.catalogue import FOR_STRATEGIES
from patches.allocation import paid_depth, set_shares
from patches.rooting.depth import change_depth

WANTED = {f"last_{output.name}": output.terms for output in FOR_STRATEGIES}


def move_roots(
    land: Land, state: State, totals: Mapping[str, NDArray], dates: NDArray[np.datetime64]
) -> None:
    """`totals` holds WANTED for the year that has just ended."""
    results = {
        output.name: ("patch", output.yearly(totals[key], len(dates)), output.attributes("year"))
        for key, output in zip(WANTED, FOR_STRATEGIES, strict=True)
    }
    paid, depth = np.zeros(len(state)), state.rooting_depth
    for which, parameters in land.by_kind():
        paid[which] = paid_depth(state.part(which), parameters)
    last_year = xr.Dataset(
        results | {"paid_depth": ("patch", paid, {"units": "m"})},
        attrs={"start": str(dates[0]), "end": str(dates[-1])},
    )
    for rooter in land.rooters:
        when = f", after the year to {dates[-1]},"
        depth[rooter.which] = rooter.depths(when, last_year=last_year.copy(deep=True))
    for which, parameters in land.by_kind():
        p, soil = state.part(which), parameters.soil
        change_depth(p, np.minimum(depth[which], soil.depth), soil)
        set_shares(p, parameters)
