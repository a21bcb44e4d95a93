import numpy as np
import pytest
from pytest import approx

from patches.weather import station as mtclim
from patches.weather.microclimate import downscale_weather

WATTS = 1e6 / 86400  # in a MJ/m2/d


def test_cloud_transmittance_by_hand():
    # Thornton & Running (1999) with a range of 10 K: B = 0.0626, and 1 - 0.9 exp(-1.980) = 0.876.
    found = mtclim.cloud_transmittance(np.full(2, 10.0), np.array([0.0, 5.0]))
    assert found == approx([0.8757, 0.75 * 0.8757], abs=1e-4)


def test_the_usual_temperature_range_is_that_of_the_last_30_days():
    ranges, dry = np.full(100, 10.0), np.zeros(100)
    steady = mtclim.cloud_transmittance(ranges, dry)
    ranges[50] = 20.0
    changed = ~np.isclose(mtclim.cloud_transmittance(ranges, dry), steady)
    assert np.flatnonzero(changed).tolist() == list(range(50, 80))


def test_diffuse_fraction_on_each_branch_of_spitters():
    found = mtclim.diffuse_fraction(np.array([0.05, 0.27, 0.5, 0.8]))
    assert found == approx([1, 0.908, 0.6, 0.23])


def test_only_an_arid_climate_has_its_dew_point_below_the_minimum(station):
    hot = {"count": 365, "tmax_c": 35, "tmin_c": 18}
    assert station(**hot, precip_mm=4)["dew_point"] == approx(18)
    assert station(**hot, precip_mm=0.3)["dew_point"].max() < 16
    # Kimball et al. (1997): 291.15 K x (-0.127 + 1.121 x 0.95748 + 0.0102) = 278.50 K.
    assert mtclim.arid_dew_point(35.0, 18.0, 0.05) == approx(5.35, abs=0.02)


def test_measured_light_is_used_and_its_gaps_are_estimated(station):
    estimated = station("2001-06-01", 3)["shortwave"]
    found = station("2001-06-01", 3, shortwave_mj_m2=[8.64, np.nan, 17.28])["shortwave"]
    assert found == approx([100, estimated[1], 200])


@pytest.mark.parametrize(
    "measured",
    # FAO-56 Table 2.3: 872 Pa at 5 degC, 1705 at the mean of 15, and 1969 at the daylight's 17.25.
    [{"dewpoint_c": 5}, {"vapour_pressure_pa": 872}, {"rh_percent": 51.1}, {"vpd_pa": 1097}],
    ids=lambda measured: next(iter(measured)),
)
def test_measured_humidity_is_used_and_its_gaps_are_estimated(station, measured):
    with_gap = {name: [value, np.nan] for name, value in measured.items()}
    assert station(count=2, precip_mm=5, **with_gap)["dew_point"] == approx([5, 10], abs=0.03)


def test_measured_wind_and_co2_are_used(station):
    days = station(count=2, wind_m_s=[0, 4], co2_ppm=[300, 420])
    assert days["wind"].tolist() == [0.5, 4]  # FAO-56's lower limit
    assert days["co2"].tolist() == [300, 420]


def test_a_cloudless_day_is_near_the_clear_sky_of_fao_example_18(station):
    day = station("2001-07-06", latitude=50.8, elevation=100, tmax_c=40, dewpoint_c=12)[0]
    # FAO lets 75% through any clear sky, whatever its vapour and the height of the sun.
    assert day["shortwave"] / WATTS == approx(30.9, rel=0.08)


@pytest.mark.parametrize("latitude", [-90, -78, -66.6, 0, 66.6, 70, 90])
@pytest.mark.parametrize("measured", [np.nan, 0.5])
def test_every_latitude_has_half_a_year_of_finite_daylight(station, latitude, measured):
    days = station(count=365, latitude=latitude, shortwave_mj_m2=measured)
    assert all(np.isfinite(days[name]).all() for name in days.dtype.names)
    assert days["daylight"].mean() == approx(43200, rel=0.01)
    assert min(days["beam"].min(), days["diffuse"].min()) >= 0
    assert days["beam"].max() < 1415  # the sun at perihelion
    assert (days["beam"][days["daylight"] == 0] == 0).all()


def test_polar_night_and_midnight_sun_swap_between_hemispheres(station):
    assert station("2001-12-21", latitude=75)[["daylight", "shortwave"]].item() == (0, 0)
    assert station("2001-12-21", latitude=-75)["daylight"] == approx(86400)


@pytest.mark.parametrize(
    ("latitude", "day", "loss"),
    [
        (-22.9, {"start": "2001-05-15", "tmax_c": 25.1, "tmin_c": 19.1, "shortwave_mj_m2": 14.5,
                 "vapour_pressure_pa": 2100}, 3.5),
        (50.8, {"start": "2001-07-06", "tmax_c": 21.5, "tmin_c": 12.3, "shortwave_mj_m2": 22.07,
                "vapour_pressure_pa": 1409}, 3.71),
    ],
    ids=["example 11", "example 18"],
)  # fmt: skip
def test_net_longwave_is_near_fao_56(stand, station, latitude, day, loss):
    patch = stand().run(downscale_weather, day=station(latitude=latitude, **day)[0])
    assert patch.longwave_loss[0] / WATTS == approx(loss, rel=0.03)
