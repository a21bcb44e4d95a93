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

# Given a leaf area and a reach, two numbers with the signs of the gains from more of each.
Gradients = Callable[[Tree, Storms, Array, Array], tuple[Array, Array]]

_SPARSEST = 0.01  # a leaf area index below which a stand counts as none
_STEP, _NUDGE = 2e-6, 1e-3  # relative, for first and second differences
_NEWTON_STEPS, _LONGEST_STEP = 14, 0.4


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


def _newton(
    tree: Tree, storms: Storms, gradients: Gradients, leaves: tuple[float, float], within: float
) -> tuple[Array, Array]:
    """Leaf area and reach by Newton's method, which is quick; zeros where it finds no summit."""
    size = storms.frequency.size
    low, high = np.log(np.transpose([leaves, (tree.break_even, tree.available)]))[..., None]
    point = np.tile(low + 0.7 * (high - low), size)  # logarithms of the two
    found, left = np.zeros((2, size)), np.arange(size)
    nudges = -_NUDGE * np.array([[0, 1, 0], [0, 0, 1]])[..., None]
    for _ in range(_NEWTON_STEPS):
        here = Storms(storms.frequency[left], storms.depth[left])
        f, g = gradients(tree, here, *np.exp(point[:, None] + nudges))
        (a, b), (c, d) = (f[0] - f[1:]) / _NUDGE, (g[0] - g[1:]) / _NUDGE
        determinant = a * d - b * c
        with np.errstate(all="ignore"):
            step = np.stack([b * g[0] - d * f[0], c * f[0] - a * g[0]]) / determinant
            # On the edge of the reach, only the leaves are free.
            on_edge = (point[1] == high[1]) & (g[0] > 0)
            step = np.where(on_edge, [-f[0] / a, np.zeros_like(a)], step)
        is_summit = np.where(on_edge, a < 0, (d < 0) & (determinant > 0))
        # Where the surface curves the wrong way, only the direction uphill is known.
        step = np.where(is_summit, step, np.sign([f[0], g[0]]) * _LONGEST_STEP / 2)
        before = point
        point = np.clip(point + np.clip(step, -_LONGEST_STEP, _LONGEST_STEP), low, high)
        done = abs(step).max(axis=0) < within
        found[:, left[done]] = np.exp(point[:, done])
        going = ~done & ((point[0] != before[0]) | (point[0] > low[0]))
        point, left = point[:, going], left[going]
        if not left.size:
            break
    return found[0], found[1]


def _search(tree: Tree, storms: Storms, gradients: Gradients, within: float) -> tuple[Array, Array]:
    """The leaf and root areas at which both gradients vanish; zero where no leaf pays."""
    shape, most = np.broadcast(*storms).shape, tree.most_leaves()
    if tree.break_even >= tree.available or most <= _SPARSEST:
        return np.zeros(shape), np.zeros(shape)
    frequency, depth = (np.broadcast_to(value, shape).ravel() for value in storms)

    def reach_gradient(reach: Array, lai: Array, frequency: Array, depth: Array) -> Array:
        return gradients(tree, Storms(frequency, depth), lai, reach)[1]

    def best_reach(*args: Array) -> Array:
        return _summit(reach_gradient, tree.break_even, tree.available, args, within)

    def leaf_gradient(lai: Array, frequency: Array, depth: Array) -> Array:
        return gradients(tree, Storms(frequency, depth), lai, best_reach(lai, frequency, depth))[0]

    # Sun leaves get cheaper down the crown, so among them there may be a second root. A crown
    # that reaches below them is looked for first. Nested brackets find what Newton does not.
    sunny = min(max(tree.saturated_layers, tree.sun_layers, _SPARSEST), most)
    lai, reach = np.zeros((2, frequency.size))
    for low, high in ((sunny, most), (_SPARSEST, sunny)):
        if low < high and (left := lai == 0).any():
            rest = Storms(frequency[left], depth[left])
            lai[left], reach[left] = _newton(tree, rest, gradients, (low, high), within)
        if low < high and (left := lai == 0).any():
            found = _summit(leaf_gradient, low, high, (frequency[left], depth[left]), within)
            lai[left] = np.where(found > low, found, 0.0)
    if (left := (lai > 0) & (reach == 0)).any():
        reach[left] = best_reach(lai[left], frequency[left], depth[left])
    return lai.reshape(shape), tree.roots(lai, np.where(lai > 0, reach, 1.0)).reshape(shape)


def _for_an_invader(tree: Tree, storms: Storms, lai: Array, reach: Array) -> tuple[Array, Array]:
    ample, limited = _stand(tree, storms, lai, reach).water()
    days = tree.forest.season * (ample + (limited - tree.break_even) / reach)
    days_needed = tree.marginal_leaf_cost(lai) / tree.marginal_assimilation(lai)
    return days - days_needed, tree.break_even - limited


def stable_strategy(tree: Tree, storms: Storms) -> tuple[Array, Array]:
    """The leaf and root areas that no rare invader can better (table S3.1)."""
    return _search(tree, storms, _for_an_invader, 1e-7)


def _for_the_stand(tree: Tree, storms: Storms, lai: Array, reach: Array) -> tuple[Array, Array]:
    # Differences are taken downwards, which keeps them inside the edge.
    less_lai, less_reach = lai * (1 - _STEP), reach * (1 - _STEP)
    stand = _stand(
        tree, storms, np.stack([lai, less_lai, lai]), np.stack([reach, reach, less_reach])
    )
    surplus = stand.surplus(stand.lai, stand.roots)
    leaves, roots = (surplus[0] - surplus[1:]) / _STEP
    return leaves / (lai * tree.marginal_assimilation(lai)), roots * reach


def optimal_strategy(tree: Tree, storms: Storms) -> tuple[Array, Array]:
    """The areas that maximise A_net when each tree dries only its own soil (appendix S4)."""
    return _search(tree, storms, _for_the_stand, 1e-5)
