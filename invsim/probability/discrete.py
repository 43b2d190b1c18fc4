"""Laws on whole numbers, as tables of probabilities."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from invsim.core import limits
from invsim.core.arrays import Floats, Ints
from invsim.core.errors import InputError
from invsim.probability.functions import LARGE_SHAPE, gamma_tail

TAIL = 1e-16  # left out at each end of a table: less than a uniform draw can resolve
_GUIDE = 4096
Cdf = Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class Discrete:
    """P(X = first + k) = probabilities[k]."""

    first: int
    probabilities: Floats

    @classmethod
    def of(cls, shares: int | Mapping[int, float]) -> "Discrete":
        """The law of a constant, or of {value: probability}."""
        if not isinstance(shares, Mapping):
            return cls(shares, np.ones(1))
        first = int(min(shares))
        probabilities = np.zeros(max(shares) - first + 1)
        probabilities[np.array(list(shares)) - first] = list(shares.values())
        return cls.of_masses(first, probabilities)

    @classmethod
    def of_masses(cls, first: int, masses: Floats) -> "Discrete":
        return cls(first, masses / masses.sum())

    @property
    def last(self) -> int:
        return self.first + len(self.probabilities) - 1

    @property
    def varies(self) -> bool:
        return len(self.probabilities) > 1

    @cached_property
    def values(self) -> Ints:
        return np.arange(self.first, self.last + 1)

    @cached_property
    def mean(self) -> float:
        return float(self.values @ self.probabilities)

    @cached_property
    def variance(self) -> float:
        return float((self.values - self.mean) ** 2 @ self.probabilities)

    @cached_property
    def cdf(self) -> Floats:
        totals = np.cumsum(self.probabilities)
        return totals / totals[-1]

    def beyond(self, count: int) -> Floats:
        """P(X > k) for k = 0, ..., count - 1."""
        at_least = np.append(np.cumsum(self.probabilities[::-1])[::-1], 0.0)
        at_least[0] = 1.0
        return at_least[np.clip(np.arange(1, count + 1) - self.first, 0, len(at_least) - 1)]

    def quantile(self, probability: float) -> int:
        """The smallest x with P(X <= x) >= probability."""
        return self.first + int(np.searchsorted(self.cdf, probability))

    @property
    def median(self) -> int:
        """The smallest x whose cdf exceeds 1/2."""
        return self.first + int(np.searchsorted(self.cdf, 0.5, side="right"))

    def draw(self, uniforms: Floats) -> Ints:
        """By inverse cdf, which shares random numbers between laws and between numpy versions."""
        found = self._guide[(uniforms * _GUIDE).astype(np.intp)]
        unsure = np.flatnonzero(found < 0)
        found[unsure] = self.first + np.searchsorted(self.cdf, uniforms[unsure], side="right")
        return found

    @cached_property
    def _guide(self) -> Ints:
        """The value that each of many equal slices of the uniforms gives, or -1 if not just one."""
        at_edges = np.searchsorted(self.cdf, np.arange(_GUIDE + 1) / _GUIDE, side="right")
        return np.where(np.diff(at_edges) == 0, self.first + at_edges[:-1], -1)


def first_where(holds: Callable[[int], bool]) -> int:
    """The least whole number, from 0 up, where a condition that never turns false again holds."""
    low, high = -1, 1
    while not holds(high):
        low, high = high, 2 * high
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


@dataclass(frozen=True)
class Counts:
    """A law on 0, 1, 2, ..., given by P(X <= k) and P(X > k), which keep digits in each tail."""

    mean: float
    variance: float
    cdf: Cdf
    survival: Cdf

    def span(self, tail: float = TAIL) -> tuple[int, int]:
        """The values between which all but `tail` at each end lies."""
        first = first_where(lambda k: bool(self.cdf(np.array(float(k))) > tail))
        last = first_where(lambda k: bool(self.survival(np.array(float(k))) <= tail))
        return first, last

    def check_size(self, key: str) -> None:
        first, last = self.span()
        if last - first >= limits.DEMAND_VALUES:
            raise InputError(
                f"{key}: demand would take {last - first + 1:,} different values, and the limit is "
                f"{limits.DEMAND_VALUES:,}. Count in larger units.",
                key,
            )

    def masses(self, first: int, last: int) -> Floats:
        """P(X = k) for k = first, ..., last."""
        values = np.arange(first, last + 1, dtype=float)
        before = np.array(first - 1.0)
        cdf = self.cdf(values)
        rising = np.diff(cdf, prepend=self.cdf(before) if first else 0.0)
        falling = -np.diff(self.survival(values), prepend=self.survival(before) if first else 1.0)
        return np.maximum(np.where(cdf < 0.5, rising, falling), 0.0)

    def tabulate(self, tail: float = TAIL) -> Discrete:
        first, last = self.span(tail)
        return Discrete.of_masses(first, self.masses(first, last))


def poisson(mean: float) -> Counts:
    if mean > LARGE_SHAPE:
        return Counts(
            mean,
            mean,
            lambda k: gamma_tail(k + 1, mean, upper=True),
            lambda k: gamma_tail(k + 1, mean, upper=False),
        )
    return Counts(mean, mean, lambda k: special.pdtr(k, mean), lambda k: special.pdtrc(k, mean))


def negative_binomial(mean: float, variance: float) -> Counts:
    """Needs variance > mean."""
    size, failure = mean**2 / (variance - mean), (variance - mean) / variance
    return Counts(
        mean,
        variance,
        lambda k: special.betainc(size, k + 1, mean / variance),
        lambda k: special.betainc(k + 1, size, failure),
    )


def geometric(mean: float) -> Counts:
    """On 0, 1, 2, ...."""
    decay = np.log1p(1 / mean)
    return Counts(
        mean,
        mean * (1 + mean),
        lambda k: -np.expm1(-(k + 1) * decay),
        lambda k: np.exp(-(k + 1) * decay),
    )
