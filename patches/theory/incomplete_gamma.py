"""The incomplete gamma integral in logarithms, far into the tails where SciPy's underflows."""

import numpy as np
from scipy.special import gammainc, gammaincc, gammaln, xlogy

from patches.theory.rain import Array

_UNDERFLOW = 1e-200
_TERMS = 12  # so far out, each term of a continued fraction gains about three digits


def _lower_fraction(a: Array, x: Array) -> Array:
    """x^a e^−x / γ(a, x), for x well below a."""
    tail = a + 2 * _TERMS
    for n in range(_TERMS, 0, -1):
        tail = a + 2 * n - 2 - (a + n - 1) * x / (a + 2 * n - 1 + n * x / tail)
    return tail


def _upper_fraction(a: Array, x: Array) -> Array:
    """x^a e^−x / Γ(a, x), for x well above a."""
    tail = x + 2 * _TERMS + 1 - a
    for n in range(_TERMS, 0, -1):
        tail = x + 2 * n - 1 - a - n * (n - a) / tail
    return tail


def _log_tail(a: Array, x: Array, upper: bool) -> Array:
    share = gammaincc(a, x) if upper else gammainc(a, x)
    result = gammaln(a) + np.log(np.maximum(share, _UNDERFLOW))
    if (far := share < _UNDERFLOW).any():
        a, x = a[far], x[far]
        result[far] = (
            xlogy(a, x) - x - np.log((_upper_fraction if upper else _lower_fraction)(a, x))
        )
    return result


def log_gamma_integral(a: Array, start: Array, end: Array) -> Array:
    """ln ∫ x^(a−1) e^−x dx from `start` to `end`; −∞ where they meet."""
    a, start, end = np.broadcast_arrays(a, start, end)
    whole, part = np.empty(a.shape), np.empty(a.shape)
    # The difference is taken between two small tails, never between two numbers near one.
    high = start > a
    for upper, chosen, near, far in ((True, high, start, end), (False, ~high, end, start)):
        if chosen.any():
            whole[chosen] = _log_tail(a[chosen], near[chosen], upper)
            part[chosen] = _log_tail(a[chosen], far[chosen], upper)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(whole > part, whole + np.log(-np.expm1(part - whole)), -np.inf)
