"""Independent gamma demand."""

from functools import cached_property, partial

import numpy as np
from scipy import special

from invsim.core import limits
from invsim.core.arrays import Floats
from invsim.core.errors import InputError
from invsim.core.notes import noted
from invsim.core.text import apart
from invsim.probability.arma import Arma
from invsim.probability.demand.family import Demand, Draw, Medians, family


@family("gamma")
class GammaDemand(Demand):
    mean: float
    sd: float

    @cached_property
    def moments(self) -> Arma:
        return Arma(self.mean, self.sd)

    @property
    def shape(self) -> float:
        return (self.mean / self.sd) ** 2

    @property
    def scale(self) -> float:
        return self.sd**2 / self.mean

    def check(self) -> None:
        self.check_positive(self.mean)
        check_shape(self.shape, "sd")

    @property
    def notes(self) -> tuple[str, ...]:
        if (share := float(special.gammainc(self.shape, 1e-12 * self.shape**0.5))) <= 0.001:
            return ()
        text = f"{share:.1%} of demands are too small to tell from 0. They count as no demand."
        return noted("tiny demands", text)

    def conditional_mean(self) -> Arma:
        return self.moments

    def medians(self, periods: int) -> Medians:
        median = float(special.gammaincinv(self.shape, 0.5)) * self.scale
        return Medians.independent(median, periods)

    def start(self) -> Draw:
        from invsim.probability.quantiles import invert, quantile_table

        table = quantile_table(
            partial(special.gammaincinv, self.shape), partial(special.gammainccinv, self.shape)
        )

        def draw(rng: np.random.Generator, count: int) -> Floats:
            values = rng.random(count)
            invert(table, 0.0, float(self.scale), values)
            return np.maximum(values, 0.0, out=values)

        return draw


def check_shape(shape: float, key: str) -> None:
    smallest, largest = limits.GAMMA_SHAPES
    if not smallest <= shape <= largest:
        raise InputError(
            f"{key}: this gives gamma demand a shape, (mean/sd)^2, of "
            f"{apart(shape, smallest, largest)}, and the limits are {smallest:g} and {largest:g}.",
            key,
        )
