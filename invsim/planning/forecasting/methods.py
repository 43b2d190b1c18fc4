"""The families of forecasting method. Each gives one or more forecasts of a horizon's demand."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from invsim.core.arrays import Bools, Floats, Ints
from invsim.planning.forecasting.demand_classes import memory_of
from invsim.planning.forecasting.sample_moments import SampleMoments
from invsim.planning.forecasting.seasons import own_indices, pooled_index
from invsim.planning.forecasting.smoothing import discounted_fits
from invsim.probability.arma import ar1_responses
from invsim.simulator.compiling.linking import link
from invsim.simulator.rules.forecasts import update_croston

_CROSTON_ALPHA = 0.1
# These give the prior penalty of each smoothing constant and each seasonality.
_LEVELS = {0.0: 0.1, 0.02: 0.1, 0.05: 0.05, 0.1: 0.0, 0.2: 0.1, 0.4: 0.3, 0.7: 0.5}
_TRENDS = {0.05: 0.3, 0.1: 0.3, 0.2: 0.5}
_WITHOUT_STOPS = {0.02: 0.3, 0.1: 0.3, 0.3: 0.3}
_SEASONALITIES = {"": 0.0, ", pooled season": 0.2, ", own season": 0.3}
_OWN_CYCLES = 6  # An item's own season changes, so older cycles are left out of it.


class Member(NamedTuple):
    """One forecast of a combination, and the evidence it takes to prefer it to plain smoothing."""

    name: str
    prior_penalty: float = 0.0


@dataclass(frozen=True)
class ForecastTask:
    """A request to forecast each item's demand over its horizon, at some origins in a row.

    Attributes:
        demand: The history, which a forecast may read only up to its own origin.
        cycles: The last periods of each horizon, which are those that an order serves.
        stalled: The periods that end a run of zeros which is unlike its item.
    """

    demand: Floats
    origins: range
    horizons: Ints
    cycles: Ints
    stalled: Bools


class Forecasts(NamedTuple):
    """The forecasts at one origin, by item and member.

    `cycle_shares` is the share of each total that an order serves, where that is not spread evenly.
    Only a model of demand gives its own `variance`.
    """

    totals: Floats
    cycle_shares: Floats | None = None
    variance: Floats | None = None


class Method(NamedTuple):
    """A family's members, and the function that yields their forecasts at each origin in turn."""

    members: Sequence[Member]
    forecast: Callable[[ForecastTask], Iterator[Forecasts]]


def _smoothing_members(season: int | None) -> list[Member]:
    """Levels and damped trends that forget at several speeds.

    Each of the ten comes with no season, one pooled across items, and the item's own. Three more
    levels skip unusual runs of zeros. That makes 33 members, or 13 without a season.
    """
    plain = [Member(f"smoothing {a:g}" if a else "mean", d) for a, d in _LEVELS.items()]
    plain += [Member(f"trend {alpha:g}", prior_penalty) for alpha, prior_penalty in _TRENDS.items()]
    members = [
        Member(member.name + name, member.prior_penalty + prior_penalty)
        for name, prior_penalty in list(_SEASONALITIES.items())[: 3 if season else 1]
        for member in plain
    ]
    return members + [Member(f"smoothing {a:g}, no stops", d) for a, d in _WITHOUT_STOPS.items()]


def _indices(season: int | None, task: ForecastTask) -> list[Floats]:
    """Return each item's seasonal indices: none, the pooled ones and its own.

    Origins in the first cycle borrow its season. They then teach how large the errors are with
    a season known, and the planner takes no decision from them.
    """
    items = len(task.demand)
    if season is None:
        return [np.ones((items, 1))]
    known = max(task.origins.start, season)
    past = task.demand[:, :known]
    pooled = pooled_index(past, season)
    recent = max(_OWN_CYCLES * season, 2 * memory_of(season))
    by_phase = (np.tile(pooled, (items, 1)), own_indices(past[:, -recent:], pooled))
    return [np.ones((items, 1)), *(np.roll(index, known, axis=1) for index in by_phase)]


