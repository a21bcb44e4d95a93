"""Allocation schemes: the shares of growth that go to each tissue, set between years."""

from typing import Any, NamedTuple

from patches.parameters.records import Parameters
from patches.parameters.vegetation import Vegetation


class Shares(NamedTuple):
    """Numbers, or arrays along the patches, that add up to one."""

    leaf_share: Any
    fine_root_share: Any
    stem_share: Any
    coarse_root_share: Any


def constant(vegetation: Vegetation, belowground: Any = 1.0) -> Shares:
    """Fixed ratios to leaf growth (Thornton 1998), with those of the roots scaled."""
    stem = vegetation.stem_to_leaf
    coarse_root = stem * vegetation.coarse_root_to_stem
    ratios = (1.0, belowground * vegetation.fine_root_to_leaf, stem, belowground * coarse_root)
    return Shares(*(ratio / sum(ratios) for ratio in ratios))


def paid_depth(p: Any, parameters: Parameters) -> Any:
    """The depth of roots that the plant pays for: under `constant`, deeper ones come free."""
    allocation = parameters.allocation
    return p.rooting_depth if allocation.scheme == "root-depth" else allocation.reference_depth


def set_shares(p: Any, parameters: Parameters) -> None:
    """Hwang's section 3.7. Under `root-depth`, belowground growth is in proportion to the depth."""
    belowground = paid_depth(p, parameters) / parameters.allocation.reference_depth
    for name, share in constant(parameters.vegetation, belowground)._asdict().items():
        setattr(p, name, share)
