"""(s, S) policies under backlog, with no limit on orders.

Zheng and Federgruen, "Finding optimal (s, S) policies is about as simple as evaluating a single
policy" (1991). A cycle starts at S, and `visits[j]` is how many periods it spends at S - j.
"""

import numpy as np

from invsim.core.arrays import Floats
from invsim.core.compiled import compiled


@compiled(reorder=True)
def cycle_visits(exactly: Floats, count: int) -> Floats:
    """The mean periods that a cycle spends at S - j, given P(D = k) for k from 0."""
    visits = np.zeros(count)
    visits[0] = 1 / (1 - exactly[0])
    for j in range(1, count):
        total = 0.0
        for demand in range(1, min(j + 1, len(exactly))):
            total += exactly[demand] * visits[j - demand]
        visits[j] = total * visits[0]
    return visits


@compiled(reorder=True)
def _average_cost(costs: Floats, visits: Floats, fixed: float, reorder: int, level: int) -> float:
    total, periods = fixed, 0.0
    for j in range(level - reorder):
        total += visits[j] * costs[level - j]
        periods += visits[j]
    return total / periods


@compiled()
def best_pair(costs: Floats, visits: Floats, fixed: float, cheapest: int) -> tuple[int, int]:
    """The best s and S, as places in `costs`, or -1 for both if the search reaches an end.

    `costs` are a period's, by position.
    """
    reorder, level = cheapest - 1, cheapest
    while _average_cost(costs, visits, fixed, reorder, level) > costs[reorder]:
        reorder -= 1
        if reorder < 0:
            return -1, -1
    least = _average_cost(costs, visits, fixed, reorder, level)
    for higher in range(cheapest + 1, len(costs)):
        if costs[higher] > least:
            return reorder, level
        if _average_cost(costs, visits, fixed, reorder, higher) < least * (1 - 1e-13):
            level = higher
            while (
                reorder + 1 < level
                and _average_cost(costs, visits, fixed, reorder, level) <= costs[reorder + 1]
            ):
                reorder += 1
            least = _average_cost(costs, visits, fixed, reorder, level)
    return -1, -1
