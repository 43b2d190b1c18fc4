"""The six demand families on whole units, as stated and as the authors' program has them."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from math import floor, log1p
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from invsim.core.arrays import Floats
from invsim.probability import discrete
from invsim.probability.discrete import Counts, Discrete
from invsim.probability.functions import gamma_tail

TAIL = 1e-12  # This much is left out at each end.
PUBLISHED_TAIL = 1e-4


def _uniform(mean: float, cv: float) -> Counts:
    def below(k: Floats) -> Floats:
        return np.minimum((k + 1) / (2 * mean + 1), 1.0)

    return Counts(mean, mean * (mean + 1) / 3, below, lambda k: 1 - below(k))


def _gamma(mean: float, cv: float) -> Counts:
    variance = (cv * mean) ** 2
    shape, rate = cv**-2, mean / variance
    return Counts(
        mean,
        variance,
        lambda k: gamma_tail(shape, (k + 0.5) * rate, upper=False),
        lambda k: gamma_tail(shape, (k + 0.5) * rate, upper=True),
    )


def _by_score(mean: float, cv: float, z: Callable[[Floats], Floats]) -> Counts:
    """The law under which P(D <= k) is the standard normal's cdf at z(k)."""
    return Counts(mean, (cv * mean) ** 2, lambda k: ndtr(z(k)), lambda k: ndtr(-z(k)))


def _normal(mean: float, cv: float) -> Counts:
    return _by_score(mean, cv, lambda k: (k + 0.5 - mean) / (cv * mean))


def _lognormal(mean: float, cv: float) -> Counts:
    spread = log1p(cv**2)
    return _by_score(mean, cv, lambda k: (np.log((k + 0.5) / mean) + spread / 2) / spread**0.5)


class Family(NamedTuple):
    """A family of demand distributions.

    Attributes:
        counts: Gives the law on whole units, from a mean and a cv that are above 0.
        continuous: It takes a cv. Unit k gets the mass within 1/2 of k, and unit 0 all below.
        can_be_negative: It has mass below 0 before it is rounded.
        mean_step: The mean must be a multiple of this, unless it is 0.
        published_bias: The authors' program adds this to the stated mean.
    """

    counts: Callable[[float, float], Counts]
    continuous: bool = False
    can_be_negative: bool = False
    mean_step: float = 0.0
    published_bias: int = 0


FAMILIES = {
    "poisson": Family(lambda mean, cv: discrete.poisson(mean)),
    "uniform": Family(_uniform, mean_step=0.5),
    "geometric": Family(lambda mean, cv: discrete.geometric(mean), published_bias=-1),
    "normal": Family(_normal, continuous=True, can_be_negative=True),
    "lognormal": Family(_lognormal, continuous=True),
    "gamma": Family(_gamma, continuous=True),
}


def _counts(family: Family, mean: float, cv: float) -> Counts:
    if mean > 0 and (cv or not family.continuous):
        return family.counts(mean, cv)
    sure = floor(max(mean, 0) + 0.5)
    return Counts(sure, 0, lambda k: (k >= sure).astype(float), lambda k: (k < sure).astype(float))


class Extent(NamedTuple):
    """What sizing a grid needs to know of one period's demand."""

    mean: float
    sd: float
    smallest: int
    largest: int


@lru_cache(maxsize=4096)
def extent(family: Family, mean: float, cv: float) -> Extent:
    """The extent of a law, found without its table, which may prove too large to build."""
    counts = _counts(family, mean, cv)
    return Extent(counts.mean, counts.variance**0.5, *counts.span(TAIL))


def stated(family: Family, mean: float, cv: float) -> Discrete:
    """The law as Section 7.1 states it. The normal's negative mass moves to 0."""
    *_, first, last = extent(family, mean, cv)
    return Discrete.of_masses(first, _counts(family, mean, cv).masses(first, last))


def published(family: Family, mean: float, cv: float) -> tuple[Discrete, Discrete]:
    """The law in the authors' dynamic programme, and the one in their simulation.

    Their simulation keeps the normal's negative demands, which their programme drops.
    """
    counts = _counts(family, mean + family.published_bias, cv)
    # A table starts at 0, so a law with negative demands is moved up to be tabulated.
    shift = int(9 * cv * mean) + 1 if family.can_be_negative else 0
    law = replace(
        counts, cdf=lambda k: counts.cdf(k - shift), survival=lambda k: counts.survival(k - shift)
    ).tabulate(1e-14)
    simulated = Discrete(law.first - shift, law.probabilities)
    return cut(simulated), simulated


def cut(law: Discrete) -> Discrete:
    """The law from 0 up to its 0.9999 quantile, scaled to sum to 1."""
    first, last = max(law.first, 0), max(law.quantile(1 - PUBLISHED_TAIL), 0)
    return Discrete.of_masses(first, law.probabilities[first - law.first : last - law.first + 1])
