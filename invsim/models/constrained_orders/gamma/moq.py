"""The remainder under a minimum order and gamma demand with scale 1.

Demand is positive, so term k of eq. 5 of Wang, Disney and Ponte is the sum G_k of k demands, cut
off at the minimum order q. The remainder's distribution function is U(x) / U(q), where
U(x) = sum over k >= 0 of P(G_k <= x) is the renewal function.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from invsim.core.arrays import Floats
from invsim.models.constrained_orders.gamma.law import GammaSum, Remainder, gamma_density
from invsim.probability.functions import gamma_tail

_TOLERANCE = 2e-7  # Straight pieces stand in for the distribution function, to within this.
# A cell is cut unevenly, since even cuts could fall in step with U's stairs and miss them.
_CUTS = np.array([0.0, 0.3183, 0.7071, 1.0])


@dataclass(frozen=True)
class MoqRemainder(Remainder):
    moq: float

    @cached_property
    def shapes(self) -> Floats:
        """The shapes of G_1, G_2, ..., as far as they can lie below q."""
        reach = self.moq + _spread(self.moq)
        return self.shape * np.arange(1.0, reach / self.shape + 2)

    @cached_property
    def periods_held(self) -> float:
        """The mean number of constrained periods between two free orders."""
        return float(gamma_tail(self.shapes, self.moq, upper=False).sum())

    @property
    def constrained(self) -> float:
        return self.periods_held / (1 + self.periods_held)

    @property
    def atom(self) -> float:
        return 1 / (1 + self.periods_held)

    @cached_property
    def cumulants(self) -> Floats:
        """The first four, by E[G^j; G <= q] = a (a + 1) ... (a + j - 1) P(Gamma(a + j) <= q)."""
        rising, moments = np.ones_like(self.shapes), []
        for j in range(4):
            rising = rising * (self.shapes + j)
            moments.append(rising @ gamma_tail(self.shapes + j + 1, self.moq, upper=False))
        m1, m2, m3, m4 = np.array(moments) / (1 + self.periods_held)
        variance = m2 - m1**2
        fourth = m4 - 4 * m3 * m1 + 6 * m2 * m1**2 - 3 * m1**4
        return np.array([m1, variance, m3 - 3 * m2 * m1 + 2 * m1**3, fourth - 3 * variance**2])

    def plus_demand(self, lead_time: int, coarse: bool) -> GammaSum:
        return _MoqShortfall(lead_time * self.shape, self, coarse)

    def _tabulate(self, coarse: bool) -> tuple[Floats, Floats]:
        """Edges and masses of cells, split until U is straight across each."""
        tolerance = 30 * _TOLERANCE if coarse else _TOLERANCE
        tolerance *= (1 + self.periods_held) * max(0.3 / self.shape, 1.0)
        narrowest = 1e-12 * self.moq
        x = np.array([[0.0, self.moq]])
        u = np.array([[0.0, self.periods_held]])
        edges, values = [x[0]], [u[0]]
        while len(x):
            x = x[:, :1] + np.diff(x) * _CUTS
            line = u[:, :1] + np.diff(u) * _CUTS
            u = line.copy()
            u[:, 1:3] = self._renewals(x[:, 1:3].ravel()).reshape(-1, 2)
            edges.append(x[:, 1:3].ravel())
            values.append(u[:, 1:3].ravel())
            bent = (np.abs(u - line).max(axis=1) > 5 * tolerance) & (x[:, 3] - x[:, 0] > narrowest)
            x, u = (np.stack([a[bent, :3].ravel(), a[bent, 1:].ravel()], axis=1) for a in (x, u))
        points, order = np.unique(np.concatenate(edges), return_index=True)
        return points, np.diff(np.concatenate(values)[order]) / (1 + self.periods_held)

    def _renewals(self, x: Floats) -> Floats:
        """U(x) - 1. Once its ripples have died it is a straight line."""
        total = (x + 0.5) / self.shape - 0.5
        rippling = x * 2 * math.sin(math.pi / max(self.shape, 4.0)) ** 2 < 30
        if rippling.any():
            x = x[rippling]
            spread = _spread(float(x.max()))
            certain = np.floor(np.maximum(x - spread, 0.0) / self.shape)
            count = math.ceil((min(x.max(), spread) + spread) / self.shape) + 1
            total[rippling] = certain + sum(
                gamma_tail((certain + k) * self.shape, x, upper=False) for k in range(1, count + 1)
            )
        return total


def _spread(x: float) -> float:
    """A gamma whose shape is further than this from x lies wholly on one side of x."""
    return 9 * math.sqrt(x) + 15


@dataclass(frozen=True)
class _MoqShortfall(GammaSum):
    """The shortfall of eq. 14, whose terms are plain gammas up to q, where no cut-off acts."""

    remainder: MoqRemainder

    def density(self, x: float) -> float:
        if x > self.remainder.moq:
            return super().density(x)
        return float(gamma_density(self._shapes, x).sum()) / (1 + self.remainder.periods_held)

    def tail(self, x: float, upper: bool) -> float:
        if x > self.remainder.moq:
            return super().tail(x, upper)
        terms = gamma_tail(self._shapes, x, upper=False)
        lower = float(terms.sum()) / (1 + self.remainder.periods_held)
        return 1 - lower if upper else lower

    @cached_property
    def _shapes(self) -> Floats:
        return self.shape + np.append(0.0, self.remainder.shapes)
