"""The evolutionarily stable strategy, and the best one for trees that do not share water.

Both are searched for in the leaf area l and the reach d = s* − s_w, which stands for the root area.
With I* the `break_even` of a root, A_net = t·A_L(l)·[q + (I − I*)/d] − c(l) − c_f·F. The bound
d ≤ s_fc − s_w is then a plain edge, on which the answer lies in the wettest climates.
"""

from collections.abc import Callable

import numpy as np
from scipy.optimize.elementwise import find_root

from patches.theory.competition.stand import Stand
from patches.theory.competition.tree import Tree
from patches.theory.rain import Array, Storms

# Has the sign of the gain from more of something, given the tree, storms, leaf area and reach.
Gradient = Callable[[Tree, Storms, Array, Array], Array]

_SPARSEST = 0.01  # a leaf area index below which a stand counts as none
_STEP = 1e-5  # relative, for central differences


def _stand(tree: Tree, storms: Storms, lai: Array, reach: Array) -> Stand:
    return Stand(tree, storms, lai, tree.roots(lai, reach))


def _summit(
    gradient: Callable[..., Array], low: float, high: float, args: tuple[Array, ...], within: float
) -> Array:
    """Where a gradient turns from rising to falling, or else the end that it leads to."""
    found = find_root(gradient, (low, high), args=args, tolerances={"xrtol": within})
    edge = np.where(found.f_bracket[0] > 0, high, low)
    bracketed = (found.f_bracket[0] >= 0) & (found.f_bracket[1] <= 0) & found.success
    return np.where(bracketed, found.x, edge)


def _search(
    tree: Tree, storms: Storms, for_leaves: Gradient, for_reach: Gradient, within: float
) -> tuple[Array, Array]:
    """The leaf and root areas at which both gradients vanish; zero where no leaf pays."""
    shape = np.broadcast(*storms).shape
    frequency, depth = (np.broadcast_to(value, shape).ravel() for value in storms)
    lai, roots = np.zeros(frequency.size), np.zeros(frequency.size)
    most = tree.most_leaves()
    if tree.break_even >= tree.available or most <= _SPARSEST:
        return lai.reshape(shape), roots.reshape(shape)

    def reach_gradient(reach: Array, lai: Array, frequency: Array, depth: Array) -> Array:
        return for_reach(tree, Storms(frequency, depth), lai, reach)

    def best_reach(*args: Array) -> Array:
        return _summit(reach_gradient, tree.break_even, tree.available, args, within)

    def leaf_gradient(lai: Array, frequency: Array, depth: Array) -> Array:
        return for_leaves(tree, Storms(frequency, depth), lai, best_reach(lai, frequency, depth))

    # Sun leaves get cheaper down the crown, so among them there may be a second root. A crown
    # that reaches below them is looked for first.
    sunny = min(max(tree.saturated_layers, tree.sun_layers, _SPARSEST), most)
    for low, high in ((sunny, most), (_SPARSEST, sunny)):
        if low < high and (left := lai == 0).any():
            found = _summit(leaf_gradient, low, high, (frequency[left], depth[left]), within)
            lai[left] = np.where(found > low, found, 0.0)
    if (live := lai > 0).any():
        roots[live] = tree.roots(lai[live], best_reach(lai[live], frequency[live], depth[live]))
    return lai.reshape(shape), roots.reshape(shape)


def _invaders_reach(tree: Tree, storms: Storms, lai: Array, reach: Array) -> Array:
    return tree.break_even - _stand(tree, storms, lai, reach).water()[1]


def _invaders_leaves(tree: Tree, storms: Storms, lai: Array, reach: Array) -> Array:
    ample, limited = _stand(tree, storms, lai, reach).water()
    days = tree.forest.season * (ample + (limited - tree.break_even) / reach)
    return days - tree.marginal_leaf_cost(lai) / tree.marginal_assimilation(lai)


def stable_strategy(tree: Tree, storms: Storms) -> tuple[Array, Array]:
    """The leaf and root areas that no rare invader can better (table S3.1)."""
    return _search(tree, storms, _invaders_leaves, _invaders_reach, 1e-9)


def _own_surplus(tree: Tree, storms: Storms, lai: Array, reach: Array) -> Array:
    stand = _stand(tree, storms, lai, reach)
    return stand.surplus(stand.lai, stand.roots)


def _stands_reach(tree: Tree, storms: Storms, lai: Array, reach: Array) -> Array:
    # The difference lies below `reach`, so that it stays inside the edge.
    pair = np.stack([reach, reach * (1 - _STEP)])
    return np.subtract(*_own_surplus(tree, storms, lai, pair)) * reach


def _stands_leaves(tree: Tree, storms: Storms, lai: Array, reach: Array) -> Array:
    pair = np.stack([lai * (1 + _STEP), lai * (1 - _STEP)])
    change = np.subtract(*_own_surplus(tree, storms, pair, reach))
    return change / (lai * tree.marginal_assimilation(lai))


def optimal_strategy(tree: Tree, storms: Storms) -> tuple[Array, Array]:
    """The areas that maximise A_net when each tree dries only its own soil (appendix S4)."""
    return _search(tree, storms, _stands_leaves, _stands_reach, 1e-6)
