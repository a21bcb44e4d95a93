import numpy as np
from pytest import approx

from patches.water.ground_evaporation import evaporate_from_ground, soil_surface_conductance
from patches.water.interception import intercept
from patches.water.penman_monteith import penman_monteith
from patches.water.transpiration import transpire

# FAO-56 example 18, Brussels on 6 July, where the reference grass evaporates 3.88 mm.
BRUSSELS = {"vapour_slope": 122.0, "psychrometric": 66.6, "drying_power": 1.19 * 1013 * 589}
NET_RADIATION = 13.28e6 / 86400
GRASS_RESISTANCE = 208 / 2.078
WHOLE_DAY = {"daylight": 86400}
STILL_AIR = {"vapour_slope": 145.0, "psychrometric": 66.0}  # saturated, at 20 degC
EQUILIBRIUM = 145 / (145 + 66) * 43200 / 2.45e6  # mm per W/m2 (Slatyer & McIlroy 1961)


def reference_grass(stand, **given):
    # FAO's 70 s/m is 1.44 units of active leaf at 100 s/m; here one is sunlit and two are shaded.
    leaves = {"lai": 3, "sunlit_lai": 1, "sunlit_conductance": 0.01, "shaded_conductance": 0.00214}
    air = {"canopy_net_radiation": NET_RADIATION, "canopy_resistance": GRASS_RESISTANCE}
    return stand(**BRUSSELS | leaves | air | {"dry_daylight": 86400} | given)


def test_reference_evapotranspiration_of_fao_example_18(stand):
    rate = stand(**BRUSSELS).evaluate(penman_monteith, NET_RADIATION, GRASS_RESISTANCE, 1 / 70)
    assert rate * 86400 == approx(3.88, abs=0.03)


def test_a_watered_canopy_transpires_the_reference_rate_while_it_is_dry(stand):
    grass = reference_grass(stand, root_zone_water=250, dry_daylight=[86400, 43200, 0])
    assert grass.run(transpire).transpiration == approx([3.88, 1.94, 0], abs=0.03)
    assert grass.root_zone_water == approx(250 - grass.transpiration)


def test_roots_stop_at_the_closing_potential_and_the_stomata_follow(stand):
    grass = reference_grass(stand, vegetation={"psi_close": -1.5})
    grass.root_zone_water = 1000 * grass.parameters.soil.wilting_point + np.array([0.97, -10])
    assert grass.run(transpire).transpiration == approx([0.97, 0], abs=0.02)
    assert grass.sunlit_conductance == approx([0.0025, 0], abs=1e-4)


def test_the_canopy_fills_to_its_capacity_and_drips_as_its_leaves_fall(stand):
    canopy = stand(
        vegetation={"interception": 0.25}, **STILL_AIR, canopy_resistance=20,
        plant_area=[4, 4, 2, 0], gap_fraction=[0.1, 0.1, 0.3, 1],
        precip=[0.5, 20, 0, 5], canopy_water=[0, 0.4, 1, 0],
    ).run(intercept)  # fmt: skip
    assert canopy.canopy_water == approx([0.45, 1, 0.5, 0])
    assert canopy.throughfall == approx([0.05, 19.4, 0.5, 5])


def test_a_wet_canopy_in_saturated_air_dries_at_the_equilibrium_rate(stand):
    canopy = stand(
        vegetation={"interception": 0.25}, **STILL_AIR, canopy_resistance=20, plant_area=4,
        canopy_water=1, canopy_net_radiation=np.array([0.5, 4]) / EQUILIBRIUM,
    ).run(intercept)  # fmt: skip
    assert canopy.canopy_evaporation == approx([0.5, 1], rel=1e-3)
    assert canopy.dry_daylight == approx([0, 0.75 * 43200], rel=1e-3)


def test_soil_resistance_of_sellers_and_of_a_litter_layer(compiled):
    conductance = compiled(soil_surface_conductance)
    assert 1 / conductance(1.0, 0.0) == approx(52, abs=0.1)
    # 250 gC on the surface is 0.5 kg of litter, 1 cm deep, and vapour diffuses at 0.24 cm2/s.
    assert 1 / conductance(1.0, 500.0) == approx(52 + 417, abs=1)


def test_soil_as_resistant_as_the_reference_grass_evaporates_as_much_until_it_runs_short(stand):
    # Example 18 has 22.07 MJ of sunlight and loses 3.71 as long wave. Sellers: 70 s/m at 0.93.
    ground = stand(
        day=WHOLE_DAY, soil={"albedo": 0.23}, **BRUSSELS, ground_resistance=GRASS_RESISTANCE,
        ground_shortwave=22.07 / 0.0864, longwave_loss=3.71 / 0.0864, gap_fraction=1,
        saturation=0.93, exfiltration_limit=[99, 1.5, 99], root_zone_water=[300, 300, 1],
    ).run(evaporate_from_ground)  # fmt: skip
    assert ground.soil_evaporation == approx([3.88, 1.5, 0], abs=0.03)


def test_only_cold_snow_sublimates_and_any_snow_seals_the_soil(stand):
    ground = stand(
        **STILL_AIR, ground_resistance=200, ground_shortwave=100, snow_albedo=0.8,
        snow=[50, 0.1, 50], temperature=[-5, -5, 2],
        saturation=1, exfiltration_limit=99, root_zone_water=300,
    ).run(evaporate_from_ground)  # fmt: skip
    assert ground.sublimation == approx([40 * EQUILIBRIUM, 0.1, 0], rel=1e-3)
    assert ground.soil_evaporation == approx(0)
