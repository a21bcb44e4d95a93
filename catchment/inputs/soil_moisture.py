"""The file of observed daily soil moisture."""

from pathlib import Path

import pandas as pd

from catchment.errors import InputError
from catchment.inputs.columns import Column, Quantity, Unit, align
from catchment.inputs.dates import find_date_key, read_dates
from catchment.inputs.numbers import read_numbers
from catchment.inputs.tables import read_table, simplify

_PREFIXES = ("vwc", "soilmoisture", "swc", "theta")
_QUANTITY = Quantity("soil_moisture", _PREFIXES, (Unit("m3/m3", ()),), (0, 100), "")


def read_soil_moisture(path: Path) -> tuple[pd.Series, list[str]]:
    """The mean of the file's sensors, on the days when all have a value, and notices.

    Only its correlation with the model is used, so fractions and per cent both serve.
    """
    table = read_table(path, find_date_key, "date,soil_moisture")
    columns, notices = {}, list(table.notices)
    for index, name in enumerate(table.names):
        if simplify(name).startswith(_PREFIXES) and not simplify(name).endswith(("qc", "flag")):
            values, remarks = read_numbers(table, index)
            columns[name] = column = Column(table, index, _QUANTITY, None, values)
            if (wrong := (values < 0) | (values > 100)).any():
                raise column.error(
                    int(wrong.argmax()), "is no water content. Blank it, or mend it."
                )
            notices += remarks
    if not columns:
        raise table.header_error("no column is named soil_moisture, or starts with vwc. Rename it.")
    frame, row_notices = align(columns, read_dates(table))
    mean = frame.mean(axis="columns", skipna=False)
    if not mean.count():
        raise InputError(f"{path} has no day on which every sensor has a value. Keep one column.")
    if len(columns) > 1:
        notices.append(f"Soil moisture is the mean of {', '.join(columns)} in {path.name}.")
    return mean, notices + row_notices
