"""The exact cost of a given policy, by carrying the inventory's distribution forward."""

from collections.abc import Sequence

import numpy as np

from invsim.core import limits
from invsim.models.lot_sizing.problem import LotSizingProblem, Pairs, check_grid

_UNLIMITED = 2**62


def modified(policy: Sequence[Pairs]) -> list[Pairs]:
    """Wijngaard's modified (s, S) policy: each period's last pair."""
    return [pairs[-1:] for pairs in policy]


def evaluate(problem: LotSizingProblem, policy: Sequence[Pairs]) -> float:
    """The expected discounted cost of ordering by eq. 5, from the opening stock."""
    from invsim.models.lot_sizing import kernels

    costs, total = problem.costs, 0.0
    capacity = _UNLIMITED if problem.capacity is None else problem.capacity
    top, chances = problem.opening, np.ones(1)  # of each level, from `top` down
    for t, (period, pairs) in enumerate(zip(problem.horizon.periods, policy, strict=True)):
        table = np.array(pairs, dtype=np.int64).reshape(-1, 2)
        orders = kernels.order_sizes(top, len(chances), table, capacity)
        rise, chances, placed, units = kernels.move(chances, orders, limits.INVENTORY_LEVELS)
        check_grid(len(chances) or rise + 1, len(policy), "policy")
        margin = np.zeros(len(period.law.probabilities) - 1)
        chances = period.average(np.concatenate([margin, chances, margin]))
        top, chances, stock, backlog = kernels.settle(top + rise - period.law.first, chances)
        ordering = costs.fixed * placed + costs.unit * units
        total += costs.discount**t * (ordering + costs.holding * stock + costs.shortage * backlog)
    return total
