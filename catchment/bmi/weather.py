"""A day of the climate file, with a coupler's weather in place of some of its own."""

from collections import deque
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from patches.weather.air import SECONDS_PER_DAY
from patches.weather.station import cloud_transmittance, station_days

Day = NDArray[np.void]  # one station's, of length 1

_REMEMBERED = 29  # days before this one whose temperature range enters its cloud estimate
_CLOUDLESS_RANGE = 60.0  # degC: a range for which that estimate is a clear sky


class Station:
    """What the coupler leaves out follows from the file's value and from what it has changed.

    The dew point keeps its distance from the minimum temperature, and radiation changes by the
    ratio of MT-CLIM's cloud estimates. A small change thus has a small effect, whether the file's
    values were measured or estimated.
    """

    def __init__(self, latitude: float, elevation: float) -> None:
        self._latitude, self._elevation = latitude, elevation
        self._past: deque[tuple[Day, Day]] = deque(maxlen=_REMEMBERED)

    def revise(self, date: np.datetime64, filed: Day, given: Mapping[str, float]) -> Day:
        """Call it once for each day, in order."""
        day = self._changed(date, filed, given) if given else filed
        self._past.append((filed, day))
        return day

    def _changed(self, date: np.datetime64, filed: Day, given: Mapping[str, float]) -> Day:
        day = filed.copy()
        for field, value in given.items():
            day[field] = value
        if "dew_point" not in given:
            day["dew_point"] += day["tmin"] - filed["tmin"]
        if "shortwave" not in given:
            then, now = zip(*self._past, (filed, day), strict=True)
            day["shortwave"] *= _cloud(now) / _cloud(then)

        if "shortwave" not in given and day["shortwave"] > filed["shortwave"]:
            clear = day.copy()
            clear["tmax"], clear["precip"] = day["tmin"] + _CLOUDLESS_RANGE, 0
            clear["shortwave"] = np.nan
            most = np.maximum(self._completed(date, clear)["shortwave"], filed["shortwave"])
            day["shortwave"] = np.minimum(day["shortwave"], most)

        before, after = self._completed(date, np.concatenate([filed, day]))
        for field in ("wind", "diffuse", "beam"):
            day[field] = after[field]
        for field in ("cloud_factor", "sunshine"):
            moved = np.clip(filed[field] + after[field] - before[field], 0, 1)
            day[field] = after[field] if "shortwave" in given else moved
        return day

    def _completed(self, date: np.datetime64, days: Day) -> Day:
        """Each of `days` as it would be if a climate file had measured it on that date."""
        columns = {
            "tmax_c": days["tmax"],
            "tmin_c": days["tmin"],
            "precip_mm": days["precip"],
            "dewpoint_c": days["dew_point"],
            "wind_m_s": days["wind"],
            "co2_ppm": days["co2"],
            "shortwave_mj_m2": days["shortwave"] * SECONDS_PER_DAY / 1e6,
        }
        return station_days(np.full(len(days), date), columns, self._latitude, self._elevation)


def _cloud(series: tuple[Day, ...]) -> float:
    days = np.concatenate(series)
    return cloud_transmittance(np.maximum(days["tmax"] - days["tmin"], 0), days["precip"])[-1]
