"""Other observed series: daily GPP and the yearly growth of the stems."""

from pathlib import Path

import pandas as pd

from catchment.inputs.co2 import read_yearly
from catchment.inputs.columns import Quantity, Unit, align, read_columns
from catchment.inputs.dates import date_columns, find_date_key, read_dates
from catchment.inputs.quantities import per_day
from catchment.inputs.tables import read_table

_GPP = Quantity(
    "gpp_gc_m2",
    ("gpp",),
    (Unit("gC/m2/d", (*per_day("gcm2"), "ntvutref")),),
    (-20, 60),
    "Give each day's total in gC/m2.",
    required=True,
)
_INCREMENT = Quantity(
    "stem_increment_gc_m2",
    ("stemincrement", "increment"),
    (Unit("gC/m2/y", ("gcm2", "gcm2y", "gcm2yr")), Unit("an index", ("index",))),
    (0, 5000),
    "Give each year's growth in gC/m2, or an index.",
    required=True,
)


def read_gpp(path: Path) -> tuple[pd.Series, list[str]]:
    """GPP (gC/m2/d) on a complete daily index, NaN where missing, and notices."""
    table = read_table(path, find_date_key, "date,gpp_gc_m2")
    columns, notices = read_columns(table, [_GPP], date_columns(table.names))
    frame, row_notices = align(columns, read_dates(table))
    return frame[_GPP.name].asfreq("D"), notices + row_notices


def read_stem_increment(path: Path) -> tuple[pd.Series, list[str]]:
    """Stem growth in the years that have a value, and notices.

    The series is named `stem_increment_gc_m2`, or `stem_increment_index` if it has no unit.
    """
    series, unit, notices = read_yearly(path, _INCREMENT)
    is_index = unit != _INCREMENT.units[0]
    return series.rename("stem_increment_index" if is_index else _INCREMENT.name), notices
