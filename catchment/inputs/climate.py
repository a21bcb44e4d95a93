"""The daily climate file."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from catchment.errors import InputError
from catchment.inputs.columns import Column, align, read_columns
from catchment.inputs.dates import date_columns, find_date_key, read_dates
from catchment.inputs.plausibility import check_weather
from catchment.inputs.quantities import ELEVATION, OPTIONAL_WEATHER, REQUIRED_WEATHER
from catchment.inputs.station import station_elevation
from catchment.inputs.tables import read_table

#: Weather is remembered for about three days; across a longer gap a straight line says nothing.
LONGEST_FILLED_GAP = 3
# Filling more than this would invent the climate, as for a gauge read on weekdays only. A few
# days are allowed in any record, however short.
_MAX_FILLED_SHARE = 0.2
_ALWAYS_FILLABLE_DAYS = 10
_REQUIRED = [quantity.name for quantity in REQUIRED_WEATHER]


@dataclass(frozen=True, eq=False)
class ClimateRecord:
    """One station's daily weather.

    `table` has a row for every day from the first date to the last. `tmax_c`, `tmin_c` and
    `precip_mm` are NaN only in gaps too long to fill. An optional column is there if the file has
    it, and is NaN on the days without a value.
    """

    path: Path
    table: pd.DataFrame
    elevation: float | None
    notices: tuple[str, ...]

    def require(self, start: pd.Timestamp, end: pd.Timestamp) -> None:
        """Raise InputError unless every day from `start` to `end` has temperatures and rain."""
        first, last = self.table.index[[0, -1]]
        period = f"{start:%Y-%m-%d} to {end:%Y-%m-%d}"
        if start > end:
            raise InputError(
                f"{self.path}: the period {period} ends before it starts. The record runs from "
                f"{first:%Y-%m-%d} to {last:%Y-%m-%d}; choose a start and an end in that order."
            )
        if start < first or end > last:
            raise InputError(
                f"{self.path}: the record runs from {first:%Y-%m-%d} to {last:%Y-%m-%d}, which "
                f"does not cover {period}. Choose a start and an end within the record."
            )
        missing = self.table[_REQUIRED].isna()
        incomplete = missing.any(axis="columns")
        if incomplete[start:end].any():
            day = incomplete[start:end].idxmax()
            name = missing.loc[day].idxmax()
            raise InputError(
                f"{self.path}: {name} is missing {_describe_gap(missing[name], day)}, and only "
                f"gaps of up to {LONGEST_FILLED_GAP} days are filled. Fill it in the file, or "
                "choose a start and an end that leave it out."
            )


def read_climate(path: Path) -> ClimateRecord:
    """Read, check and complete a daily climate file, as described in docs/input-files.md."""
    table = read_table(path, find_date_key, "date,tmax_c,tmin_c,precip_mm")
    dates = read_dates(table)
    columns, notices = read_columns(
        table, (*REQUIRED_WEATHER, *OPTIONAL_WEATHER, ELEVATION), date_columns(table.names)
    )
    elevation, station_notices = station_elevation(table, columns.pop(ELEVATION.name, None))
    weather, row_notices = align(columns, dates)
    notices += station_notices + row_notices + check_weather(columns)

    crossed = weather["tmax_c"] < weather["tmin_c"]  # slightly, and reported above
    extremes = ["tmax_c", "tmin_c"]
    weather.loc[crossed, extremes] = weather.loc[crossed, extremes[::-1]].to_numpy()
    weather = weather.asfreq("D")
    notices += _fill_short_gaps(path, weather)
    notices += _tidy_optional(weather, columns)
    return ClimateRecord(path, weather, elevation, tuple(notices))


def _fill_short_gaps(path: Path, weather: pd.DataFrame) -> list[str]:
    """Fill short gaps in the required columns, in place, and report every gap."""
    notices = []
    filled = {}
    for name in _REQUIRED:
        missing = weather[name].isna()
        gap_length = missing.groupby((~missing).cumsum()).transform("sum")
        short = filled[name] = missing & (gap_length <= LONGEST_FILLED_GAP)
        if short.sum() > max(_ALWAYS_FILLABLE_DAYS, _MAX_FILLED_SHARE * len(weather)):
            raise InputError(
                f"{path}: {name} is missing on {missing.sum()} of {len(weather)} days, first on "
                f"{missing.idxmax():%Y-%m-%d}, which is too many to fill. Give a value for every "
                "day, with 0 for no rain."
            )
        if short.any():
            # Interpolated rain would spread a neighbouring storm; most days are dry.
            is_rain = name == "precip_mm"
            estimate = 0.0 if is_rain else weather[name].interpolate(limit_direction="both")
            weather[name] = weather[name].mask(short, estimate)
            notices.append(
                f"{path.name}: {name} is filled {'with 0' if is_rain else 'by interpolation'} on "
                f"{short.sum()} missing day(s), the first being {short.idxmax():%Y-%m-%d}."
            )
        if (long := missing & ~short).any():
            notices.append(
                f"{path.name}: {name} lacks {long.sum()} days in gaps too long to fill, first "
                f"{_describe_gap(long, long.idxmax())}. A run cannot include them."
            )
    # A filled extreme must not cross the other one.
    crossed = weather["tmax_c"] < weather["tmin_c"]
    weather.loc[crossed & filled["tmax_c"], "tmax_c"] = weather["tmin_c"]
    weather.loc[crossed & ~filled["tmax_c"], "tmin_c"] = weather["tmax_c"]
    return notices


def _describe_gap(missing: pd.Series, day: pd.Timestamp) -> str:
    """The extent of the run of missing days that holds `day`."""
    run = (~missing).cumsum()
    days = missing.index[missing & (run == run[day])]
    return f"from {days[0]:%Y-%m-%d} to {days[-1]:%Y-%m-%d} ({len(days)} days)"


def _tidy_optional(weather: pd.DataFrame, columns: dict[str, Column]) -> list[str]:
    """Cap humidity at saturation, in place, and report the days that are left to the model."""
    notices = []
    for name in weather.columns.difference(_REQUIRED):
        if absent := weather[name].isna().sum():
            remark = f"has no value on {absent} day(s), which the model estimates."
            notices.append(columns[name].notice(remark))
    if "rh_percent" in weather and (over := (weather["rh_percent"] > 100).sum()):
        weather["rh_percent"] = weather["rh_percent"].clip(upper=100)
        notices.append(columns["rh_percent"].notice(f"is capped at 100 on {over} day(s)."))
    return notices
