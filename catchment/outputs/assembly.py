"""From a completed course to its result and summary."""

from dataclasses import asdict
from typing import Any

import xarray as xr
from numpy.typing import NDArray

from catchment.engine.course import Course
from catchment.engine.spinup import Verdict
from catchment.inputs.site import Site
from catchment.outputs import datasets, fingerprint
from catchment.outputs.gradients import wetness_gradients
from catchment.outputs.saved import summary_heading
from catchment.project import Project
from catchment.result import Result
from catchment.scores import flow_scores

_BARE_LAI = 0.05


def assemble(project: Project, site: Site, course: Course) -> Result:
    terrain, spans, recorder = site.terrain, site.forcing.years, course.recorder
    state, verdict = course.model.state, course.spinup.verdict
    daily, means, budgets = recorder.daily(), recorder.means(), recorder.budgets()
    scores = _compare_with_observed(daily, site)
    summary: dict[str, Any] = {
        **summary_heading("run", datasets.RESULTS_FORMAT_VERSION),
        "dem": project.dem.name,
        "scheme": project.lateral.scheme,
        "patches": len(state),
        "cell_size": terrain.grid.cell_size,
        "area_ha": terrain.grid.hectares(len(state)),
        "latitude": site.latitude,
        "outlet": terrain.outlet,
        "start": str(spans[0].dates[0]),
        "end": str(spans[-1].dates[-1]),
        "days": daily.sizes["time"],
        "seconds": course.seconds,
        "spinup": asdict(verdict),
        "balance": {name: budget["error"] for name, budget in budgets.items()},
        "budgets": budgets,
        "means": {name: float(values.mean()) for name, values in means.items()},
        "scores": scores,
        "points": site.points.described,
        "gauges": site.gauges.described,
        "notices": site.notices + _remarks(project, site, verdict, scores, means["lai"]),
        "fingerprint": fingerprint.digest(course.fingerprint),
    }
    return Result(
        project=project,
        daily=daily,
        maps=datasets.mean_maps(terrain, recorder.mapped, means),
        yearly=datasets.yearly_maps(terrain, recorder),
        gradients=wetness_gradients(terrain.patches.wetness_index, means),
        state=datasets.state_dataset(terrain, state, spans[-1].dates[-1]),
        points=recorder.at_places("point"),
        gauges=recorder.at_places("gauge"),
        daily_maps=datasets.daily_maps(terrain, recorder, daily["time"]),
        summary=summary,
        grid=terrain.grid,
    )


def _compare_with_observed(daily: xr.Dataset, site: Site) -> dict[str, float]:
    """Adds the observed flow to the daily series, and returns the scores."""
    if site.observed is None:
        return {}
    simulated = daily["streamflow_mm"]
    observed = site.observed.reindex(daily.indexes["time"]).to_numpy(float)
    daily["observed_mm"] = (
        "time",
        observed,
        simulated.attrs | {"long_name": "Observed streamflow"},
    )
    return flow_scores(simulated.to_numpy(), observed)


def _remarks(
    project: Project, site: Site, verdict: Verdict, scores: dict[str, float], lai: NDArray
) -> list[str]:
    """The notices that only the finished run can give."""
    remarks = []
    guessed = "so the run starts from a guess at the state, and its first years will drift."
    if project.spinup_years == 0:
        remarks += [] if project.state else [f"Spin-up is switched off, {guessed}"]
    elif not site.forcing.spinup:
        remarks.append(f"The climate file has no whole year to spin up on, {guessed}")
    elif not verdict.converged:
        remarks.append(
            f"Spin-up had not converged after {verdict.years} years: {verdict.settled_share:.0%} "
            "of the patches had settled, so stores may drift. Raise spinup.years to run longer."
        )
    years = site.forcing.years
    if len(years[-1].dates) < 365:
        days = len(years[-1].dates)
        remarks.append(
            f"The last {days} days are less than a year, so the maps leave them out."
            if len(years) > 1
            else f"The run is shorter than a year, so the maps scale its {days} days up to one."
        )
    if site.observed is not None and not scores:
        remarks.append("The observed flow has too few values within the run to be scored.")
    if bare := int(((lai < _BARE_LAI) & (site.cover.prescribed_lai < 0)).sum()):
        remarks.append(
            f"On {bare:,} of the {len(lai):,} patches the vegetation does not survive. Check the "
            "climate file's units, or choose another vegetation.type."
        )
    return remarks
