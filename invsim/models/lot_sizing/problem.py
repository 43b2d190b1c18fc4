"""A lot-sizing problem, and the range of inventory levels that its solution needs."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import ceil, inf

import numpy as np
from scipy import fft

from invsim.core import limits
from invsim.core.arrays import Floats
from invsim.core.errors import InputError
from invsim.core.text import count
from invsim.probability.discrete import Discrete

_DIRECT_WORK = 300_000  # Up to this many multiplications, a direct sum beats the FFT.
_LOG_NEGLIGIBLE = 36.0

Pairs = Sequence[tuple[int, int]]  # a period's (s_k, S_k), in rising order


def check_grid(levels: float, periods: int, key: str) -> None:
    if levels > limits.INVENTORY_LEVELS or levels * periods > limits.INVENTORY_STATES:
        raise InputError(
            f"{key}: this problem needs about {ceil(levels):,} inventory levels a period, for "
            f"{count(periods, 'period')}. The limits are {limits.INVENTORY_LEVELS:,} levels and "
            f"{limits.INVENTORY_STATES:,} in all. Count in larger units, or shorten the horizon.",
            key,
        )


@dataclass(frozen=True)
class LotSizingCosts:
    """The paper's costs K, v, h and p, and the discount factor."""

    fixed: float
    unit: float
    holding: float
    shortage: float
    discount: float

    @property
    def smallest(self) -> float:
        """The smallest of the four costs that is not 0. A total far below it counts as 0."""
        rates = (self.fixed, self.unit, self.holding, self.shortage)
        return min((rate for rate in rates if rate), default=inf)

    def annuity(self, periods: int) -> float:
        """What a cost of 1 in each of some periods is worth in the first."""
        if self.discount == 1:
            return float(periods)
        return float(-np.expm1(periods * np.log(self.discount)) / (1 - self.discount))

    def backlog_slopes(self, periods: int) -> list[float]:
        """How fast each period's G falls at a deep backlog with no capacity, or 0 if it does not.

        A unit of backlog costs the next period v if that period orders, and else what it costs
        there.
        """
        slopes, later = [], 0.0
        for _ in range(periods):
            waiting = self.shortage + self.discount * later
            slopes.append(waiting - self.unit if waiting > self.unit * (1 + 1e-12) else 0.0)
            later = min(waiting, self.unit)
        return slopes[::-1]

    def usual_top(self, peak: float, mean: float) -> float:
        """A first guess at a level above any that is ordered up to: a peak and some lots."""
        lot = (2 * self.fixed * mean / self.holding) ** 0.5 if self.holding else inf
        return peak + 2 * lot + 2


@dataclass(frozen=True, eq=False)
class PeriodDemand:
    """One period's demand, with what averaging over it needs."""

    law: Discrete
    _spectra: dict[int, Floats] = field(default_factory=dict)

    @cached_property
    def peak(self) -> int:
        return self.law.quantile(0.99)

    def average(self, values: Floats) -> Floats:
        """E[f(y - d)], from f on a range of levels, for each y at which that range suffices."""
        from invsim.models.lot_sizing.kernels import convolve

        weights = self.law.probabilities
        count = len(values) - len(weights) + 1
        if count * len(weights) <= _DIRECT_WORK or len(weights) < 64:
            return convolve(values, weights)
        # Rounding the length up leaves few different sizes, so that their spectra can be reused.
        step = 1 << max(len(values).bit_length() - 3, 0)
        size = fft.next_fast_len(-(-len(values) // step) * step, real=True)
        spectrum = self._spectra.get(size)
        if spectrum is None:
            spectrum = fft.rfft(weights, size)
            if size <= 1 << 15:
                self._spectra[size] = spectrum
        return fft.irfft(fft.rfft(values, size) * spectrum, size)[len(weights) - 1 : len(values)]


@dataclass(frozen=True, eq=False)
class DemandHorizon:
    """The demands, in the order of time. Problems that differ only in their costs share one."""

    periods: Sequence[PeriodDemand]
    _depths: dict[int, list[int]] = field(default_factory=dict)

    @cached_property
    def largest_total(self) -> int:
        """The largest total demand. No optimal order goes beyond it."""
        return sum(period.law.last for period in self.periods)

    @cached_property
    def peak(self) -> int:
        return max(period.peak for period in self.periods)

    @cached_property
    def mean(self) -> float:
        return sum(period.law.mean for period in self.periods) / len(self.periods)

    def depths(self, capacity: int) -> list[int]:
        """How far below -capacity each period can start, but for a chance of 1e-16.

        From there down every order is the full capacity B, so the depth W obeys
        W' <= d + max(0, W - B). Chernoff's bound follows from its moment generating function.
        """
        if capacity not in self._depths:
            theta, cumulants = self._cumulants
            log_mgf, depths = np.full_like(theta, -inf), [0]
            for period in self.periods[:-1]:
                log_mgf = cumulants[period] + np.logaddexp(0, log_mgf - theta * capacity)
                depths.append(ceil(((log_mgf + _LOG_NEGLIGIBLE) / theta).min()))
            self._depths[capacity] = depths
        return self._depths[capacity]

    @cached_property
    def _cumulants(self) -> tuple[Floats, dict[PeriodDemand, Floats]]:
        theta = 2.0 ** np.arange(-2, 10) / max(1, *(period.law.last for period in self.periods))
        cumulants = {}
        for period in dict.fromkeys(self.periods):
            law = period.law
            cumulants[period] = np.log([np.exp(t * law.values) @ law.probabilities for t in theta])
        return theta, cumulants


@dataclass(frozen=True)
class LotSizingProblem:
    horizon: DemandHorizon
    costs: LotSizingCosts
    capacity: int | None
    opening: int
