"""Writing the shares of growth to the patches, and Hwang's two schemes, in which they are fixed."""

from typing import Any

from patches.kernel.compiler import Traits, equation
from patches.parameters.records import Parameters
from patches.parameters.vegetation import Vegetation

SHARES = ("leaf_share", "fine_root_share", "stem_share", "coarse_root_share", "fruit_share")


@equation
def assign_shares(
    p: Any, leaf: Any, wood: Any, fine_root: Any, fruit: Any, vegetation: Traits
) -> None:
    """For one patch or for arrays. Herbs have no wood, and give its share to their roots."""
    p.leaf_share = leaf
    p.fine_root_share = fine_root + vegetation.herbaceous * wood
    p.stem_share = (1.0 - vegetation.herbaceous) * wood / (1.0 + vegetation.coarse_root_to_stem)
    p.coarse_root_share = vegetation.coarse_root_to_stem * p.stem_share
    p.fruit_share = fruit


def fixed_shares(vegetation: Vegetation, belowground: Any = 1.0) -> dict[str, Any]:
    """Fixed ratios to leaf growth (Thornton 1998), with those of the roots scaled."""
    stem = vegetation.stem_to_leaf
    coarse_root = stem * vegetation.coarse_root_to_stem
    ratios = (1.0, belowground * vegetation.fine_root_to_leaf, stem, belowground * coarse_root, 0.0)
    stored = dict.fromkeys(
        ("stored_leaf_share", "stored_root_share"), 1 - vegetation.current_growth
    )
    return {name: ratio / sum(ratios) for name, ratio in zip(SHARES, ratios, strict=True)} | stored


def paid_depth(p: Any, parameters: Parameters) -> Any:
    """The depth of roots that the plant pays for. Only `root-depth` charges for deeper ones."""
    allocation = parameters.allocation
    return p.rooting_depth if allocation.scheme == "root-depth" else allocation.reference_depth


def set_fixed_shares(p: Any, parameters: Parameters) -> None:
    """Hwang's section 3.7. Every other scheme starts from `constant`."""
    belowground = paid_depth(p, parameters) / parameters.allocation.reference_depth
    for name, share in fixed_shares(parameters.vegetation, belowground).items():
        setattr(p, name, share)
