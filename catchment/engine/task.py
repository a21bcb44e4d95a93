"""One task of the dask graph: a block of strips, run for a year and checked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array

from catchment.engine import budgets, kernel
from catchment.engine.state import KEPT
from catchment.engine.strips import Block, Strip
from catchment.errors import RunError
from catchment.inputs.forcing import Span
from catchment.lateral.routed import CARGOES
from patches.kernel.tiles import FIELDS, LANES, VECTOR, Tiles, as_rows, new_tiles

Floats = NDArray[np.float64]
Sums = Mapping[str, Mapping[str, int]]  # named, signed sums of variables
Edges = dict[tuple[int, int], Floats]  # daily cargoes, by the strips that they pass between

_KEPT_ROWS = np.array([FIELDS.index(name) for name in KEPT])[:, None]


@dataclass(frozen=True)
class Probe:
    """Daily series of weighted sums over the patches."""

    sums: Sums
    weights: csc_array  # by place and patch


@dataclass(frozen=True)
class Request:
    """What to bring back from each year, apart from the daily sums."""

    yearly: Sums = field(default_factory=dict)  # per patch: totals, or values on the last day
    daily_maps: Sums = field(default_factory=dict)
    probes: Mapping[str, Probe] = field(default_factory=dict)
    stage: str = ""  # for messages


@dataclass(frozen=True)
class Report:
    """One strip's year."""

    daily: Floats  # sums over the patches, by day and kernel.SUMMED
    first_stores: Floats  # the same before the first day, by kernel.STORES
    worst_errors: dict[str, float]
    yearly: Floats  # by request and patch
    daily_maps: dict[str, NDArray[np.float32]]  # by day and patch
    probes: dict[str, Floats]  # by sum, day and place


@dataclass(frozen=True)
class Outcome:
    values: Floats
    edges: Edges
    reports: dict[int, Report]


def _signed_sum(terms: Mapping[str, int], values: Mapping[str, Any]) -> Any:
    return sum(sign * values[name] for name, sign in terms.items())


def fill_tiles(strip: Strip, values: Floats) -> Tiles:
    """`values` is by KEPT and the strip's patches."""
    count = len(strip.filling) // LANES
    tile, lane = np.divmod(strip.slots, LANES)
    tiles = new_tiles(count)
    by_lane = values[:, strip.filling].reshape(-1, count, LANES)
    as_rows(tiles)[:, _KEPT_ROWS[:, 0]] = by_lane.swapaxes(0, 1)
    tiles["weight"][tile, lane] = 1.0
    tiles["idle_vectors"][:, 0] = (LANES - np.bincount(tile)) // VECTOR
    return tiles


def open_ledger(
    strip: Strip, days: int, sums: int, traced: Sequence[str], arriving: Edges
) -> kernel.Ledger:
    count = len(strip.filling) // LANES
    imports = [arriving[source, strip.number] for source in strip.sources]
    return kernel.Ledger(
        cuts=strip.cuts,
        imports=np.concatenate([np.zeros((days, 0, CARGOES)), *imports], axis=1),
        exports=np.zeros((days, sum(strip.outlets.values()), CARGOES)),
        daily=np.zeros((days, sums)),
        totals=np.zeros((count, len(kernel.ACCUMULATED), LANES)),
        traced=np.array([FIELDS.index(name) for name in traced], np.intp),
        traces=np.zeros((days, len(traced), count, LANES)),
    )


def departing(strip: Strip, ledger: kernel.Ledger) -> Edges:
    parts = np.split(ledger.exports, np.cumsum(list(strip.outlets.values()), dtype=int), axis=1)
    return dict(zip([(strip.number, to) for to in strip.outlets], parts, strict=False))


def advance_block(
    block: Block,
    before: Floats,
    span: Span,
    traits: NDArray[np.void],
    request: Request,
    source_digest: str,
    *upstream: Edges,
) -> Outcome:
    """Its arguments are left as they were, so dask may repeat the task."""
    if source_digest != kernel.SOURCE_DIGEST:
        raise RunError(
            "A worker has another version of catchment-ecohydrology. Install the same on all."
        )
    arriving = {pair: cargoes for edges in upstream for pair, cargoes in edges.items()}
    outcome = Outcome(before.copy(), {}, {})
    first = 0
    for strip in block.strips:
        values = outcome.values[:, first : first + len(strip.patches)]
        first += len(strip.patches)
        edges, outcome.reports[strip.number] = _advance_strip(
            strip, values, span, traits, request, arriving
        )
        outcome.edges.update(edges)
    return outcome


def _advance_strip(
    strip: Strip,
    values: Floats,
    span: Span,
    traits: NDArray[np.void],
    request: Request,
    arriving: Edges,
) -> tuple[Edges, Report]:
    """Updates `values` in place. Returns the cargoes for other strips, and the report."""
    days = len(span.days)
    tile, lane = np.divmod(strip.slots, LANES)
    tiles = fill_tiles(strip, values)
    rows = as_rows(tiles)

    probes = {
        name: (probe, probe.weights[:, strip.patches]) for name, probe in request.probes.items()
    }
    probes = {name: pair for name, pair in probes.items() if pair[1].nnz}
    watched = [request.daily_maps, *(probe.sums for probe, _ in probes.values())]
    traced = sorted({name for sums in watched for terms in sums.values() for name in terms})
    ledger = open_ledger(strip, days, len(kernel.SUMMED), traced, arriving)
    days_run = kernel.run_days(tiles, rows, strip.layout, span.days, traits, ledger, False)

    stores_before = values[: len(kernel.STORES)].copy()
    values[:] = rows[tile, _KEPT_ROWS, lane]
    totals = ledger.totals.swapaxes(0, 1)[:, tile, lane]

    def place(index: int) -> str:
        x, y = strip.places[index]
        return f"patch {strip.patches[index]} (x = {x:.0f}, y = {y:.0f})"

    period = budgets.name_period(request.stage, span.dates[: days_run + 1])
    stores = values[: len(kernel.STORES)]
    budgets.check_values(stores, totals, place, period)
    if days_run < days:
        raise RunError(f"A store became negative or NaN near {place(0)}, {period}.")
    errors = budgets.check(stores_before, stores, totals, place, period, lateral=True)

    known = dict(zip(KEPT + kernel.ACCUMULATED, [*values, *totals], strict=True))
    known["peak_lai"] = tiles["peak_lai"][tile, lane]
    traces = {name: ledger.traces[:, row, tile, lane] for row, name in enumerate(traced)}
    report = Report(
        daily=ledger.daily,
        first_stores=stores_before.sum(axis=1),
        worst_errors=errors,
        yearly=np.array([_signed_sum(terms, known) for terms in request.yearly.values()]),
        daily_maps={
            name: _signed_sum(terms, traces).astype(np.float32)
            for name, terms in request.daily_maps.items()
        },
        probes={
            name: np.array(
                [_signed_sum(terms, traces) @ weights.T for terms in probe.sums.values()]
            )
            for name, (probe, weights) in probes.items()
        },
    )
    return departing(strip, ledger), report
