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
    sense_by_leuning,
)
from patches.canopy.photosynthesis import photosynthesise, photosynthesise_companion
from patches.canopy.radiation import absorb_light
from patches.canopy.structure import (
    has_leaves,
    is_unmeasured,
    measure_canopy,
    measure_stems,
    stand_bare,
)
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
from patches.water.drainage import drain, is_draining, recharge
from patches.water.ground_evaporation import evaporate_from_ground
from patches.water.infiltration import infiltrate, is_wetted, stay_dry
from patches.water.interception import intercept
from patches.water.regime import note_supply
from patches.water.retention import sense_soil_water
from patches.water.snow import accumulate_and_melt, is_snowy, let_rain_through
from patches.water.transpiration import transpire
from patches.weather.microclimate import downscale_weather


@equation
def _exchange_gases(tile: Tile, day: Day, traits: Traits, with_carbon: bool) -> None:
    """The stomata, and the water and the CO2 that pass through them."""
    vegetation = traits.vegetation
    if with_carbon or vegetation.leuning:
        if vegetation.logistic:
            capacity_from_warmth(tile, day, traits)
        else:
            capacity_from_nitrogen(tile, day, traits)
    if vegetation.leuning:
        open_stomata_by_leuning(tile, day, traits)
        if vegetation.companion_share:
            open_companion_by_leuning(tile, day, traits)
        transpire(tile, day, traits)
        assimilate_as_supplied(tile, day, traits)
    else:
        open_stomata(tile, day, traits)
        transpire(tile, day, traits)
        if with_carbon:
            photosynthesise(tile, day, traits)
            if vegetation.companion_share:
                photosynthesise_companion(tile, day, traits)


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
def _step_canopy(tile: Tile, day: Day, traits: Traits, with_carbon: bool) -> None:
    vegetation = traits.vegetation
    downscale_weather(tile, day, traits)
    sense_soil_water(tile, day, traits)
    mark_season(tile, day, traits)
    if vegetation.feedback:  # after the seasons, which go by the soil's potential under any stomata
        sense_by_feedback(tile, day, traits)
    elif vegetation.leuning:
        sense_by_leuning(tile, day, traits)
    if vegetation.vmax_memory or vegetation.lai_memory:
        remember_drought(tile, day, traits)
    grow_out(tile, day, traits)
    measure_canopy(tile, day, traits)
    absorb_light(tile, day, traits)
    intercept(tile, day, traits)
    if with_carbon or vegetation.leuning:
        respire(tile, day, traits)
    if has_leaves(tile, day, traits):
        _exchange_gases(tile, day, traits, with_carbon)
    else:
        stand_bare(tile, day, traits)


@equation
def _step_ground(tile: Tile, day: Day, traits: Traits) -> None:
    if is_snowy(tile, day, traits):
        accumulate_and_melt(tile, day, traits)
    else:
        let_rain_through(tile, day, traits)
    evaporate_from_ground(tile, day, traits)
    if is_wetted(tile, day, traits):
        infiltrate(tile, day, traits)
    else:
        stay_dry(tile, day, traits)
    if is_draining(tile, day, traits):
        drain(tile, day, traits)
    recharge(tile, day, traits)
    rise_by_capillarity(tile, day, traits)


@equation
def _step_carbon_and_nitrogen(tile: Tile, day: Day, traits: Traits) -> None:
    note_supply(tile, day, traits)
    if traits.vegetation.maiden_respiration:
        respire_as_maiden(tile, day, traits)
    _allocate(tile, day, traits)
    set_decay_pace(tile, day, traits)
    decompose(tile, day, traits)
    grow(tile, day, traits)
    if traits.allocation.may_fruit:
        drop_fruit(tile, day, traits)
    if day.slow_step:
        die(tile, day, traits)
        measure_stems(tile, day, traits)
    turn_over(tile, day, traits)
    if traits.vegetation.drought_mortality:
        die_of_drought(tile, day, traits)
    break_up_debris(tile, day, traits)
    nitrify(tile, day, traits)
    lose_nitrate(tile, day, traits)


@equation
def step(tile: Tile, day: Day, traits: Traits, with_carbon: bool) -> None:
    """Without carbon, only water moves."""
    if is_unmeasured(tile, day, traits):
        measure_stems(tile, day, traits)
    _step_canopy(tile, day, traits, with_carbon)
    _step_ground(tile, day, traits)
    if with_carbon:
        _step_carbon_and_nitrogen(tile, day, traits)