def _smoothing(season: int | None, task: ForecastTask) -> Iterator[Forecasts]:
    def fits(index: Floats, alphas: Sequence[float], stalled: Bools) -> tuple[Floats, Floats]:
        given = (task.demand, index, np.array(alphas), task.horizons, stalled)
        return discounted_fits(*given, task.origins.start, task.origins.stop)

    indices, parts = _indices(season, task), []
    none_stalled = np.zeros((len(task.demand), 0), dtype=bool)
    for index in indices:
        by_level, by_line = fits(index, list(_LEVELS), none_stalled)
        parts += [by_level, by_line[:, :, [list(_LEVELS).index(alpha) for alpha in _TRENDS]]]
    shared = min(1, len(indices) - 1)
    parts.append(fits(indices[shared], list(_WITHOUT_STOPS), task.stalled)[0])
    index_of = [*np.repeat(range(len(indices)), len(_LEVELS) + len(_TRENDS))]
    index_of += [shared] * len(_WITHOUT_STOPS)
    for place, origin in enumerate(task.origins):
        shares = np.column_stack([_cycle_share(index, origin, task) for index in indices])
        yield Forecasts(np.hstack([part[place] for part in parts]), shares[:, index_of])


def _cycle_share(index: Floats, origin: int, task: ForecastTask) -> Floats:
    if index.shape[1] == 1:
        return task.cycles / task.horizons
    phases = np.arange(origin, origin + task.horizons.max()) % index.shape[1]
    totals, rows = np.cumsum(index[:, phases], axis=1), np.arange(len(index))
    waits = task.horizons - task.cycles
    return 1 - totals[rows, waits - 1] * (waits > 0) / totals[rows, task.horizons - 1]


def _croston_paths(demands: Floats, alpha: float, beta: float) -> Floats:
    """Return each row's Croston forecast after each period. A NaN is a period with no record."""
    paths = np.zeros(demands.shape)
    for row in range(len(demands)):
        memory, forecast = np.zeros(3), 0.0
        for t in range(demands.shape[1]):
            if not np.isnan(demands[row, t]):
                forecast = update_croston(memory, demands[row, t], alpha, beta)
            paths[row, t] = forecast
    return paths


def _croston(scale: float, task: ForecastTask) -> Iterator[Forecasts]:
    """Croston's method. A `scale` under 1 is Syntetos and Boylan's correction for its bias."""
    rates = scale * link(_croston_paths)(task.demand, _CROSTON_ALPHA, _CROSTON_ALPHA)
    for origin in task.origins:
        yield Forecasts((rates[:, origin - 1] * task.horizons)[:, None])


def _empirical(task: ForecastTask) -> Iterator[Forecasts]:
    """The history's own moments. The level then comes from its own sums, where they are enough."""
    for origin in task.origins:
        past, horizons = SampleMoments(task.demand[:, :origin]), task.horizons
        yield Forecasts((horizons * past.mean)[:, None], variance=horizons * past.variance)


def ar1_coefficients(past: SampleMoments, counts: bool) -> Floats:
    return np.clip(past.correlation, 0 if counts else -0.95, 0.95)


def _autoregression(counts: bool, task: ForecastTask) -> Iterator[Forecasts]:
    """AR(1) demand, or INAR(1) for `counts`: the mean and variance, given the last demand."""
    for origin in task.origins:
        yield _conditional(counts, SampleMoments(task.demand[:, :origin]), task.horizons)


def _conditional(counts: bool, past: SampleMoments, horizons: Ints) -> Forecasts:
    coefficients = ar1_coefficients(past, counts)
    totals, variances = np.zeros(len(horizons)), np.zeros(len(horizons))
    for horizon in np.unique(horizons):
        alike = horizons == horizon
        ar, mean = coefficients[alike, None], past.mean[alike, None]
        # Column k holds the demand that is expected k periods from now.
        surprise = np.nan_to_num(past.demand[alike, -1:] - mean)
        expected = mean + surprise * ar ** np.arange(horizon + 1)
        if counts:  # Both the thinning and the new arrivals are random.
            shock_variances = (1 - ar) * (ar * expected[:, :-1] + mean)
        else:
            shock_variances = (1 - ar**2) * past.variance[alike, None]
        # The first shock moves every demand of the horizon, and the last moves only one.
        responses = ar1_responses(coefficients[alike], horizon)[:, ::-1]
        totals[alike] = expected[:, 1:].sum(axis=1)
        variances[alike] = (shock_variances * responses**2).sum(axis=1)
    return Forecasts(np.maximum(totals, 0.0)[:, None], variance=np.maximum(variances, 0.0))


_SINGLE_METHODS: dict[str, Callable[[ForecastTask], Iterator[Forecasts]]] = {
    "croston": partial(_croston, 1.0),
    "sba": partial(_croston, 1 - _CROSTON_ALPHA / 2),
    "empirical": _empirical,
    "ar1": partial(_autoregression, False),
    "inar": partial(_autoregression, True),
}


def method_of(family: str, season: int | None) -> Method:
    if family in _SINGLE_METHODS:
        return Method([Member(family)], _SINGLE_METHODS[family])
    return Method(_smoothing_members(season), partial(_smoothing, season))
