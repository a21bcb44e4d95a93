"""What is kept of each simulated year."""

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from catchment.engine import budgets, kernel
from catchment.engine.model import Year
from catchment.engine.state import State
from catchment.inputs.forcing import Span
from catchment.outputs.catalogue import DAILY, MAPPED
from patches.plant.phenology import DAYS_PER_YEAR
from patches.variables import BUDGET_UNITS, Role

Floats = NDArray[np.float64]


class Recorder:
    """Collects the daily series, and each patch's values year by year.

    A short last year would bias the maps, so it enters them only if there is no whole one.
    """

    def __init__(self, state: State) -> None:
        self._first_stores = {name: x.mean() for name, x in state.snapshot(kernel.STORES).items()}
        self._dates: list[NDArray[np.datetime64]] = []
        self._daily: list[Floats] = []
        self._sums = {output.name: np.zeros(len(state)) for output in MAPPED}
        self._worst_errors = dict.fromkeys(BUDGET_UNITS, 0.0)
        self.periods: list[tuple[np.datetime64, np.datetime64]] = []  # of the mapped years
        self.yearly: dict[str, list[NDArray[np.float32]]] = {output.name: [] for output in MAPPED}

    def add(self, span: Span, year: Year) -> None:
        self._dates.append(span.dates)
        self._daily.append(year.daily)
        for budget, error in year.worst_errors.items():
            self._worst_errors[budget] = max(self._worst_errors[budget], error)
        days = len(span.dates)
        if days < 365 and self.periods:
            return
        self.periods.append((span.dates[0], span.dates[-1] + 1))
        scales = {Role.FLUX: 1 if days >= 365 else DAYS_PER_YEAR / days, Role.DIAGNOSTIC: 1 / days}
        for output in MAPPED:
            values = output.of(year.totals | year.final) * scales.get(output.role, 1)
            self._sums[output.name] += values
            self.yearly[output.name].append(values.astype(np.float32))

    def means(self) -> dict[str, Floats]:
        return {name: total / len(self.periods) for name, total in self._sums.items()}

    def _series(self) -> dict[str, Floats]:
        return dict(zip(kernel.SUMMED, np.concatenate(self._daily).T, strict=True))

    def daily(self) -> xr.Dataset:
        series = self._series()
        time = pd.DatetimeIndex(np.concatenate(self._dates))
        return xr.Dataset(
            {
                output.column: ("time", output.of(series), output.attributes("day"))
                for output in DAILY
            },
            coords={"time": ("time", time, {"standard_name": "time", "axis": "T"})},
        )

    def budgets(self) -> dict[str, dict[str, float | str]]:
        """Each of the catchment's budgets over the whole run."""
        series = self._series()
        last = {name: values[-1] for name, values in series.items()}
        totals = {name: values.sum() for name, values in series.items()}
        drawn: dict[str, dict[str, float | str]] = {}
        for name, unit in BUDGET_UNITS.items():
            budget = budgets.draw_up(name, self._first_stores, last, totals, lateral=False)
            figures = ("inputs", "outputs", "storage_change", "residual", "error")
            drawn[name] = {
                "unit": unit,
                **{figure: float(getattr(budget, figure)) for figure in figures},
                "worst_patch_error": self._worst_errors[name],
            }
        return drawn
