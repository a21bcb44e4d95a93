"""One day in the life of a tile of patches, up to the point where water moves between them."""

from patches.allocation.functional_balance import balance_growth
from patches.allocation.maiden import allocate_by_phenophase, mark_phenophase
from patches.allocation.orchidee import allocate_as_orchidee
from patches.canopy.capacity import capacity_from_nitrogen, capacity_from_warmth
from patches.canopy.conductance import open_stomata
from patches.canopy.feedback import sense_by_feedback
from patches.canopy.leuning import (
    assimilate_as_supplied,
    open_companion_by_leuning,
    open_stomata_by_leuning,
)
from patches.canopy.photosynthesis import photosynthesise, photosynthesise_companion
from patches.canopy.radiation import absorb_light
from patches.canopy.structure import measure_canopy
from patches.kernel.compiler import Day, Traits, equation
from patches.kernel.tiles import Tile
from patches.plant.drought_death import die_of_drought
from patches.plant.drought_memory import remember_drought
from patches.plant.growth import drop_fruit, grow, plan_growth
from patches.plant.mortality import die
from patches.plant.phenology import grow_out, mark_season
from patches.plant.respiration import respire, respire_as_maiden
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
from patches.water.regime import note_supply
from patches.water.retention import sense_soil_water
from patches.water.snow import accumulate_and_melt
from patches.water.transpiration import transpire
from patches.weather.microclimate import downscale_weather


@equation
def _ready_leaves(tile: Tile, day: Day, traits: Traits) -> None:
    respire(tile, day, traits)
    if traits.vegetation.logistic:
        capacity_from_warmth(tile, day, traits)
    else:
        capacity_from_nitrogen(tile, day, traits)


@equation
def _set_stomata(tile: Tile, day: Day, traits: Traits) -> None:
    """Vmax and the seasons have felt the soil's potential. Stomata may feel the soil otherwise."""
    vegetation = traits.vegetation
    if vegetation.leuning or vegetation.feedback:
        _ready_leaves(tile, day, traits)
    if vegetation.feedback:
        sense_by_feedback(tile, day, traits)
    if not vegetation.leuning:
        open_stomata(tile, day, traits)
        return
    open_stomata_by_leuning(tile, day, traits)
    if vegetation.companion_share:
        open_companion_by_leuning(tile, day, traits)


@equation
def _gain_carbon(tile: Tile, day: Day, traits: Traits) -> None:
    if traits.vegetation.leuning:
        assimilate_as_supplied(tile, day, traits)
    else:
        if not traits.vegetation.feedback:  # this late, it is spared where only water is wanted
            _ready_leaves(tile, day, traits)
        photosynthesise(tile, day, traits)
        if traits.vegetation.companion_share:
            photosynthesise_companion(tile, day, traits)
    if traits.vegetation.maiden_respiration:
        respire_as_maiden(tile, day, traits)


@equation
def _allocate(tile: Tile, day: Day, traits: Traits) -> None:
    allocation = traits.allocation
    if allocation.balances:
        balance_growth(tile, day, traits)
    elif allocation.orchidee:
        allocate_as_orchidee(tile, day, traits)
    elif allocation.maiden:
        mark_phenophase(tile, day, traits)
    plan_growth(tile, day, traits)
    if allocation.maiden:
        allocate_by_phenophase(tile, day, traits)


@equation
def step_water(tile: Tile, day: Day, traits: Traits) -> None:
    """The weather, the canopy's state, and the water that passes through the patch.

    It follows `measure_stems`, which need not be repeated while the wood stays as it is.
    """
    downscale_weather(tile, day, traits)
    sense_soil_water(tile, day, traits)
    mark_season(tile, day, traits)
    if traits.vegetation.vmax_memory or traits.vegetation.lai_memory:
        remember_drought(tile, day, traits)
    grow_out(tile, day, traits)
    measure_canopy(tile, day, traits)
    absorb_light(tile, day, traits)
    _set_stomata(tile, day, traits)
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
    note_supply(tile, day, traits)
    _gain_carbon(tile, day, traits)
    _allocate(tile, day, traits)
    set_decay_pace(tile, day, traits)
    decompose(tile, day, traits)
    grow(tile, day, traits)
    if traits.allocation.may_fruit:
        drop_fruit(tile, day, traits)
    turn_over(tile, day, traits)
    die(tile, day, traits)
    if traits.vegetation.drought_mortality:
        die_of_drought(tile, day, traits)
    break_up_debris(tile, day, traits)
    nitrify(tile, day, traits)
    lose_nitrate(tile, day, traits)
