"""The gamma distribution with scale 1, at any shape, and its sum with a remainder."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy.optimize import brentq

from invsim.core.arrays import Floats
from invsim.probability.functions import gamma_tail, weighted_density


def gamma_density(shape: Floats | float, x: Floats | float) -> Floats:
    return weighted_density(shape, x) / np.maximum(x, 1e-300)


def outer_loss(shape: float, x: Floats) -> Floats:
    """E[(G - x)+] above the mean and E[(x - G)+] below it: the smaller of the two."""
    above = x > shape
    tail = np.empty_like(x)
    tail[above] = gamma_tail(shape, x[above], upper=True)
    tail[~above] = gamma_tail(shape, x[~above], upper=False)
    return weighted_density(shape, x) - np.abs(x - shape) * tail


def gamma_span(shape: float, exponent: float) -> tuple[float, float]:
    """An interval with less than exp(-`exponent`) of the probability on either side of it."""
    spread = math.sqrt(2 * exponent * shape)
    return max(shape - spread, 0.0), shape + spread + exponent


def backlog_decay(shape: float, capacity: float) -> float:
    """The rate t > 0 with E[exp(t (G - capacity))] = 1, at which the backlog's tail decays."""
    ratio = capacity / shape
    # With t = 1 - exp(-v) the equation is ratio (1 - exp(-v)) = v.
    root = brentq(lambda v: -ratio * math.expm1(-v) / v - 1, 1e-300, 2 * ratio, xtol=1e-18)
    return -math.expm1(-root)


@dataclass(frozen=True)
class Remainder:
    """The remainder under demand of this `shape`. This class has no constraint, so it is 0.

    A remainder has an atom at 0, and its other mass is spread evenly over cells. There are fine
    cells for the results, and coarse ones for their errors.
    """

    shape: float
    _cells: dict[bool, tuple[Floats, Floats]] = field(default_factory=dict, init=False)

    @property
    def constrained(self) -> float:
        return 0.0

    @property
    def atom(self) -> float:
        return 1 - self.constrained

    @cached_property
    def cumulants(self) -> Floats:
        return np.zeros(4)

    def cells(self, coarse: bool) -> tuple[Floats, Floats]:
        """The cells' edges and masses. They are built on first use, and serve every lead time."""
        if coarse not in self._cells:
            self._cells[coarse] = self._tabulate(coarse)
        return self._cells[coarse]

    def _tabulate(self, coarse: bool) -> tuple[Floats, Floats]:
        return np.zeros(1), np.zeros(0)

    def plus_demand(self, lead_time: int, coarse: bool) -> "GammaSum":
        """The law of the shortfall: eq. 14 of Wang, Disney and Ponte."""
        return GammaSum(lead_time * self.shape, self, coarse)


@dataclass(frozen=True)
class GammaSum:
    """Gamma(`shape`) plus a remainder. Its moments are had without building the cells."""

    shape: float
    remainder: Remainder
    coarse: bool
    positive = True

    @property
    def cumulants(self) -> Floats:
        return self.remainder.cumulants + self.shape * np.array([1.0, 1.0, 2.0, 6.0])

    def density(self, x: float) -> float:
        _, masses, _, demand, widths, narrow = self._cells_near(x)
        averages = -np.diff(gamma_tail(self.shape, demand, upper=False)) / widths
        averages[narrow] = gamma_density(self.shape, (demand[1:] + widths / 2)[narrow])
        return float(self.remainder.atom * gamma_density(self.shape, x) + masses @ averages)

    def tail(self, x: float, upper: bool) -> float:
        below, masses, above, demand, widths, narrow = self._cells_near(x)
        sign = -1 if upper else 1
        # The integral of a tail is the outer loss, plus a straight line across the mean.
        inner = self.shape - demand[1:] if upper else demand[:-1] - self.shape
        loss = np.diff(outer_loss(self.shape, demand))
        averages = (np.clip(inner, 0.0, widths) - sign * loss) / widths
        averages[narrow] = gamma_tail(self.shape, (demand[1:] + widths / 2)[narrow], upper)
        free = self.remainder.atom * gamma_tail(self.shape, x, upper)
        return float(free + (above if upper else below).sum() + masses @ averages)

    def _cells_near(self, x: float) -> tuple[Floats, Floats, Floats, Floats, Floats, np.ndarray]:
        """The masses of the cells below, within and above the reach of demand from x.

        For those within, it also gives the demand that takes each edge to x, their widths, and
        which are too narrow to difference.
        """
        edges, masses = self.remainder.cells(self.coarse)
        lowest, highest = gamma_span(self.shape, 60.0)
        start, end = np.searchsorted(edges, [x - highest, x - lowest])
        first, last = max(int(start) - 1, 0), min(int(end), len(masses))
        demand, widths = x - edges[first : last + 1], np.diff(edges[first : last + 1])
        narrow = widths < 1e-4 * np.minimum(demand[1:], math.sqrt(self.shape))
        return masses[:first], masses[first:last], masses[last:], demand, widths, narrow
