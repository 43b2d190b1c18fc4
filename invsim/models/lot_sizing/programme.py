"""The dynamic programme, on a grid that it sizes so that the grid causes no error.

    G_t(y) = v y + E[h (y - d)^+ + p (d - y)^+ + discount C_{t+1}(y - d)]       eq. 2
    C_t(x) = -v x + min(G_t(x), K + min of G_t on [x, x + B])                   eq. 1

Here t counts forward in time; the paper's subscript counts the periods left.

Below the grid, C is extended as a line. With no capacity that is exact below the reorder point.
With one, it is exact below -B times the periods left, and the grid stops short of that only where
the system cannot get so deep (`DemandHorizon.depths`). At the top, the grid is high enough if G has
turned upward in time (Lemma 2, and K-convexity). If it has not, the top is raised and the solve
starts again.
"""

from dataclasses import dataclass
from math import ceil

import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.models.lot_sizing.demand import TAIL
from invsim.models.lot_sizing.problem import LotSizingProblem, Pairs, check_grid
from invsim.simulator.diagnostics import EPSILON

TOLERANCE = 1e-7  # Costs this close are equal, and the smaller order wins.
ROUNDING = 2e-14  # Rounding can move an average by this share of the largest cost in it.


@dataclass(frozen=True)
class CostCurves:
    """G, C and the optimal order in one period, on the levels that were asked for."""

    g: Floats
    cost: Floats
    orders: Ints


@dataclass(frozen=True)
class Solution:
    """The optimal cost and first order, and for each period the policy and its curves."""

    cost: float
    error: float  # the most that ties, rounding and demand's cut tails can move the cost
    first_order: int
    pairs: list[Pairs]
    continuous: list[bool]
    curves: list[CostCurves]


def optimise(problem: LotSizingProblem, levels: tuple[int, int] | None = None) -> Solution:
    """Solve, and keep each period's curves on a range of `levels` if one is given."""
    horizon, ceiling = problem.horizon, problem.horizon.largest_total + 1
    guess = problem.costs.usual_top(horizon.peak, horizon.mean) + (problem.capacity or 0)
    top = ceil(min(max(guess, problem.opening), ceiling))
    if levels is not None:
        top = max(top, levels[1])
    while (solution := _backward(problem, top, top >= ceiling, levels)) is None:
        top = min(2 * top, ceiling)
    return solution


def _backward(
    problem: LotSizingProblem, top: int, high_enough: bool, levels: tuple[int, int] | None
) -> Solution | None:
    from invsim.models.lot_sizing import kernels

    costs, capacity, periods = problem.costs, problem.capacity, problem.horizon.periods
    count, wanted = len(periods), min(levels[0], 0) if levels else 0
    if capacity is None:
        falls = costs.backlog_slopes(count)
    else:
        start, depths = min(problem.opening, wanted, -capacity), problem.horizon.depths(capacity)
    cost, low, slope = np.zeros(top + 2), -1, 0.0  # C_{t+1} from `low` up, and its slope below
    error = 0.0
    pairs: list[Pairs] = []
    continuous, curves = [], []
    for t in reversed(range(count)):
        later, later_low, law = costs.discount * cost, low, periods[t].law
        if capacity is None:
            low = min(low, wanted)
        else:
            low = min(max(start - depths[t], -(count - t) * capacity), wanted, -1)
        check_grid(top - low + len(law.probabilities), count, "means")
        closing = kernels.closing_costs(
            *(low - law.last, top - law.first, costs.holding, costs.shortage),
            *(later, later_low, costs.discount * slope),
        )
        purchase = costs.unit * np.arange(low, top + 1)
        g = periods[t].average(closing) + purchase
        largest = max(closing[0], closing[-1])
        tolerance = max(TOLERANCE * min(1, costs.smallest), ROUNDING * largest)
        slope = costs.shortage + costs.discount * slope

        if capacity is None:
            lowest_cost, first = g.min(), 0
            if not (high_enough or g[-1] > lowest_cost + costs.fixed + tolerance):
                return None
            if falls[t]:  # G is a line down here, so it is followed to the reorder point.
                more = max(
                    ceil((lowest_cost + costs.fixed + 2 * tolerance - g[0]) / falls[t]) + 1, 0
                )
                check_grid(len(g) + more, count, "fixed_cost")
                g = np.concatenate([g[0] + falls[t] * np.arange(more, 0, -1), g]) if more else g
                low, slope = low - more, costs.unit
                purchase = costs.unit * np.arange(low, top + 1) if more else purchase
        else:
            first = -capacity - low
            if not (high_enough or kernels.rises(g, first, len(g) - max(capacity, 1), tolerance)):
                return None
        best, orders = kernels.choose(
            g, costs.fixed, len(g) if capacity is None else capacity, tolerance
        )
        cost = best - purchase
        spent = max(-purchase[0], purchase[-1])
        error = costs.discount * error + tolerance + TAIL * largest + EPSILON * spent

        thresholds, in_one_piece = kernels.read_policy(orders, first)
        pairs.append([(low + x, low + x + int(orders[x])) for x in thresholds.tolist()])
        continuous.append(in_one_piece)
        if levels is not None:
            kept = slice(levels[0] - low, levels[1] - low + 1)
            curves.append(CostCurves(g[kept].copy(), cost[kept].copy(), orders[kept].copy()))

    nearest = min(max(problem.opening, low), top)
    deeper, higher = max(low - problem.opening, 0), max(problem.opening - top, 0)
    total = cost[nearest - low] + slope * deeper + costs.holding * costs.annuity(count) * higher
    # A total far below every cost, and within the error, is only what rounding has left of 0.
    total = float(total) if total > min(error, TOLERANCE * costs.smallest) else 0.0
    order = int(orders[nearest - low])
    order += deeper if order and capacity is None else 0
    return Solution(total, float(error), order, pairs[::-1], continuous[::-1], curves[::-1])
