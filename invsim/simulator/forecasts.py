"""Forecasts, in the form that the inventory loop updates them."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from invsim.core.arrays import Floats
from invsim.probability.arma import Arma
from invsim.probability.discrete import Discrete
from invsim.probability.inar import Inar


@dataclass(frozen=True, eq=False)
class Forecast:
    """A method and its state before the first period.

    Attributes:
        kind: One of the loop's kinds of forecast.
        opening: The forecast of a period's demand before any is seen.
        memory: The state that the loop updates.
        table: For a forecast that varies with the horizon, rows that end with two: one for the
            period that an order will serve, and one for the whole lead time.
        lag: Roughly the periods over which it remembers.
    """

    kind: str
    opening: float
    memory: Floats = field(default_factory=lambda: np.zeros(1))
    table: Floats = field(default_factory=lambda: np.zeros((2, 1)))
    alpha: float = 0.0
    beta: float = 0.0
    scale: float = 1.0
    first_demand: int = 0  # the demand that the first column of a lookup table is for
    lag: float = 0.0

    @cached_property
    def stepped(self) -> bool:
        """Whether it moves in steps, as a median does, so that a run may see few of its changes."""
        return self.kind == "lookup" and bool(np.ptp(self.table[-1]))


def constant(mean: float) -> Forecast:
    return Forecast("constant", mean)


def smoothing(alpha: float, opening: float | None) -> Forecast:
    """Exponential smoothing. With no opening forecast it starts from the first demand."""
    memory = np.array([opening or 0.0, opening is not None], dtype=float)
    return Forecast("smoothing", opening or 0.0, memory, alpha=alpha, lag=1 / alpha)


def moving_average(window: int, opening: float | None) -> Forecast:
    """With no opening forecast it averages the demands so far until the window is full."""
    memory = np.zeros(window + 3)
    if opening is not None:
        memory[0], memory[1], memory[3:] = window * opening, window, opening
    return Forecast("moving_average", opening or 0.0, memory, lag=window)


def croston(
    alpha: float, beta: float, debiased: bool, mean: float | None = None, opening: float = 0.0
) -> Forecast:
    """Croston's method, smoothing size by alpha and interval by beta; SBA if `debiased`.

    Size starts at the first demand, and the interval at that demand's position. Until then
    Croston's forecast is `opening`. The `mean` only tells how long the method remembers.
    """
    scale = 1 - beta / 2 if debiased else 1.0
    between_demands = max(1.0, 1 / mean) if mean else 1.0
    lag = between_demands / min(alpha, beta)
    memory = np.array([opening, 0.0, 0.0])
    return Forecast(
        "croston", scale * opening, memory, alpha=alpha, beta=beta, scale=scale, lag=lag
    )


def horizon_weights(lead_time: Discrete) -> Floats:
    """Weights on the forecasts 1, 2, ... periods ahead (Wang and Disney, eq. 5).

    Row 0 is P(L = k), for the period that an order serves. Row 1 is P(L >= k), for the lead time.
    """
    at_least = lead_time.beyond(lead_time.last + 1)
    return np.array([-np.diff(at_least), at_least[:-1]])


def mmse(process: Arma, lead_time: Discrete) -> Forecast:
    """The conditional mean of an ARMA process."""
    weights = horizon_weights(lead_time) @ process.forecast_weights(lead_time.last)[1:]
    table = np.vstack([process.transition[:, 0], process.loading, weights])
    return Forecast("linear", process.mean, np.zeros(table.shape[1]), table)


def lookup(ahead: Floats, first_demand: int, opening: float, lead_time: Discrete) -> Forecast:
    """`ahead[k - 1, j]` is the forecast k periods after a demand of `first_demand` + j."""
    table = horizon_weights(lead_time) @ ahead
    return Forecast("lookup", opening, table=table, first_demand=first_demand)


def inar_median(process: Inar, lead_time: Discrete) -> Forecast:
    """The sum of the k-step medians, which is not the median of the sum."""
    law = process.stationary
    return lookup(process.medians(lead_time.last), law.first, law.median, lead_time)


def given(levels: Floats, rates: Floats) -> Forecast:
    """Order-up-to levels and forecasts worked out elsewhere, one for each period's order."""
    return Forecast("given", 0.0, table=np.array([rates, levels]))
