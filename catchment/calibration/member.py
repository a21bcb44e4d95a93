"""One member: water alone under a canopy that is held to its course, or the whole model."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray
from scipy.sparse import csc_array

from catchment.engine import kernel
from catchment.engine.build import describe_land, first_state
from catchment.engine.ensemble import Changes, Outcome
from catchment.engine.executors import Threads
from catchment.engine.model import Model
from catchment.engine.restart import take_over
from catchment.engine.strips import lay_out
from catchment.engine.task import Edges, Probe, Request, departing, fill_tiles, open_ledger, rows_of
from catchment.errors import RunError
from catchment.inputs.forcing import Forcing
from catchment.inputs.memo import Memo
from catchment.inputs.site import load_site
from catchment.project import Project
from catchment.scores import score, yearly_totals
from patches.initial import degree_days_by
from patches.kernel.tiles import as_rows
from patches.parameters.records import pack
from patches.rooting.depth import change_depth

Floats = NDArray[np.float64]

# Beside leaf area, these are the carbon pools that the water feels.
HELD = ("live_stem_c", "dead_stem_c", "labile_litter_c", "cellulose_litter_c", "lignin_litter_c")


def _warm_up(forcing: Forcing, months: int) -> NDArray[np.void]:
    """The days before the period, or recycled ones where the climate file has none."""
    if not (months and forcing.spinup):
        return forcing.years[0].days[:0]
    cycle = np.concatenate([span.days for span in forcing.spinup])
    return np.take(cycle, np.arange(-round(months * 365.25 / 12), 0), axis=0, mode="wrap")


@dataclass(frozen=True)
class WaterModel:
    """Gives the daily flow over the project's period, and the soil moisture at one patch."""

    project: Project
    memo: Memo
    held: dict[str, Floats]  # HELD, the peak `lai`, and `rooting_depth` where it moves
    probed_patch: int | None

    def __call__(self, changes: Changes) -> Outcome:
        site = load_site(self.project.updated(changes), self.memo.copy())
        land, state = describe_land(site), first_state(site)
        for name in HELD:
            setattr(state, name, self.held[name])
        state.prescribed_lai = np.where(
            state.prescribed_lai < 0, self.held["lai"], state.prescribed_lai
        )
        for rooter in land.rooters:
            p = state.part(rooter.which)
            change_depth(
                p,
                self.held["rooting_depth"][rooter.which],
                land.kinds[land.kind[rooter.which[0]]].soil,
            )
        traits = np.concatenate([pack(kind, land.latitude) for kind in land.kinds])
        warm_up = _warm_up(site.forcing, self.project.calibration.warmup_months)
        days = np.concatenate([warm_up, *(span.days for span in site.forcing.years)])
        state.degree_days = degree_days_by(state.onset_degree_days, days["season_day"][0, 0])

        series: dict[str, Any] = {"flow": np.zeros(len(days))}
        edges: Edges = {}
        for strip in lay_out(land):
            probed = strip.slots[strip.patches == self.probed_patch]
            tiles = fill_tiles(strip, state.values[:, strip.patches])
            wanted = (), ["streamflow"], (), (), ["soil_moisture"] * len(probed)
            ledger = open_ledger(strip, len(days), kernel.Rows(*map(rows_of, wanted)), edges)
            kernel.run_days(tiles, as_rows(tiles), strip.layout, days, traits, ledger, True)
            edges = {pair: cargoes for pair, cargoes in edges.items() if pair[1] != strip.number}
            edges |= departing(strip, ledger)
            series["flow"] += ledger.daily[:, kernel.SUMMED.index("streamflow")] / len(state)
            if len(probed):
                series["soil_moisture"] = ledger.traces.reshape(len(days), -1)[:, probed[0]].copy()
        if not all(
            np.isfinite(values).all() and values.min() > -1e-9 for values in series.values()
        ):
            raise RunError("The flow became negative or NaN.")
        return {name: values[len(warm_up) :] for name, values in series.items()}


@dataclass(frozen=True)
class GrowingModel:
    """Gives GPP and stem increment too. It starts from a shared state, and settles for a while."""

    project: Project
    memo: Memo
    start: xr.Dataset
    probed_patch: int | None

    def __call__(self, changes: Changes) -> Outcome:
        site = load_site(self.project.updated(changes), self.memo.copy())
        land, state, forcing = describe_land(site), first_state(site), site.forcing
        age = state.stand_age
        take_over(self.start, state, land)
        state.stand_age = age
        model = Model(land, state, Threads(1))
        for year in range(-self.project.calibration.settling_years, 0) if forcing.spinup else ():
            model.advance(forcing.spinup[year % len(forcing.spinup)])

        probes = {}
        if self.probed_patch is not None:
            weights = csc_array(([1.0], ([0], [self.probed_patch])), shape=(1, len(state)))
            probes["probe"] = Probe({"soil_moisture": {"soil_moisture": 1}}, weights)
        sums = {name: {name: 1} for name in ("streamflow", "gpp", "stem_increment")}
        request = Request(daily=sums, probes=probes)
        years = [model.advance(span, request) for span in forcing.years]
        daily = dict(zip(kernel.SUMMED, np.concatenate([x.daily for x in years]).T, strict=True))
        dates = pd.DatetimeIndex(np.concatenate([span.dates for span in forcing.years]))
        stems = yearly_totals(daily["stem_increment"], dates, site.latitude)
        series = {"flow": daily["streamflow"], "gpp": daily["gpp"], "stem_increment": stems}
        if probes:
            series["soil_moisture"] = np.concatenate([x.probes["probe"].ravel() for x in years])
        return series


@dataclass(frozen=True)
class ScoredMember:
    """Only the scores come back, so that memory does not grow with the members."""

    model: WaterModel | GrowingModel
    observed: dict[str, Floats]

    def __call__(self, changes: Changes) -> Outcome:
        return score(self.model(changes), self.observed)
