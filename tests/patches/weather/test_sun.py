import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy.integrate import quad

from patches.weather import sun

EQUINOX = len(sun.DECLINATION_NODES) // 2


def incidence(latitude, slope=0.0, aspect=0.0, horizons=(0.0,)):
    """Angles in degrees."""
    rise = np.tan(np.radians([slope]))
    return sun.sun_incidence(
        np.radians(latitude), rise, np.radians([aspect]), np.radians([horizons])
    )[0]


def by_equivalent_latitude(latitude, slope, aspect, declination, horizon=0.0):
    """A slope is parallel to level ground somewhere else on the globe (Lee 1964; Swift 1976)."""
    lat, tilt, azimuth = np.radians([latitude, slope, aspect])
    parallel = np.arcsin(np.sin(tilt) * np.cos(azimuth) * np.cos(lat) + np.cos(tilt) * np.sin(lat))
    shift = np.arctan2(
        np.sin(tilt) * np.sin(azimuth),
        np.cos(tilt) * np.cos(lat) - np.cos(azimuth) * np.sin(tilt) * np.sin(lat),
    )
    hour = np.linspace(-np.pi, np.pi, 20001)

    def height(at, hour):
        return np.sin(at) * np.sin(declination) + np.cos(at) * np.cos(declination) * np.cos(hour)

    up = height(lat, hour)
    beam = np.where(up > 0, sun.clear_sky_transmittance(np.maximum(up, 0)), 0)
    on_slope = np.maximum(height(parallel, hour + shift), 0) * (up > np.sin(np.radians(horizon)))
    return (beam * on_slope).sum() / beam.sum() / np.cos(tilt)


@pytest.mark.parametrize(
    ("latitude", "day", "radiation", "hours"),
    [(-20.0, 246, 32.2, 11.7), (-22.9, 135, 25.1, 10.9), (50.8, 187, 41.09, 16.1)],
    ids=["examples 8 and 9", "example 10", "example 18"],
)
def test_extraterrestrial_radiation_and_day_length_of_fao_56(latitude, day, radiation, hours):
    declination = sun.declination(np.array([day]))
    daylight = sun.sunset_angle(np.radians(latitude), declination)[0] / np.pi * 24
    mean_height = sun.sun_path(np.radians(latitude), declination)[2].mean()
    megajoules = sun.beam_above_atmosphere(day) * mean_height * daylight * 3600e-6
    assert daylight == approx(hours, abs=0.05)
    assert megajoules == approx(radiation, abs=0.05)


def test_air_mass_is_the_secant_high_up_and_38_at_the_horizon():
    transmittance = sun.clear_sky_transmittance(np.array([1.0, 0.5, 0.0]))
    assert np.log(transmittance) / np.log(0.87) == approx([1, 2, 37.92], rel=4e-3)


@pytest.mark.parametrize("latitude", [35, -35, 0, 60, -60])
@pytest.mark.parametrize("horizon", [0, 20])
def test_light_on_slopes_matches_the_equivalent_latitude(latitude, horizon):
    for slope, aspect in [(0, 0), (30, 0), (30, 180), (25, 90), (40, 310)]:
        expected = [
            by_equivalent_latitude(latitude, slope, aspect, declination, horizon)
            for declination in sun.DECLINATION_NODES
        ]
        found = incidence(latitude, slope, aspect, [horizon] * 8)
        # A horizon cuts the day at a whole step of the sun's path.
        assert_allclose(found, expected, atol=0.02 if horizon else 2e-3)


def test_level_ground_on_the_equator_at_the_equinox():
    # The sun passes overhead, so its zenith angle is the hour angle.
    def weighted(power):
        return quad(lambda h: np.cos(h) ** power * sun.clear_sky_transmittance(np.cos(h)), 0, 1.57)

    assert incidence(0)[EQUINOX] == approx(weighted(1)[0] / weighted(0)[0], rel=1e-3)


@pytest.mark.parametrize("latitude", [40, -40])
def test_a_wall_to_the_east_takes_only_the_morning(latitude):
    azimuths = np.arange(360)
    wall = np.where((azimuths > 0) & (azimuths < 180), 90.0, 0.0)
    assert_allclose(incidence(latitude, horizons=wall), incidence(latitude) / 2, rtol=0.02)
    facing_it, facing_away = (incidence(latitude, 30, aspect, wall) for aspect in (90, 270))
    assert (facing_away > 1.5 * facing_it).all()
