"""One day in the life of a tile of patches, up to the point where water moves between them."""

from patches.canopy.conductance import open_stomata
from patches.canopy.photosynthesis import photosynthesise
from patches.canopy.radiation import absorb_light
from patches.canopy.structure import measure_canopy
from patches.kernel.compiler import Day, Traits, equation
from patches.kernel.tiles import Tile
from patches.plant.growth import grow, plan_growth
from patches.plant.mortality import die
from patches.plant.phenology import grow_out, mark_season
from patches.plant.respiration import respire
from patches.plant.turnover import turn_over
from patches.soil.decomposition import decompose
from patches.soil.litter import break_up_debris
from patches.soil.mineral_nitrogen import lose_nitrate, nitrify
from patches.soil.scalars import set_decay_pace
from patches.water.capillary_rise import rise_by_capillarity
from patches.water.drainage import drain
from patches.water.ground_evaporation import evaporate_from_ground
from patches.water.infiltration import infiltrate
from patches.water.interception import intercept
from patches.water.retention import sense_soil_water
from patches.water.snow import accumulate_and_melt
from patches.water.transpiration import transpire
from patches.weather.microclimate import downscale_weather


@equation
def step_water(tile: Tile, day: Day, traits: Traits) -> None:
    """The weather, the canopy's state, and the water that passes through the patch.

    It follows `measure_stems`, which need not be repeated while the wood stays as it is.
    """
    downscale_weather(tile, day, traits)
    sense_soil_water(tile, day, traits)
    mark_season(tile, day, traits)
    grow_out(tile, day, traits)
    measure_canopy(tile, day, traits)
    absorb_light(tile, day, traits)
    open_stomata(tile, day, traits)
    intercept(tile, day, traits)
    transpire(tile, day, traits)
    accumulate_and_melt(tile, day, traits)
    evaporate_from_ground(tile, day, traits)
    infiltrate(tile, day, traits)
    drain(tile, day, traits)
    rise_by_capillarity(tile, day, traits)


@equation
def step_carbon_and_nitrogen(tile: Tile, day: Day, traits: Traits) -> None:
    """Photosynthesis, growth, death and decay. It follows `step_water`."""
    respire(tile, day, traits)
    photosynthesise(tile, day, traits)
    plan_growth(tile, day, traits)
    set_decay_pace(tile, day, traits)
    decompose(tile, day, traits)
    grow(tile, day, traits)
    turn_over(tile, day, traits)
    die(tile, day, traits)
    break_up_debris(tile, day, traits)
    nitrify(tile, day, traits)
    lose_nitrate(tile, day, traits)
