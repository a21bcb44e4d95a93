import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

from patches.canopy.conductance import open_stomata
from patches.canopy.radiation import absorb_light, sunlit_leaf_area
from patches.canopy.structure import measure_canopy, measure_stems, wind_profile

RANDOM_LEAVES = {"extinction": 0.5, "clumping": 1.0, "albedo": 0.2}


@pytest.mark.parametrize("wind", [1.0, 3.5])
def test_aerodynamic_resistance_of_the_fao_reference_grass(compiled, wind):
    assert compiled(wind_profile)(0.12, 2.0, wind)[0] == approx(208 / wind, rel=2e-3)


def test_lai_comes_from_leaf_carbon_unless_it_is_prescribed(stand):
    patches = stand(vegetation={"sla": 25}, leaf_c=200, prescribed_lai=[-1, 3, 0], leaf_out=0.5)
    assert patches.run(measure_canopy).lai == approx([5, 1.5, 0])
    assert patches.set(leaf_c=0, leaf_out=0).run(measure_canopy).peak_lai == approx([5, 1.5, 0])


def test_a_forest_is_rougher_than_bare_ground_and_shelters_its_floor(stand):
    bare, forest = 0, 1
    patches = stand(leaf_c=[0, 200], dead_stem_c=[0, 1e4]).run(measure_stems, measure_canopy)
    above, below = patches.canopy_resistance, patches.ground_resistance
    assert below[bare] == approx(above[bare])
    assert 50 < above[bare] < 104  # a little rougher than the reference grass
    assert 5 < above[forest] < 20  # the usual range for forests
    assert below[forest] > 10 * above[forest]


@pytest.mark.parametrize(("lai", "cos_zenith"), [(0.1, 1.0), (5.0, 0.7), (8.0, 0.05)])
@pytest.mark.parametrize("clumping", [0.5, 1.0])
def test_equation_6_is_the_integral_of_the_chance_of_seeing_the_sun(
    compiled, stand, lai, cos_zenith, clumping
):
    def chance(leaf_area_above):
        return clumping * np.exp(-0.5 * clumping * leaf_area_above / cos_zenith)

    vegetation = stand(vegetation={"clumping": clumping}).traits["vegetation"]
    assert compiled(sunlit_leaf_area)(lai, cos_zenith, vegetation) == approx(
        quad(chance, 0, lai)[0]
    )


def test_a_sunlit_leaf_gets_the_same_beam_at_any_depth_of_canopy(stand):
    # 150 W/m2 is 300 in daylight, and 500 facing the sun. Random leaves present half their area.
    lai = [0, 1e-3, 1, 6]
    canopy = stand(vegetation=RANDOM_LEAVES, lai=lai, plant_area=lai, direct=150).run(absorb_light)
    assert canopy.sunlit_par == approx(250 * 2.04 * 0.964, rel=1e-4)
    assert canopy.shaded_par == approx(0)
    assert canopy.sunlit_lai[0] == 0


def test_diffuse_light_passes_as_a_uniform_sky_would(stand):
    def gaps(lai):
        return quad(lambda cosine: 2 * cosine * np.exp(-0.5 * lai / cosine), 0, 1)[0]

    lai = [0, 0.5, 2, 5]
    canopy = stand(vegetation=RANDOM_LEAVES, lai=lai, plant_area=lai, diffuse=100).run(absorb_light)
    assert canopy.ground_shortwave == approx([100 * gaps(x) for x in lai], abs=3)


def test_light_is_shared_out_without_loss(stand):
    lai = np.array([0.5, 3, 40])
    light = {"direct": 120, "diffuse": 80, "shortwave": 200, "longwave_loss": 50}
    canopy = stand(vegetation=RANDOM_LEAVES, lai=lai, plant_area=lai, **light).run(absorb_light)
    sunlit = canopy.sunlit_lai
    absorbed = canopy.sunlit_par * sunlit + canopy.shaded_par * (lai - sunlit)
    assert absorbed / (2 * 2.04 * 0.964) + canopy.ground_shortwave == approx(200)
    assert canopy.canopy_net_radiation[-1] == approx(0.8 * 400 - 50)


JARVIS = {
    "max_conductance": 0.008, "light_response": 0.01, "vpd_open": 1000, "vpd_close": 3000,
    "shade_sla_ratio": 2,
}  # fmt: skip


@pytest.mark.parametrize(
    ("variable", "open_half_and_shut"),
    [
        ("vpd", [500, 2000, 4000]),
        ("water_stress", [0, 0.5, 1]),
        ("tmin", [10, -4, -9]),
        ("sunlit_par", [1e12, 100, 0]),
    ],
)
def test_each_term_of_equation_4_closes_the_stomata(stand, variable, open_half_and_shut):
    leaves = stand(vegetation=JARVIS, sunlit_par=1e12).set(**{variable: open_half_and_shut})
    assert leaves.run(open_stomata).sunlit_conductance == approx([0.008, 0.004, 0])


def test_the_terms_multiply_and_doubled_co2_closes_a_fifth(stand):
    # Medlyn et al. (2001) found 21% in trees.
    leaves = stand(
        vegetation=JARVIS, day={"co2": 700}, vpd=2000, water_stress=0.5,
        sunlit_par=300, shaded_par=100,
    ).run(open_stomata)  # fmt: skip
    assert leaves.sunlit_conductance == approx(0.0015 * 0.79)
    assert leaves.shaded_conductance == approx(0.0005 * 0.79)
