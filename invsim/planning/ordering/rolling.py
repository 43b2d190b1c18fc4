"""Walk forward through the history, planning at each origin from its past alone.

At every origin all methods are scored on a sample of the items, and a score counts once its lead
time has passed. Each kind of item then takes the method that has cost its kind least. The last
origin is today, so a replay of the earlier ones tests the very procedure that gives the plan.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from invsim.core.arrays import Floats, Ints
from invsim.planning.forecasting.methods import KINDS, Method, Past, methods
from invsim.planning.ordering.terms import Request, Terms

FEWEST_RECORDS = 4
# The multiples of a fitted variance that are tried, each with its `doubt`, as a Method has one.
SPREADS = {1.0: 0.0, 0.6: 0.6, 1.6: 0.4}
_SAMPLE_CELLS = 250_000  # items times periods that methods are scored on
_RESOLUTIONS = (256, 4096)  # cells in a distribution: for the replay, and for today


@dataclass(frozen=True)
class Choice:
    method: Method
    spread: float

    def __str__(self) -> str:
        return str(self.method) + ("" if self.spread == 1 else f", variance x{self.spread:g}")


@dataclass(frozen=True)
class Decisions:
    """At one origin, by item; NaN for an item with too little past. Rates are for one period."""

    level: Floats
    availability: Floats
    fill_rate: Floats
    rate: Floats
    variance: Floats
    kind: Ints
    choices: list[Choice]  # by kind


class Planner:
    """`demand` is in units in which a level is a whole number."""

    def __init__(self, demand: Floats, season: int | None, request: Request, terms: Terms) -> None:
        self._demand, self._season, self._request, self._terms = demand, season, request, terms
        items, count = demand.shape
        self._choices = [
            Choice(method, spread)
            for method in methods(request.method, season)
            for spread in (SPREADS if method.fits_variance and not request.fill_rate else (1.0,))
        ]
        by_volume = np.argsort(np.nansum(demand, axis=1), kind="stable")
        self._sample = np.sort(by_volume[:: -(-items // max(200, _SAMPLE_CELLS // count))])
        # Only the scores from a recent window count. A period of rare demand tells little, so
        # the window is twice as long for those kinds.
        window = min(200, max(24, min(season or 0, 60), 1200 // items))
        self._windows = np.array([2 * window if "rare" in kind else window for kind in KINDS])
        # A score is filed under the origin at which it becomes known, so no choice looks ahead.
        self._costs = np.zeros((count + 1, len(KINDS), len(self._choices)))
        self._scored = np.zeros((count + 1, len(KINDS)))
        self._shortages = np.zeros((count + 1, len(KINDS), 3))  # promised, actual, and its square

    def walk(self, first: int, replays: bool) -> dict[int, Decisions]:
        """Decisions for all the items: today's, and for a replay those from origin `first` on."""
        count, found = self._demand.shape[1], {}
        start = max(
            first - int(self._windows.max()) - int(self._terms.leads.max()) + 1, FEWEST_RECORDS
        )
        for origin in range(min(start, first), count + 1):
            sample = Past(self._demand[self._sample, :origin], self._season)
            if origin >= (first if replays else count):
                whole = len(self._sample) == len(self._demand)
                past = sample if whole else Past(self._demand[:, :origin], self._season)
                found[origin] = self._decide(
                    past, np.arange(len(self._demand)), origin, self._terms
                )
            if origin < count:
                self._score(sample, origin)
        return found

    def _recent(self, table: Floats, origin: int) -> Floats:
        starts = np.maximum(origin - self._windows + 1, 0)
        return np.array(
            [table[start : origin + 1, kind].sum(axis=0) for kind, start in enumerate(starts)]
        )

    def _choose(self, origin: int) -> list[Choice]:
        """The least cost, with a handicap for each doubt that fades as the evidence grows."""
        costs, scored = self._recent(self._costs, origin), self._recent(self._scored, origin)
        doubts = np.array([c.method.doubt + SPREADS[c.spread] for c in self._choices])
        # Every kind starts from one score at the average cost over all kinds, so that a kind with
        # no scores of its own takes the method that does best for the others.
        prior = costs.sum(axis=0) / max(scored.sum(), 1)
        evidence = scored[:, None] + 1
        handicapped = (costs + prior + 1e-9) * (1 + doubts * (evidence**-0.5 + 6 / evidence))
        return [self._choices[k] for k in handicapped.argmin(axis=1)]

    def _understatement(self, origin: int) -> Floats:
        """By kind: how many times the promised shortage occurred, beyond what chance explains."""
        promised, actual, squares = self._recent(self._shortages, origin).T
        excess = np.maximum(actual - promised, 0)
        trusted = excess**2 / np.maximum(excess**2 + 4 * squares, 1e-300)
        return np.minimum(1 + trusted * excess / np.maximum(promised, 1e-9), 20.0)

    def _decide(self, past: Past, items: Ints, origin: int, terms: Terms) -> Decisions:
        """`past` holds the rows `items`."""
        from invsim.planning.ordering.levels import target_levels

        request, choices = self._request, self._choose(origin)
        level, availability, fill_rate, rate, variance = np.full((5, len(items)), np.nan)
        factors = self._understatement(origin)[past.kinds]
        periods, weights = terms.covered
        for kind, choice in enumerate(choices):
            rows = np.flatnonzero((past.kinds == kind) & (past.records >= FEWEST_RECORDS))
            if not len(rows):
                continue
            lead_times = terms.leads[items[rows]]
            total_mean, total_variance = choice.method.forecast(past, rows, lead_times)
            rate[rows] = total_mean / lead_times
            variance[rows] = _spread(choice, past, rows, total_mean, total_variance) / lead_times
            level[rows], availability[rows], fill_rate[rows] = target_levels(
                rate[rows],
                variance[rows],
                _histories(choice.method, past, rows),
                periods[items[rows]],
                weights,
                np.zeros(len(rows)) if terms.moqs is None else terms.moqs[items[rows]],
                1 - (1 - request.target) / factors[rows],
                request.fill_rate is not None,
                _RESOLUTIONS[origin == self._demand.shape[1]],
            )
        fill_rate = np.maximum(1 - factors * (1 - fill_rate), 0)
        return Decisions(level, availability, fill_rate, rate, variance, past.kinds, choices)

    @cached_property
    def _totals(self) -> tuple[Floats, Floats]:
        """The sample's running totals of demand, and of missing records."""
        demand = np.pad(self._demand[self._sample], ((0, 0), (1, 0)))
        return np.nancumsum(demand, axis=1), np.cumsum(np.isnan(demand), axis=1).astype(float)

    def _score(self, past: Past, origin: int) -> None:
        """File each choice's newsvendor cost against the demand that followed."""
        from invsim.planning.ordering.levels import quantiles

        (totals, missing), count = self._totals, self._demand.shape[1]
        lead_times, everyone = self._terms.leads[self._sample], np.arange(len(self._sample))
        due = np.minimum(origin + lead_times, count)
        complete = (origin + lead_times <= count) & (missing[everyone, due] == missing[:, origin])
        rows = np.flatnonzero(complete & (past.records >= FEWEST_RECORDS) & (past.kinds > 0))
        if not len(rows):
            return
        lead_times, due, share = lead_times[rows], due[rows], self._request.target
        actual, place = totals[rows, due] - totals[rows, origin], (due, past.kinds[rows])
        # Large items count for more, but not so much that one decides for its whole kind.
        weights = np.maximum(past.variance[rows], 0.25) ** -0.25
        costs, method = np.empty((len(rows), len(self._choices))), None
        for k, choice in enumerate(self._choices):
            if choice.method is not method:
                method = choice.method
                mean, variance = method.forecast(past, rows, lead_times)
            spread, histories = (
                _spread(choice, past, rows, mean, variance),
                _histories(method, past, rows),
            )
            levels = quantiles(mean, spread, histories, lead_times, share, float(ndtri(share)))
            excess = levels - actual
            costs[:, k] = weights * np.maximum((1 - share) * excess, -share * excess)
        np.add.at(self._costs, place, costs)
        # Successive lead times overlap, so each is only a fraction of a new observation.
        np.add.at(self._scored, place, 1 / lead_times)

        if self._request.fill_rate is not None:
            self._score_shortage(past, origin, rows, actual, place)

    def _score_shortage(
        self, past: Past, origin: int, rows: Ints, actual: Floats, place: tuple[Ints, Ints]
    ) -> None:
        """A fill rate hangs on the far tail, which a fitted law can understate. File by how much,
        at the level that meets the target with a fixed lead time and no minimum order."""
        plain = self._decide(past, self._sample, origin, Terms(self._terms.leads, None, None, {}))
        due, _ = place
        last_demand = self._demand[self._sample[rows], due - 1]
        short = np.clip(actual - plain.level[rows], 0, last_demand)
        factors = self._understatement(origin)[past.kinds[rows]]
        promised = plain.rate[rows] * (1 - plain.fill_rate[rows]) / factors
        np.add.at(self._shortages, place, np.column_stack([promised, short, short**2]))


def _spread(choice: Choice, past: Past, rows: Ints, mean: Floats, variance: Floats) -> Floats:
    """An item that has had periods with no demand is taken to vary at least as a Poisson does."""
    if not choice.method.fits_variance:
        return variance
    return np.maximum(choice.spread * variance, mean * past.has_zeros[rows])


def _histories(method: Method, past: Past, rows: Ints) -> Floats:
    return past.demand[rows] if method.family == "empirical" else np.zeros((len(rows), 0))
