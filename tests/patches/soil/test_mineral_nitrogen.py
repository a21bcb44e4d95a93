import numpy as np
import pytest
from pytest import approx

from patches.soil.mineral_nitrogen import (
    denitrification_by_carbon,
    denitrification_by_nitrate,
    lose_nitrate,
    nitrify,
)
from patches.soil.scalars import denitrification_water_scalar, set_decay_pace

SATURATIONS = np.linspace(0.01, 1, 34)


def parton_curve(s, a, b, c, d):
    """In the form that Parton et al. (1996) print."""
    return ((s - b) / (a - b)) ** (d * (b - a) / (a - c)) * ((s - c) / (a - c)) ** d


def test_decay_follows_lloyd_and_taylor(stand):
    # Their eq. 11 is relative to 10 degC, and gives 0.302 at 0 degC and 3.200 at 25 degC.
    soil = stand(saturation=0.68, soil_temperature=[25, 10, 0, -10.5, -46.02, -70])
    expected = np.array([3.2005, 1, 0.3020, 0, 0, 0]) / 3.2005
    assert soil.run(set_decay_pace).decay_scalar == approx(expected, rel=1e-3)


def test_decay_slows_in_dry_and_in_wet_soil(stand):
    soil = stand(soil_temperature=25, saturation=SATURATIONS).run(set_decay_pace)
    assert soil.decay_scalar == approx(
        parton_curve(SATURATIONS, 0.68, 2.5, 0.0012, 2.84) ** 0.5, abs=5e-4
    )


@pytest.mark.parametrize(
    ("texture", "constants"),
    [("sandy-loam", (0.55, 1.7, -0.007, 3.22)), ("silt-loam", (0.6, 1.27, 0.0012, 2.84))],
)
def test_nitrification_by_hand(stand, texture, constants):
    # A tenth of the ammonium at best, times 0.4672 at 20 degC and 0.56 at pH 5.
    soil = stand(soil={"texture": texture, "ph": 5}, ammonium=10, soil_temperature=20)
    soil.set(saturation=SATURATIONS).run(nitrify)
    assert soil.nitrification == approx(
        0.2616 * parton_curve(SATURATIONS, *constants), rel=1e-3, abs=1e-5
    )


def test_frozen_soil_gathers_a_year_of_deposition_and_fixation(stand):
    soil = stand(soil_temperature=-15, saturation=0.6).run(nitrify, days=365)
    assert np.append(soil.nitrate, soil.ammonium) == approx([1.0, 1.1], rel=1e-3)


def test_denitrification_limits_in_partons_own_units(compiled):
    # He gives gN/ha/d, from ug/g of nitrate and from kgC/ha/d of respiration.
    for nitrate in (0.0, 20.0, 180.0, 350.0):
        published = 11000 + 40000 * np.arctan(np.pi * 0.002 * (nitrate - 180)) / np.pi
        found = 1e4 * compiled(denitrification_by_nitrate)(nitrate)
        assert found == approx(published - 218, abs=1)  # less the fit's value with no nitrate
    for respiration in (0.0, 10.0, 40.0):
        published = 24000 / (1 + 200 / np.exp(0.35 * respiration)) - 100
        assert 1e4 * compiled(denitrification_by_carbon)(respiration / 10) == approx(published)


@pytest.mark.parametrize(
    ("texture", "a", "b", "c", "d"),
    [("sand", 1.56, 12, 16, 2.01), ("loam", 4.82, 14, 16, 1.39), ("clay", 60, 18, 22, 1.06)],
)
def test_denitrification_needs_wet_soil(stand, compiled, texture, a, b, c, d):
    soil = stand(soil={"texture": texture}).traits["soil"]
    found = [compiled(denitrification_water_scalar)(s, soil) for s in SATURATIONS]
    assert found == approx(np.minimum(a / b ** (c / b ** (d * SATURATIONS)), 1))


def test_a_flooded_soil_denitrifies_at_the_lower_of_its_two_limits(stand):
    # 0.2 m at 1325 kg/m3 is 265 kg of soil, in which 47.7 gN is 180 ug/g.
    soil = stand(soil={"porosity": 0.5}, nitrogen={"active_depth": 0.2}, saturation=1)
    soil.set(nitrate=[47.7, 47.7, 0], heterotrophic_respiration=[9, 1, 9]).run(lose_nitrate)
    assert soil.denitrification == approx([1.078, 0.331, 0], abs=1e-3)


def test_a_pore_volume_of_drainage_flushes_a_stirred_tank(stand):
    # The topsoil holds 20 mm, too dry to denitrify, and 20 mm pass through it over 100 days.
    soil = stand(soil={"porosity": 0.5}, nitrogen={"active_depth": 0.2}, saturation=0.2)
    soil.set(nitrate=2, root_zone_drainage=[0, 0.2]).run(lose_nitrate, days=100)
    assert soil.nitrate == approx([2, 2 / np.e], rel=0.01)
