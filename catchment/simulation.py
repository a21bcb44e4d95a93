"""A run, from a project to its result."""

from dataclasses import asdict
from importlib.metadata import version
from time import perf_counter
from typing import Any

import xarray as xr

from catchment.engine.build import build_model
from catchment.engine.spinup import Verdict, spin_up
from catchment.errors import InputError
from catchment.inputs.site import Site, load_site
from catchment.outputs import datasets
from catchment.outputs.gradients import wetness_gradients
from catchment.outputs.recorder import Recorder
from catchment.progress import Reporter
from catchment.project import Project
from catchment.result import Result
from catchment.scores import flow_scores

_BARE_LAI = 0.05


def run(project: Project, *, workers: int | None = None, progress: bool = False) -> Result:
    """Spin up and simulate a catchment.

    `workers` is the number of threads, by default one to a core; the result does not depend on it.
    With `progress`, notices and progress bars go to standard error. Raises `InputError` for bad
    input, and `RunError` if a budget does not close.
    """
    if workers is not None and workers < 1:
        raise InputError(f"--workers is {workers}, but should be 1 or more.")
    reporter = Reporter(quiet=not progress)
    clock = [perf_counter()]
    with reporter.watching_compiler():
        site = load_site(project)
        for notice in site.notices:
            reporter.notice(notice)
        forcing = site.forcing
        model = build_model(site, project, workers)
        model.compile(forcing.years[0])
    clock.append(perf_counter())

    spinup_years = None if project.spinup.years == "auto" else project.spinup.years
    with reporter.bar("Spin-up", spinup_years if forcing.spinup else 0) as on_year:
        verdict = spin_up(model, forcing.spinup, spinup_years, on_year)
    clock.append(perf_counter())

    recorder = Recorder(model.state)
    with reporter.bar("Simulation", len(forcing.years)) as on_year:
        for span in forcing.years:
            recorder.add(span, model.advance(span))
            on_year()
    clock.append(perf_counter())

    daily, means = recorder.daily(), recorder.means()
    scores = _compare_with_observed(daily, site)
    remarks = _remarks(site, verdict, spinup_years, scores)
    bare = float((means["lai"] < _BARE_LAI).mean())
    if bare and site.prescribed_lai is None:
        remarks.append(
            f"On {bare:.0%} of the patches, {project.vegetation.type} vegetation does not survive "
            "this climate. Check the climate file's units, or choose another vegetation.type."
        )
    for notice in remarks:
        reporter.notice(notice)
    budgets = recorder.budgets()
    terrain, count = site.terrain, len(model.state)
    stages = zip(("prepare", "spinup", "simulate"), clock, clock[1:], strict=False)
    summary: dict[str, Any] = {
        "format_version": datasets.RESULTS_FORMAT_VERSION,
        "version": version("catchment-ecohydrology"),
        "dem": project.dem.name,
        "patches": count,
        "cell_size": terrain.grid.cell_size,
        "area_ha": count * terrain.grid.cell_size**2 / 1e4,
        "latitude": site.latitude,
        "outlet": terrain.outlet,
        "start": str(forcing.years[0].dates[0]),
        "end": str(forcing.years[-1].dates[-1]),
        "days": daily.sizes["time"],
        "seconds": {stage: ended - began for stage, began, ended in stages},
        "spinup": asdict(verdict),
        "balance": {name: budget["error"] for name, budget in budgets.items()},
        "budgets": budgets,
        "means": {name: float(values.mean()) for name, values in means.items()},
        "scores": scores,
        "notices": site.notices + remarks,
    }
    return Result(
        project=project,
        daily=daily,
        maps=datasets.mean_maps(terrain, means, model.state),
        yearly=datasets.yearly_maps(terrain, recorder),
        gradients=wetness_gradients(terrain.patches.wetness_index, means),
        state=datasets.state_dataset(terrain, model.state, forcing.years[-1].dates[-1]),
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
    site: Site, verdict: Verdict, asked_years: int | None, scores: dict[str, float]
) -> list[str]:
    """The notices that only the finished run can give."""
    remarks = []
    guessed = "so the run starts from a guess at the state, and its first years will drift."
    if asked_years == 0:
        remarks.append(f"Spin-up is switched off, {guessed}")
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
    return remarks
