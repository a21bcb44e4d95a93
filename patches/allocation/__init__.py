"""Allocation schemes: the shares of growth that go to each tissue, set between years."""

from typing import Any, NamedTuple

from patches.parameters.vegetation import Vegetation


class Shares(NamedTuple):
    """Numbers, or arrays along the patches, that add up to one."""

    leaf_share: Any
    fine_root_share: Any
    stem_share: Any
    coarse_root_share: Any


def constant(vegetation: Vegetation) -> Shares:
    """Fixed ratios to leaf growth (Thornton 1998), as in Hwang's section 3.7."""
    stem = vegetation.stem_to_leaf
    ratios = (1.0, vegetation.fine_root_to_leaf, stem, stem * vegetation.coarse_root_to_stem)
    return Shares(*(ratio / sum(ratios) for ratio in ratios))
