"""The gamma distribution with scale 1, at any shape, and its sum with a remainder."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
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


def gamma_cumulants(shape: float) -> Floats:
    return shape * np.array([1.0, 1.0, 2.0, 6.0])


def backlog_decay(shape: float, capacity: float) -> float:
    """The rate t > 0 with E[exp(t (G - capacity))] = 1, at which the backlog's tail decays."""
    ratio = capacity / shape
    # With t = 1 - exp(-v) the equation is ratio (1 - exp(-v)) = v.
    root = brentq(lambda v: -ratio * math.expm1(-v) / v - 1, 1e-300, 2 * ratio, xtol=1e-18)
    return -math.expm1(-root)


@dataclass(frozen=True)
class GammaSum:
    """Gamma(`shape`) plus a remainder: an atom at 0, and `masses` spread evenly between `edges`."""

    shape: float
    atom: float
    edges: Floats
    masses: Floats
    cumulants: Floats
    positive: bool = True

    def density(self, x: float) -> float:
        first, last = self._window(x)
        demand, widths, narrow = self._cells(x, first, last)
        averages = -np.diff(gamma_tail(self.shape, demand, upper=False)) / widths
        averages[narrow] = gamma_density(self.shape, (demand[1:] + widths / 2)[narrow])
        return float(self.atom * gamma_density(self.shape, x) + self.masses[first:last] @ averages)

    def tail(self, x: float, upper: bool) -> float:
        first, last = self._window(x)
        demand, widths, narrow = self._cells(x, first, last)
        sign = -1 if upper else 1
        # The integral of a tail is the outer loss, plus a straight line across the mean.
        inner = self.shape - demand[1:] if upper else demand[:-1] - self.shape
        loss = np.diff(outer_loss(self.shape, demand))
        averages = (np.clip(inner, 0.0, widths) - sign * loss) / widths
        averages[narrow] = gamma_tail(self.shape, (demand[1:] + widths / 2)[narrow], upper)
        certain = self.masses[last:] if upper else self.masses[:first]
        free = self.atom * gamma_tail(self.shape, x, upper)
        return float(free + certain.sum() + self.masses[first:last] @ averages)

    def _window(self, x: float) -> tuple[int, int]:
        """The cells from which demand could end on either side of x."""
        lowest, highest = gamma_span(self.shape, 60.0)
        first, last = np.searchsorted(self.edges, [x - highest, x - lowest])
        return max(int(first) - 1, 0), min(int(last), len(self.masses))

    def _cells(self, x: float, first: int, last: int) -> tuple[Floats, Floats, np.ndarray]:
        """Demand that takes each edge to x, cell widths, and cells too narrow to difference."""
        edges = self.edges[first : last + 1]
        demand, widths = x - edges, np.diff(edges)
        return demand, widths, widths < 1e-4 * np.minimum(demand[1:], math.sqrt(self.shape))


class TabulatedRemainder(ABC):
    """A remainder whose distribution is held on cells: fine ones, and coarse ones for the error.

    Each set is built when it is first needed, and then serves every lead time.
    """

    def cells(self, coarse: bool) -> tuple[Floats, Floats]:
        """The cells' edges and masses."""
        return self._coarse_cells if coarse else self._fine_cells

    @abstractmethod
    def _tabulate(self, coarse: bool) -> tuple[Floats, Floats]: ...

    @cached_property
    def _fine_cells(self) -> tuple[Floats, Floats]:
        return self._tabulate(coarse=False)

    @cached_property
    def _coarse_cells(self) -> tuple[Floats, Floats]:
        return self._tabulate(coarse=True)
