"""Normal demand, independent or ARMA. A negative demand is a return from a customer."""

from functools import cache, cached_property
from math import inf

import numpy as np
from scipy import special

from invsim.core.arrays import Floats
from invsim.core.fields import Coefficients
from invsim.core.notes import noted
from invsim.probability.arma import Arma
from invsim.probability.arma_parameters import ArmaParameters
from invsim.probability.demand.family import Demand, Draw, family


@family("normal")
class NormalDemand(Demand):
    mean: float
    sd: float | None = None
    noise_sd: float | None = None
    ar: Coefficients = 0.0
    ma: Coefficients = 0.0

    is_normal, smallest = True, -inf

    @cached_property
    def _parameters(self) -> ArmaParameters:
        return ArmaParameters.model_construct(**vars(self))

    @cached_property
    def moments(self) -> Arma:
        return self._parameters.arma()

    def check(self) -> None:
        self._parameters.check_arma()

    def conditional_mean(self) -> Arma:
        return self.moments

    def start(self) -> Draw:
        from invsim.probability.paths import filter_arma
        from invsim.probability.quantiles import invert

        process = self.moments
        table, state = _quantiles(), np.zeros(len(process.transition))
        ar, mean, independent = process.transition[:, 0].copy(), process.mean, process.independent

        def draw(rng: np.random.Generator, count: int) -> Floats:
            values = rng.random(count)
            invert(table, float(mean * independent), float(process.noise_sd), values)
            if not independent:
                filter_arma(ar, process.loading, state, float(mean), values)
            return values

        return draw


@cache
def _quantiles() -> Floats:
    from invsim.probability.quantiles import quantile_table

    return quantile_table(special.ndtri, lambda tail: -special.ndtri(tail))


def negative_demand_note(*seasons: Arma) -> tuple[str, ...]:
    """A note if over 1% of normal demands with these moments, taken in turn, are negative."""
    share = sum(float(special.ndtr(-each.mean / each.sd)) for each in seasons) / len(seasons)
    if share <= 0.01:
        return ()
    text = (
        f"{share:.0%} of demands are negative. They count as returns from customers, "
        "which go back into stock."
    )
    return noted("negative demand", text)
