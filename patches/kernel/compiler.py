"""The decorators that the physics is written with."""

from collections.abc import Callable
from typing import Any, TypeVar

from numba import njit
from numba.extending import register_jitable

from patches.kernel.tiles import Patch, Tile, lane, lanes_in_use, private_copy

Day = Any  # a record of patches.weather.station.DAY
Traits = Any  # a record of patches.parameters.records.TRAITS, or one of its tables

# These flags assume that there is no NaN, so NaN is looked for outside the kernels.
# `reassoc` is left out, which keeps sums in their written order.
FAST_MATH = {"contract", "arcp", "nsz", "nnan", "ninf"}
OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": FAST_MATH, "nogil": True}

Function = TypeVar("Function", bound=Callable[..., Any])


def equation(function: Function) -> Function:
    """A function that is inlined into compiled callers, and is plain Python to any other."""
    return register_jitable(forceinline=True, **OPTIONS)(function)


def process(function: Callable[[Patch, Day, Traits], None]) -> Callable[[Tile, Day, Traits], None]:
    """Turn a day's work on one patch into a vectorised loop over a tile.

    The function may hold no loop and no call into libm, either of which makes it scalar.
    """
    on_patch = equation(function)

    def on_tile(tile: Tile, day: Day, traits: Traits) -> None:
        today, parameters = private_copy(day), private_copy(traits)
        for index in range(lanes_in_use(tile)):
            on_patch(lane(tile, index), today, parameters)

    on_tile.__name__ = on_tile.__qualname__ = f"{function.__name__}_tile"
    on_tile.__doc__ = function.__doc__
    # It would inherit its caller's forceinline, and be optimised again at every level above.
    return njit(no_cfunc_wrapper=True, forceinline=False, **OPTIONS)(on_tile)


def anywhere(function: Callable[[Patch, Day, Traits], bool]) -> Callable[[Tile, Day, Traits], bool]:
    """Turn a question about one patch into one about a tile, so that idle work can be skipped."""
    on_patch = equation(function)

    def on_tile(tile: Tile, day: Day, traits: Traits) -> bool:
        today, parameters, count = private_copy(day), private_copy(traits), 0
        for index in range(lanes_in_use(tile)):
            count += on_patch(lane(tile, index), today, parameters)
        return count > 0

    return njit(no_cfunc_wrapper=True, **OPTIONS)(on_tile)
