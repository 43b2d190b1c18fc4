"""The forecasts for demand that is often 0."""

from math import isnan, nan

from invsim.core import limits
from invsim.core.arrays import Floats
from invsim.core.errors import InputError
from invsim.simulator.rules.forecasts.registry import are_usual, forecast
from invsim.simulator.rules.rule import Now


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
        if not are_usual(value):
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
