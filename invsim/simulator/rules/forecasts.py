"""The built-in forecasts. Each returns a period's forecast, or that and the total to cover.

To add one, write it here as a user would, under `@forecast()`. A parameter that `simulation` does
not yet have is declared by its annotation, as `damping` is. Besides the parameters, a forecast may
ask for `horizon`, for the demand `process` and for `negligible`.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from math import isnan, nan
from typing import Annotated

import numpy as np
from pydantic import Field

from invsim.core import limits
from invsim.core.arrays import Floats
from invsim.core.errors import InputError
from invsim.core.fields import Number
from invsim.core.text import joined
from invsim.probability.arma import largest_root
from invsim.probability.demand.family import Demand
from invsim.probability.discrete import Discrete
from invsim.simulator.rules.rule import BoundRule, Function, Now, Rule, registry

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


def _lag(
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


def _are_usual(*constants: float) -> bool:
    return all(limits.SMALLEST_SMOOTHING <= constant <= 1 for constant in constants)


@forecast(
    learns=True,
    linear=True,
    lag=lambda alpha: 1 / alpha if _are_usual(alpha) else _lag(abs(1 - alpha), alpha=alpha),
)
def smoothing(now: Now, alpha: float, mean: float = nan) -> float:
    """Exponential smoothing. With no mean to open with, it starts from the first demand."""
    if now.period == 1:
        now.memory[0] = now.demand if isnan(mean) else mean
    now.memory[0] += alpha * (now.demand - now.memory[0])
    return now.memory[0]


@forecast(
    learns=True,
    linear=True,
    lag=lambda window: window,
    cycle=lambda window: window,
    memory_size=lambda window: window + 2,
)
def moving_average(now: Now, window: int, mean: float = nan) -> float:
    """With no mean to open with, it averages the demands so far until the window is full."""
    memory, total, oldest = now.memory, -2, -1  # the demands, and then these two
    if now.period == 1 and not isnan(mean):
        for k in range(window):
            memory[k] = mean
        memory[total] = window * mean
    slot = int(memory[oldest])
    summed = memory[total] + (now.demand - memory[slot])
    memory[slot], memory[total] = now.demand, summed
    memory[oldest] = slot + 1 if slot + 1 < window else 0
    return summed / (min(now.period, window) if isnan(mean) else window)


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


def update_croston(memory: Floats, demand: float, alpha: float, beta: float) -> float:
    """Observe a demand, and return Croston's forecast: `memory[0]` until the first demand.

    The memory holds the size, the interval, and the periods since a demand. Size starts at the
    first demand, and the interval at that demand's position.
    """
    memory[2] += 1
    if demand > 0:
        first = memory[1] == 0
        memory[0] = demand if first else memory[0] + alpha * (demand - memory[0])
        memory[1] += (1.0 if first else beta) * (memory[2] - memory[1])
        memory[2] = 0
    return memory[0] / memory[1] if memory[1] > 0 else memory[0]


def _croston_lag(alpha: float, beta: float, mean: float | None) -> float:
    """It learns only when there is a demand, so rare demands lengthen its memory."""
    for name, value in (("alpha", alpha), ("beta", beta)):
        if not _are_usual(value):
            raise InputError(
                f"{name}: {value:g} is not allowed. This forecast takes a number from "
                f"{limits.SMALLEST_SMOOTHING:g} to 1.",
                name,
            )
    return (max(1.0, 1 / mean) if mean else 1.0) / min(alpha, beta)


def _croston_start(mean: float | None, replay: bool) -> float:
    """A random run has a warm-up in which to learn, so only a replay starts from its mean."""
    return mean if replay and mean else 0.0


def _follow_croston(now: Now, alpha: float, beta: float, start: float, negligible: float) -> float:
    if now.period == 1:
        now.memory[0] = start
    return update_croston(now.memory, now.demand if now.demand > negligible else 0.0, alpha, beta)


@forecast(
    learns=True,
    ignores_returns=True,
    lag=_croston_lag,
    start=_croston_start,
    opening=_croston_start,
)
def croston(now: Now, alpha: float, beta: float, start: float, negligible: float) -> float:
    """Croston (1972): the size of a demand, smoothed by alpha, over the interval, by beta.

    Until the first demand the forecast is `start`: a replay's mean if it has one, and else 0.
    """
    return _follow_croston(now, alpha, beta, start, negligible)


@forecast(
    learns=True,
    ignores_returns=True,
    lag=_croston_lag,
    start=_croston_start,
    opening=lambda mean, replay, beta: (1 - beta / 2) * _croston_start(mean, replay),
    bias=lambda beta: 1 - beta / 2,
)
def sba(now: Now, alpha: float, beta: float, start: float, negligible: float) -> float:
    """The Syntetos-Boylan approximation: Croston's forecast, less its bias."""
    return (1 - beta / 2) * _follow_croston(now, alpha, beta, start, negligible)


