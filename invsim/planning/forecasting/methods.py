"""The families of forecasting method. Each gives one or more forecasts of a horizon's demand."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from invsim.core.arrays import Bools, Floats, Ints
from invsim.planning.forecasting.past import Past, memory_of
from invsim.planning.forecasting.seasons import own_indices, pooled_index
from invsim.probability.arma import ar1_responses

FAMILIES = ("auto", "smoothing", "empirical", "croston", "sba", "ar1", "inar")
_CROSTON_ALPHA = 0.1
# Each smoothing constant and each seasonality, with its doubt.
_LEVELS = {0.0: 0.1, 0.02: 0.1, 0.05: 0.05, 0.1: 0.0, 0.2: 0.1, 0.4: 0.3, 0.7: 0.5}
_TRENDS = {0.05: 0.3, 0.1: 0.3, 0.2: 0.5}
_WITHOUT_STOPS = {0.02: 0.3, 0.1: 0.3, 0.3: 0.3}
_SEASONALITIES = {"": 0.0, ", pooled season": 0.2, ", own season": 0.3}
_OWN_CYCLES = 6  # An item's own season changes, so older cycles are left out of it.


class Member(NamedTuple):
    """`doubt` is how much evidence it takes to prefer this to plain smoothing."""

    name: str
    doubt: float = 0.0


@dataclass(frozen=True)
class Question:
    """What is to be forecast: each item's demand over its horizon, at some origins in a row.

    Attributes:
        demand: A forecast may read it only up to its own origin.
        cycles: The last periods of each horizon, which are those that an order serves.
        stalled: The periods that end a run of zeros which is unlike its item.
    """

    demand: Floats
    origins: range
    horizons: Ints
    cycles: Ints
    stalled: Bools


class Forecasts(NamedTuple):
    """At one origin, by item and member. Only a model of demand gives its own `variance`."""

    totals: Floats
    cycle_shares: Floats | None = None  # of each total; by default it is spread evenly
    variance: Floats | None = None


class Method(ABC):
    members: Sequence[Member]

    @abstractmethod
    def forecast(self, question: Question) -> Iterator[Forecasts]:
        """For each origin in turn."""


class Smoothing(Method):
    """Levels and trends that forget at several speeds, with and without a season."""

    def __init__(self, season: int | None) -> None:
        self._season = season
        plain = [Member(f"smoothing {a:g}" if a else "mean", d) for a, d in _LEVELS.items()]
        plain += [Member(f"trend {alpha:g}", doubt) for alpha, doubt in _TRENDS.items()]
        self.members = [
            Member(member.name + name, member.doubt + doubt)
            for name, doubt in list(_SEASONALITIES.items())[: 3 if season else 1]
            for member in plain
        ]
        self.members += [Member(f"smoothing {a:g}, no stops", d) for a, d in _WITHOUT_STOPS.items()]

    def _indices(self, question: Question) -> list[Floats]:
        """Origins in the first cycle borrow its season. They then teach how large the errors are
        with a season known, and the planner takes no decision from them."""
        items = len(question.demand)
        if self._season is None:
            return [np.ones((items, 1))]
        known = max(question.origins.start, self._season)
        past = question.demand[:, :known]
        pooled = pooled_index(past, self._season)
        recent = max(_OWN_CYCLES * self._season, 2 * memory_of(self._season))
        by_phase = (np.tile(pooled, (items, 1)), own_indices(past[:, -recent:], pooled))
        return [np.ones((items, 1)), *(np.roll(index, known, axis=1) for index in by_phase)]

    def forecast(self, question: Question) -> Iterator[Forecasts]:
        from invsim.planning.forecasting.filters import discounted_fits

        def fits(index: Floats, alphas: Sequence[float], stalled: Bools) -> tuple[Floats, Floats]:
            given = (question.demand, index, np.array(alphas), question.horizons, stalled)
            return discounted_fits(*given, question.origins.start, question.origins.stop)

        indices, parts = self._indices(question), []
        none_stalled = np.zeros((len(question.demand), 0), dtype=bool)
        for index in indices:
            by_level, by_line = fits(index, list(_LEVELS), none_stalled)
            parts += [by_level, by_line[:, :, [list(_LEVELS).index(alpha) for alpha in _TRENDS]]]
        shared = min(1, len(indices) - 1)
        parts.append(fits(indices[shared], list(_WITHOUT_STOPS), question.stalled)[0])
        index_of = [*np.repeat(range(len(indices)), len(_LEVELS) + len(_TRENDS))]
        index_of += [shared] * len(_WITHOUT_STOPS)
        for place, origin in enumerate(question.origins):
            shares = np.column_stack([_cycle_share(index, origin, question) for index in indices])
            yield Forecasts(np.hstack([part[place] for part in parts]), shares[:, index_of])


def _cycle_share(index: Floats, origin: int, question: Question) -> Floats:
    if index.shape[1] == 1:
        return question.cycles / question.horizons
    phases = np.arange(origin, origin + question.horizons.max()) % index.shape[1]
    totals, rows = np.cumsum(index[:, phases], axis=1), np.arange(len(index))
    waits = question.horizons - question.cycles
    return 1 - totals[rows, waits - 1] * (waits > 0) / totals[rows, question.horizons - 1]


class Croston(Method):
    """Croston's method, or with Syntetos and Boylan's correction for its bias."""

    def __init__(self, corrected: bool) -> None:
        self.members = [Member("sba" if corrected else "croston")]
        self._scale = 1 - _CROSTON_ALPHA / 2 if corrected else 1.0

    def forecast(self, question: Question) -> Iterator[Forecasts]:
        from invsim.planning.forecasting.croston import croston_paths

        rates = self._scale * croston_paths(question.demand, _CROSTON_ALPHA, _CROSTON_ALPHA)
        for origin in question.origins:
            yield Forecasts((rates[:, origin - 1] * question.horizons)[:, None])


class Empirical(Method):
    """The history's own moments. The level then comes from its own sums, where they are enough."""

    members = (Member("empirical"),)

    def forecast(self, question: Question) -> Iterator[Forecasts]:
        for origin in question.origins:
            past, horizons = Past(question.demand[:, :origin]), question.horizons
            yield Forecasts((horizons * past.mean)[:, None], variance=horizons * past.variance)


