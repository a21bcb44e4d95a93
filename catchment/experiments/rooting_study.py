"""Hwang's optimality experiment: the catchment's response to its pattern of rooting depth."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from catchment.calibration.search import draw
from catchment.engine.build import describe_land, first_state
from catchment.engine.course import quiet_course
from catchment.engine.ensemble import Changes, Ensemble, MemberLog, Outcome
from catchment.engine.executors import check_counts, open_executor
from catchment.engine.model import Model
from catchment.engine.task import Request
from catchment.errors import InputError, RunError
from catchment.experiments.observed_lai import ObservedLai, read_observed_lai
from catchment.experiments.result import (
    ROOTING_FORMAT_VERSION,
    RootingExperiment,
    open_rooting,
)
from catchment.inputs.memo import Memo
from catchment.inputs.plugins import ALLOCATION
from catchment.inputs.site import Site, load_site, note_drainage
from catchment.outputs import fingerprint
from catchment.outputs.catalogue import MAPPED
from catchment.outputs.datasets import file_attributes
from catchment.outputs.journal import DiskJournal, check_start
from catchment.outputs.saved import summary_heading
from catchment.progress import Reporter
from catchment.project import Project
from catchment.simulation import run
from catchment.study_settings import RootingExperimentSettings

AXES = ("mean_depth", "depth_gradient")
_COLUMNS = {"allocation.scheme": "allocation"} | {f"rooting.{axis}": axis for axis in AXES}
_MEASURES = {"npp": 1, "anpp": 1, "et": 1, "wue": 1, "lai_mae": -1}  # 1 where more is better
_MAPS = {out.name: out for out in MAPPED if out.name in ("npp", "anpp", "et", "lai")}
_REQUEST = Request({name: output.terms for name, output in _MAPS.items()}, checks_daily=False)
_SAMPLED_EDGE = 0.05  # of a range; a sample never lands on its very end


@dataclass(frozen=True)
class Member:
    """A whole run from its own spin-up, of which only the means come back."""

    project: Project
    memo: Memo
    observed: ObservedLai | None

    def __call__(self, changes: Changes) -> Outcome:
        project = self.project.updated(changes)
        site = load_site(project, self.memo.copy())
        course = quiet_course(project, site)
        course.spin_up(Reporter(quiet=True))
        spans, verdict = course.recorder.mapped_spans, course.spinup.verdict
        maps = dict.fromkeys(_MAPS, np.zeros(len(course.model)))
        for span in spans:
            totals = course.model.advance(span, _REQUEST).yearly
            for name, output in _MAPS.items():
                maps[name] = maps[name] + output.yearly(totals[name], len(span.days)) / len(spans)
        means = {name: float(maps[name].mean()) for name in _MAPS}
        return {
            **means,
            "wue": means["npp"] / means["et"] if means["et"] else 0.0,
            **(self.observed.errors(maps["lai"]) if self.observed else {}),
            "spinup_years": verdict.years,
            "converged": verdict.converged,
        }


def rooting(
    project: Project,
    *,
    mean_depth: Sequence[float] | None = None,
    depth_gradient: Sequence[float] | None = None,
    samples: int | None = None,
    seed: int | None = None,
    allocation: str | Sequence[str] | None = None,
    observed_lai: str | Path | None = None,
    out: str | Path | None = None,
    overwrite: bool = False,
    resume: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> RootingExperiment:
    """Run the catchment over a range of mean rooting depths and depth gradients (eq. 10).

    `mean_depth` and `depth_gradient` are each (lowest, highest, count). The arguments up to
    `observed_lai` override the project's [rooting_experiment] table. The rest are as for `run`.
    """
    given: dict[str, Any] = {"mean_depth": mean_depth, "depth_gradient": depth_gradient}
    given |= {
        "samples": samples,
        "seed": seed,
        "allocation": allocation,
        "observed_lai": observed_lai,
    }
    changes = {f"rooting_experiment.{k}": value for k, value in given.items() if value is not None}
    settings, folder = (
        project.updated(changes).rooting_experiment,
        None if out is None else Path(out),
    )
    check_counts(workers=workers)
    check_start(project, folder, RootingExperiment.FILES, overwrite, resume)
    notices = _assumptions(project.updated(changes))
    project = project.updated(changes | {"rooting.strategy": "wetness", "state": None})
    members = _design(project, settings)

    reporter, memo = Reporter(quiet=not progress), Memo()
    bare = project.updated({"points": {}, "gauges": {}, "output": {}})
    with reporter.watching_compiler():
        site = load_site(bare, memo)
    if (site.cover.prescribed_lai >= 0).all():
        raise InputError(
            "The experiment lets LAI answer to the roots. Set vegetation.lai to dynamic."
        )
    notices += site.notices + note_drainage(project)
    observed = read_observed_lai(settings, site.terrain, notices)
    prints = fingerprint.fingerprint(project, site, first_state(site), "calibration", "comparison")
    log = MemberLog(folder, prints)
    if folder and resume and log.finished(folder, RootingExperiment.FILES, overwrite, reporter.say):
        return open_rooting(folder, project)

    with open_executor(scheduler, workers, reporter.say) as executor:
        for notice in notices:
            reporter.notice(notice)
        with reporter.watching_compiler():
            Model(describe_land(site), first_state(site), executor).compile(site.forcing.years[0])
        began, outcomes = perf_counter(), []
        with reporter.counter("Members", len(members)) as on_member:
            for outcome in Ensemble(Member(bare, memo, observed), executor, log).run(members):
                outcomes.append(outcome)
                on_member()
        seconds = perf_counter() - began

    surface = _tabulate(members, outcomes)
    best = members[int(surface["lai_mae"].idxmin() if observed else surface["npp"].idxmax())]
    optima = {
        name: _optima(rows, settings) for name, rows in surface.groupby("allocation", sort=False)
    }
    remarks = _remarks(surface, optima)
    for notice in remarks:
        reporter.notice(notice)
    summary = {
        **summary_heading("rooting", ROOTING_FORMAT_VERSION),
        "dem": project.title,
        "scheme": project.lateral.scheme if project.dem else "free",
        "patches": len(site.terrain.patches),
        "cell_size": site.terrain.grid.cell_size,
        "start": str(site.forcing.years[0].dates[0]),
        "end": str(site.forcing.years[-1].dates[-1]),
        "members": len(members),
        "seconds": {"members": seconds},
        "best": best,
        "optima": optima,
        "uniform_lai": observed.errors(float(np.nanmean(observed.lai))) if observed else None,
        "ndvi_fit": observed.fit if observed else None,
        "notices": notices + remarks,
        "fingerprint": fingerprint.digest(prints),
    }
    maps = _maps_of(bare.updated(best), site, observed, workers, scheduler)
    experiment = RootingExperiment(project.updated(best), surface, maps, summary)
    if folder:
        experiment.save(folder, overwrite=True)
        DiskJournal(folder).discard()
    return experiment


def _assumptions(project: Project) -> list[str]:
    notices = []
    if project.rooting.strategy != "wetness":
        notices.append("The experiment uses the wetness strategy, not the project's own.")
    if (deepest := project.rooting_experiment.mean_depth[1]) > project.soil.depth:
        notices.append(
            f"Warning: the mean depths reach {deepest:g} m, but roots stop at the soil's bottom, "
            f"{project.soil.depth:g} m. Give depths in metres, or raise soil.depth."
        )
    if project.state:
        notices.append("Each member spins up by itself, so the project's state is not used.")
    if any(zone.rooting or zone.allocation for zone in project.zones.values()):
        notices.append("Zones keep the rooting and allocation settings that they make themselves.")
    return notices


def _design(project: Project, settings: RootingExperimentSettings) -> list[dict[str, Any]]:
    ranges = np.array([getattr(settings, axis) for axis in AXES])
    if settings.samples:
        positions = draw("sobol", len(AXES), settings.samples, settings.seed)
        points = ranges[:, 0] + positions * (ranges[:, 1] - ranges[:, 0])
    else:
        points = np.array(list(product(*(np.linspace(a, b, int(n)) for a, b, n in ranges))))
    schemes = dict.fromkeys(settings.allocation)
    for scheme in schemes.keys() - ALLOCATION.compiled:
        ALLOCATION.load(scheme)
    for scheme, corner in product(schemes, ranges[:, :2].T.tolist()):
        project.updated(
            dict(zip(_COLUMNS, [scheme, *corner], strict=True))
        )  # refuses the impossible
    return [
        dict(zip(_COLUMNS, [scheme, *point], strict=True))
        for scheme, point in product(schemes, (points.round(6) + 0.0).tolist())
    ]


def _tabulate(members: list[dict[str, Any]], outcomes: list[Outcome]) -> pd.DataFrame:
    if all("error" in outcome for outcome in outcomes):
        raise RunError(f"Every member failed. The first said: {outcomes[0]['error']}")
    results = [*_MEASURES, "lai_mae_bins", "lai", "spinup_years", "converged", "error"]
    table = pd.DataFrame(members).rename(columns=_COLUMNS)
    return table.join(pd.DataFrame(outcomes).reindex(columns=results))


def _optima(rows: pd.DataFrame, settings: RootingExperimentSettings) -> dict[str, dict[str, Any]]:
    def is_on_edge(axis: str, value: float) -> bool:
        low, high, _ = getattr(settings, axis)
        margin = (_SAMPLED_EDGE if settings.samples else 1e-4) * (high - low)
        return low < high and not low + margin < value < high - margin

    optima = {}
    for measure, sign in _MEASURES.items():
        if rows[measure].notna().any():
            best = rows.loc[(sign * rows[measure]).idxmax()]
            optima[measure] = {
                **{axis: float(best[axis]) for axis in AXES},
                "value": float(best[measure]),
                "on_edge": [axis for axis in AXES if is_on_edge(axis, best[axis])],
            }
    return optima


def _remarks(surface: pd.DataFrame, optima: dict[Any, dict[str, dict[str, Any]]]) -> list[str]:
    remarks = []
    for allocation, found in optima.items():
        if edges := [measure for measure, best in found.items() if best["on_edge"]]:
            remarks.append(
                f"Under {allocation} allocation, the best {', '.join(edges)} lies on the edge of "
                "the range, so it is no true optimum. Widen the range to look further."
            )
    if unsettled := int(surface["converged"].eq(False).sum()):
        remarks.append(f"The spin-up of {unsettled:,} members had not converged.")
    if len(errors := surface["error"].dropna()):
        remarks.append(f"{len(errors):,} members failed. The first said: {errors.iloc[0]}")
    return remarks


def _maps_of(
    project: Project,
    site: Site,
    observed: ObservedLai | None,
    workers: int | None,
    scheduler: str | None,
) -> xr.Dataset:
    result = run(project, workers=workers, scheduler=scheduler)
    maps, ground = result.maps, result.yearly["ground"]
    if observed:
        grid = np.full(site.terrain.grid.shape, np.nan, np.float32)
        grid[site.terrain.mask] = observed.lai
        maps["observed_lai"] = (("y", "x"), grid, maps["lai"].attrs | {"long_name": "Observed LAI"})
    attributes = file_attributes("The best member of a rooting experiment", ROOTING_FORMAT_VERSION)
    return maps.sel(x=ground["x"], y=ground["y"]).assign(ground=ground).assign_attrs(attributes)
