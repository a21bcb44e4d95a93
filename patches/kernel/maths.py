"""Elementary functions that vectorise: polynomials in compiled code, NumPy's own elsewhere."""

from math import factorial
from typing import Any

import numpy as np
from numba.extending import overload

from patches.kernel.compiler import OPTIONS, equation

TINY = 1e-30  # keeps a denominator or a logarithm finite where an amount is zero

_LN2_HIGH, _LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10
_ROUNDER = 1.5 * 2.0**52  # adding it leaves the nearest integer in the low bits
_ONE_BITS, _ROOT_HALF_BITS = 0x3FF0000000000000, 0x3FE6A09E667F3BCD
_TWO_TO_52_BITS, _MANTISSA = 0x4330000000000000, 0x000FFFFFFFFFFFFF
_E = tuple(1.0 / factorial(n) for n in range(11))


def exp(x: Any) -> Any:
    return np.exp(x)


def log(x: Any) -> Any:
    return np.log(x)


@overload(exp, jit_options={"forceinline": True, **OPTIONS})
def _vector_exp(x):  # type: ignore[no-untyped-def]  # numba compares the two signatures
    def implementation(x):  # type: ignore[no-untyped-def]
        # e^x = 2^n e^r with |r| <= ln(2)/2, and Taylor's series for e^r.
        bounded = min(max(x, -700.0), 700.0)
        rounded = bounded * 1.4426950408889634 + _ROUNDER
        n = rounded - _ROUNDER
        r = bounded - n * _LN2_HIGH - n * _LN2_LOW
        r2 = r * r
        even = _E[0] + r2 * (_E[2] + r2 * (_E[4] + r2 * (_E[6] + r2 * (_E[8] + r2 * _E[10]))))
        odd = _E[1] + r2 * (_E[3] + r2 * (_E[5] + r2 * (_E[7] + r2 * _E[9])))
        two_to_n = np.int64((np.float64(rounded).view(np.int64) + 1023) << 52).view(np.float64)
        return (even + r * odd) * two_to_n

    return implementation


@overload(log, jit_options={"forceinline": True, **OPTIONS})
def _vector_log(x):  # type: ignore[no-untyped-def]
    def implementation(x):  # type: ignore[no-untyped-def]
        # x = 2^n m with m within a factor sqrt(2) of 1, and ln m = 2 atanh((m - 1)/(m + 1)).
        bits = np.float64(x).view(np.int64) + (_ONE_BITS - _ROOT_HALF_BITS)
        n = np.int64((bits >> 52) & 0x7FF | _TWO_TO_52_BITS).view(np.float64) - (2.0**52 + 1023.0)
        m = np.int64((bits & _MANTISSA) + _ROOT_HALF_BITS).view(np.float64)
        s = (m - 1.0) / (m + 1.0)
        z = s * s
        tail = 1 / 9 + z * (1 / 11 + z * (1 / 13 + z * (1 / 15)))
        series = 1.0 + z * (1 / 3 + z * (1 / 5 + z * (1 / 7 + z * tail)))
        return n * 0.6931471805599453 + 2.0 * s * series

    return implementation


@equation
def power(base: float, exponent: float) -> float:
    """base**exponent, for a base that is not negative."""
    return exp(exponent * log(max(base, TINY)))


@equation
def atan(x: float) -> float:
    """Arctangent, to 1e-7: the angle is halved twice, and then small enough for its series."""
    half = x / (1.0 + np.sqrt(1.0 + x * x))
    quarter = half / (1.0 + np.sqrt(1.0 + half * half))
    z = quarter * quarter
    tail = 1 / 9 - z * (1 / 11 - z * (1 / 13 - z * (1 / 15)))
    return 4.0 * quarter * (1.0 - z * (1 / 3 - z * (1 / 5 - z * (1 / 7 - z * tail))))


@equation
def clip(x: float, low: float, high: float) -> float:
    return min(max(x, low), high)


@equation
def ramp(x: float, zero_at: float, one_at: float) -> float:
    """A straight line from 0 to 1, level beyond both ends."""
    return clip((x - zero_at) / (one_at - zero_at), 0.0, 1.0)
