"""Daily weather like Coweeta's, from a generator after Richardson (1981).

Rain follows a two-state Markov chain, and temperature is autoregressive and depends on the rain.
A slow wetness anomaly is added, because a daily chain alone makes every year much the same.
"""

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import signal

# Hwang et al. (2009), section 3.1.
JANUARY_MEAN_C, JULY_MEAN_C = 3.6, 20.2
YEARLY_PRECIP_MM = 1870.0

# The paper gives no more. The rest are round figures chosen to match the statistics of Coweeta's
# valley station (CS01 and RG06, 1937-2014), with which the tests compare them.
_WET_AFTER_DRY, _WET_AFTER_WET = 0.28, 0.53
_DEPTH_WEIBULL_SHAPE = 0.8  # under 1: a heavier tail than the exponential's
_LEAST_DEPTH_MM = 0.2  # what a gauge can register
_WETNESS_MEMORY_DAYS = 50  # a drought lasts about a season
# Wetness is added to the log-odds of rain and, in part, to the log of its depth.
_WINTER_WETNESS_SPREAD, _SUMMER_WETNESS_SPREAD = 0.05, 0.36
_WETNESS_EFFECT_ON_DEPTH = 0.25
_WARMEST_DAY = 200
_WINTER_SPREAD_C, _SUMMER_SPREAD_C = 5.0, 1.8  # standard deviation of the daily mean
_TEMPERATURE_PERSISTENCE, _RANGE_PERSISTENCE = 0.7, 0.3  # from one day to the next
_DRY_DAY_RANGE_C, _WET_DAY_RANGE_C = 16.2, 10.4
_WINTER_RANGE_SPREAD_C, _SUMMER_RANGE_SPREAD_C = 5.0, 3.0
_LEAST_RANGE_C = 1.0

Series = NDArray[np.float64]


def generate_weather(rng: np.random.Generator, first_year: int, years: int) -> pd.DataFrame:
    """`tmax_c`, `tmin_c` and `precip_mm` for whole years, scaled to the published means."""
    dates = pd.date_range(f"{first_year}-01-01", f"{first_year + years - 1}-12-31", name="date")
    # 1 at the height of summer, 0 in the depth of winter.
    summer = (1 + np.cos(2 * np.pi * (dates.day_of_year.to_numpy() - _WARMEST_DAY) / 365.25)) / 2

    month = dates.month.to_numpy()
    precip = _precipitation(rng, summer)
    # Over the whole record every calendar month is as wet as the others, day for day.
    for days in (month == number for number in range(1, 13)):
        precip[days] *= YEARLY_PRECIP_MM / 365.25 / precip[days].mean()
    mean = _mean_temperature(rng, summer, month)
    daily_range = _daily_range(rng, summer, precip > 0)
    weather = {
        "tmax_c": mean + daily_range / 2,
        "tmin_c": mean - daily_range / 2,
        "precip_mm": precip,
    }
    return pd.DataFrame(weather, index=dates).round(1) + 0.0  # adding zero turns -0.0 into 0.0


def _precipitation(rng: np.random.Generator, summer: Series) -> Series:
    days = len(summer)
    spread = np.interp(summer, [0, 1], [_WINTER_WETNESS_SPREAD, _SUMMER_WETNESS_SPREAD])
    wetness = spread * _red_noise(rng, days, np.exp(-1 / _WETNESS_MEMORY_DAYS))
    # A logistic draw below the log-odds of rain comes up with just that probability.
    draws = rng.logistic(size=days) - wetness
    log_odds = [np.log(chance / (1 - chance)) for chance in (_WET_AFTER_DRY, _WET_AFTER_WET)]
    wet = [False]
    for draw in draws:
        wet.append(bool(draw < log_odds[wet[-1]]))

    depth = rng.weibull(_DEPTH_WEIBULL_SHAPE, days) * np.exp(_WETNESS_EFFECT_ON_DEPTH * wetness)
    mean_depth = YEARLY_PRECIP_MM / 365.25 / np.mean(wet)
    return np.where(wet[1:], _LEAST_DEPTH_MM + depth * mean_depth / depth.mean(), 0.0)


def _mean_temperature(rng: np.random.Generator, summer: Series, month: NDArray[np.int32]) -> Series:
    spread = np.interp(summer, [0, 1], [_WINTER_SPREAD_C, _SUMMER_SPREAD_C])
    anomaly = spread * _red_noise(rng, len(summer), _TEMPERATURE_PERSISTENCE)
    # The seasonal wave that, with these anomalies, gives the published January and July.
    months = (month == 1, month == 7)
    base, amplitude = np.linalg.solve(
        [[1, summer[days].mean()] for days in months],
        np.subtract([JANUARY_MEAN_C, JULY_MEAN_C], [anomaly[days].mean() for days in months]),
    )
    return base + amplitude * summer + anomaly


def _daily_range(rng: np.random.Generator, summer: Series, wet: NDArray[np.bool_]) -> Series:
    spread = np.interp(summer, [0, 1], [_WINTER_RANGE_SPREAD_C, _SUMMER_RANGE_SPREAD_C])
    anomaly = spread * _red_noise(rng, len(summer), _RANGE_PERSISTENCE)
    usual = np.where(wet, _WET_DAY_RANGE_C, _DRY_DAY_RANGE_C)
    return np.maximum(usual + anomaly, _LEAST_RANGE_C)


def _red_noise(rng: np.random.Generator, days: int, persistence: float) -> Series:
    """A first-order autoregressive series with unit variance from its first day."""
    shocks = rng.standard_normal(days)
    shocks[1:] *= np.sqrt(1 - persistence**2)
    return signal.lfilter([1], [1, -persistence], shocks)
