"""The shortfall when there are too many patterns to list.

Patterns with one count of outstanding orders share a mean, and differ only in their variance V. The
count's probability, and the mean and variance of V given the count, are found exactly. Two normals
that match them then stand for all those patterns, so every mode keeps its place, mass and width.
"""

import numpy as np
from scipy.special import ndtr

from invsim.core.arrays import Floats
from invsim.models.order_crossover.mixture import root_near
from invsim.models.order_crossover.patterns import Patterns
from invsim.probability.functions import normal_density
from invsim.probability.outstanding import outstanding_counts

RARE = 1e-11  # A rarer count's moments are lost in rounding, so its whole mass counts as error.
_STEPS = np.geomspace(0.02, 25, 100)
_RATIOS = np.exp(np.concatenate([-_STEPS, _STEPS]))  # These are V over its mean.


def _weighted_moments(patterns: Patterns) -> tuple[Floats, Floats]:
    """E[V; count] and E[V^2; count], from their generating functions on the unit circle.

    Weighting by z^count leaves the orders independent, with complex chances.
    """
    b, among = patterns.chances, patterns.among
    size = (len(b) + 1) | 1  # It is odd, since a factor can vanish at z = -1.
    z = np.exp(-2j * np.pi * np.arange(size // 2 + 1) / size)[:, None]
    factors = 1 - b + b * z
    generating, chances = factors.prod(axis=1), b * z / factors
    x, spread, own = chances - b, chances * (1 - chances), np.diag(among)
    mean = patterns.variance(x) + spread @ own
    slopes = 2 * (x @ among - patterns.cross) + own * (1 - 2 * chances)
    pairs = 2 * spread @ (among - np.diag(own)) ** 2
    square = mean**2 + ((slopes**2 + pairs) * spread).sum(axis=1)
    first, second = (np.fft.irfft(generating * m, size)[: len(b) + 1] for m in (mean, square))
    return first, second


class MatchedMoments:
    """The approximate `mixture`, and bounds that hold for any law of V with the same moments."""

    def __init__(self, patterns: Patterns) -> None:
        weights = outstanding_counts(patterns.chances)
        counts = np.flatnonzero(weights > RARE)
        self._dropped = float(weights[weights <= RARE].sum())
        first, second = (m[counts] / weights[counts] for m in _weighted_moments(patterns))
        weights, first = weights[counts] / weights[counts].sum(), first.clip(1.0)
        self._dispersion = (second / first**2 - 1).clip(0.0)  # Var(V) / E[V]^2
        self._centres = patterns.mixture(weights, counts.astype(float), first)
        # The two-point Gauss rule of a gamma law, whose points are always positive.
        skew = np.sqrt(self._dispersion / (1 + self._dispersion))
        self.mixture = patterns.mixture(
            np.concatenate([weights * (1 + skew), weights * (1 - skew)]) / 2,
            np.tile(counts.astype(float), 2),
            np.concatenate([first / (1 + skew), first / (1 - skew)]),
        )

    def _bounds(self, x: float) -> tuple[float, float]:
        """The least and the most that P(shortfall <= x) can be.

        With f(V) the probability under one pattern, f(V) = tangent at E[V] + q(V) (V - E[V])^2. So
        E[f] - f(E[V]) lies between Var(V) times the least and the greatest q, taken over a grid.
        """
        centres = self._centres
        z = ((x - centres.means) / centres.sds)[:, None]
        slope = -z * normal_density(z) / 2
        q = (ndtr(z / np.sqrt(_RATIOS)) - ndtr(z) - slope * (_RATIOS - 1)) / (_RATIOS - 1) ** 2
        centre, scale = centres.probability(x), centres.weights * self._dispersion
        slack = self._dropped + 1e-13
        return centre + scale @ q.min(axis=1) - slack, centre + scale @ q.max(axis=1) + slack

    def probability_error(self, x: float) -> float:
        estimate = self.mixture.probability(x)
        return float(max(abs(min(max(bound, 0), 1) - estimate) for bound in self._bounds(x)))

    def quantile_error(self, probability: float, estimate: float) -> float:
        step = float(self._centres.weights @ self._centres.sds)
        highest = root_near(lambda x: self._bounds(x)[0] - probability, estimate, step)
        lowest = root_near(lambda x: self._bounds(x)[1] - probability, estimate, step)
        return max(abs(highest - estimate), abs(estimate - lowest))
