"""The two i.i.d. demand distributions, with what convolution and censoring ask of them."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from invsim.core.arrays import Floats
from invsim.models.constrained_orders.gamma.law import Remainder, backlog_decay, gamma_span
from invsim.models.constrained_orders.mixture import (
    ExponentialTail,
    NormalMixture,
    Shortfall,
    cumulants_of,
)
from invsim.models.constrained_orders.system import OrderRule
from invsim.probability.functions import gamma_tail, normal_density, weighted_density

_EXPONENT = 36.0  # A probability under exp(-36) is lost in rounding.


@dataclass(frozen=True)
class Normal:
    """Normal demand, which may be negative."""

    mean: float
    sd: float

    def tail(self, x: Floats | float, upper: bool) -> Floats:
        return ndtr((self.mean - x if upper else x - self.mean) / self.sd)

    def upper_moments(self, x: float) -> tuple[float, float]:
        """E[z; d > x] and E[z^2 - 1; d > x], where z is demand standardised."""
        z = (x - self.mean) / self.sd
        density = float(normal_density(np.clip(np.asarray(z), -50, 50)))
        return density, z * density

    def span(self, count: int) -> tuple[float, float]:
        """The range of the sum of `count` demands."""
        spread = self.sd * math.sqrt(2 * _EXPONENT * count)
        return count * self.mean - spread, count * self.mean + spread

    def depth(self, rule: OrderRule) -> float:
        """How far the remainder strays from 0, on the side away from A."""
        return _EXPONENT * self.sd / (2 * rule.drift(self.mean, self.sd))

    def shortfall(self, lead_time: int, points: Floats, masses: Floats, slack: float) -> Shortfall:
        """Lead-time demand plus a remainder with `masses` at `points`, and the rest at 0."""
        weights, means = np.append(masses, 1 - masses.sum()), np.append(points, 0.0) / self.sd
        law = NormalMixture(weights, means, np.zeros_like(means), ExponentialTail(), lead_time)
        return Shortfall(law, law, lead_time * self.mean, self.sd, slack)


@dataclass(frozen=True)
class Gamma:
    """Gamma demand, with the same methods as `Normal`."""

    shape: float
    scale: float

    @property
    def mean(self) -> float:
        return self.shape * self.scale

    @property
    def sd(self) -> float:
        return math.sqrt(self.shape) * self.scale

    def tail(self, x: Floats | float, upper: bool) -> Floats:
        return gamma_tail(self.shape, x / self.scale, upper)

    def upper_moments(self, x: float) -> tuple[float, float]:
        level = x / self.scale
        weighted = float(weighted_density(self.shape, level))
        return weighted / math.sqrt(self.shape), weighted * (level - self.shape + 1) / self.shape

    def span(self, count: int) -> tuple[float, float]:
        lowest, highest = gamma_span(count * self.shape, _EXPONENT)
        return self.scale * lowest, self.scale * highest

    def depth(self, rule: OrderRule) -> float:
        if rule.side > 0:
            return 0.0
        return _EXPONENT * self.scale / backlog_decay(self.shape, rule.fallback / self.scale)

    def shortfall(self, lead_time: int, points: Floats, masses: Floats, slack: float) -> Shortfall:
        remainder = _GridRemainder(self.shape, points / self.scale, masses)
        law = remainder.plus_demand(lead_time, coarse=False)
        return Shortfall(law, law, 0.0, self.scale, slack)


@dataclass(frozen=True)
class _GridRemainder(Remainder):
    """A remainder with `masses` at evenly spaced `points`, and the rest at 0."""

    points: Floats
    masses: Floats

    @cached_property
    def constrained(self) -> float:
        return float(self.masses.sum())

    @cached_property
    def cumulants(self) -> Floats:
        parts = np.zeros((4, len(self.points) + 1))
        parts[0, :-1] = self.points
        return cumulants_of(np.append(self.masses, self.atom), parts)

    def _tabulate(self, coarse: bool) -> tuple[Floats, Floats]:
        half = (self.points[1] - self.points[0]) / 2
        return np.append(np.maximum(self.points - half, 0.0), self.points[-1] + half), self.masses


Independent = Normal | Gamma
