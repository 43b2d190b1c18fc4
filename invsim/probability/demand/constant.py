"""Demand that never varies. An sd of 0 chooses it too."""

from collections.abc import Callable
from typing import Any

import numpy as np

from invsim.core.arrays import Floats
from invsim.probability.arma import Arma
from invsim.probability.demand.family import Demand, Medians, family, variant


@family("constant")
class ConstantDemand(Demand):
    mean: float

    @property
    def whole_units(self) -> bool:
        return float(self.mean).is_integer()

    @property
    def smallest(self) -> float:
        return self.mean

    @property
    def moments(self) -> Arma:
        return Arma(self.mean, 0.0)

    def check(self) -> None:
        self.check_positive(self.mean)

    def quantiles(self) -> Callable[[Floats], Floats]:
        return lambda uniforms: np.full(len(uniforms), float(self.mean))

    def conditional_mean(self) -> Arma:
        return self.moments

    def medians(self, periods: int) -> Medians:
        return Medians.independent(self.mean, periods)


@variant("normal", "gamma")
def without_variation(base: Any, sd: float | None = None, noise_sd: float | None = None) -> Demand:
    return ConstantDemand(base.mean) if {sd, noise_sd} == {0, None} else base
