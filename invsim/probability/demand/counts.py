"""The Poisson, geometric and negative binomial families, and demand from a table."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from invsim.core import limits
from invsim.core.errors import InputError
from invsim.probability import discrete
from invsim.probability.arma import Arma
from invsim.probability.demand.family import WholeDemand, family
from invsim.probability.discrete import Counts, Discrete


@dataclass(frozen=True)
class CountDemand(WholeDemand):
    """A law on 0, 1, 2, ... that is given by formulas, and is tabulated only when it is used."""

    mean: float

    @property
    @abstractmethod
    def counts(self) -> Counts: ...

    @cached_property
    def moments(self) -> Arma:
        return Arma(self.counts.mean, self.counts.variance**0.5)

    def check(self) -> None:
        self.check_positive(self.mean)
        self.counts.check_size("mean")

    def law(self) -> Discrete:
        return self.counts.tabulate()


@family("poisson")
class PoissonDemand(CountDemand):
    @property
    def counts(self) -> Counts:
        return discrete.poisson(self.mean)


@family("geometric")
class GeometricDemand(CountDemand):
    @property
    def counts(self) -> Counts:
        return discrete.geometric(self.mean)


@family("negative_binomial")
class NegativeBinomialDemand(CountDemand):
    sd: float

    @property
    def counts(self) -> Counts:
        if self.sd**2 <= self.mean * (1 + 1e-9):
            raise InputError(
                f"sd: {self.sd:g} is too small. A negative binomial's variance exceeds its mean, "
                f"so give an sd above {self.mean**0.5:.6g}, or use demand: poisson.",
                "sd",
            )
        return discrete.negative_binomial(self.mean, self.sd**2)


@dataclass(frozen=True)
class TabledDemand(WholeDemand):
    """Giving `pmf` chooses this, so it is no choice for `demand`."""

    pmf: Mapping[int, float]

    name = "pmf"

    def law(self) -> Discrete:
        return Discrete.of(self.pmf)

    @property
    def moments(self) -> Arma:
        """They come from the listed values alone, since a table of all between may be long."""
        values, shares = np.array(list(self.pmf), float), list(self.pmf.values())
        mean = float(np.average(values, weights=shares))
        return Arma(mean, float(np.average((values - mean) ** 2, weights=shares)) ** 0.5)

    def check(self) -> None:
        if max(self.pmf) == 0:
            raise InputError("pmf: demand is always 0. Give some chance of a demand.", "pmf")
        if max(self.pmf) > limits.DEMAND_VALUES:
            raise InputError(
                f"pmf: demand reaches {max(self.pmf):,}, and the limit is "
                f"{limits.DEMAND_VALUES:,}. Count in larger units.",
                "pmf",
            )
