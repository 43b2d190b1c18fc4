"""What a solver returns: the shortfall's law with its error estimates, and mixtures of normals."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from scipy.optimize import brentq
from scipy.special import log_ndtr, ndtr

from invsim.core.arrays import Floats
from invsim.models.constrained_orders.system import Approximate
from invsim.probability.functions import normal_density

ROUNDING = 1e-15
_SMALLEST = 1e-300
_LOWEST_LOG = -650.0  # A level whose ratio to the mean has a lower logarithm counts as 0.


class ContinuousLaw(Protocol):
    """A continuous distribution, in standard units."""

    @property
    def positive(self) -> bool:
        """Whether it lies above 0."""

    @property
    def cumulants(self) -> Floats:
        """The first four cumulants."""

    def density(self, x: float) -> float: ...
    def tail(self, x: float, upper: bool) -> float:
        """P(X > x) or P(X <= x), each computed directly so that a small one keeps its digits."""


@dataclass(frozen=True)
class Components:
    """The desired order by degree (Wang, Disney and Ponte, Figure 4). Entry 0 is degree 1."""

    mean: Floats
    sd: Floats
    mass: Floats  # the probability of reaching this degree
    probability: Floats  # p_k of eq. 6: of reaching it, and of the order then being free


@dataclass(frozen=True)
class Shortfall:
    """The law of S - i at one lead time: `location` + `scale` X, where X has the law `fine`.

    `scale` is negative under a capacity. An error is the distance to the answer under `coarse`,
    plus the relative error `slack`.
    """

    fine: ContinuousLaw
    coarse: ContinuousLaw
    location: float
    scale: float
    slack: float

    @property
    def mean(self) -> Approximate:
        fine, coarse = self.fine.cumulants[0], self.coarse.cumulants[0]
        return self._level(float(fine), float(coarse), self._sd)

    @property
    def variance(self) -> Approximate:
        fine, coarse = float(self.fine.cumulants[1]), float(self.coarse.cumulants[1])
        error = abs(fine - coarse) + self.slack * fine
        return Approximate(self.scale**2 * fine, self.scale**2 * error)

    @property
    def skewness(self) -> float:
        return float(self.fine.cumulants[2]) / math.copysign(self._sd, self.scale) ** 3

    @property
    def kurtosis(self) -> float:
        """The fourth standardised moment, which is 3 for a normal."""
        return 3 + float(self.fine.cumulants[3]) / self._sd**4

    def density(self, x: Floats) -> Floats:
        values = [self.fine.density(self._standard(float(point))) for point in np.ravel(x)]
        return np.maximum(np.reshape(values, np.shape(x)), 0.0) / abs(self.scale)

    def probability(self, level: float) -> Approximate:
        """P(S - i <= level): the availability when S is `level`."""
        x, upper = self._standard(level), self.scale < 0
        fine, coarse = self.fine.tail(x, upper), self.coarse.tail(x, upper)
        return Approximate(min(max(fine, 0.0), 1.0), abs(fine - coarse) + self.slack)

    def quantile(self, probability: float) -> Approximate:
        """The S that gives this availability."""
        target = min(probability, 1 - probability)
        upper = (probability > 0.5) == (self.scale > 0)
        fine = _invert(self.fine, target, upper)
        coarse = fine if self.coarse is self.fine else _invert(self.coarse, target, upper)
        # Where the law is flat, as between the steps of a large minimum order, a small error in
        # the probability moves the level a long way.
        slope = max(self.fine.density(fine), _SMALLEST)
        level = self._level(fine, coarse, min(target / slope, self._sd / self.slack))
        return Approximate(level.value, max(level.error, abs(self.scale) * math.exp(_LOWEST_LOG)))

    @property
    def _sd(self) -> float:
        return math.sqrt(self.fine.cumulants[1])

    def _standard(self, level: float) -> float:
        return min(max((level - self.location) / self.scale, -1e100), 1e100)

    def _level(self, fine: float, coarse: float, sensitivity: float) -> Approximate:
        error = abs(fine - coarse) + self.slack * sensitivity + 10 * ROUNDING * abs(fine)
        return Approximate(
            self.location + self.scale * fine,
            abs(self.scale) * error + ROUNDING * abs(self.location),
        )


class Stationary(Protocol):
    """The steady state. The desired order is distributed as the shortfall at lead time 1."""

    @property
    def order_var(self) -> Approximate: ...
    @property
    def constrained(self) -> float:
        """P(o = C2), the atom of the order distribution."""

    def shortfall(self, lead_time: int) -> Shortfall: ...


def _invert(law: ContinuousLaw, target: float, upper: bool) -> float:
    """The point beyond which a tail holds `target`. A positive law is searched in logarithms."""
    mean, sd = float(law.cumulants[0]), math.sqrt(law.cumulants[1])
    start, step = (0.0, min(sd / mean, 1.0)) if law.positive else (mean, sd)

    def point(t: float) -> float:
        if not law.positive:
            return t
        return mean * math.exp(min(t, 100.0)) if t > _LOWEST_LOG else 0.0

    def excess(t: float) -> float:
        gap = math.log(max(law.tail(point(t), upper), _SMALLEST)) - math.log(max(target, 1e-299))
        return -gap if upper else gap

    direction = 1.0 if excess(start) < 0 else -1.0
    near = start
    for doubling in range(64):
        far = start + direction * step * 2.0**doubling
        if direction * excess(far) >= 0:
            return point(brentq(excess, near, far, xtol=ROUNDING, rtol=ROUNDING, disp=False))
        near = far
    return point(near)


def cumulants_of(weights: Floats, parts: Floats) -> Floats:
    """The first four cumulants of a mixture. Column j of `parts` holds those of its part j."""
    mean = weights @ parts[0]
    gap, k2, k3, k4 = parts[0] - mean, parts[1], parts[2], parts[3]
    second = weights @ (k2 + gap**2)
    third = weights @ (k3 + gap * (3 * k2 + gap**2))
    fourth = weights @ (k4 + 3 * k2**2 + gap * (4 * k3 + gap * (6 * k2 + gap**2)))
    return np.array([mean, second, third, fourth - 3 * second**2])


@dataclass(frozen=True)
class ExponentialTail:
    """A share `weight` of a mixture, spread as `edge` - Exponential(`rate`)."""

    weight: float = 0.0
    edge: float = 0.0
    rate: float = 1.0


@dataclass(frozen=True)
class NormalMixture:
    """A mixture of normals and an exponential tail, plus independent N(0, `noise`)."""

    weights: Floats
    means: Floats
    variances: Floats
    far: ExponentialTail
    noise: float = 0.0
    positive: bool = False

    @property
    def mean(self) -> float:
        far = self.far
        return float(self.weights @ self.means) + far.weight * (far.edge - 1 / far.rate)

    @cached_property
    def cumulants(self) -> Floats:
        parts = np.zeros((4, len(self.means) + 1))
        parts[:2, :-1] = self.means, self.variances
        length = 1 / self.far.rate
        parts[:, -1] = self.far.edge - length, length**2, -2 * length**3, 6 * length**4
        parts[1] += self.noise
        return cumulants_of(np.append(self.weights, self.far.weight), parts)

    @cached_property
    def _sds(self) -> Floats:
        return np.sqrt(self.variances + self.noise)

    def density(self, x: float) -> float:
        body = self.weights @ (normal_density((x - self.means) / self._sds) / self._sds)
        return float(body) + self.far.weight * self.far.rate * self._carried(x)

    def tail(self, x: float, upper: bool) -> float:
        sign = -1 if upper else 1
        body = self.weights @ ndtr(sign * (x - self.means) / self._sds)
        edge = ndtr(sign * (x - self.far.edge) / math.sqrt(self.noise))
        return float(body + self.far.weight * (edge + sign * self._carried(x)))

    def _carried(self, x: float) -> float:
        """The probability that edge + noise is above x, and the exponential carries it below."""
        sd = math.sqrt(self.noise)
        z, tilt = (x - self.far.edge) / sd, self.far.rate * sd
        return math.exp(tilt * (z + tilt / 2) + log_ndtr(-z - tilt))
