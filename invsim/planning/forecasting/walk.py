"""Walk forward through the history, forecasting at each origin from its past alone."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from invsim.core.arrays import Bools, Floats, Ints
from invsim.planning.forecasting.cleaning import Cleaner
from invsim.planning.forecasting.combining import Combination
from invsim.planning.forecasting.learning import Waiting
from invsim.planning.forecasting.methods import Forecasts, Method, Question
from invsim.planning.forecasting.past import Past, groups_of, kinds_of, memory_of
from invsim.planning.forecasting.spreads import Spread, independent_variance

FEWEST_RECORDS = 4
_REFIT_GROWTH = 26  # Seasons and regressions are refitted once the past has grown by 1 in this.
_RECENT_MEMORIES = 4


@dataclass(frozen=True)
class Step:
    """The forecasts at one origin, by item, of demand over its horizon.

    Attributes:
        actual: The demand of the horizon that ends at this origin; NaN if a record is missing.
        least_variance: An item that has had zeros is taken to vary at least as a Poisson does.
        cycle_share: Of the mean, what falls in the periods that an order placed now serves.
        leader: The member with the most weight.
    """

    origin: int
    demand: Floats
    actual: Floats
    known: Bools
    kinds: Ints
    groups: Ints
    mean: Floats
    variance: Floats
    least_variance: Floats
    cycle_share: Floats
    leader: Ints


class _Issued(NamedTuple):
    groups: Ints
    terms: Floats
    signs: Floats
    mean: Floats
    variance: Floats


class Walk:
    def __init__(
        self, cleaner: Cleaner, method: Method, season: int | None, horizons: Ints, cycles: Ints
    ) -> None:
        self._cleaner, self._method = cleaner, method
        self._horizons, self._cycles, self._memory = horizons, cycles, memory_of(season)
        self._combination = Combination(method.members, len(horizons), self._memory)
        self._spread, self._waiting = Spread(horizons, self._memory), Waiting[_Issued](horizons)
        self._sold, self._seen, self._records = np.zeros((3, len(horizons)))
        self._kinds = np.zeros(len(horizons), dtype=np.int64)

    def steps(self, last: int) -> Iterator[Step]:
        """Everything is refitted for the `last` origin, which is today."""
        from invsim.planning.forecasting.filters import STALLED

        start, launched = 1, np.zeros(len(self._horizons), dtype=int)
        stalled = self._cleaner.surprise > STALLED
        while start <= last:
            end = max(min(start + 1 + start // _REFIT_GROWTH, last), start + 1)
            demand, launches = self._cleaner.cleaned(start), self._cleaner.launches(start)
            self._start_afresh(np.flatnonzero(launches > launched), demand[:, : start - 1])
            launched = launches
            question = Question(demand, range(start, end), self._horizons, self._cycles, stalled)
            for origin, forecasts in enumerate(self._method.forecast(question), start):
                self._count(demand[:, origin - 1])
                actual = self._learn(demand, origin)
                if origin == start:
                    self._combination.refit()
                    self._spread.refit()
                yield self._step(demand, origin, forecasts, actual)
            start = end

    def _start_afresh(self, rows: Ints, demand: Floats) -> None:
        """The errors made before a launch was seen say nothing of those after it."""
        self._combination.forget(rows)
        self._spread.forget(rows)
        self._waiting.drop(rows)
        self._sold[rows], self._seen[rows] = (demand[rows] > 0).sum(1), Past(demand[rows]).records

    def _count(self, latest: Floats) -> None:
        recorded = ~np.isnan(latest)
        kept = np.where(recorded, 1 - 1 / self._memory, 1.0)
        self._sold, self._seen = kept * self._sold + (latest > 0), kept * self._seen + recorded
        self._records += recorded

    def _learn(self, demand: Floats, origin: int) -> Floats:
        longest = min(int(self._horizons.max()), origin)
        backwards = np.cumsum(demand[:, origin - longest : origin][:, ::-1], axis=1)
        actual = backwards[np.arange(len(demand)), np.minimum(self._horizons, longest) - 1]
        rows, issued = self._waiting.due(origin, ~np.isnan(actual))
        if issued is not None and (judged := issued.groups > 0).any():
            rows, issued = rows[judged], _Issued._make(field[judged] for field in issued)
            usual = issued.variance + 0.1 * issued.mean + 0.01
            outcome = (actual[rows], usual, self._waiting.worth[rows])
            self._combination.learn(rows, issued.groups, issued.terms, *outcome)
            self._spread.learn(rows, issued.groups, issued.signs, issued.mean, *outcome)
        return actual

    def _step(self, demand: Floats, origin: int, forecasts: Forecasts, actual: Floats) -> Step:
        recent = Past(demand[:, max(origin - _RECENT_MEMORIES * self._memory, 0) : origin])
        known = self._records >= FEWEST_RECORDS
        shares = self._sold / np.maximum(self._seen, 1e-9)
        kinds = self._kinds = kinds_of(shares, known & (self._sold > 0), self._kinds)
        groups = groups_of(kinds, self._cleaner.surprise[:, origin - 1])
        demand_sd = np.sqrt(independent_variance(recent, self._horizons))
        combined = self._combination.combine(groups, forecasts.totals, demand_sd)
        mean, variance, least = combined.mean, forecasts.variance, np.zeros(len(demand))
        if variance is None:
            signs = self._spread.signs(recent, mean, combined.disagreement)
            variance, least = self._spread.variance(groups, signs), mean * recent.has_zeros
            self._waiting.add(origin, _Issued(groups, combined.terms, signs, mean, variance))
        share = self._cycles / self._horizons
        if forecasts.cycle_shares is not None:
            share = np.einsum("ik,ik->i", combined.weights, forecasts.cycle_shares)
        leader = combined.weights.argmax(axis=1)
        return Step(
            origin, demand, actual, known, kinds, groups, mean, variance, least, share, leader
        )
