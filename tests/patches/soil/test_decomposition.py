import numpy as np
import pytest
from pytest import approx

from patches.soil.decomposition import decompose
from patches.soil.litter import break_up_debris

# Thornton (1998), as RHESSys has it: rate (1/d), share respired, and the pool that gets the rest.
CASCADE = {
    "labile_litter_c": (0.7, 0.39, "fast_soil_c"),
    "cellulose_litter_c": (0.07, 0.55, "medium_soil_c"),
    "lignin_litter_c": (0.014, 0.29, "slow_soil_c"),
    "fast_soil_c": (0.07, 0.28, "medium_soil_c"),
    "medium_soil_c": (0.014, 0.46, "slow_soil_c"),
    "slow_soil_c": (0.0014, 0.55, "recalcitrant_soil_c"),
    "recalcitrant_soil_c": (0.0001, 1.0, None),
}


@pytest.mark.parametrize("pool", CASCADE)
def test_each_pool_halves_in_its_published_half_life(stand, pool):
    # The pace is chosen to make the half-life 200 days, and the days small steps.
    pace = np.log(2) / CASCADE[pool][0] / 200
    soil = stand(decay_scalar=pace, ammonium=1e3, **{pool: 100}).run(decompose, days=200)
    assert getattr(soil, pool) == approx(50, rel=2e-3)


def test_the_steady_state_of_the_linear_system_stays_put(stand):
    pools = list(CASCADE)
    flows = np.zeros((len(pools), len(pools)))
    for source, (rate, respired, receiver) in enumerate(CASCADE.values()):
        flows[source, source] = -rate
        if receiver:
            flows[pools.index(receiver), source] = rate * (1 - respired)
    litterfall = np.array([0.4, 0.5, 0.3, 0, 0, 0, 0])
    steady = np.linalg.solve(0.3 * flows, -litterfall)

    soil = stand(decay_scalar=0.3, ammonium=10, **dict(zip(pools, steady, strict=True)))
    after = np.concatenate(list(soil.run(decompose).snapshot(pools).values()))
    assert steady - after == approx(litterfall, abs=1e-9)
    assert soil.heterotrophic_respiration == approx(1.2)


def test_poor_litter_immobilises_and_rich_litter_mineralises(stand):
    # 7 gC decay, and microbes of C:N 12 keep 45% of it, which takes 0.2625 gN.
    soil = stand(decay_scalar=1, cellulose_litter_c=100, cellulose_litter_n=[1, 10], ammonium=5)
    assert soil.run(decompose).n_mineralisation == approx([0.07 - 0.2625, 0.7 - 0.2625])


def test_plants_and_microbes_go_short_by_the_same_share(stand):
    # The microbes ask for 0.2625 and the plant for 0.7375. The oldest pool gives 0.1 all the while.
    soil = stand(
        decay_scalar=1, cellulose_litter_c=100, recalcitrant_soil_c=8000, n_demand=0.7375,
        ammonium=[0, 0.1, 0.9], nitrate=[0, 0.3, 3],
    ).run(decompose)  # fmt: skip
    met = np.array([0.1, 0.5, 1])
    assert soil.n_uptake == approx(0.7375 * met)
    assert soil.cellulose_litter_c == approx(100 - 7 * met)
    assert soil.recalcitrant_soil_c == approx(7999.2)
    assert soil.ammonium == approx([0, 0, 0.75])
    assert soil.nitrate == approx([0, 0, 2.25])


def test_seedlings_are_not_shut_out_by_a_mass_of_litter(stand):
    soil = stand(decay_scalar=1, cellulose_litter_c=1e4, n_demand=[0.01, 0.3], ammonium=0.1)
    assert soil.run(decompose).n_uptake == approx([0.01, 0.02])
    assert soil.n_mineralisation == approx([-0.09, -0.08])


@pytest.mark.parametrize(
    ("lignin", "free_cellulose"),
    # Lignin over cellulose is 0.25, 0.6 and 1, which shields none, 48% and 80% of the cellulose.
    [(0.2, 0.8), (0.375, 0.325), (0.5, 0.1)],
)
def test_debris_crumbles_into_free_and_shielded_cellulose(stand, lignin, free_cellulose):
    soil = stand(vegetation={"wood_lignin": lignin}, debris_c=2000, debris_n=5, decay_scalar=0.5)
    soil.run(break_up_debris)
    assert soil.debris_c == approx(1999)
    assert soil.cellulose_litter_c == approx(free_cellulose)
    assert soil.lignin_litter_c == approx(1 - free_cellulose)
    assert soil.lignin_litter_c / soil.lignin_litter_n == approx(400)