class Autoregression(Method):
    """AR(1) demand, or INAR(1) for counts: the mean and variance, given the last demand."""

    def __init__(self, counts: bool) -> None:
        self.members, self._counts = [Member("inar" if counts else "ar1")], counts

    def coefficients(self, past: Past) -> Floats:
        return np.clip(past.correlation, 0 if self._counts else -0.95, 0.95)

    def forecast(self, question: Question) -> Iterator[Forecasts]:
        for origin in question.origins:
            yield self._conditional(Past(question.demand[:, :origin]), question.horizons)

    def _conditional(self, past: Past, horizons: Ints) -> Forecasts:
        coefficients = self.coefficients(past)
        totals, variances = np.zeros(len(horizons)), np.zeros(len(horizons))
        for horizon in np.unique(horizons):
            alike = horizons == horizon
            ar, mean = coefficients[alike, None], past.mean[alike, None]
            # Column k holds the demand that is expected k periods from now.
            surprise = np.nan_to_num(past.demand[alike, -1:] - mean)
            expected = mean + surprise * ar ** np.arange(horizon + 1)
            if self._counts:  # Both the thinning and the new arrivals are random.
                shock_variances = (1 - ar) * (ar * expected[:, :-1] + mean)
            else:
                shock_variances = (1 - ar**2) * past.variance[alike, None]
            # The first shock moves every demand of the horizon, and the last moves only one.
            responses = ar1_responses(coefficients[alike], horizon)[:, ::-1]
            totals[alike] = expected[:, 1:].sum(axis=1)
            variances[alike] = (shock_variances * responses**2).sum(axis=1)
        return Forecasts(np.maximum(totals, 0.0)[:, None], variance=np.maximum(variances, 0.0))


def method_of(family: str, season: int | None) -> Method:
    if family in ("croston", "sba"):
        return Croston(corrected=family == "sba")
    if family in ("ar1", "inar"):
        return Autoregression(counts=family == "inar")
    return Empirical() if family == "empirical" else Smoothing(season)
