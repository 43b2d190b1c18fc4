"""The forecasts that know the demand process, or are given their values."""

from functools import cache

import numpy as np

from invsim.core.arrays import Floats
from invsim.probability.demand.family import Demand
from invsim.simulator.rules.forecasts.registry import Horizon, forecast
from invsim.simulator.rules.rule import BoundRule, Function, Now, Rule


@forecast(linear=True)
def constant(now: Now, mean: float) -> float:
    return mean


def _mmse_weights(process: Demand, horizon: Horizon) -> Floats:
    """Rows: the AR and MA terms, and the weights of the state in the forecast and in the total."""
    arma = process.conditional_mean()
    ahead = horizon.weights @ arma.forecast_weights(horizon.last)[1:]
    return np.vstack([arma.transition[:, 0], arma.loading, ahead])


def _seasonal_means(process: Demand, horizon: Horizon) -> Floats | None:
    """A row for each period of the cycle: its mean, and those of the forecast and of the total."""
    if (cycle := len(process.seasons)) == 1:
        return None
    means = np.array([season.mean for season in process.seasons])
    ahead = means[np.add.outer(np.arange(cycle), np.arange(1, horizon.last + 1)) % cycle]
    return np.column_stack((means, ahead @ horizon.weights.T))


@cache
def _filtering(update: Function) -> Rule:
    def mmse(now: Now, terms: Floats) -> tuple[float, float]:
        found: tuple[float, float] = update(now.memory, now.demand, terms)
        return found

    return Rule("forecast", "mmse", mmse, {"memory_size": lambda size: size})


def _own_filter(process: Demand, horizon: Horizon) -> BoundRule | None:
    if not process.has_filter:
        return None
    found, mean = process.filter(horizon.weights), process.moments.mean
    return _filtering(found.update).given(terms=found.terms, size=found.memory_size, mean=mean)


@forecast(
    linear=True,
    instead=_own_filter,
    weights=_mmse_weights,
    periods=lambda horizon: horizon.mean,
    seasons=_seasonal_means,
    cycle=lambda process: len(process.seasons),
    memory_size=lambda process: len(process.conditional_mean().transition),
    check=lambda process: process.conditional_mean(),
)
def mmse(
    now: Now, mean: float, weights: Floats, periods: float, seasons: Floats | None = None
) -> tuple[float, float]:
    """The conditional mean of an ARMA process, whose state is the memory."""
    state, last = now.memory, len(now.memory) - 1
    usual, served, total = mean, mean, periods * mean
    if seasons is not None:
        place = (now.period - 1) % len(seasons)
        usual, served, total = seasons[place, 0], seasons[place, 1], seasons[place, 2]
    previous = state[0]
    shock = now.demand - usual - weights[0, 0] * previous - (state[1] if last else 0.0)
    for j in range(last + 1):
        shifted = state[j + 1] if j < last else 0.0
        state[j] = weights[0, j] * previous + shifted + weights[1, j] * shock
        served += weights[2, j] * state[j]
        total += weights[3, j] * state[j]
    return served, total


def _median_table(process: Demand, horizon: Horizon) -> Floats:
    return horizon.weights @ process.medians(horizon.last).ahead


@forecast(
    table=_median_table,
    lowest=lambda process: process.medians(1).lowest,
    opening=lambda process: process.medians(1).stationary,
    stepped=lambda process, horizon: np.ptp(_median_table(process, horizon)[1]) > 0,
    check=lambda process, horizon: process.check_medians(horizon.last),
)
def median(now: Now, table: Floats, lowest: float) -> tuple[float, float]:
    """The sum of the k-step medians, which is not the median of the sum.

    The table has a column for each last demand, from the `lowest` up.
    """
    column = min(max(int(now.demand - lowest), 0), table.shape[1] - 1)
    return table[0, column], table[1, column]


def _look_up(now: Now, forecasts: Floats, levels: Floats) -> tuple[float, float]:
    return forecasts[now.period - 1], levels[now.period - 1]


_GIVEN = Rule("forecast", "given", _look_up)


def given(levels: Floats, forecasts: Floats) -> BoundRule:
    """Order-up-to levels and forecasts worked out elsewhere, one for each period's order."""
    return _GIVEN.given(levels=np.array(levels, float), forecasts=np.array(forecasts, float))
