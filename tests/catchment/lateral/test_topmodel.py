import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

import catchment
from catchment.lateral.topmodel import describe_hillslopes, outflow_over_day, water_table_level


@given(rate=st.floats(1e-3, 1e3), recharge=st.floats(-5, 200), m=st.floats(1, 300))
def test_a_days_outflow_matches_the_differential_equation(rate, recharge, m):
    def change(_, drained):
        return rate * np.exp(-(drained - recharge * _) / m)

    drained = solve_ivp(change, (0, 1), [0.0], method="Radau", rtol=1e-9, atol=1e-12).y[0, -1]
    assert outflow_over_day(rate, recharge, m) == pytest.approx(drained, rel=1e-5)


@given(index=st.lists(st.floats(1, 15), min_size=1, max_size=40), total=st.floats(0, 500))
def test_the_water_table_holds_the_hillslopes_deficit(index, total):
    index = np.sort(index)
    slopes = describe_hillslopes(np.zeros(len(index), int), index)
    level, _ = water_table_level(slopes, 0, total)
    assert np.maximum(level - (index - index.mean()), 0).sum() == pytest.approx(total, abs=1e-9)


def test_steady_rain_settles_to_the_analytic_deficits(write_grid, write_table):
    """Beven & Kirkby (1979): deficit = m ln(T0 tan(beta) / (recharge a))."""
    days = pd.date_range("2001-01-01", "2004-12-31")
    still_air = {"tmax_c": 10, "tmin_c": 10, "shortwave_mj_m2": 0, "rh_percent": 100}
    project = catchment.Project(
        dem=write_grid(500 - 2.0 * np.arange(12)[:, None] * np.ones(5)),
        climate=write_table(pd.DataFrame({**still_air, "precip_mm": 4.0}, days)),
        lateral={"m": 0.05, "ksat": 40, "groundwater_share": 0},
        spinup={"years": 0},
    )
    result = catchment.run(project)
    index = result.maps["wetness_index"].to_numpy().ravel()
    transmissivity = 40 * 0.05 / project.soil.drainable_porosity
    expected = 50 * (np.log(transmissivity / 0.004) - index)
    assert expected.min() > 50
    assert result.daily["streamflow_mm"][-1] == pytest.approx(4, rel=1e-5)
    np.testing.assert_allclose(result.state["saturation_deficit"], expected, rtol=1e-5)
