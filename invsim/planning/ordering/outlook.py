"""Each item's law of demand at the last origins, each found from its own past alone.

The last origin is today, so a replay of the earlier ones tests the very procedure that gives the
plan.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from invsim.core.arrays import Bools, Floats, Ints
from invsim.planning.forecasting.cleaning import Cleaner
from invsim.planning.forecasting.methods import method_of
from invsim.planning.forecasting.past import memory_of
from invsim.planning.forecasting.walk import Step, Walk
from invsim.planning.ordering.scoring import Chosen, Scores, shapes_for
from invsim.planning.ordering.terms import Terms

_SAMPLE = 3000  # items on which the shapes of law are scored


class Expected(NamedTuple):
    """By item and origin. Rates are for one period, and NaN for an item with too little past.

    Attributes:
        cycle_rate: The rate in the periods that an order placed then would serve.
        length: The periods of history that make an empirical law, or 0 for a fitted one.
        understatement: How many times the promised shortage has lately occurred.
    """

    rate: Floats
    variance: Floats
    cycle_rate: Floats
    length: Ints
    understatement: Floats
    kind: Ints


@dataclass(frozen=True)
class Outlook:
    """From the origin `first` to today. An empirical law is made of `cleaned` demand."""

    first: int
    expected: Expected
    cleaned: Floats

    def of(self, rows: Ints) -> "Outlook":
        expected = Expected._make(field[rows] for field in self.expected)
        return replace(self, expected=expected, cleaned=self.cleaned[rows])

    def targets(self, terms: Terms) -> Floats:
        return 1 - (1 - terms.targets[:, None]) / self.expected.understatement

    def kept_promise(self, fill_rates: Floats) -> Floats:
        return np.maximum(1 - self.expected.understatement * (1 - fill_rates), 0)


class Outlooks(NamedTuple):
    """`methods` says in words how each item is forecast today."""

    past: Outlook
    today: Outlook
    methods: list[str]


def items_by_volume(demand: Floats, size: int) -> Ints:
    """At most so many items, from the least to the most in demand."""
    by_volume = np.argsort(np.nansum(demand, axis=1), kind="stable")
    step = -(-len(demand) // size)
    return np.sort(by_volume[step // 2 :: step])


def look_ahead(
    cleaner: Cleaner, count: int, first: int, family: str, season: int | None, terms: Terms
) -> Outlooks:
    """The past outlook begins at the origin `first`, and today is after `count` periods."""
    cleaned, found = cleaner.cleaned(count), []
    sample = items_by_volume(cleaned, _SAMPLE)

    def walk(cycle: int | None, start: int, last: int) -> Iterator[tuple[Step, Chosen]]:
        scores = Scores(shapes_for(family, terms.goal), terms, sample, memory_of(season))
        steps = Walk(
            cleaner, method_of(family, cycle), season, terms.horizons, terms.review_periods
        )
        for step in steps.steps(last):
            chosen = scores.step(step)
            if step.origin >= start:
                yield step, chosen

    # The regressions are too small to gain from threads, which would also change their last bits.
    with threadpool_limits(1):
        if season and first < season:  # Less than a cycle cannot show a season.
            found += [
                _expected(step, chosen, terms) for step, chosen in walk(None, first, season - 1)
            ]
        for step, chosen in walk(season, max(first, season or 0), count):
            found.append(_expected(step, chosen, terms))
    names = [member.name for member in method_of(family, season).members]
    methods = [
        _in_words(names[leader], len(names) > 1, spread, empirical)
        for leader, spread, empirical in zip(
            step.leader, chosen.spread, chosen.empirical, strict=True
        )
    ]
    past = Outlook(first, _joined(found), cleaner.cleaned(first))
    return Outlooks(past, Outlook(count, _joined(found[-1:]), cleaned), methods)


def _expected(step: Step, chosen: Chosen, terms: Terms) -> Expected:
    mean = np.where(step.known, step.mean, np.nan)
    variance = np.maximum(chosen.spread * step.variance, step.least_variance) + 0 * mean
    return Expected(
        mean / terms.horizons,
        variance / terms.horizons,
        mean * step.cycle_share / terms.review_periods,
        step.origin * chosen.empirical,
        chosen.understatement,
        step.kinds.astype(np.int8),
    )


def _joined(origins: list[Expected]) -> Expected:
    columns: Any = zip(*origins, strict=True)
    return Expected(*map(np.column_stack, columns))


def _in_words(leader: str, blended: bool, spread: float, empirical: Bools) -> str:
    if empirical:
        return "empirical"
    name = f"blend led by {leader}" if blended else leader
    return name if spread == 1 else f"{name}, variance x{spread:g}"
