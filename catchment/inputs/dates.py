"""The day of each row, from a date column or from year, month and day columns."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from catchment.inputs.tables import Table, quote, simplify

# In order of preference: a file with both `date` and `time` has its days in `date`.
_DATE_NAMES = ("date", "dates", "datum", "fecha", "datetime", "timestamp", "time", "day")
_PART_NAMES = (("year", "yr"), ("month", "mon", "mo"), ("day", "dy"))
# A name may state the spelling, as in `date (dd/mm/yyyy)`.
_STATED_SPELLING = re.compile(r"(yyyymmdd|ddmmyyyy|mmddyyyy)$")
# The years that pandas and xarray can hold at every time resolution.
FIRST_YEAR, LAST_YEAR = 1678, 2261

_TIME_OF_DAY = (
    r"(?i)(?:T|,?\s+)\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?\s*(?:[ap]m)?\s*(?:Z|UTC|[-+][\d:]+)?$"
)
# strptime alone would also take 2001111 for a date, and 01 for a year.
_FOUR_DIGIT_YEAR = r"\d{4}-\w+-\d\d?|\w+-\w+-\d{4}|\d{8}"
_CERTAIN_FORMATS = (
    "%Y-%m-%d",
    "%Y%m%d",
    "%d-%b-%Y",
    "%d-%B-%Y",
    "%b-%d-%Y",
    "%B-%d-%Y",
    "%Y-%b-%d",
)


def date_columns(names: Sequence[str]) -> tuple[int, ...]:
    """The date column, or the year, month and day columns; empty if there are neither."""
    simple = [_STATED_SPELLING.sub("", simplify(name)) for name in names]
    parts = [next((simple.index(n) for n in part if n in simple), -1) for part in _PART_NAMES]
    if "date" not in simple and min(parts) >= 0:
        return tuple(parts)
    for name in _DATE_NAMES:
        if name in simple:
            return (simple.index(name),)
    # pandas and R leave the column of row labels unnamed.
    return (0,) if not names[0] else ()


def find_date_key(names: Sequence[str]) -> int | None:
    """The `KeyFinder` of daily tables."""
    return next(iter(date_columns(names)), None)


def read_dates(table: Table) -> pd.DatetimeIndex:
    """Each row's day, in the file's order. A time of day is dropped, with no change of zone."""
    columns = date_columns(table.names)
    dates = _from_text(table, columns[0]) if len(columns) == 1 else _from_parts(table, columns)
    outside = ~dates.dt.year.between(FIRST_YEAR, LAST_YEAR)
    if outside.any():
        raise table.cell_error(
            outside.argmax(),
            columns[0],
            f"is outside the years {FIRST_YEAR} to {LAST_YEAR}. Correct the year.",
        )
    return pd.DatetimeIndex(dates, name="date").as_unit("ns")


def _from_parts(table: Table, columns: tuple[int, ...]) -> pd.Series:
    year, month, day = (
        pd.Series(table.columns[column]).str.replace(r"[.,]0*$", "", regex=True)
        for column in columns
    )
    text = year + "-" + month + "-" + day
    dates = _parse(text.where(year.str.len() == 4), ("%Y-%m-%d", "%Y-%b-%d", "%Y-%B-%d"))
    if dates.isna().any():
        row = dates.isna().argmax()
        raise table.cell_error(
            row,
            columns[0],
            f"with month {quote(month[row])} and day {quote(day[row])} is not a date. "
            "Give a four-digit year, and a month and day that exist.",
        )
    return dates


def _from_text(table: Table, column: int) -> pd.Series:
    text = pd.Series(table.columns[column])
    if (text.str.len() == len("YYYY-MM-DD")).all():
        dates = _parse(text, ("%Y-%m-%d",))
        if dates.notna().all():
            return dates

    text = text.str.replace(_TIME_OF_DAY, "", regex=True).str.replace(r"[-/., ]+", "-", regex=True)
    text = text.where(text.str.fullmatch(_FOUR_DIGIT_YEAR))
    year_last = text.str.fullmatch(r"\d\d?-\d\d?-\d{4}", na=False)
    dates = _parse(text.mask(year_last), _CERTAIN_FORMATS)
    if year_last.any():
        dates = dates.fillna(_settle_day_and_month(table, column, text.where(year_last)))
    if dates.isna().any():
        raise table.cell_error(
            dates.isna().argmax(),
            column,
            "is not a date with a four-digit year. Write dates as YYYY-MM-DD.",
        )
    return dates


def _settle_day_and_month(table: Table, column: int, text: pd.Series) -> pd.Series:
    """Read dates such as 01/02/2003 in the one order that fits the whole column."""
    day_first, month_first = _parse(text, ("%d-%m-%Y",)), _parse(text, ("%m-%d-%Y",))
    only_day_first = day_first.notna() & month_first.isna()
    only_month_first = month_first.notna() & day_first.isna()
    if only_day_first.any() and only_month_first.any():
        other = only_day_first.argmax()
        raise table.cell_error(
            only_month_first.argmax(),
            column,
            f"has the month first, but {quote(table.columns[column][other])} on line "
            f"{table.lines[other]} has the day first. Write dates as YYYY-MM-DD.",
        )
    name = simplify(table.names[column])
    if only_day_first.any() or only_month_first.any():
        return day_first if only_day_first.any() else month_first
    if name.endswith(("ddmmyyyy", "mmddyyyy")):
        return day_first if name.endswith("ddmmyyyy") else month_first
    differs = day_first.notna() & (day_first != month_first)
    if differs.any():
        raise table.cell_error(
            differs.argmax(),
            column,
            "could have the day or the month first, and no other date settles it. Write dates as "
            "YYYY-MM-DD, or name the column 'date (dd/mm/yyyy)' or 'date (mm/dd/yyyy)'.",
        )
    return day_first


def _parse(text: pd.Series, formats: Sequence[str]) -> pd.Series:
    """Each text by the first format that fits it, else NaT."""
    dates = pd.Series(np.full(len(text), "NaT", dtype="datetime64[us]"))
    for date_format in formats:
        unread = text.notna() & dates.isna()
        if unread.any():
            dates[unread] = pd.to_datetime(text[unread], format=date_format, errors="coerce")
    return dates
