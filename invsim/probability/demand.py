"""Demand processes that a simulation draws from, a block at a time."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from scipy import special

from invsim.core.arrays import Floats
from invsim.probability.arma import Arma, largest_root
from invsim.probability.discrete import Counts, Discrete

Draw = Callable[[np.random.Generator, int], Floats]


class Medians(NamedTuple):
    """`ahead[k - 1, j]` is the median demand k periods after a demand of `lowest` + j."""

    ahead: Floats
    lowest: int
    stationary: float

    @classmethod
    def independent(cls, median: float, periods: int) -> "Medians":
        return cls(np.full((periods, 1), float(median)), 0, median)


@dataclass(frozen=True)
class Demand:
    """`moments` gives the mean, sd and autocovariance. `start()` begins a path and gives its draw.

    A draw takes one uniform a period, and demand rises with it, so that cases can share them.
    """

    moments: Arma
    start: Callable[[], Draw]
    notes: tuple[str, ...] = ()  # for any run that draws from it
    smallest: float = 1.0  # the bound on a demand other than 0; by default, a whole unit
    medians: Callable[[int], Medians] | None = None  # over some periods, if not the mean

    @property
    def memory(self) -> float:
        """Roughly the periods over which demands are correlated."""
        return len(self.moments.transition) / (1 - largest_root(self.moments.ar))


@cache
def _normal_table() -> Floats:
    from invsim.probability.quantiles import quantile_table

    return quantile_table(special.ndtri, lambda tail: -special.ndtri(tail))


def normal_demand(process: Arma) -> Demand:
    def start() -> Draw:
        from invsim.probability.paths import filter_arma
        from invsim.probability.quantiles import invert

        table, state = _normal_table(), np.zeros(len(process.transition))
        ar, mean, independent = process.transition[:, 0].copy(), process.mean, process.independent

        def draw(rng: np.random.Generator, count: int) -> Floats:
            values = rng.random(count)
            invert(table, float(mean * independent), float(process.noise_sd), values)
            if not independent:
                filter_arma(ar, process.loading, state, float(mean), values)
            return values

        return draw

    return Demand(process, start, smallest=-np.inf)


def gamma_demand(shape: float, scale: float) -> Demand:
    def start() -> Draw:
        from invsim.probability.quantiles import invert, quantile_table

        table = quantile_table(
            partial(special.gammaincinv, shape), partial(special.gammainccinv, shape)
        )

        def draw(rng: np.random.Generator, count: int) -> Floats:
            values = rng.random(count)
            invert(table, 0.0, float(scale), values)
            return np.maximum(values, 0.0, out=values)

        return draw

    notes: tuple[str, ...] = ()
    if (share := float(special.gammainc(shape, 1e-12 * shape**0.5))) > 0.001:
        notes = (f"{share:.1%} of demands are too small to tell from 0. They count as no demand.",)
    medians = partial(Medians.independent, float(special.gammaincinv(shape, 0.5)) * scale)
    return Demand(Arma(shape * scale, shape**0.5 * scale), start, notes, 0.0, medians)


def discrete_demand(counts: Counts) -> Demand:
    def start() -> Draw:
        law = counts.tabulate()
        return lambda rng, count: law.draw(rng.random(count)).astype(float)

    def medians(periods: int) -> Medians:
        return Medians.independent(counts.tabulate().median, periods)

    return Demand(Arma(counts.mean, counts.variance**0.5), start, medians=medians)


def tabled_demand(law: Discrete) -> Demand:
    def start() -> Draw:
        return lambda rng, count: law.draw(rng.random(count)).astype(float)

    medians = partial(Medians.independent, law.median)
    return Demand(Arma(law.mean, law.variance**0.5), start, medians=medians)


def negative_demand_note(mean: float, sd: float) -> tuple[str, ...]:
    """A warning if over 1% of normal demands are negative."""
    share = float(special.ndtr(-mean / sd))
    if share <= 0.01:
        return ()
    return (
        f"{share:.0%} of demands are negative. They count as returns from customers, "
        "which go back into stock.",
    )
