"""Checks for weather that is possible day by day, but as a record betrays a wrong unit."""

import numpy as np

from catchment.inputs.columns import Column

_DAYS_PER_YEAR = 365.25
# A unit can be told from the values only once every season has been seen.
_DAYS_TO_TELL_UNIT = 360


def check_weather(columns: dict[str, Column]) -> list[str]:
    """Refuse an implausible record, and return notices about a doubtful one."""
    tmax, tmin, precip = columns["tmax_c"], columns["tmin_c"], columns["precip_mm"]
    _check_mean_temperature(tmax, tmin)
    _check_humidity(columns)
    return [
        *_check_order(tmax, tmin),
        *_assume_celsius(tmax, tmin),
        *_assume_millimetres(precip),
        *_check_precipitation(precip),
        *_check_daily_range(columns),
    ]


def _check_order(tmax: Column, tmin: Column) -> list[str]:
    excess = np.nan_to_num(tmin.values - tmax.values)
    days = int((excess > 0).sum())
    if not days:
        return []
    row = int(excess.argmax())
    # Thermometers that are reset at different hours cross now and then, by a degree or two.
    if days <= 0.01 * excess.size and excess[row] <= 2:
        line = tmax.table.lines[row]
        return [tmax.notice(f"is just below tmin on {days} day(s), as on line {line}: swapped.")]
    raise tmax.error(
        row,
        f"is below that day's minimum, {tmin.table.columns[tmin.index][row]} ({days} such day(s)). "
        + ("Swap the two names." if days > excess.size / 2 else "Correct or empty those cells."),
    )


def _check_mean_temperature(tmax: Column, tmin: Column) -> None:
    # The hottest climates average 35 C; a polar record in Fahrenheit can stay under 60.
    if (np.nanmean(tmax.values) + np.nanmean(tmin.values)) / 2 > 42:
        raise tmax.error_at_largest(
            "and the record is hotter than any climate. For Fahrenheit, name the columns tmax_f "
            "and tmin_f."
        )


def _assume_celsius(tmax: Column, tmin: Column) -> list[str]:
    # Read as Fahrenheit, such a record would have frost on every night of the year.
    only_celsius = (
        np.isfinite(tmin.values).sum() >= _DAYS_TO_TELL_UNIT
        and np.nanmax(tmin.values) <= 32
        and np.nanmax(tmax.values) <= 50
    )
    bare = [column for column in (tmax, tmin) if column.unit is None]
    if bare and not only_celsius:
        raise bare[0].table.header_error(
            f"column {bare[0].table.label(bare[0].index)} states no unit, and its values could be "
            "Celsius or Fahrenheit. Name the columns tmax_c and tmin_c, or tmax_f and tmin_f."
        )
    return [column.notice("states no unit, and is taken to be in C.") for column in bare]


def _assume_millimetres(precip: Column) -> list[str]:
    if precip.unit is not None:
        return []
    yearly = np.nanmean(precip.values) * _DAYS_PER_YEAR
    # Less could be a wet site in inches or centimetres. Whole numbers could be tenths of a
    # millimetre, unless that would leave under 200 mm a year.
    whole = not np.nansum(precip.values % 1)
    if np.isfinite(precip.values).sum() < _DAYS_TO_TELL_UNIT or not (
        300 <= yearly <= (2000 if whole else 12000)
    ):
        raise precip.table.header_error(
            f"column {precip.table.label(precip.index)} states no unit, and its values "
            f"({yearly:.4g} a year) do not settle it. Name it precip_mm, precip_in, precip_cm "
            "or precip_m."
        )
    return [precip.notice(f"states no unit, and is taken to be in mm ({yearly:.0f} mm a year).")]


def _check_precipitation(precip: Column) -> list[str]:
    values = precip.values[np.isfinite(precip.values)]
    wet = values[values > 0]
    yearly = values.mean() * _DAYS_PER_YEAR
    # Deserts have few wet days. Many wet days with next to no rain are a wrong unit.
    rains_often = wet.size >= max(3, 0.05 * values.size)
    if rains_often and yearly < 13 and wet.max() < 1:  # the wettest places get 12 m a year
        raise precip.error_at_largest(
            f"and {wet.size} wet days add up to {yearly:.2g} mm a year. For metres, name the "
            "column precip_m."
        )
    if values.size >= _DAYS_TO_TELL_UNIT and yearly > 27000:  # the wettest year: 26,470 mm
        raise precip.error_at_largest(
            f"and the mean is {yearly:.0f} mm a year, more than anywhere. Give each day's total "
            "in mm, not in tenths or as a running sum."
        )
    if rains_often and wet.mean() < 1:
        remark = f"averages only {wet.mean():.2g} mm on wet days. For inches, name it precip_in."
        return [precip.notice(remark)]
    if values.size >= _DAYS_TO_TELL_UNIT and yearly > 8000:
        return [precip.notice(f"averages {yearly:.0f} mm a year. Check that it is not in tenths.")]
    return []


def _check_humidity(columns: dict[str, Column]) -> None:
    humidity = columns.get("rh_percent")
    if humidity and 0 < np.nanmax(humidity.values, initial=0) <= 1.1:
        raise humidity.error_at_largest(
            "so these are fractions, not percentages. Name the column rh_fraction."
        )
    # Tetens' formula. Measuring against saturation lets the tiny values of polar air pass.
    warmest = np.nanmedian(columns["tmax_c"].values)
    saturation_pa = 610.8 * np.exp(17.27 * warmest / (warmest + 237.3))
    for stem in ("vpd", "vapour_pressure"):
        column = columns.get(f"{stem}_pa")
        if column and 0 < np.nanmax(column.values, initial=0) < min(0.05 * saturation_pa, 80):
            raise column.error_at_largest(
                f"too small for pascals at these temperatures. Name the column {stem}_kpa or "
                f"{stem}_hpa."
            )


def _check_daily_range(columns: dict[str, Column]) -> list[str]:
    tmax = columns["tmax_c"]
    # Even the most maritime sites have a range over 0.5 C on most days.
    flat = tmax.values - columns["tmin_c"].values < 0.5
    if shortwave := columns.get("shortwave_mj_m2"):
        flat &= np.isnan(shortwave.values)
    if flat.mean() <= 0.5:
        return []
    return [
        f"{tmax.table.path}: warning: tmax equals tmin, or nearly, on {flat.mean():.0%} of the "
        "days. Radiation is estimated from the daily range, so it will be unreliable. Give the "
        "true daily extremes, or add a shortwave_mj_m2 column."
    ]
