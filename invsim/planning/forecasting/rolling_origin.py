"""Roll the origin forward through the history, forecasting at each from its past alone."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from invsim.core.arrays import Bools, Floats, Ints
from invsim.planning.forecasting.cleaning import STALLED, Cleaner
from invsim.planning.forecasting.combining import Combination
from invsim.planning.forecasting.demand_classes import groups_of, kinds_of, memory_of
from invsim.planning.forecasting.error_variance import ErrorVariance
from invsim.planning.forecasting.learning import Outcomes, PendingForecasts
from invsim.planning.forecasting.methods import Forecasts, ForecastTask, Method
from invsim.planning.forecasting.sample_moments import SampleMoments

FEWEST_RECORDS = 4
_REFIT_GROWTH = 26  # Seasons and regressions are refitted once the past has grown by 1 in this.
_RECENT_MEMORIES = 4
_LATEST_PERIODS = 4


@dataclass(frozen=True)
class OriginForecast:
    """The forecasts at one origin, by item, of demand over its horizon.

    Attributes:
        actual: The demand of the horizon that ends at this origin; NaN if a record is missing.
        selling: The share of recent periods that had demand.
        has_zeros: Whether the item has had zeros, and so varies at least as a Poisson does.
        largest: The most demand that any horizon has had.
        means: The method's, and then the plain ones with a long memory and of the latest periods.
        cycle_share: The mean's share in the periods that an order placed now serves.
        leader: The member with the most weight.
    """

    origin: int
    demand: Floats
    actual: Floats
    known: Bools
    kinds: Ints
    groups: Ints
    selling: Floats
    has_zeros: Bools
    largest: Floats
    means: Floats
    variances: Floats
    cycle_share: Floats
    leader: Ints


class _IssuedForecast(NamedTuple):
    groups: Ints
    selling: Floats
    terms: Floats
    predictors: Floats
    mean: Floats
    variance: Floats


class RollingOrigin:
    def __init__(
        self, cleaner: Cleaner, method: Method, season: int | None, horizons: Ints, cycles: Ints
    ) -> None:
        self._cleaner, self._method = cleaner, method
        self._horizons, self._cycles, self._memory = horizons, cycles, memory_of(season)
        self._plain_memories = np.array([_RECENT_MEMORIES * self._memory, _LATEST_PERIODS])
        self._combination = Combination(method.members, len(horizons), self._memory)
        self._error_variance = ErrorVariance(len(horizons), self._memory)
        self._pending = PendingForecasts[_IssuedForecast](horizons)
        self._records, self._largest = np.zeros((2, len(horizons)))
        self._kinds = np.zeros(len(horizons), dtype=np.int64)

    def steps(self, last: int) -> Iterator[OriginForecast]:
        """Yield the forecast at each origin. All is refitted for the `last`, which is today."""
        start, stalled = 1, self._cleaner.surprise > STALLED
        while start <= last:
            end = max(min(start + 1 + start // _REFIT_GROWTH, last), start + 1)
            demand = self._cleaner.cleaned(start)
            task = ForecastTask(demand, range(start, end), self._horizons, self._cycles, stalled)
            for origin, forecasts in enumerate(self._method.forecast(task), start):
                self._records += ~np.isnan(demand[:, origin - 1])
                actual = self._learn(demand, origin)
                if origin == start:
                    self._combination.refit()
                    self._error_variance.refit()
                yield self._step(demand, origin, forecasts, actual)
            start = end

    def _learn(self, demand: Floats, origin: int) -> Floats:
        longest = min(int(self._horizons.max()), origin)
        backwards = np.cumsum(demand[:, origin - longest : origin][:, ::-1], axis=1)
        actual = backwards[np.arange(len(demand)), np.minimum(self._horizons, longest) - 1]
        self._largest = np.fmax(self._largest, np.fmax.reduce([actual, demand[:, origin - 1]]))
        rows, issued = self._pending.due(origin, ~np.isnan(actual))
        if issued is not None and (judged := issued.groups > 0).any():
            rows, issued = rows[judged], _IssuedForecast._make(field[judged] for field in issued)
            expected_square = issued.variance + 0.1 * issued.mean + 0.01
            weight = self._pending.effective_weight[rows] * issued.selling
            outcomes = Outcomes(rows, issued.groups, actual[rows], expected_square, weight)
            self._combination.learn(issued.terms, outcomes)
            self._error_variance.learn(issued.predictors, issued.mean, outcomes)
        return actual

    def _step(
        self, demand: Floats, origin: int, forecasts: Forecasts, actual: Floats
    ) -> OriginForecast:
        recent = SampleMoments(demand[:, max(origin - _RECENT_MEMORIES * self._memory, 0) : origin])
        known, selling = self._records >= FEWEST_RECORDS, recent.selling(self._memory)
        kinds = self._kinds = kinds_of(selling, known & (self._largest > 0), self._kinds)
        groups = groups_of(kinds, self._cleaner.surprise[:, origin - 1])
        means, variances = recent.discounted(self._plain_memories, self._horizons)
        plain = means[:, 0], variances[:, 0]
        combined = self._combination.combine(groups, forecasts.totals, np.sqrt(plain[1]))
        mean, variance = combined.mean, forecasts.variance
        if variance is None:
            predictors = self._error_variance.predictors(*plain, mean, combined.disagreement)
            variance = self._error_variance.variance(groups, predictors)
            issued = _IssuedForecast(groups, selling, combined.terms, predictors, mean, variance)
            self._pending.add(origin, issued)
            # No demand between 0 and the largest yet can vary more. A group's errors may say so.
            variance = np.minimum(variance, mean * (np.maximum(self._largest - mean, mean) + 1))
        share = self._cycles / self._horizons
        if forecasts.cycle_shares is not None:
            share = np.einsum("ik,ik->i", combined.weights, forecasts.cycle_shares)
        moments = np.column_stack([mean, means]), np.column_stack([variance, variances])
        record, leader = (selling, recent.has_zeros, self._largest), combined.weights.argmax(axis=1)
        return OriginForecast(
            origin, demand, actual, known, kinds, groups, *record, *moments, share, leader
        )
