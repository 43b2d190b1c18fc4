"""Independent gamma demand."""

from collections.abc import Callable
from functools import cached_property, lru_cache, partial

import numpy as np
from scipy import special

from invsim.core import limits
from invsim.core.arrays import Floats
from invsim.core.errors import InputError
from invsim.core.notes import noted
from invsim.core.text import apart
from invsim.probability.arma import Arma
from invsim.probability.demand.family import Demand, Medians, family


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
    def theta(self) -> float:
        """The law's scale parameter."""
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
        median = float(special.gammaincinv(self.shape, 0.5)) * self.theta
        return Medians.independent(median, periods)

    def quantiles(self) -> Callable[[Floats], Floats]:
        from invsim.probability.quantiles import invert

        table = _table(self.shape)

        def quantiles(values: Floats) -> Floats:
            invert(table, 0.0, float(self.theta), values)
            return np.maximum(values, 0.0, out=values)

        return quantiles


@lru_cache(maxsize=limits.SEASON)
def _table(shape: float) -> Floats:
    """A table takes longer to make than a million demands take to draw, so it is kept."""
    from invsim.probability.quantiles import quantile_table

    return quantile_table(partial(special.gammaincinv, shape), partial(special.gammainccinv, shape))


def check_shape(shape: float, key: str) -> None:
    smallest, largest = limits.GAMMA_SHAPES
    if not smallest <= shape <= largest:
        raise InputError(
            f"{key}: this gives gamma demand a shape, (mean/sd)^2, of "
            f"{apart(shape, smallest, largest)}, and the limits are {smallest:g} and {largest:g}.",
            key,
        )
