"""The file of observed daily streamflow."""

from pathlib import Path

import pandas as pd

from catchment.inputs.columns import Quantity, Unit, align, read_columns
from catchment.inputs.dates import date_columns, find_date_key, read_dates
from catchment.inputs.quantities import MILLIMETRES
from catchment.inputs.tables import read_table

_SECONDS_PER_DAY = 86400
_CUBIC_METRES_PER_CUBIC_FOOT = 0.3048**3
# The wettest places get about 35 mm of rain a day, averaged over a year.
_MAX_YEARLY_MEAN_MM = 35


def read_streamflow(path: Path, area_m2: float) -> tuple[pd.Series, tuple[str, ...]]:
    """Observed flow in mm/day on a complete daily index, NaN where missing, and notices.

    A discharge is spread over `area_m2`, the catchment's area.
    """
    table = read_table(path, find_date_key, "date,streamflow_mm")
    dates = read_dates(table)
    quantity = _streamflow(area_m2)
    columns, notices = read_columns(table, [quantity], date_columns(table.names))
    column = columns[quantity.name]
    if column.unit is None:
        raise table.header_error(
            f"column {table.label(column.index)} states no unit. Name it streamflow_mm, "
            "streamflow_m3_s, streamflow_l_s or streamflow_cfs."
        )
    frame, row_notices = align(columns, dates)
    notices += row_notices
    flow = frame[quantity.name].asfreq("D")
    if flow.count() >= 365 and flow.mean() > _MAX_YEARLY_MEAN_MM:
        raise column.error_at_largest(
            f"and the mean of {flow.mean():.0f} mm/day is more than any climate's rain. "
            f"{quantity.advice}"
        )
    if missing := flow.isna().sum():
        notices.append(column.notice(f"has no value on {missing} of {len(flow)} days."))
    return flow, tuple(notices)


def _streamflow(area_m2: float) -> Quantity:
    if not area_m2 > 0:
        raise ValueError(f"area_m2 must be positive, not {area_m2}")
    mm_per_m3_s = 1000 * _SECONDS_PER_DAY / area_m2
    area = f"{area_m2 / 1e4:.6g} ha"
    return Quantity(
        "streamflow_mm",
        ("streamflow", "flow", "discharge", "runoff", "q", "qobs"),
        (
            Unit("mm/day", MILLIMETRES.spellings),
            Unit(f"m3/s over {area}", ("m3s", "m3s1", "m3sec", "cms", "cumecs"), mm_per_m3_s),
            Unit(f"L/s over {area}", ("ls", "ls1", "lsec", "lps"), mm_per_m3_s / 1000),
            Unit(
                f"cfs over {area}",
                ("cfs", "ft3s", "ft3s1"),
                mm_per_m3_s * _CUBIC_METRES_PER_CUBIC_FOOT,
            ),
        ),
        (0, 1900),  # no more than the wettest day's rain
        f"Check the unit in the column's name, and that the gauge drains these {area}.",
        required=True,
        unit_optional=True,  # so that the message can ask for the unit
    )
