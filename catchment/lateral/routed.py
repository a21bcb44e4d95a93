"""Water and nitrate passed from patch to patch along the D-infinity shares.

Below ground a patch passes on T0 tan(beta) exp(-deficit / m) for each metre of its width. That
depends only on what lies upslope, so one sweep from the ridges down does a day.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from catchment.lateral.subsurface import outflow_over_day
from patches.kernel.compiler import Day, Traits, equation, process
from patches.kernel.maths import TINY, clip, exp
from patches.kernel.tiles import Patch, Tiles, patch_at
from patches.soil.mineral_nitrogen import mixing_water
from patches.water.retention import MM, held_by_root_zone

Floats = NDArray[np.float64]

# What passes between patches, per unit of a patch's area.
SUBSURFACE, SUBSURFACE_NITRATE, OVERLAND, OVERLAND_NITRATE = range(4)
CARGOES = 4


class Network(NamedTuple):
    """The patches of a strip, each after all that drain to it.

    They deliver into mailboxes: one for each of them, then one for each patch of another strip that
    they drain to, and a last one for the streams.
    """

    slots: NDArray[np.uint64]  # where each lies in the tiles
    receivers: NDArray[np.uint64]  # by patch, two mailboxes
    shares: Floats
    inlets: NDArray[np.uint64]  # the mailboxes that other strips deliver to


NO_NETWORK = Network(
    np.zeros(0, np.uint64), np.zeros((0, 2), np.uint64), np.zeros((0, 2)), np.zeros(0, np.uint64)
)


@process
def prepare_routing(p: Patch, day: Day, traits: Traits) -> None:
    """The part of routing that does not wait for the patches upslope."""
    soil = traits.soil
    above_capacity = p.root_zone_water - held_by_root_zone(p, soil.field_capacity)
    p.draining_water = p.unsaturated_water + max(above_capacity, 0.0)
    p.dry_room = max(-above_capacity, 0.0)
    unused = max(MM * soil.ksat - p.surface_water, 0.0)
    p.spare_infiltration = 0.0 if p.infiltration_excess > 0.0 else unused
    p.full_outflow = exp(p.drainage_index)
    p.mixing_water = mixing_water(traits)


@equation
def pass_through(p: Patch, arriving: Floats, m: float) -> tuple[float, float, float, float]:
    """Take in the day's cargoes, and return those that leave."""
    inflow, runon = arriving[SUBSURFACE], arriving[OVERLAND]
    log_rate = p.drainage_index - (p.saturation_deficit + p.table_gain) / m
    outflow = min(outflow_over_day(log_rate, p.table_gain + inflow, m), p.full_outflow)
    deficit = p.saturation_deficit - inflow + outflow
    p.saturation_deficit = max(deficit, 0.0)

    # Water returns to the surface if the column overflows, or has no room for what is draining.
    room = p.saturation_deficit - p.draining_water
    p.return_flow = max(-deficit, 0.0) + max(-room, 0.0)
    p.reinfiltration = min(runon, min(max(room, 0.0) + p.dry_room, p.spare_infiltration))
    own_runoff = p.infiltration_excess + p.saturation_excess + p.return_flow

    dissolved = p.subsoil_nitrate + arriving[SUBSURFACE_NITRATE]
    concentration = dissolved / (p.mixing_water + outflow + p.return_flow)
    p.subsoil_nitrate = dissolved - concentration * (outflow + p.return_flow)
    soaked_nitrate = arriving[OVERLAND_NITRATE] * min(p.reinfiltration / (runon + TINY), 1.0)
    p.nitrate += soaked_nitrate

    p.upslope_water = inflow + runon
    p.upslope_nitrate = arriving[SUBSURFACE_NITRATE] + arriving[OVERLAND_NITRATE]
    p.water_subsidy = inflow + p.reinfiltration - outflow
    p.n_subsidy = arriving[SUBSURFACE_NITRATE] + soaked_nitrate - concentration * outflow
    p.baseflow = outflow
    p.surface_runoff = own_runoff + runon - p.reinfiltration
    overland_nitrate = arriving[OVERLAND_NITRATE] - soaked_nitrate + concentration * p.return_flow
    p.runoff_nitrate = concentration * outflow + overland_nitrate
    return outflow, concentration * outflow, p.surface_runoff, overland_nitrate


@equation
def sweep(
    tiles: Tiles, network: Network, m: float, mail: Floats, imports: Floats, exports: Floats
) -> None:
    """Route one day. `imports` is by inlet and cargo, and `exports` by outlet and cargo."""
    mail[:] = 0.0
    for inlet in range(len(network.inlets)):
        for cargo in range(CARGOES):
            mail[network.inlets[inlet], cargo] += imports[inlet, cargo]
    count = len(network.slots)
    for index in range(count):
        p = patch_at(tiles, network.slots[index])
        leaving = pass_through(p, mail[index], m)
        for side in range(2):
            mailbox, share = network.receivers[index, side], network.shares[index, side]
            for cargo in range(CARGOES):
                mail[mailbox, cargo] += share * leaving[cargo]
    for outlet in range(len(exports)):
        for cargo in range(CARGOES):
            exports[outlet, cargo] = mail[count + outlet, cargo]


@process
def settle_routing(p: Patch, day: Day, traits: Traits) -> None:
    """Move the soil water that the sweep decided on, and keep the streams' share of the outflow."""
    squeezed = max(p.draining_water - p.saturation_deficit, 0.0)
    from_below = min(squeezed, p.unsaturated_water)
    p.root_zone_water -= squeezed - from_below
    room = held_by_root_zone(p, traits.soil.porosity) - p.root_zone_water
    retained = clip(room, 0.0, p.reinfiltration)
    p.root_zone_water += retained
    p.unsaturated_water += p.reinfiltration - retained - from_below

    passed_on = 1.0 - p.stream_share
    p.lateral_inflow = p.upslope_water - passed_on * (p.baseflow + p.surface_runoff)
    p.lateral_n = p.upslope_nitrate - passed_on * p.runoff_nitrate
    p.baseflow *= p.stream_share
    p.surface_runoff *= p.stream_share
    p.runoff_nitrate *= p.stream_share
