"""The steady state of soil moisture under marked Poisson rain (Rodriguez-Iturbe et al. 1999)."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from patches.theory.loss import Linear, Number, Piece
from patches.theory.rain import Array, Storms

# No rain at all is taken as the limit of very rare, very small storms.
_RAREST = 1e-12  # per day
_MOST_STORMS_TO_FILL = 1e7


class SteadyState:
    """The distribution of relative soil moisture s. Every argument broadcasts.

    `loss` holds the loss function's pieces from the driest up, and `capacity` is n·Z_r in mm.
    Rain beyond the top runs off. If the loss does not die out at the bottom, the soil rests there
    for a share `atom` of the time.
    """

    def __init__(self, loss: Sequence[Piece], storms: Storms, capacity: Number) -> None:
        self.loss = loss
        self.frequency = np.maximum(storms.frequency, _RAREST)
        self.fill = capacity / np.maximum(storms.depth, capacity / _MOST_STORMS_TO_FILL)
        tops: list[Array] = [np.zeros(())]  # ln ν at the top of each piece, and at the bottom
        for piece in reversed(loss):
            tops.insert(0, tops[0] + self._descent(piece, piece.lower))
        masses = [tops[0] - np.log(self.frequency)]
        for piece, top in zip(loss, tops[1:], strict=True):
            masses.append(top + piece.integrate(piece.upper, self.frequency, self.fill))
        total = reduce(np.logaddexp, masses)
        self._tops = [top - total for top in tops[1:]]
        self.atom, *self.shares = (np.exp(mass - total) for mass in masses)

    def _descent(self, piece: Piece, s: Number) -> Array:
        return self.fill * (piece.upper - s) - self.frequency * piece.drying_time(s)

    def loss_rate(self, s: Number) -> Array:
        """ρ(s), per day; zero outside the range of s."""
        rate = np.zeros(())
        for piece in self.loss:
            inside = (s > piece.lower) & (s <= piece.upper)
            rate = np.where(inside, piece.rate(np.clip(s, piece.lower, piece.upper)), rate)
        return rate

    def log_crossing_rate(self, s: Number) -> Array:
        result = np.full((), -np.inf)
        for piece, top in zip(self.loss, self._tops, strict=True):
            value = top + self._descent(piece, np.clip(s, piece.lower, piece.upper))
            result = np.where((s > piece.lower) & (s <= piece.upper), value, result)
        return result

    def crossing_rate(self, s: Number) -> Array:
        """How often in a day moisture falls through s, ρ(s)·p(s). The bottom is never crossed."""
        return np.exp(self.log_crossing_rate(s))

    def density(self, s: Number) -> Array:
        """p(s), without the atom."""
        rate = self.loss_rate(s)
        return self.crossing_rate(s) / np.where(rate > 0, rate, 1.0)

    def probability_below(self, s: Number) -> Array:
        """The share of the time at or below s."""
        below = np.where(s >= self.loss[0].lower, self.atom, 0.0)
        for piece, top in zip(self.loss, self._tops, strict=True):
            level = np.clip(s, piece.lower, piece.upper)
            below = below + np.exp(top + piece.integrate(level, self.frequency, self.fill))
        return np.minimum(below, 1.0)

    def within(self, index: int, s: Number) -> tuple[Array, Array]:
        """The share of the time in a straight piece and below s, and the mean s meanwhile."""
        piece = self.loss[index]
        if not isinstance(piece, Linear):
            raise TypeError("Only a straight piece has a mean in closed form.")
        level = np.clip(s, piece.lower, piece.upper)
        mass, mean = piece.moments(level, self.frequency, self.fill)
        return np.exp(self._tops[index] + mass), piece.lower + mean
