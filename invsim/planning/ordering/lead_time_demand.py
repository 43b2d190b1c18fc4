"""Each item's distribution of demand over its horizon, at each of the last origins.

Each is found from its own past alone. The last origin is today, so a backtest of the earlier ones
tests the very procedure that gives the plan.
"""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from invsim.core.arrays import Floats, Ints
from invsim.planning.forecasting.cleaning import Cleaner
from invsim.planning.forecasting.demand_classes import memory_of
from invsim.planning.forecasting.methods import method_of
from invsim.planning.forecasting.rolling_origin import OriginForecast, RollingOrigin
from invsim.planning.ordering.blending import Blend, Blender, candidates_for
from invsim.planning.ordering.shortages import Shortages
from invsim.planning.ordering.terms import Terms

_SAMPLE = 3000  # Shortages are measured on at most so many items.


class DemandPerPeriod(NamedTuple):
    """One period's demand by item and origin, which is NaN where the past is too short.

    Attributes:
        cycle_rate: The rate in the periods that an order placed then would serve.
        length: The periods of history that make the law's `empirical_share`.
        understatement: How many times the promised shortage has lately occurred.
    """

    rate: Floats
    variance: Floats
    cycle_rate: Floats
    length: Ints
    empirical_share: Floats
    understatement: Floats
    kind: Ints


@dataclass(frozen=True)
class LeadTimeDemand:
    """The forecasts from the origin `first` on. An empirical one is made of `cleaned` demand."""

    first: int
    expected: DemandPerPeriod
    cleaned: Floats

    def of(self, rows: Ints) -> "LeadTimeDemand":
        expected = DemandPerPeriod._make(field[rows] for field in self.expected)
        return replace(self, expected=expected, cleaned=self.cleaned[rows])


class PastAndToday(NamedTuple):
    """The forecasts to backtest and today's, with the name of each item's method today."""

    past: LeadTimeDemand
    today: LeadTimeDemand
    methods: list[str]


def items_by_volume(demand: Floats, size: int) -> Ints:
    """Return the rows of at most `size` items, evenly spread from the least sold to the most."""
    by_volume = np.argsort(np.nansum(demand, axis=1), kind="stable")
    step = -(-len(demand) // size)
    return np.sort(by_volume[step // 2 :: step])


def forecast_lead_time_demand(
    cleaner: Cleaner, count: int, first: int, family: str, season: int | None, terms: Terms
) -> PastAndToday:
    """Forecast at every origin from `first` to today, which comes after `count` periods."""
    cleaned, found = cleaner.cleaned(count), []
    sample, candidates = items_by_volume(cleaned, _SAMPLE), candidates_for(family, terms.goal)
    # Less than a cycle cannot show a season, so the origins before that are forecast without one.
    passes = [(None, first, season - 1)] if season and first < season else []
    # The regressions are too small to gain from threads, which would also change their last bits.
    with threadpool_limits(1):
        for cycle, start, last in (*passes, (season, max(first, season or 0), count)):
            method = method_of(family, cycle)
            blender = Blender(candidates, terms, memory_of(season))
            shortages = Shortages(terms, sample, memory_of(season))
            rolling = RollingOrigin(cleaner, method, season, terms.horizons, terms.review_periods)
            for step in rolling.steps(last):
                blend = blender.step(step)
                understatement = shortages.understatement(step, blend)
                if step.origin >= start:
                    found.append(_expected(step, blend, understatement, terms))
    lead = "blend led by " if len(method.members) > 1 else ""
    leaders = [lead + method.members[leader].name for leader in step.leader]
    methods = [candidates[k].name or name for k, name in zip(blend.leader, leaders, strict=True)]
    past = LeadTimeDemand(first, _joined(found), cleaner.cleaned(first))
    return PastAndToday(past, LeadTimeDemand(count, _joined(found[-1:]), cleaned), methods)


def _expected(
    step: OriginForecast, blend: Blend, understatement: Floats, terms: Terms
) -> DemandPerPeriod:
    mean, variance = np.where(step.known, [blend.mean, blend.variance], np.nan)
    return DemandPerPeriod(
        mean / terms.horizons,
        variance / terms.horizons,
        mean * blend.cycle_share / terms.review_periods,
        step.origin * (blend.empirical_share > 0),
        blend.empirical_share,
        understatement,
        step.kinds.astype(np.int8),
    )


def _joined(origins: list[DemandPerPeriod]) -> DemandPerPeriod:
    columns: Any = zip(*origins, strict=True)
    return DemandPerPeriod(*map(np.column_stack, columns))
