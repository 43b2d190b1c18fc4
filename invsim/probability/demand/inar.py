"""The Poisson INAR(1) process: d_t = Binomial(d_{t-1}, ar) + Poisson(arrival rate)."""

from functools import cached_property, lru_cache

import numpy as np
from scipy import special

from invsim.core import limits
from invsim.core.arrays import Floats, Ints
from invsim.core.errors import InputError
from invsim.core.text import apart
from invsim.probability.arma import Arma
from invsim.probability.arma_parameters import as_tuple
from invsim.probability.demand.family import Demand, Draw, Medians, family
from invsim.probability.discrete import Discrete, poisson


def check_chain(mean: float, key: str, median_horizon: int = 0) -> None:
    """Refuse a process whose Markov chain, or whose medians, would take too long."""
    if mean > limits.INAR_MEAN:
        raise InputError(
            f"{key}: the mean demand is {apart(mean, limits.INAR_MEAN)}, and the limit for INAR "
            f"demand is {limits.INAR_MEAN:,}. At such a volume, normal AR(1) demand is a close "
            "match.",
            key,
        )
    work = (17 * mean**0.5 + 20) ** 2 * median_horizon
    if work > limits.INAR_MEDIAN_WORK:
        raise InputError(
            f"lead_time: medians over {median_horizon} periods take about "
            f"{apart(work, limits.INAR_MEDIAN_WORK)} steps (states squared, times the lead time), "
            f"and the limit is {limits.INAR_MEDIAN_WORK:,}. Use the mean.",
            "lead_time",
        )


@family("inar")
class Inar(Demand):
    """Rostami-Tabar and Disney, eq. 1, given by its stationary mean, arrival rate / (1 - ar)."""

    mean: float
    ar: float = 0.0

    whole_units, smallest = True, 1.0

    def __post_init__(self) -> None:
        """`ar` is a parameter of other families too, where it may be a list."""
        ar = as_tuple(self.ar)
        if len(ar) > 1 or not 0 <= sum(ar) <= limits.SLOWEST_DECAY:
            message = f"ar: {self.ar} is not allowed. inar takes one number from 0 to below 1."
            raise InputError(message, "ar")
        object.__setattr__(self, "ar", sum(ar))

    def check(self) -> None:
        self.check_positive(self.mean)
        check_chain(self.mean, "mean")

    def check_medians(self, periods: int) -> None:
        check_chain(self.mean, "mean", periods)

    def law(self) -> Discrete | None:
        return None if self.ar else self.stationary

    @cached_property
    def moments(self) -> Arma:
        """The AR(1) process with the same mean and autocovariance (Lemma 1)."""
        return Arma(self.mean, self.mean**0.5, (self.ar,) if self.ar else ())

    @cached_property
    def stationary(self) -> Discrete:
        """Eq. 7. Its values are the states of the chain."""
        return poisson(self.mean).tabulate()

    def _survivors(self, steps: int) -> tuple[Ints, Floats]:
        """For each state, the likely numbers left after thinning, and their probabilities."""
        n, p = self.stationary.values[:, None], self.ar**steps
        reach = int(9 * (n[-1, 0] * p * (1 - p)) ** 0.5) + 20
        left = np.maximum((n * p).astype(int) - reach, 0) + np.arange(min(2 * reach, n[-1, 0]) + 1)
        possible, left = left <= n, np.minimum(left, n)
        log_factorial = special.gammaln(np.arange(n[-1, 0] + 1) + 1.0)
        log_ways = log_factorial[n] - log_factorial[left] - log_factorial[n - left]
        chances = possible * np.exp(log_ways + special.xlogy(left, p) + (n - left) * np.log1p(-p))
        return left, chances / chances.sum(axis=1, keepdims=True)

    def _arrivals(self, steps: int) -> float:
        """The mean number that arrive over some steps and stay: later arrivals are thinned too."""
        return self.mean * (1 - self.ar**steps)

    def conditional_mean(self) -> Arma:
        return self.moments

    def mean_after(self, steps: int) -> Floats:
        """E[d_{t+steps} | d_t], for each state."""
        return self.ar**steps * self.stationary.values + self._arrivals(steps)

    def conditional_median(self, steps: int) -> Ints:
        """Eq. 18 with the pmf of eq. 20, for each state.

        The law is a limit of sums of Bernoulli variables, so its median is its mean rounded down
        or up (Jogdeo and Samuels, 1968), and one value of the cdf decides which.
        """
        left, chances = self._survivors(steps)
        low = np.floor(self.mean_after(steps)).astype(int)
        room = np.maximum(low[:, None] - left, -1)
        cdf = np.append(special.pdtr(np.arange(room.max() + 1), self._arrivals(steps)), 0.0)
        return low + ((chances * cdf[room]).sum(axis=1) <= 0.5)

    @lru_cache(maxsize=4)  # noqa: B019 (A forecast asks for the same ones several times.)
    def medians(self, periods: int) -> Medians:
        ahead = np.array([self.conditional_median(k) for k in range(1, periods + 1)], dtype=float)
        return Medians(ahead, self.stationary.first, self.stationary.median)

    @cached_property
    def transition(self) -> Floats:
        """P(d_{t+1} = state j | d_t = state i), by eq. 20."""
        left, chances = self._survivors(1)
        states, fewest = self.stationary.values, int(left.min())
        thinned = np.zeros((len(states), left.max() - fewest + 1))
        np.add.at(thinned, (np.arange(len(states))[:, None], left - fewest), chances)
        needed = np.maximum(states - np.arange(fewest, left.max() + 1)[:, None], -1)
        matrix = thinned @ np.append(poisson(self._arrivals(1)).masses(0, states[-1]), 0.0)[needed]
        return matrix / matrix.sum(axis=1, keepdims=True)

    def start(self) -> Draw:
        """A path starts from the stationary law."""
        from invsim.probability.paths import chain_walker

        walk, lowest = chain_walker(self.transition, self.stationary), self.stationary.first
        return lambda rng, count: walk(rng, count, 1)[:, 0] + lowest
