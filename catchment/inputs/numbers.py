"""A column's cells as numbers: decimal marks, digit groups and marks for missing values."""

import re
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from catchment.inputs.tables import Table

MISSING_WORDS = frozenset(
    {"", "-", "--", "---", "—", ".", "?", "na", "n/a", "n.a.", "nan", "<na>", "null", "none"}
    | {"\\n", "m", "missing", "ice", "#n/a", "#nv", "#value!", "#div/0!", "#num!", "#ref!"}
)
# No quantity that is read can be this negative, so these are never measurements.
MISSING_NUMBERS = (-99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -9999.9, -99999, -999999)

_UNGROUPED = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d{1,3})?", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([ ',.])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", re.ASCII)
# 1,234 and 1.234 can each be a little over one or over a thousand.
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)


def read_numbers(table: Table, column: int) -> tuple[NDArray[np.float64], list[str]]:
    """A column's values, NaN where they are marked as missing, and any notices."""
    cells = table.columns[column]
    distinct = dict.fromkeys(cells)
    readings: dict[str, float] = {}
    doubtful = []
    for cell in distinct:
        if _EITHER_WAY.fullmatch(cell):
            doubtful.append(cell)
        elif (number := _parse(cell)) is not None:
            readings[cell] = number
        else:
            raise table.cell_error(
                cells.index(cell),
                column,
                "is not a number. Write the number alone, or leave the cell empty if it is "
                "missing.",
            )
    if doubtful:
        readings |= _settle(table, column, doubtful, readings)

    values = np.array([readings[cell] for cell in cells])
    marked = np.isin(values, MISSING_NUMBERS)
    notices = []
    if marked.any():
        first = int(marked.argmax())
        notices.append(
            f"{table.path}: {marked.sum()} value(s) in column {table.label(column)} are read as "
            f"missing, such as {cells[first]} on line {table.lines[first]}."
        )
    return np.where(marked, np.nan, values), notices


def _parse(cell: str) -> float | None:
    if _UNGROUPED.fullmatch(cell):
        return float(cell.replace(",", "."))
    if grouped := _GROUPED.fullmatch(cell):
        return float(cell.replace(grouped[1], "").replace(",", "."))
    return np.nan if cell.lower() in MISSING_WORDS else None


def _settle(
    table: Table, column: int, doubtful: list[str], certain: Iterable[str]
) -> dict[str, float]:
    """Read cells such as 1,234 as decimals if that is the only decimal mark in sight."""
    marks = _decimal_marks(certain) or _decimal_marks(set().union(*table.columns)) or {"."}
    for cell in doubtful:
        if marks != {cell[-4]}:
            raise table.cell_error(
                table.columns[column].index(cell),
                column,
                f"could be {cell.replace(',', '.')} or {cell.replace(cell[-4], '')}. Save the "
                "numbers with one kind of decimal mark and no thousands separator.",
            )
    return {cell: float(cell.replace(",", ".")) for cell in doubtful}


def _decimal_marks(cells: Iterable[str]) -> set[str]:
    """The marks that some cell uses, beyond doubt, as a decimal mark."""
    plain = "".join(c for c in cells if _UNGROUPED.fullmatch(c) and not _EITHER_WAY.fullmatch(c))
    return {mark for mark in ".," if mark in plain}
