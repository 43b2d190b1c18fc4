"""Demand whose mean follows a cycle."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from math import gcd
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from invsim.core import limits
from invsim.core.arrays import Floats
from invsim.core.errors import InputError
from invsim.core.fields import NonNegative
from invsim.probability.arma import Arma
from invsim.probability.demand.constant import ConstantDemand
from invsim.probability.demand.family import Demand, Draw, variant


@dataclass(frozen=True)
class SeasonalDemand(Demand):
    """Each period has the `base` law with its mean times a factor, and its other parameters as
    they are. The first period of a run takes the first factor."""

    base: Any
    factors: Sequence[float]

    name = "seasonal"

    @cached_property
    def _by_factor(self) -> dict[float, Demand]:
        """Only normal demand can vary about a mean of 0."""
        return {
            factor: replace(self.base, mean=self.base.mean * factor)
            if factor or self.is_normal
            else ConstantDemand(0.0)
            for factor in self.factors
        }

    @property
    def whole_units(self) -> bool:
        return all(demand.whole_units for demand in self._by_factor.values())

    @property
    def is_normal(self) -> bool:
        return bool(self.base.is_normal)

    @property
    def smallest(self) -> float:
        return float(min(self.base.smallest, 0.0))

    @cached_property
    def seasons(self) -> Sequence[Arma]:
        return [self._by_factor[factor].moments for factor in self.factors]

    @cached_property
    def moments(self) -> Arma:
        """The sd is that over a whole cycle, and the correlation that about the seasonal means."""
        means, sds = np.array([(season.mean, season.sd) for season in self.seasons]).T
        sd = float((sds**2).mean() + (means.var() if np.ptp(means) else 0.0)) ** 0.5
        return replace(self.base.moments, mean=float(means.mean()), sd=sd)

    @property
    def memory(self) -> float:
        return float(self.base.memory + len(self.factors))

    def check(self) -> None:
        if not any(self.factors):
            raise InputError(
                "seasonal_factors: they are all 0. Give one above.", "seasonal_factors"
            )
        self.base.check()
        for factor in filter(None, self._by_factor):
            try:
                self._by_factor[factor].check()
            except InputError as error:
                raise InputError(
                    f"At a seasonal factor of {factor:g}: {error}", error.key
                ) from None

    def conditional_mean(self) -> Arma:
        """It is that of the departures from the seasonal means."""
        found: Arma = self.base.conditional_mean()
        return found

    def start(self) -> Draw:
        cycle, done, means = len(self.factors), 0, np.array([each.mean for each in self.seasons])
        noise = replace(self.base, mean=0.0).start() if self.is_normal else None
        laws: Any = {f: None if noise else each.quantiles() for f, each in self._by_factor.items()}

        def draw(rng: np.random.Generator, count: int) -> Floats:
            nonlocal done
            first, done = done, (done + count) % cycle
            if noise is not None:
                return noise(rng, count) + np.resize(np.roll(means, -first), count)
            values = rng.random(count)
            for step in range(min(cycle, count)):
                quantiles = laws[self.factors[(first + step) % cycle]]
                values[step::cycle] = quantiles(values[step::cycle].copy())
            return values

        return draw


def total_variance(processes: Sequence[Demand]) -> float:
    """The variance of the sum of some demands, which share nothing but the calendar.

    Two cycles meet only in the periods that are equal modulo their greatest common divisor.
    """
    total = sum(process.moments.sd**2 for process in processes)
    swings = [
        np.array([season.mean for season in process.seasons]) - process.moments.mean
        for process in processes
        if len(process.seasons) > 1
    ]
    for first, second in combinations(swings, 2):
        shared = gcd(len(first), len(second))
        total += 2 * np.mean(first.reshape(-1, shared).mean(0) * second.reshape(-1, shared).mean(0))
    return max(float(total), 0.0)


Factors = Annotated[
    Sequence[NonNegative],
    Field(
        min_length=1,
        max_length=limits.SEASON,
        description="A cycle of factors on the mean, from period 1. The sd stays as it is given.",
    ),
]


@variant("normal", "gamma", "constant", "poisson", "geometric", "negative_binomial")
def with_seasons(base: Demand, seasonal_factors: Factors = ()) -> Demand:
    return SeasonalDemand(base, tuple(seasonal_factors)) if seasonal_factors else base
