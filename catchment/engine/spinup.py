"""Spin-up: recycle the climate, and solve the slow pools between cycles until nothing drifts."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from catchment.engine import budgets, kernel
from catchment.engine.model import Model
from catchment.inputs.forcing import Span
from patches.equilibrium import settle_slow_pools
from patches.plant.phenology import DAYS_PER_YEAR

Floats = NDArray[np.float64]

MOST_YEARS = 500
_SHORTEST_CYCLE = 10  # years; a shorter record is repeated, or a slow trend would pass for rest
SETTLED_SHARE = 0.99  # of the patches; a few on the edge of survival may never repeat themselves

# Soil that is short of nitrogen loses almost none, so it would take centuries to gather what it
# ends up with. The first cycles are given plenty, and the rest run on the real inputs alone.
FED_CYCLES = 2
_PLENTY, _USUAL = 10.0, 1.0  # gN/m2

# The limits on a settled patch, over one cycle. All are well inside the spread between years.
NPP_CHANGE = 0.01  # since the cycle before
CARBON_DRIFT = 0.01  # of NPP
NITROGEN_DRIFT = 0.01  # of the nitrogen taken up and deposited
WATER_DRIFT = 0.01  # of precipitation
_LEAST_NPP = 50.0  # gC/m2/y; nearly bare ground is judged against this instead


@dataclass(frozen=True)
class Verdict:
    years: int
    converged: bool
    settled_share: float
    drifts: dict[str, float]  # each measure, at the patch that SETTLED_SHARE of the others beat


def _npp(totals: Mapping[str, Floats]) -> Floats:
    return totals["gpp"] - totals["maintenance_respiration"] - totals["growth_respiration"]


def _judge(
    start: Mapping[str, Floats],
    end: Mapping[str, Floats],
    totals: Mapping[str, Floats],
    last_npp: Floats | float,
    days: int,
) -> tuple[float, dict[str, float]]:
    def drift(budget: str) -> Floats:
        return np.abs(budgets.draw_up(budget, start, end, totals, lateral=True).storage_change)

    years = days / DAYS_PER_YEAR
    npp = np.maximum(_npp(totals), _LEAST_NPP * years)
    measures = {
        "npp": (np.abs(_npp(totals) - last_npp) / npp, NPP_CHANGE),
        "carbon": (drift("carbon") / npp, CARBON_DRIFT),
        "nitrogen": (
            drift("nitrogen") / (totals["n_uptake"] + totals["n_input"] + 1e-3),
            NITROGEN_DRIFT,
        ),
        "water": (drift("water") / np.maximum(totals["precip"], 100 * years), WATER_DRIFT),
    }
    settled = np.all([measure <= limit for measure, limit in measures.values()], axis=0)
    drifts = {name: float(np.quantile(x, SETTLED_SHARE)) for name, (x, _) in measures.items()}
    return float(settled.mean()), drifts


def spin_up(
    model: Model, cycle: Sequence[Span], years: int | None, on_year: Callable[[], None]
) -> Verdict:
    """Run `years` of the cycle, or as many cycles as it takes. It ends where the cycle ends."""
    if years == 0 or not cycle:
        return Verdict(0, False, 0.0, {})
    cycle = list(cycle) * -(-_SHORTEST_CYCLE // len(cycle))
    cycles, leading = divmod(years or MOST_YEARS, len(cycle))
    if years is None:
        leading = 0
    for span in cycle[len(cycle) - leading :]:
        model.advance(span, "in spin-up, ")
        on_year()

    verdict = Verdict(leading, False, 0.0, {})
    days = sum(len(span.days) for span in cycle)
    last_npp: Floats | float = 0.0
    for index in range(cycles):
        start = model.state.snapshot(kernel.STORES)
        totals = {name: np.zeros(len(model.state)) for name in kernel.ACCUMULATED}
        fed = index < min(FED_CYCLES, cycles - 1)
        for span in cycle:
            if fed:
                model.state.ammonium = np.maximum(model.state.ammonium, _PLENTY)
            year = model.advance(span, "in spin-up, ")
            for name, total in totals.items():
                total += year.totals[name]
            on_year()
        if fed:
            model.state.ammonium = np.minimum(model.state.ammonium, _USUAL)
            model.state.nitrate = np.minimum(model.state.nitrate, _USUAL)
        share, drifts = _judge(start, year.final, totals, last_npp, days)
        verdict = Verdict(
            verdict.years + len(cycle), share >= SETTLED_SHARE and not fed, share, drifts
        )
        if verdict.converged and years is None:
            break
        if index < cycles - 1:
            settle_slow_pools(model.state, start, totals, days, model.parameters.vegetation)
        last_npp = _npp(totals)
    return verdict
