"""The checks on every simulated year: finite values, no negative store, and closed budgets."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from catchment.engine.kernel import NEGATIVE, STORES
from catchment.errors import RunError
from patches.variables import BUDGET_UNITS, BY_NAME, Role, budget_terms

Values = Mapping[str, Any]
Namer = Callable[[int], str]  # says where a patch is

TOLERANCE = 1e-9  # of a budget's throughput
# Rounding grows with the stores, so this share of them counts as throughput where little moves.
_IDLE_SHARE = 1e-3


@dataclass(frozen=True)
class Budget:
    """One budget over one period, as numbers or as arrays along the patches."""

    inputs: Any
    outputs: Any
    storage_change: Any
    throughput: Any

    @property
    def residual(self) -> Any:
        return self.inputs - self.outputs - self.storage_change

    @property
    def error(self) -> Any:
        return np.abs(self.residual) / self.throughput


def draw_up(name: str, before: Values, after: Values, totals: Values, *, lateral: bool) -> Budget:
    """A budget from the variable table. A catchment's leaves out the flows between its patches."""
    stores = budget_terms(name, Role.STORE)
    fluxes = budget_terms(name, Role.FLUX, lateral=lateral)
    moved = sum(np.abs(totals[flux]) for flux in fluxes)
    held = sum(np.abs(after[store]) for store in stores)
    return Budget(
        inputs=sum(totals[flux] for flux, sign in fluxes.items() if sign > 0),
        outputs=sum(totals[flux] for flux, sign in fluxes.items() if sign < 0),
        storage_change=sum(sign * (after[store] - before[store]) for store, sign in stores.items()),
        throughput=np.maximum(moved, np.maximum(_IDLE_SHARE * held, 1e-12)),
    )


def check_values(values: Mapping[str, NDArray], place: Namer, period: str) -> None:
    for name, column in values.items():
        wrong = ~np.isfinite(column)
        if name in STORES:
            wrong |= column < NEGATIVE
        if wrong.any():
            patch = int(wrong.argmax())
            raise RunError(
                f"{name} became {column[patch]:.6g} {BY_NAME[name].unit} on {place(patch)}, "
                f"{period}."
            )


def check_budgets(
    before: Values, after: Values, totals: Values, place: Namer, period: str
) -> dict[str, float]:
    """Raise if a patch's or the catchment's budget is open. Returns the worst patch's errors."""
    means = [{name: x.mean() for name, x in part.items()} for part in (before, after, totals)]
    worst = {}
    for name, unit in BUDGET_UNITS.items():
        patches = draw_up(name, before, after, totals, lateral=True)
        patch = int(patches.error.argmax())
        whole = draw_up(name, *means, lateral=False)
        for where, error, residual in (
            (place(patch), patches.error[patch], patches.residual[patch]),
            ("the whole catchment", whole.error, whole.residual),
        ):
            if not error <= TOLERANCE:
                raise RunError(
                    f"The {name} budget did not close on {where}, {period}: {residual:.3g} {unit} "
                    f"is unaccounted for, which is {error:.2g} of its throughput."
                )
        worst[name] = float(patches.error[patch])
    return worst
