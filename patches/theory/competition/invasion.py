"""Pairwise invasibility (appendix S5 of Farrior et al. 2015)."""

from typing import Literal

from patches.theory.competition.stand import Stand
from patches.theory.competition.tree import Tree
from patches.theory.rain import Array, Storms


def invasibility(
    tree: Tree, storms: Storms, trait: Literal["lai", "roots"], values: Array, other: float
) -> Array:
    """By how much each invader (rows) beats each resident (columns) in A_net, in gC/m2/year.

    Both take `values` of one trait, and `other` for the other. Lifetime reproductive success rises
    with A_net, so the sign says who invades; unlike it, A_net still ranks trees in deficit.
    """

    def strategy(value: Array) -> tuple[Array | float, Array | float]:
        return (value, other) if trait == "lai" else (other, value)

    stand = Stand(tree, storms, *strategy(values[None, :]))
    return stand.surplus(*strategy(values[:, None])) - stand.surplus(stand.lai, stand.roots)
