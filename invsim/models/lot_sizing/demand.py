"""The six demand families on whole units, as stated and as the authors' program has them."""

from functools import lru_cache
from math import floor, log1p
from typing import NamedTuple

import numpy as np
from scipy import special

from invsim.core.arrays import Floats
from invsim.probability import discrete
from invsim.probability.discrete import Counts, Discrete
from invsim.probability.functions import gamma_tail

TAIL = 1e-12  # left out at each end
PUBLISHED_TAIL = 1e-4
CONTINUOUS = ("normal", "lognormal", "gamma")


def _counts(family: str, mean: float, cv: float, shift: int = 0) -> Counts:
    """Unit k of a continuous law gets the mass within 1/2 of k - `shift`, and unit 0 all below."""
    if mean <= 0 or (family in CONTINUOUS and cv == 0):
        sure = floor(max(mean, 0) + 0.5) + shift
        return Counts(
            sure, 0, lambda k: (k >= sure).astype(float), lambda k: (k < sure).astype(float)
        )
    if family == "poisson":
        return discrete.poisson(mean)
    if family == "geometric":
        return discrete.geometric(mean)
    if family == "uniform":  # on 0, ..., 2 mean

        def below(k: Floats) -> Floats:
            return np.minimum((k + 1) / (2 * mean + 1), 1.0)

        return Counts(mean, mean * (mean + 1) / 3, below, lambda k: 1 - below(k))
    variance = (cv * mean) ** 2
    if family == "gamma":
        shape, rate = cv**-2, mean / variance
        return Counts(
            mean,
            variance,
            lambda k: gamma_tail(shape, (k + 0.5) * rate, upper=False),
            lambda k: gamma_tail(shape, (k + 0.5) * rate, upper=True),
        )

    def z(k: Floats) -> Floats:
        if family == "normal":
            return (k - shift + 0.5 - mean) / (cv * mean)
        spread = log1p(cv**2)
        return (np.log((k + 0.5) / mean) + spread / 2) / spread**0.5

    return Counts(mean, variance, lambda k: special.ndtr(z(k)), lambda k: special.ndtr(-z(k)))


class Extent(NamedTuple):
    """What sizing a grid needs to know of one period's demand."""

    mean: float
    sd: float
    smallest: int
    largest: int


@lru_cache(maxsize=4096)
def extent(family: str, mean: float, cv: float) -> Extent:
    """Found without building the table, which may prove too large to build."""
    counts = _counts(family, mean, cv)
    return Extent(counts.mean, counts.variance**0.5, *counts.span(TAIL))


def stated(family: str, mean: float, cv: float) -> Discrete:
    """The law as Section 7.1 states it. The normal's negative mass moves to 0."""
    *_, first, last = extent(family, mean, cv)
    return Discrete.of_masses(first, _counts(family, mean, cv).masses(first, last))


def published(family: str, mean: float, cv: float) -> tuple[Discrete, Discrete]:
    """The law in the authors' dynamic programme, and the one in their simulation.

    Their geometric has a mean one below the stated one. Their simulation keeps the normal's
    negative demands, which their programme drops.
    """
    shift = int(9 * cv * mean) + 1 if family == "normal" else 0
    law = _counts(family, mean - (family == "geometric"), cv, shift).tabulate(1e-14)
    simulated = Discrete(law.first - shift, law.probabilities)
    return cut(simulated), simulated


def cut(law: Discrete) -> Discrete:
    """From 0 up to the 0.9999 quantile, scaled to sum to 1."""
    first, last = max(law.first, 0), max(law.quantile(1 - PUBLISHED_TAIL), 0)
    return Discrete.of_masses(first, law.probabilities[first - law.first : last - law.first + 1])