@forecast(learns=True, ignores_returns=True, lag=_croston_lag)
def tsb(now: Now, alpha: float, beta: float, negligible: float, mean: float = nan) -> float:
    """Teunter, Syntetos and Babai (2011): the chance of a demand, by beta, times its size.

    Unlike Croston's interval, the chance is updated in every period, so it fades when demand stops.
    """
    memory, size, chance = now.memory, 0, 1
    occurs = 1.0 if now.demand > negligible else 0.0
    if now.period == 1:
        memory[size], memory[chance] = (0.0, occurs) if isnan(mean) else (mean, 1.0)
    if occurs:
        memory[size] += (alpha if memory[size] else 1.0) * (now.demand - memory[size])
    memory[chance] += beta * (occurs - memory[chance])
    return memory[size] * memory[chance]


def _trend_weights(horizon: Horizon, damping: float) -> tuple[float, float, float]:
    """The trend's weight in a period's forecast and in the total, and the level's in the total."""
    served, total = horizon.weights @ np.cumsum(damping ** np.arange(1.0, horizon.last + 1))
    return float(served), float(total), horizon.mean


def _follow_trend(
    now: Now, demand: float, alpha: float, beta: float, damping: float, weights: Floats, mean: float
) -> tuple[float, float]:
    """The memory holds the level and the trend, which starts at 0."""
    memory = now.memory
    if now.period == 1:
        memory[0] = demand if isnan(mean) else mean
    expected = memory[0] + damping * memory[1]
    surprise = alpha * (demand - expected)
    level, trend = expected + surprise, damping * memory[1] + beta * surprise
    memory[0], memory[1] = level, trend
    return level + weights[0] * trend, weights[2] * level + weights[1] * trend


def _trend_lag(alpha: float, beta: float, damping: float | None) -> float:
    """Usually its errors swing and die away at the rate alpha / 2, or creep away at about beta."""
    given = {"alpha": alpha, "beta": beta} | ({} if damping is None else {"damping": damping})
    damping = given.get("damping", 1.0)
    if _are_usual(alpha, beta) and 0 < damping <= 1:
        return max(2 / alpha, 1 / beta)
    errors = (1 - alpha + damping * (1 - alpha * beta), damping * (alpha - 1))
    return _lag(largest_root(errors), **given)  # type: ignore[arg-type]


@forecast(
    learns=True, linear=True, lag=_trend_lag, weights=lambda horizon: _trend_weights(horizon, 1.0)
)
def holt(
    now: Now, alpha: float, beta: float, weights: Floats, mean: float = nan
) -> tuple[float, float]:
    """Holt's linear trend: the level is smoothed by alpha, and the trend by beta."""
    return _follow_trend(now, now.demand, alpha, beta, 1.0, weights, mean)


Damping = Annotated[
    Number, Field(description="The share of the trend that lasts another period, φ.")
]


