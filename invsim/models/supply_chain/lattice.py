"""Demand on evenly spaced values, in units of their spacing.

Whole-number demand is on its own values. Normal demand is its density at points a small part of an
sd apart, which gives the mean of any smooth function to rounding. Only the kink where stock runs
out leaves an error, and that falls as the square of the spacing.
"""

from abc import ABC, abstractmethod
from functools import cache
from math import ceil, floor
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from invsim.core.arrays import Floats
from invsim.probability.discrete import Discrete
from invsim.probability.functions import normal_density
from invsim.probability.sums import convolve, repeated, shortfall

REACH = 8.5  # sd. A normal has under 1e-17 beyond this.
_UNSEEN = 1e-15  # A mass under this share of the largest may be only the rounding of an FFT.


class Masses(NamedTuple):
    """These masses lie at `start`, `start` + 1 and so on."""

    start: float
    masses: Floats

    @property
    def values(self) -> Floats:
        return self.start + np.arange(len(self.masses), dtype=np.float64)

    def plus(self, other: "Masses") -> "Masses":
        masses = convolve(self.masses, other.masses)
        (seen,) = np.nonzero(masses >= _UNSEEN * masses.max())
        # Rounding keeps levels such as 2.1 and 2.9 adding up to a whole number.
        start = round(self.start + other.start + int(seen[0]), 9)
        return Masses(start, np.maximum(masses[seen[0] : seen[-1] + 1], 0.0))


class Lattice(ABC):
    """`step` is the spacing, in units of stock. Every other quantity counts steps."""

    step: float
    is_whole: bool

    @abstractmethod
    def demand_less(self, periods: int, level: float) -> Masses:
        """The demand of some periods, less a level."""

    @abstractmethod
    def unmet(self, stocks: Floats) -> Floats:
        """The mean by which one period's demand exceeds each stock."""


class WholeLattice(Lattice):
    step, is_whole = 1.0, True

    def __init__(self, law: Discrete) -> None:
        self._law, self._sum = law, cache(lambda periods: repeated(law, periods))

    def demand_less(self, periods: int, level: float) -> Masses:
        total = self._sum(periods)
        return Masses(total.first - level, total.probabilities)

    def unmet(self, stocks: Floats) -> Floats:
        below = np.floor(stocks).astype(np.int64)
        at_below, at_above = shortfall(self._law, below), shortfall(self._law, below + 1)
        return at_below + (stocks - below) * (at_above - at_below)


class NormalLattice(Lattice):
    is_whole = False

    def __init__(self, mean: float, sd: float, steps_an_sd: int) -> None:
        self.step = sd / steps_an_sd
        self._mean, self._sd = mean / self.step, steps_an_sd

    def demand_less(self, periods: int, level: float) -> Masses:
        """It is sampled at whole steps whatever the level, so that the kink at 0 is on one."""
        centre, sd = periods * self._mean - level, self._sd * periods**0.5
        if not periods:
            return Masses(centre, np.ones(1))
        start = floor(centre - REACH * sd)
        density = normal_density((start - centre + np.arange(ceil(2 * REACH * sd) + 2)) / sd)
        return Masses(start, density / density.sum())

    def unmet(self, stocks: Floats) -> Floats:
        z = (stocks - self._mean) / self._sd
        return self._sd * (normal_density(z) - z * ndtr(-z))
