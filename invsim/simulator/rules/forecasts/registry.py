"""What all the built-in forecasts share: their list, the horizon, and how long they remember."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from invsim.core import limits
from invsim.core.arrays import Floats
from invsim.core.errors import InputError
from invsim.core.text import joined
from invsim.probability.discrete import Discrete
from invsim.simulator.rules.rule import Rule, registry

FORECASTS: dict[str, Rule] = {}
forecast = registry("forecast", FORECASTS)


@dataclass(frozen=True)
class Horizon:
    """The periods ahead that an order must cover."""

    lead_time: Discrete
    review_period: int = 1

    @staticmethod
    def of(lead_time: int | Mapping[int, float], review_period: int, delay: int = 0) -> "Horizon":
        """The horizon of orders that take `delay` periods more than the lead time."""
        given = lead_time.items() if isinstance(lead_time, Mapping) else [(lead_time, 1.0)]
        return _shared_horizon(tuple((k + delay, chance) for k, chance in given), review_period)

    @property
    def last(self) -> int:
        return self.lead_time.last + self.review_period - 1

    @property
    def mean(self) -> float:
        return self.lead_time.mean + (self.review_period - 1)

    @cached_property
    def weights(self) -> Floats:
        """Weights on the forecasts 1, 2, ... periods ahead (Wang and Disney, eq. 5).

        Row 0 gives the mean of the periods that an order serves, and row 1 the total to cover.
        """
        at_least = self.lead_time.beyond(self.lead_time.last + 1)
        served = np.convolve(-np.diff(at_least), np.ones(self.review_period) / self.review_period)
        return np.array([served, np.append(np.ones(self.review_period - 1), at_least[:-1])])


@lru_cache(maxsize=64)
def _shared_horizon(waits: tuple[tuple[int, float], ...], review_period: int) -> Horizon:
    """Many cases of a sweep have the same horizon, so they share its weights."""
    return Horizon(Discrete.of(dict(waits)), review_period)


def lag_of_root(
    root: float,
    stable: str = "for the usual constants, above 0 and up to 1",
    **constants: float,
) -> float:
    """The periods that a forecast takes to forget, if its errors shrink by `root` in each."""
    if not root <= 1 - limits.SMALLEST_SMOOTHING * (1 - 1e-9):
        values = joined([f"{name} {value:g}" for name, value in constants.items()], "and")
        raise InputError(
            f"alpha: with {values}, the forecast is unstable or all but so. Its errors must shrink "
            f"by at least {limits.SMALLEST_SMOOTHING:g} of their size a period, as they do "
            f"{stable}.",
            "alpha",
        )
    return 1 / (1 - root)


def are_usual(*constants: float) -> bool:
    return all(limits.SMALLEST_SMOOTHING <= constant <= 1 for constant in constants)
