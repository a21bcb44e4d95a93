"""The periods of a calibration and what was observed in them, checked before any member runs."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import grids
from catchment.calibration.objective import Objective
from catchment.errors import InputError
from catchment.inputs.site import Site
from catchment.inputs.soil_moisture import read_soil_moisture
from catchment.project import Project

FEWEST_DAYS = 10  # with fewer, a score means nothing


@dataclass(frozen=True)
class Observations:
    table: pd.DataFrame  # `flow`, and `soil_moisture` if it was measured
    periods: dict[str, pd.DatetimeIndex]
    probed_patch: int | None

    def on(self, days: pd.DatetimeIndex) -> dict[str, NDArray[np.float64]]:
        return {str(name): x.to_numpy(float) for name, x in self.table.reindex(days).items()}


def _is_enough(values: pd.Series) -> bool:
    return values.count() >= FEWEST_DAYS and values.min() < values.max()


def _require(series: pd.Series, file: object, name: str, days: pd.DatetimeIndex) -> None:
    if not _is_enough(inside := series.reindex(days)):
        seen = series.dropna().index
        fault = "does not vary" if inside.count() >= FEWEST_DAYS else f"has {inside.count()} values"
        raise InputError(
            f"{file} {fault} in the {name} period, {days[0]:%Y-%m-%d} to {days[-1]:%Y-%m-%d}. Its "
            f"values run from {seen[0]:%Y-%m-%d} to {seen[-1]:%Y-%m-%d}: choose a period with at "
            f"least {FEWEST_DAYS} days of them."
        )


def gather_observations(project: Project, site: Site, objective: Objective) -> Observations:
    settings, flow = project.calibration, site.observed
    if flow is None:
        raise InputError("There is no observed flow to fit. Name its file with --observed.")
    given = {"calibration": settings.period, "validation": settings.validation}
    periods = {name: pd.date_range(*dates) for name, dates in given.items() if dates}
    for name, days in periods.items():
        _require(flow, project.observed, name, days)
    if "validation" in periods:
        unseen = periods["validation"].difference(periods["calibration"])
        if len(unseen) < len(periods["validation"]) and _is_enough(flow.reindex(unseen)):
            periods["validation_only"] = unseen

    series, patch = {"flow": flow}, None
    if settings.soil_moisture and settings.soil_moisture_point:
        point = settings.soil_moisture_point
        found = grids.patch_near(site.terrain, point, site.terrain.grid.cell_size)
        if found is None:
            raise InputError(
                f"calibration.soil_moisture_point, {point[0]:.10g} {point[1]:.10g}, is not on the "
                "catchment. Give x and y in the DEM's coordinates, with x first."
            )
        patch = found[0]
        series["soil_moisture"], notices = read_soil_moisture(settings.soil_moisture)
        site.notices.extend(notices)
    if "soil_moisture_r" in objective.weights:
        if patch is None:
            raise InputError(
                "The objective needs soil moisture. Set calibration.soil_moisture and "
                "calibration.soil_moisture_point."
            )
        _require(
            series["soil_moisture"], settings.soil_moisture, "calibration", periods["calibration"]
        )
    return Observations(pd.DataFrame(series), periods, patch)
