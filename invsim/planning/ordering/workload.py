"""Refuse a plan whose horizons would take too much memory or time, before any of it is made."""

import numpy as np

from invsim.core import limits
from invsim.core.arrays import Floats
from invsim.core.errors import InputError
from invsim.core.text import apart, count
from invsim.planning.ordering.projection import size_of_paths
from invsim.planning.ordering.rules import CELLS_IN_BACKTEST, CELLS_TODAY
from invsim.planning.ordering.terms import Terms

_STEPS_PER_CELL, _STEPS_PER_QUANTILE, _HALVINGS = 10, 10, 12


def check_workload(demand: Floats, terms: Terms, backtest_periods: int) -> None:
    """Refuse a plan that is too large. `demand` is counted in each item's units."""
    items, longest = len(demand), int(terms.horizons.max())
    if items * longest > limits.PLAN_PERIODS_AHEAD:
        raise InputError(
            f"lead_time: {items:,} items, with a lead time and review period of up to "
            f"{count(longest, 'period')}, make {items * longest:,} periods to forecast, and the "
            f"limit is {limits.PLAN_PERIODS_AHEAD:,}. Use longer periods, or plan fewer items at a "
            "time.",
            "lead_time",
        )
    by_item = (
        _steps_for_projection(terms, backtest_periods)
        if terms.lost_sales
        else _steps_for_levels(demand, terms, backtest_periods)
    )
    if (steps := by_item.sum()) > limits.PLAN_STEPS:
        raise InputError(
            f"{count(items, 'item')} would take about {apart(steps, limits.PLAN_STEPS, digits=2)} "
            f"steps to plan, and the limit is {limits.PLAN_STEPS:.0e}. The work grows with the "
            "lead time, the review period and, under lost sales, the target. Use longer periods, "
            "or plan fewer items at a time.",
            "lead_time",
        )


def _steps_for_projection(terms: Terms, backtest_periods: int) -> Floats:
    horizons = terms.horizons + len(terms.covered[1]) // 2
    paths: Floats = 2 ** size_of_paths(horizons, terms.targets)[1]
    order = horizons + _HALVINGS * terms.review_periods + _STEPS_PER_QUANTILE
    level = _HALVINGS * (horizons + terms.review_periods) + _STEPS_PER_QUANTILE
    return paths * (
        (1 + backtest_periods / terms.review_periods) * order + (1 + bool(backtest_periods)) * level
    )


def _steps_for_levels(demand: Floats, terms: Terms, backtest_periods: int) -> Floats:
    """Return each item's steps, with a cdf for each review period and count of open orders."""
    reach = terms.horizons * np.fmax.reduce(demand, axis=1, initial=0.0)
    cells = np.minimum(reach, CELLS_TODAY) + backtest_periods * np.minimum(reach, CELLS_IN_BACKTEST)
    steps: Floats = _STEPS_PER_CELL * len(terms.covered[1]) * (terms.review_periods + 1) * cells
    return steps
