"""A catchment that can be advanced a year at a time, its blocks side by side on dask."""

from dataclasses import dataclass
from functools import partial, reduce

import dask.threaded
import numpy as np
from numpy.typing import NDArray

from catchment.engine import budgets, kernel
from catchment.engine.blocks import Block, advance_block
from catchment.engine.state import State
from catchment.inputs.forcing import Span
from grids import PatchTable
from patches.kernel.tiles import as_rows
from patches.parameters.records import Parameters
from patches.variables import Role, names

Floats = NDArray[np.float64]

CARRIED = names(Role.STORE, Role.MEMORY)


@dataclass(frozen=True)
class Year:
    daily: Floats  # catchment means, by day and kernel.SUMMED
    totals: dict[str, Floats]  # each patch's sums of kernel.ACCUMULATED
    final: dict[str, Floats]  # each patch's CARRIED variables at the end
    worst_errors: dict[str, float]  # of any patch, by budget


@dataclass
class Model:
    patches: PatchTable
    parameters: Parameters
    traits: NDArray[np.void]
    blocks: list[Block]
    state: State
    workers: int | None = None

    def place(self, patch: int) -> str:
        return f"patch {patch} (x = {self.patches.x[patch]:.0f}, y = {self.patches.y[patch]:.0f})"

    def compile(self, span: Span) -> None:
        """Load or build the kernel, so that it is not timed or raced for."""
        advance_block(
            self.blocks[0], self.state.tiles[self.state.spans[0]], span.days[:0], self.traits
        )

    def advance(self, span: Span, stage: str = "") -> Year:
        """Run the days, and check the outcome."""
        state = self.state
        state.peak_lai = 0.0
        before = state.snapshot(kernel.STORES)
        graph = {
            ("block", index): (
                partial(advance_block, block, state.tiles[tiles], span.days, self.traits),
            )
            for index, (block, tiles) in enumerate(zip(self.blocks, state.spans, strict=True))
        }
        outcomes = dask.threaded.get(graph, list(graph), num_workers=self.workers)
        for outcome, tiles in zip(outcomes, state.spans, strict=True):
            as_rows(state.tiles[tiles])[:] = as_rows(outcome.tiles)

        by_patch = state.by_patch(np.concatenate([outcome.totals for outcome in outcomes]))
        totals = dict(zip(kernel.ACCUMULATED, np.ascontiguousarray(by_patch.T), strict=True))
        final = state.snapshot(CARRIED)
        last = min(len(span.days) - 1, *(outcome.days_run for outcome in outcomes))
        period = f"{stage}from {span.dates[0]} to {span.dates[last]}"
        budgets.check_values(final | totals, self.place, period)
        worst = budgets.check_budgets(before, final, totals, self.place, period)
        return Year(
            reduce(np.add, (outcome.daily for outcome in outcomes)) / len(state),
            totals,
            final,
            worst,
        )
