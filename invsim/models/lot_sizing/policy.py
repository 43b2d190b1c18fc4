"""The exact cost of a given policy, by carrying the inventory's distribution forward."""

from collections.abc import Callable, Sequence
from math import inf

import numpy as np

from invsim.core import limits
from invsim.core.arrays import Floats, Ints
from invsim.models.lot_sizing.problem import LotSizingProblem, Pairs, check_grid
from invsim.simulator.rules.rule import BoundRule

_UNLIMITED = 2**62
_ROUNDING = 1e-15  # An FFT leaves this much chance at a level that cannot be reached.


def modified(policy: Sequence[Pairs]) -> list[Pairs]:
    """Wijngaard's modified (s, S) policy: each period's last pair."""
    return [pairs[-1:] for pairs in policy]


def evaluate(problem: LotSizingProblem, policy: Sequence[Pairs]) -> float:
    """The cost of ordering by eq. 5."""
    from invsim.models.lot_sizing.kernels import order_sizes

    capacity = _UNLIMITED if problem.capacity is None else problem.capacity
    tables = [np.array(pairs, dtype=np.int64).reshape(-1, 2) for pairs in policy]
    return _cost(
        problem, lambda t, top, chances: order_sizes(top, len(chances), tables[t], capacity)
    )


def evaluate_own(
    problem: LotSizingProblem, bound: BoundRule, means: Sequence[float]
) -> tuple[float, tuple[str, ...]]:
    """The cost of a user's rule, and any note on its speed.

    Its period is the one that the order serves, and its forecast and level are that period's mean.
    """
    from invsim.simulator.rules.state_rule import Setting, StateRule

    rule = StateRule(bound, hidden=("demand", "memory"))
    capacity = inf if problem.capacity is None else float(problem.capacity)

    def orders_at(t: int, top: int, chances: Floats) -> Ints:
        mean, orders = round(float(means[t]), 9), np.zeros(len(chances), np.int64)
        reached = np.flatnonzero(chances > _ROUNDING * chances.max())
        setting = Setting(t + 1, mean, mean, -inf, capacity)
        orders[reached] = rule.orders((top - reached)[:, None], setting)[0]
        return orders

    with rule.watched():
        return _cost(problem, orders_at), rule.notes


def _cost(problem: LotSizingProblem, orders_at: Callable[[int, int, Floats], Ints]) -> float:
    """The expected discounted cost from the opening stock.

    `orders_at` gives a period's orders at the levels from a top one down, which have these chances.
    """
    from invsim.models.lot_sizing import kernels

    costs, total, periods = problem.costs, 0.0, problem.horizon.periods
    top, chances = problem.opening, np.ones(1)  # of each level, from `top` down
    for t, period in enumerate(periods):
        orders = orders_at(t, top, chances)
        rise, chances, placed, units = kernels.move(chances, orders, limits.INVENTORY_LEVELS)
        check_grid(len(chances) or rise + 1, len(periods), "policy")
        margin = np.zeros(len(period.law.probabilities) - 1)
        chances = period.average(np.concatenate([margin, chances, margin]))
        top, chances, stock, backlog = kernels.settle(top + rise - period.law.first, chances)
        ordering = costs.fixed * placed + costs.unit * units
        total += costs.discount**t * (ordering + costs.holding * stock + costs.shortage * backlog)
    return total
