"""The patterns of outstanding orders (Section III-C). Under each, the shortfall is normal."""

from dataclasses import dataclass

import numpy as np

from invsim.core.arrays import Floats
from invsim.models.order_crossover.mixture import Mixture
from invsim.models.order_crossover.system import CrossoverSystem
from invsim.probability.outstanding import outstanding_counts

# Each order that may or may not have arrived doubles the patterns, so past this many of them the
# distribution is matched by its moments instead.
MOST_LISTED = 16


@dataclass(frozen=True, eq=False)
class Patterns:
    """The orders that may be outstanding: number k is, with probability `chances[k]` (eq. 15).

    With x the pattern less `chances`, the shortfall has mean `mean` sum(x), and variance
    `noise_sd`^2 (`smooth` - 2 `cross`.x + x' `among` x). The latest shock alone gives `noise_sd`^2.
    """

    mean: float
    noise_sd: float
    chances: Floats
    smooth: float
    cross: Floats
    among: Floats

    @classmethod
    def of(cls, system: CrossoverSystem, gain: float) -> "Patterns":
        smooth, cross, among = system.covariances(gain)
        sure, demand = system.lead_time.first - 1, system.demand
        chances = system.outstanding[1 + sure : -1]
        return cls(demand.mean, demand.noise_sd, chances, smooth, cross[sure:], among[sure:, sure:])

    def variance(self, x: Floats) -> Floats:
        """The shortfall's variance, in units of the noise's, for each row of x."""
        return self.smooth + ((x @ self.among - 2 * self.cross) * x).sum(axis=1)

    def mixture(self, weights: Floats, counts: Floats, variances: Floats) -> Mixture:
        kept = weights > 0
        means = self.mean * (counts[kept] - self.chances.sum())
        return Mixture(weights[kept], means, self.noise_sd * np.sqrt(variances[kept].clip(1.0)))

    def listed(self) -> Mixture:
        """A normal for every pattern."""
        size = len(self.chances)
        late = (np.arange(2**size)[:, None] >> np.arange(size)) & 1
        weights = np.where(late, self.chances, 1 - self.chances).prod(axis=1)
        return self.mixture(weights, late.sum(axis=1), self.variance(late - self.chances))

    def collapsed(self, shortest: int) -> Mixture:
        """A normal for every count, which is all that matters under i.i.d. demand and gain 1."""
        counts = np.arange(len(self.chances) + 1.0)
        return self.mixture(outstanding_counts(self.chances), counts, shortest + counts)
