"""Against the worked examples and tables of FAO-56 (Allen et al. 1998)."""

import pytest
from pytest import approx

from patches.weather import air


@pytest.mark.parametrize(("temperature", "pressure"), [(24.5, 3075), (15.0, 1705)])
def test_saturation_pressure_and_dew_point_of_example_3(compiled, temperature, pressure):
    assert compiled(air.saturation_vapour_pressure)(temperature) == approx(pressure, abs=0.5)
    assert air.dew_point(pressure) == approx(temperature, abs=0.01)


@pytest.mark.parametrize(("temperature", "slope"), [(10.0, 82), (20.0, 145), (30.0, 243)])
def test_slope_of_table_2_4(temperature, slope):
    saturation = air.saturation_vapour_pressure(temperature)
    assert air.vapour_pressure_slope(temperature, saturation) == approx(slope, abs=0.5)


def test_psychrometric_constant_of_example_2():
    assert air.psychrometric_constant(81800.0) == approx(54, abs=0.5)


def test_pressure_and_density_of_the_standard_atmosphere():
    assert air.air_pressure(2000.0) == approx(79495, rel=1e-4)
    assert air.air_density(15.0, 101325.0) == approx(1.225, rel=1e-3)
