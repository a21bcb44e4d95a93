"""The weather station's elevation, from a comment above the header or from a column."""

import re

import numpy as np

from catchment.errors import InputError
from catchment.inputs.columns import Column
from catchment.inputs.quantities import ELEVATION
from catchment.inputs.tables import Table, quote, simplify

_MENTION = re.compile(r"(?i)\b(?:elev|altitude)")
# A spreadsheet may quote the line, split it into cells or pad it with separators. A comma before
# three digits is not matched, as it may mark thousands.
_STATEMENT = re.compile(
    r"""[#"\s]*(?P<name>[^\d:=,;\t]+)[:=,;\t"\s]+"""
    r"""(?P<number>-?\d+(?:\.\d+|,\d\d?)?)\s*(?P<unit>[a-zA-Z. ]*)[",;|\s]*"""
)


def station_elevation(table: Table, column: Column | None) -> tuple[float | None, list[str]]:
    """The elevation in metres, if the file states one, and any notices."""
    stated: dict[int, float] = {}
    unread = []
    for line, text in enumerate(table.preamble, start=1):
        if not _MENTION.search(text):
            continue
        elevation = _from_comment(text)
        if elevation is None:
            unread.append(
                f"{table.path.name}, line {line}: no elevation is taken from {quote(text)}. "
                "To give the station's, write '# elevation_m: 686' on a line of its own."
            )
        elif ELEVATION.limits[0] <= elevation <= ELEVATION.limits[1]:
            stated[line] = elevation
        else:
            raise InputError(
                f"{table.path}, line {line}: {quote(text)} is not a possible elevation. "
                f"{ELEVATION.advice}"
            )
    if column is not None:
        heights, rows = np.unique(column.values, return_index=True)
        for height, row in zip(heights, rows, strict=True):
            if np.isfinite(height):
                stated[table.lines[row]] = float(height)
    if not stated:
        return None, unread

    (first_line, elevation), *others = sorted(stated.items())
    for line, other in others:
        if abs(other - elevation) > 1:  # more than rounding to whole metres explains
            raise InputError(
                f"{table.path}, line {line}: the elevation is {other:g} m, but {elevation:g} m on "
                f"line {first_line}. Give one station's record, with one elevation."
            )
    return elevation, []


def _from_comment(text: str) -> float | None:
    if statement := _STATEMENT.fullmatch(text):
        name = simplify(statement["name"] + statement["unit"])
        for unit in ELEVATION.units:
            if any(name == a + s for a in ELEVATION.aliases for s in unit.spellings):
                return float(statement["number"].replace(",", ".")) * unit.scale
    return None
