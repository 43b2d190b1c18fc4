"""Poisson INARMA(1, 1): d_t = Binomial(d_{t-1}, ar) + z_t + Binomial(z_{t-1}, ma).

The arrivals z are Poisson, and all the thinnings are independent.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from math import exp, lgamma, log, log1p, sqrt

import numpy as np

from invsim.core import limits
from invsim.core.arrays import Floats
from invsim.core.errors import InputError
from invsim.core.fields import Coefficients
from invsim.core.text import apart
from invsim.probability.arma import Arma
from invsim.probability.arma_parameters import as_tuple
from invsim.probability.demand.family import Demand, Draw, Filter, variant
from invsim.probability.demand.inar import Inar, check_chain
from invsim.probability.discrete import poisson

# Each period of the filter takes about the square of the demand in steps.
FILTERED_MEAN = limits.topic("Any simulation")(100, "INARMA mean, for `mmse`", "Use normal ARMA")
_TINY = 1e-300  # With this chance, a demand that could not have come still leaves a belief.


def _follow_arrivals(memory: Floats, demand: float, terms: Floats) -> tuple[float, float]:
    """The forward filter over this period's arrivals, which are its demand less what carried over.

    The memory holds the law of what will carry over, then room for two more laws, and last the
    most that can. `terms` has the two thinnings' laws by count, the arrivals' law, and the weights.
    """
    size = terms.shape[1]
    seen, most = min(max(int(demand + 0.5), 0), size // 2 - 1), int(memory[-1])
    carried, belief, again = memory[:size], memory[size : 2 * size], memory[2 * size : 3 * size]
    if most == 0:
        carried[0] = 1.0
    total = arrivals = 0.0
    for count in range(seen + 1):
        belief[count] = terms[size, count] * (carried[seen - count] + _TINY) + _TINY
        total, again[count] = total + belief[count], 0.0
    for count in range(seen + 1):
        chance = belief[count] / total
        arrivals += chance * count
        for k in range(count + 1):
            again[k] += chance * terms[size // 2 + count, k]
    for k in range(max(most, 2 * seen) + 1):
        carried[k] = 0.0
    for stay in range(seen + 1):
        if terms[seen, stay] > 0.0:
            for k in range(seen + 1):
                carried[stay + k] += terms[seen, stay] * again[k]
    memory[-1] = 2 * seen
    weights = terms[size + 1]
    surprise = weights[0] * demand + weights[1] * arrivals + weights[2]
    return weights[3] + weights[4] * surprise, weights[5] + weights[6] * surprise


def _thin_and_add(chances: tuple[float, float], last: Floats, rows: Floats) -> None:
    """Turn rows of arrivals and two uniforms into demands, in the first column.

    `last` carries the last demand and the last arrivals, which are thinned by these `chances`. Each
    binomial is by inverse cdf, from nine standard deviations below the mean of its rarer outcome.
    """
    for t in range(len(rows)):
        demand = rows[t, 0]
        for j in range(2):
            trials, uniform, rarer = last[j], rows[t, 1 + j], min(chances[j], 1 - chances[j])
            count = max(np.floor(trials * rarer - 9 * sqrt(trials * rarer)), 0.0)
            exponent = (trials - count) * log1p(-rarer)
            if count:
                ways = lgamma(trials + 1) - lgamma(count + 1) - lgamma(trials - count + 1)
                exponent += ways + count * log(rarer)
            mass = exp(exponent)
            left = (uniform if chances[j] == rarer else 1 - uniform) - mass
            while left > 0 and count < trials and mass > 0:
                mass *= (trials - count) / (count + 1) * (rarer / (1 - rarer))
                count, left = count + 1, left - mass
            demand += count if chances[j] == rarer else trials - count
        last[0], last[1] = demand, rows[t, 0]
        rows[t, 0] = demand


@cache
def _compiled_steps() -> Callable[..., None]:
    """Every command imports this file, and few need the compiler."""
    from invsim.core.compiled import compiled

    return compiled()(_thin_and_add)


@dataclass(frozen=True)
class Inarma(Demand):
    mean: float
    ar: float
    ma: float

    name, whole_units, smallest, has_filter = "INARMA", True, 1.0, True

    @property
    def arrival_rate(self) -> float:
        return self.mean * (1 - self.ar) / (1 + self.ma)

    def check(self) -> None:
        self.check_positive(self.mean)
        check_chain(self.mean, "mean")

    @cached_property
    def moments(self) -> Arma:
        """Less `ar` times the last one, demand is an MA(1) with these two autocovariances."""
        ar, shared = self.ar, self.ma * self.arrival_rate
        variance = self.mean + 2 * ar * shared / (1 - ar**2)
        correlation = shared / (variance * (1 - ar**2) - 2 * ar * shared)
        ma = 2 * correlation / (1 + max(1 - 4 * correlation**2, 0.0) ** 0.5)
        return Arma(self.mean, variance**0.5, (ar,) if ar else (), (ma,))

    def filter(self, weights: Floats) -> Filter:
        if self.mean > FILTERED_MEAN:
            raise InputError(
                f"mean: it is {apart(self.mean, FILTERED_MEAN)}, and the limit for the conditional "
                f"mean of INARMA demand is {FILTERED_MEAN}. Use normal ARMA demand.",
                "mean",
            )
        half = int(self.mean + 12 * self.moments.sd) + 20  # No demand gets this far.
        terms = np.zeros((2 * half + 2, 2 * half))
        for first, chance in ((0, self.ar), (half, self.ma)):
            law = np.ones(1)
            for count in range(half):
                terms[first + count, : count + 1] = law
                law = np.convolve(law, [1 - chance, chance])
        terms[-2, :half] = poisson(self.arrival_rate).masses(0, half - 1)
        # The next demand's expected excess over the mean fades by `ar` in each later period.
        fading = weights @ self.ar ** np.arange(weights.shape[1])
        sums = np.column_stack((self.mean * weights.sum(axis=1), fading))
        terms[-1, :7] = self.ar, self.ma, self.arrival_rate - self.mean, *sums.ravel()
        return Filter(_follow_arrivals, terms, 6 * half + 1)

    def start(self) -> Draw:
        arrivals, steps = poisson(self.arrival_rate).tabulate(), _compiled_steps()
        last = np.round([self.mean, self.arrival_rate])

        def draw(rng: np.random.Generator, count: int) -> Floats:
            rows = rng.random((count, 3))
            rows[:, 0] = arrivals.draw(rows[:, 0])
            steps((float(self.ar), float(self.ma)), last, rows)
            return rows[:, 0].copy()

        return draw


@variant("inar")
def with_returning_arrivals(base: Inar, ma: Coefficients = 0.0) -> Demand:
    given = as_tuple(ma)
    if len(given) > 1 or not 0 <= sum(given) <= 1:
        raise InputError(f"ma: {ma} is not allowed. inar takes one number from 0 to 1.", "ma")
    return Inarma(base.mean, base.ar, sum(given)) if given else base
