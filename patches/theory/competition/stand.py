"""The soil moisture that a closed stand leaves, and what any tree earns in it."""

from math import exp, expm1

import numpy as np

from patches.theory.competition.tree import Tree
from patches.theory.density import SteadyState
from patches.theory.loss import Leakage, Linear, Number, Piece
from patches.theory.rain import Array, Storms

_LIMITED, _AMPLE = 1, 2  # the pieces of the loss function on either side of s*


class Stand:
    """Residents with these leaf and root areas, under `storms` that fall on the canopy."""

    def __init__(self, tree: Tree, storms: Storms, lai: Number, roots: Number) -> None:
        self.tree, self.lai, self.roots = tree, lai, roots
        f = tree.forest
        highest, self.reach = tree.demand(lai, roots)
        self.max_transpiration = highest / tree.water_use_efficiency  # T_max, mm/day
        self.stress_point = np.minimum(f.wilting_point + self.reach, f.field_capacity)  # s*
        capacity = 1000 * f.porosity * f.rooting_depth
        bare, leafy = f.evaporation / capacity, self.max_transpiration / capacity
        exponent = f.leakage_steepness * (1 - f.field_capacity)
        leak = 1000 * f.ksat / (exp(exponent - 1) if f.leakage == "farrior" else expm1(exponent))
        dry = f.wilting_point - f.hygroscopic_point
        loss: list[Piece] = [
            Linear(f.hygroscopic_point, f.wilting_point, 0.0, bare / dry),
            Linear(f.wilting_point, self.stress_point, bare, leafy / self.reach),
            Linear(self.stress_point, f.field_capacity, bare + leafy),
            Leakage(f.field_capacity, 1.0, bare + leafy, leak / capacity, f.leakage_steepness),
        ]
        self.moisture = SteadyState(loss, storms.throughfall(f.interception), capacity)

    def water(self, reach: Number | None = None) -> tuple[Array, Array]:
        """q = P(s > s*) and I = ∫ (s − s_w) p ds up to s*, for a tree with s* = s_w + `reach`.

        With no `reach`, they are the residents' own.
        """
        wilting, shares = self.tree.forest.wilting_point, self.moisture.shares
        point = self.stress_point if reach is None else wilting + reach
        ample, limited = sum(shares[_LIMITED:], np.zeros(())), np.zeros(())
        for index in (_LIMITED,) if reach is None else (_LIMITED, _AMPLE):
            share, mean = self.moisture.within(index, point)
            ample, limited = ample - share, limited + share * (mean - wilting)
        return np.clip(ample, 0, 1), limited

    @property
    def time_limited(self) -> Array:
        """q_n = P(s_w < s < s*)."""
        return self.moisture.shares[_LIMITED]

    def surplus(self, lai: Number, roots: Number, shade: Number | None = None) -> Array:
        """A_net of a rare tree, in gC/m2/year: what is left for wood (eqs S1.4 and S1.6).

        A tree in the `shade` of so many leaf layers sets no seed.
        """
        tree, above = self.tree, 0.0 if shade is None else shade
        highest, reach = tree.demand(lai, roots, above)
        ample, limited = self.water(reach)
        gain = tree.forest.season * highest * (ample + limited / reach)
        seeds = tree.seed_cost if shade is None else 0.0
        return gain - tree.leaf_cost(lai, above) - tree.root_cost * roots - seeds
