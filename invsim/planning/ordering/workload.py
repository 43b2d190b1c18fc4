"""Refuse a plan whose horizons would take too much memory or time, before any of it is made."""

import numpy as np

from invsim.core import limits
from invsim.core.arrays import Floats
from invsim.core.errors import InputError
from invsim.planning.ordering.rules import CELLS_IN_REPLAY, CELLS_TODAY
from invsim.planning.ordering.terms import Terms

_STEPS_PER_CELL, _STEPS_PER_QUANTILE, _HALVINGS = 10, 10, 12


def check_workload(demand: Floats, terms: Terms, replayed: int) -> None:
    """`demand` is counted in each item's units, and `replayed` is the periods of the replay."""
    items, longest = len(demand), int(terms.horizons.max())
    if items * longest > limits.PLAN_PERIODS_AHEAD:
        raise InputError(
            f"lead_time: {items:,} items, with a lead time and review period of up to {longest:,} "
            f"periods, make {items * longest:,} periods to forecast, and the limit is "
            f"{limits.PLAN_PERIODS_AHEAD:,}. Use longer periods, or plan fewer items at a time.",
            "lead_time",
        )
    by_item = (
        _projecting(terms, replayed) if terms.projects_stock else _listing(demand, terms, replayed)
    )
    if (steps := by_item.sum()) > limits.PLAN_STEPS:
        raise InputError(
            f"These {items:,} items would take about {steps:.1e} steps to plan, and the limit is "
            f"{limits.PLAN_STEPS:.0e}. The work grows with the lead time, the review period "
            "and, under lost sales, the target. Use longer periods, or plan fewer items at a time.",
            "lead_time",
        )


def _projecting(terms: Terms, replayed: int) -> Floats:
    from invsim.planning.ordering.projection import size_of_paths

    paths: Floats = 2 ** size_of_paths(terms.horizons, terms.targets)[1]
    order = terms.horizons + _HALVINGS * terms.review_periods + _STEPS_PER_QUANTILE
    level = _HALVINGS * (terms.horizons + terms.review_periods) + _STEPS_PER_QUANTILE
    return paths * ((1 + replayed / terms.review_periods) * order + (1 + bool(replayed)) * level)


def _listing(demand: Floats, terms: Terms, replayed: int) -> Floats:
    """A law is listed for each period of a review cycle, and each number of orders outstanding."""
    reach = terms.horizons * np.fmax.reduce(demand, axis=1, initial=0.0)
    cells = np.minimum(reach, CELLS_TODAY) + replayed * np.minimum(reach, CELLS_IN_REPLAY)
    steps: Floats = _STEPS_PER_CELL * len(terms.covered[1]) * (terms.review_periods + 1) * cells
    return steps
