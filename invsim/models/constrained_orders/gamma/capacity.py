"""The remainder under a capacity c and gamma demand with scale 1.

The remainder follows Lindley's recursion, r' = max(r + d - c, 0). With S_n the sum of n values of
d - c, Spitzer's identity gives its j-th cumulant as the sum of E[(S_n+)^j] / n, and -log P(r = 0)
as the sum of P(S_n > 0) / n. Its distribution comes from the same identity, by FFT on a lattice.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft

from invsim.core.arrays import Floats
from invsim.models.constrained_orders.gamma.law import (
    Remainder,
    backlog_decay,
    gamma_span,
    outer_loss,
)
from invsim.probability.functions import gamma_tail, gauss_legendre, weighted_density

_MOST_POINTS = 2**21  # Past this the lattice gets coarser, and the error estimate larger.
_SUMMED = 2000  # This many terms of Spitzer's series are added one by one.


@dataclass(frozen=True)
class CapacityRemainder(Remainder):
    capacity: float

    @property
    def constrained(self) -> float:
        return -math.expm1(-self._series[0])

    @cached_property
    def cumulants(self) -> Floats:
        return self._series[1:]

    @cached_property
    def _series(self) -> Floats:
        """Spitzer's five sums. Their terms are smooth in n, so the far ones are integrated."""
        excess = (self.capacity - self.shape) / self.shape
        last = 2 + 60 / (self.shape * (excess - math.log1p(excess)))  # by Chernoff's bound
        if last <= _SUMMED + 1:
            return self._terms(np.arange(1.0, last)).sum(axis=1)
        near = self._terms(np.arange(1.0, _SUMMED + 2))
        nodes, weights = gauss_legendre(100)
        log_span = math.log(last / (_SUMMED + 0.5))
        n = (_SUMMED + 0.5) * np.exp(log_span * nodes)
        far = self._terms(n) @ (log_span * weights * n)
        return near[:, :-1].sum(axis=1) + far + (near[:, -1] - near[:, -2]) / 24

    def _terms(self, n: Floats) -> Floats:
        """Row j is E[(S_n+)^j] / n. The recurrence is integration by parts."""
        shape, level = n * self.shape, n * self.capacity
        rows = [gamma_tail(shape, level, upper=True)]
        rows.append((shape - level) * rows[0] + weighted_density(shape, level))
        for j in (1, 2, 3):
            rows.append((shape - level + j) * rows[j] + j * level * rows[j - 1])
        return np.array(rows) / n

    def _tabulate(self, coarse: bool) -> tuple[Floats, Floats]:
        """Edges and masses of cells about the lattice points, less the atom at 0."""
        sd, decay = math.sqrt(self.shape), backlog_decay(self.shape, self.capacity)
        length = 90 / decay + 10 * sd
        step = (2 if coarse else 1) * max(min(sd, self.capacity) / 128, length / _MOST_POINTS)
        size = next_fast_len(math.ceil(length / step), real=True)
        index, masses = self._lattice(step)

        # Tilting by half the decay rate keeps the transform away from the logarithm's pole at 1.
        tilt = decay * step / 2
        tilted = np.bincount(index % size, masses * np.exp(tilt * index), size)
        series = irfft(-np.log(1 - rfft(tilted)), size)
        kept = size // 2
        series[0] = series[kept:] = 0.0
        backlog = irfft(np.exp(rfft(series)), size)[:kept] * np.exp(-tilt * np.arange(kept))
        backlog /= backlog.sum()
        backlog[0] = self.constrained - backlog[1:].sum()
        return step * np.maximum(np.arange(kept + 1) - 0.5, 0.0), backlog

    def _lattice(self, step: float) -> tuple[np.ndarray, Floats]:
        """The law of d - c on a lattice. Two neighbours share each value, which keeps the mean."""
        lowest, highest = gamma_span(self.shape, 90.0)
        first, last = (math.floor((x - self.capacity) / step) for x in (lowest, highest))
        index = np.arange(first - 2, last + 3)
        x = self.capacity + step * index
        kink = np.maximum(1 - np.abs(x[1:-1] - self.shape) / step, 0.0)
        return index[1:-1], np.diff(outer_loss(self.shape, x), 2) / step + kink