@forecast(learns=True, linear=True, lag=_trend_lag, weights=_trend_weights)
def damped_trend(
    now: Now, alpha: float, beta: float, weights: Floats, damping: Damping = 0.9, mean: float = nan
) -> tuple[float, float]:
    """Gardner and McKenzie (1985): Holt's method, with a trend that fades."""
    return _follow_trend(now, now.demand, alpha, beta, damping, weights, mean)


Season = Annotated[
    int,
    Field(
        ge=2,
        le=limits.SEASON,
        description="The periods in Holt-Winters' cycle. By default, those of seasonal_factors.",
    ),
]
SeasonSmoothing = Annotated[
    Number, Field(description="The smoothing constant of Holt-Winters' seasonal terms, γ.")
]


def _season(season: int | None, process: Demand) -> int:
    if season is None and len(process.seasons) == 1:
        raise InputError("season is missing: the forecast holt_winters needs it.", "season")
    return season or len(process.seasons)


def _season_weights(season: int | None, process: Demand, horizon: Horizon) -> Floats:
    """The trend's three weights, and then those of the seasonal terms 1, 2, ... periods ahead."""
    places = np.arange(horizon.last) % _season(season, process)
    folded = [np.bincount(places, row) for row in horizon.weights]
    return np.concatenate((_trend_weights(horizon, 1.0), np.ravel(folded, "F")))


@lru_cache(maxsize=64)
def _seasonal_lag(alpha: float, beta: float, season_smoothing: float, season: int) -> float:
    """A term that never learns stays at 0, so its root of 1 is left out."""
    if not (seasonal := season_smoothing * (1 - alpha)):
        return _trend_lag(alpha, beta, None) if beta else _lag(abs(1 - alpha), alpha=alpha)
    errors = np.append(1.0, np.full(season, alpha))
    errors[-1] += seasonal - 1
    if beta:
        errors = np.convolve(errors, [1, -1]) + alpha * beta * np.r_[0, np.ones(season), 0]
    given = {"alpha": alpha, "beta": beta, "season_smoothing": season_smoothing}
    stable = "for small enough constants. A long season needs a small beta, or 0 for no trend"
    return _lag(largest_root(tuple(-errors[1:])), stable, **given)


@forecast(
    learns=True,
    linear=True,
    season=_season,
    weights=_season_weights,
    cycle=_season,
    memory_size=lambda season, process: _season(season, process) + 3,
    lag=lambda alpha, beta, season_smoothing, season, process: _seasonal_lag(
        alpha, beta, season_smoothing, _season(season, process)
    ),
)
def holt_winters(
    now: Now,
    alpha: float,
    beta: float,
    weights: Floats,
    season: Season = None,  # type: ignore[assignment]
    season_smoothing: SeasonSmoothing = 0.2,
    mean: float = nan,
) -> tuple[float, float]:
    """Winters (1960), additive: Holt's method on demand less a seasonal term, which starts at 0.

    After the level and the trend, the memory holds the place in the cycle and the terms.
    """
    memory, place = now.memory, int(now.memory[2])
    adjusted = now.demand - memory[3 + place]
    served, total = _follow_trend(now, adjusted, alpha, beta, 1.0, weights, mean)
    memory[3 + place] += season_smoothing * (adjusted - memory[0])
    memory[2] = place + 1 if place + 1 < season else 0
    for k in range(3, len(weights), 2):
        place = place + 1 if place + 1 < season else 0
        served += weights[k] * memory[3 + place]
        total += weights[k + 1] * memory[3 + place]
    return served, total


def _look_up(now: Now, forecasts: Floats, levels: Floats) -> tuple[float, float]:
    return forecasts[now.period - 1], levels[now.period - 1]


_GIVEN = Rule("forecast", "given", _look_up)


def given(levels: Floats, forecasts: Floats) -> BoundRule:
    """Order-up-to levels and forecasts worked out elsewhere, one for each period's order."""
    return _GIVEN.given(levels=np.array(levels, float), forecasts=np.array(forecasts, float))
