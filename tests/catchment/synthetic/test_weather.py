import numpy as np
import pandas as pd
import pytest

from catchment.synthetic.weather import generate_weather


def summer_rain(weather):
    return weather["precip_mm"][weather.index.month.isin([6, 7, 8])].resample("YE").sum()


def statistics(weather):
    rain = weather["precip_mm"]
    wet = rain > 0
    yearly, summer = rain.resample("YE").sum(), summer_rain(weather)
    mean = (weather["tmax_c"] + weather["tmin_c"]) / 2
    anomaly = mean - mean.groupby(mean.index.month).transform("mean")
    daily_range = weather["tmax_c"] - weather["tmin_c"]
    return {
        "wet days": wet.mean(),
        "wet after wet": wet[wet.shift(fill_value=False)].mean(),
        "median storm": rain[wet].median(),
        "heavy storm": rain[wet].quantile(0.99),
        "variation between years": yearly.std() / yearly.mean(),
        "variation between summers": summer.std() / summer.mean(),
        "temperature spread": anomaly.std(),
        "temperature persistence": anomaly.autocorr(),
        "dry range": daily_range[~wet].mean(),
        "wet range": daily_range[wet].mean(),
    }


def test_the_statistics_are_close_to_coweetas(shared):
    real = pd.read_csv(shared / "data/coweeta/climate.csv", index_col="date", parse_dates=True)
    generated = generate_weather(np.random.default_rng(0), 1901, 200)
    assert statistics(generated) == pytest.approx(statistics(real), rel=0.2)


@pytest.mark.parametrize("seed", range(10))
def test_twenty_years_hold_a_summer_drought(seed):
    weather = generate_weather(np.random.default_rng(seed), 2001, 20)
    summer = summer_rain(weather)
    assert summer.min() < 2 / 3 * summer.mean()
    daily_range = weather["tmax_c"] - weather["tmin_c"]
    assert daily_range.min() > 0
    assert daily_range.mean() == pytest.approx(14, abs=0.5)
