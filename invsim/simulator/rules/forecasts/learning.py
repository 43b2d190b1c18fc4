"""The forecasts that learn a level, a trend or a season from the demands."""

from functools import lru_cache
from math import isnan, nan
from typing import Annotated

import numpy as np
from pydantic import Field

from invsim.core import limits
from invsim.core.arrays import Floats
from invsim.core.errors import InputError
from invsim.core.fields import Number
from invsim.probability.arma import largest_root
from invsim.probability.demand.family import Demand
from invsim.simulator.rules.forecasts.registry import Horizon, are_usual, forecast, lag_of_root
from invsim.simulator.rules.rule import Now


@forecast(
    learns=True,
    linear=True,
    lag=lambda alpha: 1 / alpha if are_usual(alpha) else lag_of_root(abs(1 - alpha), alpha=alpha),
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
    if are_usual(alpha, beta) and 0 < damping <= 1:
        return max(2 / alpha, 1 / beta)
    errors = (1 - alpha + damping * (1 - alpha * beta), damping * (alpha - 1))
    return lag_of_root(largest_root(errors), **given)  # type: ignore[arg-type]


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
        return _trend_lag(alpha, beta, None) if beta else lag_of_root(abs(1 - alpha), alpha=alpha)
    errors = np.append(1.0, np.full(season, alpha))
    errors[-1] += seasonal - 1
    if beta:
        errors = np.convolve(errors, [1, -1]) + alpha * beta * np.r_[0, np.ones(season), 0]
    given = {"alpha": alpha, "beta": beta, "season_smoothing": season_smoothing}
    stable = "for small enough constants. A long season needs a small beta, or 0 for no trend"
    return lag_of_root(largest_root(tuple(-errors[1:])), stable, **given)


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
