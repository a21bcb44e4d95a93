"""The protocol of Xia et al. (2019): spin up, take the plants away, and let them grow back."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import cycle, islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from catchment.engine.build import describe_land, first_state
from catchment.engine.course import quiet_course
from catchment.engine.ensemble import Changes, Ensemble, MemberLog, Outcome
from catchment.engine.executors import check_counts, open_executor
from catchment.engine.model import Model
from catchment.engine.task import Request
from catchment.errors import InputError, RunError
from catchment.experiments.comparison import COMPARISON_FORMAT_VERSION, Comparison, read_comparison
from catchment.inputs.memo import Memo
from catchment.inputs.plugins import name_of
from catchment.inputs.site import load_site, note_drainage
from catchment.outputs import fingerprint
from catchment.outputs.catalogue import MAPPED, OUTPUTS, quotient
from catchment.outputs.gradients import FEWEST_PATCHES, bin_middles
from catchment.outputs.journal import DiskJournal, check_start
from catchment.outputs.saved import summary_heading
from catchment.progress import Reporter
from catchment.project import Project
from patches.initial import start_from_seed

_TISSUES = ("leaf", "wood", "fine_root")
_STORES = ("plant_carbon", "wood", "litter", "soil_carbon", "carbon_storage")
_FOLLOWED = (
    MAPPED[0],
    *(OUTPUTS[name] for name in ("height", "npp", "temperature", *_STORES)),
    *(OUTPUTS[f"{tissue}_npp"] for tissue in _TISSUES),
)
_REQUEST = Request(
    {output.name: output.terms for output in _FOLLOWED}, stage="in regrowth, ", checks_daily=False
)
_REMARKS = {
    "converged": "Spin-up had not converged under {}.",
    "regrown": "Under {}, the canopy has not yet regrown to half of what it was. Raise --years, or "
    "comparison.seed_lai.",
}
LAST_YEARS = 10  # that the final means are taken over


def _with_shares(table: pd.DataFrame) -> pd.DataFrame:
    grown = {tissue: table[f"{tissue}_npp"].to_numpy() for tissue in _TISSUES}
    total = sum(grown.values())
    return table.assign(**{f"{tissue}_share": quotient(x, total) for tissue, x in grown.items()})


def _canopy(model: Model) -> float:
    return float((model.state.leaf_c + model.state.leaf_storage_c).mean())


@dataclass(frozen=True)
class Regrowth:
    """One scheme, on the soil that it has itself spun up."""

    project: Project
    memo: Memo

    def __call__(self, member: Changes) -> Outcome:
        settings = self.project.comparison
        project = self.project.updated({"allocation.scheme": settings.allocation[member["number"]]})
        site = load_site(project, self.memo.copy())
        course = quiet_course(project, site)
        course.spin_up(Reporter(quiet=True))
        model = course.model
        old_canopy = _canopy(model)
        for which, parameters in model.land.by_kind():
            start_from_seed(model.state.part(which), parameters.vegetation, settings.seed_lai)

        by_age, last, counted = [], np.zeros((len(_FOLLOWED), len(model))), 0
        whole_years = [span for span in site.forcing.years if len(span.days) >= 365]
        for age, span in enumerate(islice(cycle(whole_years), settings.years), 1):
            totals = model.advance(span, _REQUEST).yearly
            maps = np.array([out.yearly(totals[out.name], len(span.days)) for out in _FOLLOWED])
            by_age.append(maps.mean(axis=1).tolist())
            if age > settings.years - LAST_YEARS:
                last, counted = last + maps, counted + 1
        bins = pd.DataFrame(last.T / counted).groupby(
            bin_middles(site.terrain.patches.wetness_index)
        )
        by_wetness = pd.concat([bins.size(), bins.mean()], axis="columns", ignore_index=True)
        return {
            "by_age": by_age,
            "by_wetness": by_wetness.reset_index().to_numpy().tolist(),
            "spinup_years": course.spinup.verdict.years,
            "regrown": bool(_canopy(model) >= old_canopy / 2),
            "converged": course.spinup.verdict.converged,
        }


def compare(
    project: Project,
    *,
    allocation: Sequence[str | Callable[..., Any]] | None = None,
    years: int | None = None,
    out: str | Path | None = None,
    overwrite: bool = False,
    resume: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> Comparison:
    """Regrow a catchment or a stand from bare ground, under each of several allocation schemes.

    `allocation` and `years` override the project's [comparison] table. The rest are as for `run`.
    """
    given = {"comparison.allocation": allocation, "comparison.years": years}
    project = project.updated({name: x for name, x in given.items() if x is not None})
    settings, folder = project.comparison, None if out is None else Path(out)
    check_counts(workers=workers)
    check_start(project, folder, Comparison.FILES, overwrite, resume)
    changes: dict[str, Any] = {"points": {}, "gauges": {}, "output": {}, "state": None}
    bare = project.updated(changes | {f"zones.{name}.harvests": () for name in project.zones})
    reporter, memo = Reporter(quiet=not progress), Memo()
    with reporter.watching_compiler():
        for scheme in reversed(settings.allocation):  # so that a bad one is named before any runs
            site = load_site(bare.updated({"allocation.scheme": scheme}), memo)
    record = sum(len(span.days) >= 365 for span in site.forcing.years)
    if not record:
        raise InputError("Regrowth needs a whole year of weather. Give a longer period.")
    if (site.cover.prescribed_lai >= 0).any():
        raise InputError("A prescribed LAI cannot regrow. Set vegetation.lai to dynamic.")

    prints = fingerprint.fingerprint(
        project, site, first_state(site), "calibration", "rooting_experiment"
    )
    log = MemberLog(folder, prints)
    if folder and resume and log.finished(folder, Comparison.FILES, overwrite, reporter.say):
        return Comparison(project, *read_comparison(folder))
    notices = site.notices + note_drainage(project) + _assumptions(project, record)
    with open_executor(scheduler, workers, reporter.say) as executor:
        for notice in notices:
            reporter.notice(notice)
        with reporter.watching_compiler():
            Model(describe_land(site), first_state(site), executor).compile(site.forcing.years[0])
        members = [{"number": number} for number in range(len(settings.allocation))]
        outcomes = {}
        with reporter.counter("Schemes", len(members)) as on_member:
            ran = Ensemble(Regrowth(bare, memo), executor, log).run(members)
            for label, outcome in zip(_labels(settings.allocation), ran, strict=True):
                if "error" in outcome:
                    fault = InputError if outcome["bad_input"] else RunError
                    raise fault(f"Under {label}: {outcome['error']}")
                outcomes[label] = outcome
                on_member()

    by_age, by_wetness = _tabulate(outcomes)
    for fact, remark in _REMARKS.items():
        if failing := [label for label, outcome in outcomes.items() if not outcome[fact]]:
            notices.append(remark.format(", ".join(failing)))
            reporter.notice(notices[-1])
    summary = {
        **summary_heading("comparison", COMPARISON_FORMAT_VERSION),
        "dem": project.title,
        "patches": len(site.terrain.patches),
        "years": settings.years,
        "schemes": {
            label: _final(rows) | {k: outcomes[label][k] for k in ("spinup_years", "converged")}
            for label, rows in by_age.groupby("allocation", sort=False)
        },
        "notices": notices,
        "fingerprint": fingerprint.digest(prints),
    }
    comparison = Comparison(project, by_age, by_wetness, summary)
    if folder:
        comparison.save(folder, overwrite=True)
        DiskJournal(folder).discard()
    return comparison


def _assumptions(project: Project, record: int) -> list[str]:
    notices = []
    if record < project.comparison.years:
        notices.append(f"Regrowth repeats the {record} whole years of the period, CO2 included.")
    if project.state:
        notices.append("Each scheme spins up by itself, so the project's state is not used.")
    if any(zone.harvests for zone in project.zones.values()):
        notices.append("The zones' harvests are left out of the comparison.")
    if any("scheme" in zone.allocation for zone in project.zones.values()):
        notices.append("Zones that name an allocation scheme of their own keep it.")
    return notices


def _labels(schemes: Sequence[Any]) -> list[str]:
    """Short, distinct, and harmless in a spreadsheet."""
    labels: list[str] = []
    for scheme in schemes:
        label = re.sub(r"^\W+|[<>]", "", Path(name_of(scheme)).name)
        labels.append(f"{label} ({len(labels) + 1})" if label in labels else label)
    return labels


def _tabulate(outcomes: dict[str, Outcome]) -> tuple[pd.DataFrame, pd.DataFrame]:
    names = [output.name for output in _FOLLOWED]
    by_age = pd.DataFrame(
        [
            [label, age, *row]
            for label, x in outcomes.items()
            for age, row in enumerate(x["by_age"], 1)
        ],
        columns=["allocation", "age", *names],
    )
    by_wetness = pd.DataFrame(
        [[label, *row] for label, x in outcomes.items() for row in x["by_wetness"]],
        columns=["allocation", "wetness_index", "patches", *names],
    ).astype({"patches": int})
    by_wetness = by_wetness[by_wetness["patches"] >= FEWEST_PATCHES].reset_index(drop=True)
    return _with_shares(by_age), _with_shares(by_wetness)


def _final(rows: pd.DataFrame) -> dict[str, float]:
    """Stores as they ended, and the rest as means of the last years."""
    means = _with_shares(rows.tail(LAST_YEARS).mean(numeric_only=True).to_frame().T).iloc[0]
    return means.drop("age").to_dict() | rows[[*_STORES, "height"]].iloc[-1].to_dict()
