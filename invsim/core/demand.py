"""Demand processes that a simulation draws from, a block at a time."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from invsim.core.arma import Arma, largest_root
from invsim.core.arrays import Floats
from invsim.core.discrete import Counts

Draw = Callable[[np.random.Generator, int], Floats]


@dataclass(frozen=True)
class Demand:
    """`moments` gives the mean, sd and autocovariance. `start()` begins a path and gives its draw.

    A draw takes one random number a period, and demand rises with it, so that cases can share them.
    """

    moments: Arma
    start: Callable[[], Draw]

    @property
    def memory(self) -> float:
        """Roughly the periods over which demands are correlated."""
        return len(self.moments.transition) / (1 - largest_root(self.moments.ar))


def normal_demand(process: Arma) -> Demand:
    def start() -> Draw:
        from invsim.core.loop import filter_arma

        state = np.zeros(len(process.transition))
        ar, loading = process.transition[:, 0].copy(), process.noise_sd * process.loading

        def draw(rng: np.random.Generator, count: int) -> Floats:
            values = rng.standard_normal(count)
            if process.independent:
                values *= process.sd
                values += process.mean
            else:
                filter_arma(ar, loading, state, process.mean, values)
            return values

        return draw

    return Demand(process, start)


def gamma_demand(shape: float, scale: float) -> Demand:
    """By inverse cdf from normal draws, through a spline of the log quantile (error about 1e-9)."""

    def start() -> Draw:
        from scipy.interpolate import CubicSpline

        reach, pieces = 9.0, 8192
        z = np.linspace(-reach, reach, pieces + 1)
        tail = special.ndtr(-np.abs(z))
        quantiles = np.where(
            z < 0, special.gammaincinv(shape, tail), special.gammainccinv(shape, tail)
        )
        a, b, c, d = CubicSpline(z, np.log(np.maximum(quantiles, 1e-290))).c

        def draw(rng: np.random.Generator, count: int) -> Floats:
            values = np.clip(rng.standard_normal(count), -reach, reach - 1e-9)
            piece = ((values + reach) * (pieces / (2 * reach))).astype(np.intp)
            x = values - z[piece]
            return scale * np.exp(((a[piece] * x + b[piece]) * x + c[piece]) * x + d[piece])

        return draw

    return Demand(Arma(shape * scale, shape**0.5 * scale), start)


def discrete_demand(counts: Counts) -> Demand:
    def start() -> Draw:
        law = counts.tabulate()
        return lambda rng, count: law.draw(rng.random(count)).astype(float)

    return Demand(Arma(counts.mean, counts.variance**0.5), start)


def negative_demand_note(mean: float, sd: float) -> tuple[str, ...]:
    """A warning if over 1% of normal demands are negative."""
    share = float(special.ndtr(-mean / sd))
    if share <= 0.01:
        return ()
    return (
        f"{share:.0%} of demands are negative. They count as returns from customers, "
        "which go back into stock.",
    )
