"""The day's spare carbon, as far as nitrogen allows, shared among the tissues (Thornton 1998)."""

from typing import Any

from patches.kernel.compiler import Day, Traits, equation, process
from patches.kernel.maths import TINY, clip
from patches.kernel.tiles import Patch

RESERVE_REFILL_DAYS = 30.0
STARVING_DAYS = 30.0


@equation
def nitrogen_in(leaf: Any, fine_root: Any, live_wood: Any, dead_wood: Any, traits: Traits) -> Any:
    """The nitrogen that goes with these amounts of carbon, at each tissue's fixed C:N."""
    return (
        leaf / traits.leaf_cn
        + fine_root / traits.fine_root_cn
        + live_wood / traits.live_wood_cn
        + dead_wood / traits.dead_wood_cn
    )


@equation
def tissue_nitrogen(p: Patch, vegetation: Traits) -> Any:
    """All the plant's built-in nitrogen. Counting it from carbon lets the budget check each C:N."""
    return nitrogen_in(
        p.leaf_c + p.leaf_storage_c + p.leaf_transfer_c,
        p.fine_root_c + p.fine_root_storage_c + p.fine_root_transfer_c,
        p.live_stem_c + p.live_coarse_root_c,
        p.dead_stem_c + p.dead_coarse_root_c,
        vegetation,
    )


@process
def plan_growth(p: Patch, day: Day, traits: Traits) -> None:
    """Pay for maintenance, refill the reserve, and ask the soil for what the rest would need."""
    vegetation = traits.vegetation
    in_hand = p.labile_c + p.gpp
    # Fine roots that cannot be kept up die back, or they would starve a small canopy for good.
    unpaid = max(1.0 - in_hand / (p.maintenance_respiration + TINY), 0.0)
    p.root_respiration *= 1.0 - unpaid
    p.root_fall_share = max(p.root_fall_share, unpaid / STARVING_DAYS)
    p.maintenance_respiration = min(p.maintenance_respiration, in_hand)
    p.labile_c = in_hand - p.maintenance_respiration
    gain = max(p.gpp - p.maintenance_respiration, 0.0)
    p.available_c = clip(p.labile_c - vegetation.carbon_reserve * p.full_canopy_c, 0.0, gain)

    wood = p.stem_share + p.coarse_root_share
    live = vegetation.live_wood_fraction * wood
    n_per_c = nitrogen_in(p.leaf_share, p.fine_root_share, live, wood - live, vegetation)
    p.growth_n = n_per_c * p.available_c / (1.0 + vegetation.growth_cost)
    wanted_reserve = vegetation.nitrogen_reserve * p.full_canopy_c / vegetation.leaf_cn
    p.n_demand = max(p.growth_n + (wanted_reserve - p.labile_n) / RESERVE_REFILL_DAYS, 0.0)


@process
def grow(p: Patch, day: Day, traits: Traits) -> None:
    """Build what the nitrogen allows. Carbon that cannot be used is taken back out of GPP."""
    vegetation = traits.vegetation
    in_hand = p.labile_n + p.n_uptake
    supported = min(in_hand / (p.growth_n + TINY), 1.0)
    p.labile_n = max(in_hand - supported * p.growth_n, 0.0)
    p.labile_c -= p.available_c
    p.forgone_gpp = (1.0 - supported) * p.available_c
    p.gpp -= p.forgone_gpp

    tissue = supported * p.available_c / (1.0 + vegetation.growth_cost)
    p.growth_respiration = vegetation.growth_cost * tissue
    p.root_respiration += (p.fine_root_share + p.coarse_root_share) * p.growth_respiration
    p.anpp = (p.leaf_share + p.stem_share) * tissue

    shown = vegetation.current_growth * max(p.in_leaf, vegetation.evergreen)
    leaf, fine_root = p.leaf_share * tissue, p.fine_root_share * tissue
    p.leaf_c += shown * leaf
    p.leaf_storage_c += (1.0 - shown) * leaf
    p.fine_root_c += shown * fine_root
    p.fine_root_storage_c += (1.0 - shown) * fine_root

    live = vegetation.live_wood_fraction
    stem, coarse_root = p.stem_share * tissue, p.coarse_root_share * tissue
    p.live_stem_c += live * stem
    p.dead_stem_c += (1.0 - live) * stem
    p.live_coarse_root_c += live * coarse_root
    p.dead_coarse_root_c += (1.0 - live) * coarse_root
