"""Which column holds which quantity, in which unit, and whether its values are possible."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from catchment.errors import InputError
from catchment.inputs.numbers import read_numbers
from catchment.inputs.tables import Table, simplify

# Positive fill values. They could be real, so they are neither used nor dropped unasked.
_SUSPECT_MARKS = (999.9, 999.99, 9999, 9999.9, 99999)


@dataclass(frozen=True)
class Unit:
    """A unit, and its conversion to the model's: value * scale + offset."""

    symbol: str
    spellings: tuple[str, ...]  # as `simplify` leaves them
    scale: float = 1.0
    offset: float = 0.0


@dataclass(frozen=True)
class Quantity:
    """Something that a column can hold. A header is one of `aliases` followed by a unit."""

    name: str
    aliases: tuple[str, ...]  # as `simplify` leaves them
    units: tuple[Unit, ...]  # the model's own first
    limits: tuple[float, float]  # of what is possible, in the model's unit
    advice: str  # the mend for a value beyond the limits
    required: bool = False
    unit_optional: bool = False  # whether the reader deals with a name that has no unit


@dataclass(frozen=True)
class Column:
    """A quantity found in a table, with its values row by row in the model's unit."""

    table: Table
    index: int
    quantity: Quantity
    unit: Unit | None  # None where the name states no unit
    values: NDArray[np.float64]

    def error(self, row: int, problem: str) -> InputError:
        return self.table.cell_error(int(row), self.index, problem)

    def error_at_largest(self, problem: str) -> InputError:
        """An error about the column as a whole, shown by its largest value."""
        return self.error(int(np.nanargmax(self.values)), f"is the largest value, {problem}")

    def notice(self, remark: str) -> str:
        return f"{self.table.path.name}: column {self.table.label(self.index)} {remark}"


def read_columns(
    table: Table, quantities: Sequence[Quantity], key_columns: Iterable[int]
) -> tuple[dict[str, Column], list[str]]:
    """The quantities that the table holds, by name, and notices about what was done."""
    columns: dict[str, Column] = {}
    notices = list(table.notices)
    matches = [(quantity, _match(table, quantity)) for quantity in quantities]
    for quantity, match in matches:
        if match is None:
            continue
        index, unit = match
        values, remarks = read_numbers(table, index)
        column = Column(table, index, quantity, unit, values)
        if unit and unit != quantity.units[0]:
            column = replace(column, values=values * unit.scale + unit.offset)
            remarks.append(
                column.notice(f"is converted from {unit.symbol} to {quantity.units[0].symbol}.")
            )
        _check_limits(column, written=values)
        columns[quantity.name] = column
        notices += remarks

    used = {*key_columns, *(column.index for column in columns.values())}
    if unused := [table.label(i) for i in range(len(table.names)) if i not in used]:
        notices.append(
            f"{table.path.name}: unused column(s) {', '.join(unused)}. The names that are read are "
            f"{', '.join(quantity.name for quantity in quantities)}."
        )
    return columns, notices


def align(columns: dict[str, Column], keys: pd.Index) -> tuple[pd.DataFrame, list[str]]:
    """The columns in order of `keys` (each row's day or year), with repeated rows dropped."""
    table = next(iter(columns.values())).table
    frame = pd.DataFrame({name: column.values for name, column in columns.items()}, index=keys)
    repeated = keys.duplicated()
    notices = []
    if repeated.any():
        earlier = frame[~repeated].loc[keys]
        for name, column in columns.items():
            same = np.isclose(frame[name], earlier[name], rtol=0, atol=0, equal_nan=True)
            if not same.all():
                row = same.argmin()
                first_line = table.lines[(keys == keys[row]).argmax()]
                raise column.error(
                    row,
                    f"differs from the value for the same {keys.name} on line {first_line}. "
                    f"Keep one row for each {keys.name}, from one site.",
                )
        notices.append(
            f"{table.path.name}: dropped {repeated.sum()} repeated row(s), the first on line "
            f"{table.lines[repeated.argmax()]}."
        )
    return frame[~repeated].sort_index(), notices


def _match(table: Table, quantity: Quantity) -> tuple[int, Unit | None] | None:
    """The index and the stated unit of the column that holds a quantity."""
    spellings: dict[str, Unit | None] = dict.fromkeys(
        quantity.aliases if quantity.unit_optional else ()
    )
    for alias, unit in product(quantity.aliases, quantity.units):
        spellings |= {alias + spelling: unit for spelling in unit.spellings}
        # A row of units under the header may repeat the name's. But "mm" is not metres twice.
        for first, second in product(unit.spellings, repeat=2):
            spellings.setdefault(alias + first + second, unit)

    names = [simplify(name) for name in table.names]
    found = [i for i, name in enumerate(names) if name == simplify(quantity.name)]
    found = found or [i for i, name in enumerate(names) if name in spellings]
    if len(found) > 1:
        raise table.header_error(
            f"columns {table.label(found[0])} and {table.label(found[1])} both hold "
            f"{quantity.name}. Remove or rename one."
        )
    if found:
        return found[0], spellings[names[found[0]]]
    if quantity.required:
        raise table.header_error(
            f"no column {quantity.name} among {', '.join(map(table.label, range(len(names))))}. "
            f"Add it, or give that name to the column that holds it in {quantity.units[0].symbol}."
        )
    return None


def _check_limits(column: Column, written: NDArray[np.float64]) -> None:
    quantity = column.quantity
    if quantity.required and np.isnan(column.values).all():
        raise column.table.header_error(
            f"column {column.table.label(column.index)} holds no values. Fill it in."
        )
    low, high = quantity.limits
    impossible = (column.values < low) | (column.values > high)
    marks = np.isin(written, _SUSPECT_MARKS)
    # Among humidities in pascals or flows in litres, 999.9 is a value like its neighbours.
    if marks.any() and not (written[~marks] > written[marks].min() / 2).any():
        raise column.error(
            int(marks.argmax()), "looks like a mark for a missing value. Leave such cells empty."
        )
    if impossible.any():
        raise column.error(
            int(impossible.argmax()),
            f"is outside the possible {low:g} to {high:g} {quantity.units[0].symbol} "
            f"({impossible.sum()} such value(s)). {quantity.advice} Leave missing values empty.",
        )
