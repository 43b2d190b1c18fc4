"""A mixture of normals, which is the law of the shortfall: safety stock less inventory."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import log_ndtr, ndtr, ndtri

from invsim.core.arrays import Floats
from invsim.probability.densities import grid
from invsim.probability.functions import normal_density

MOST_EVEN_POINTS = 2_000
REACH = 6  # A density covers this many sds on each side of a mode.


def root_near(rising: Callable[[float], float], start: float, step: float) -> float:
    """Where a function passes through 0, searching outward from `start`."""
    below = above = step
    while rising(start - below) > 0:
        below *= 4
    while rising(start + above) < 0:
        above *= 4
    return float(brentq(rising, start - below, start + above, xtol=1e-13 * step, maxiter=1_000))


@dataclass(frozen=True, eq=False)
class Mixture:
    """Normals with these probabilities, means and sds (Section III-C)."""

    weights: Floats
    means: Floats
    sds: Floats

    def probability(self, x: float) -> float:
        """P(X <= x)."""
        return min(float(self.weights @ ndtr((x - self.means) / self.sds)), 1.0)

    def quantile(self, probability: float) -> float:
        if probability > 0.5:
            return -Mixture(self.weights, -self.means, self.sds).quantile(1 - probability)

        def excess(x: float) -> float:
            """P(X <= x) less the target, scaled. Summing tails apart keeps digits between modes."""
            z = (x - self.means) / self.sds
            passed = z > 0
            whole = float(self.weights @ passed) - probability
            tails = np.where(passed, -self.weights, self.weights)
            if whole == 0 or probability < 1e-290:  # Only tails count, and may underflow.
                logs = log_ndtr(-np.abs(z))
                top = max(logs.max(), np.log(abs(whole)) if whole else -np.inf)
                rest = np.sign(whole) * np.exp(np.log(abs(whole)) - top) if whole else 0.0
                return float(rest + tails @ np.exp(logs - top))
            return (whole + float(tails @ ndtr(-np.abs(z)))) / probability

        start = float(self.weights @ (self.means + ndtri(probability) * self.sds))
        return root_near(excess, start, float(self.weights @ self.sds))

    def curve(self, shift: float = 0.0) -> tuple[Floats, Floats]:
        """The density of `shift` + X, on points that resolve each mode."""
        seen = self.weights > 1e-9 / len(self.weights)
        weights, means, sds = self.weights[seen], shift + self.means[seen], self.sds[seen]
        modes = [(mean, sds[means == mean], weights[means == mean]) for mean in np.unique(means)]
        low, high = (means - REACH * sds).min(), (means + REACH * sds).max()
        wanted = 4 * (high - low) / sds.min()
        if wanted <= MOST_EVEN_POINTS:
            x = grid(low, high, max(200, 100 * int(wanted / 100 + 1)))
        else:
            reaches = [(m, REACH * sd) for m, own, _ in modes for sd in (own.min(), own.max())]
            x = np.unique(np.concatenate([grid(m - r, m + r, 40) for m, r in reaches]))
        heights = np.zeros_like(x)
        for mean, own, shares in modes:
            near = np.flatnonzero(np.abs(x - mean) < 2 * REACH * own.max())
            for points in np.array_split(near, 1 + len(near) * len(own) // 1_000_000):
                z = (x[points, None] - mean) / own
                heights[points] += normal_density(z) @ (shares / own)
        return x, heights
