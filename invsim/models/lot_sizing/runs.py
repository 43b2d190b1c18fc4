"""The compiled loops of the replay: the cost of each run, and the rule that stops the runs.

The lanes of a round are simulated side by side. numba widens every integer result to 64 bits, so
each is cast back to 32, which lets a vector hold twice as many. Floating point sums are taken in
an order that the code fixes, so they do not depend on the machine's vector width.
"""

import numpy as np
from numpy import int32
from numpy.typing import NDArray

from invsim.core.arrays import Floats, Ints
from invsim.core.compiled import compiled

LEAST_RUNS = 1001
MOST_RUNS = 10_000_000
_CRITICAL_VALUE = 1.959964
_RELATIVE_HALF_WIDTH = 1e-4
_MARGIN = 1 + 1e-6  # keeps rounding from passing over a block that could hold the stopping run

Ints32 = NDArray[int32]
Path = tuple[int32, int32, int32, int32]  # level; so far: orders, sum of levels, sum of stocks
Rule = tuple[int32, int32, int32]  # reorder point, order-up-to level, capacity

# Sums are of each cost less the first run's, which keeps the digits of a small variance.
TALLY = np.dtype(
    [("runs", "i8"), ("origin", "f8"), ("total", "f8"), ("squares", "f8"), ("stopped", "?")],
    align=True,
)


@compiled()
def add_block(
    demands: Ints32, chosen: Ints, rules: Ints32, openings: Ints, rates: Floats, tallies: NDArray
) -> None:
    """Run the chosen instances on demands indexed by round, period and lane, and tally them."""
    rounds, periods, lanes = demands.shape
    demanded = np.zeros((rounds, lanes), int32)
    for r in range(rounds):
        for t in range(periods):
            for lane in range(lanes):
                demanded[r, lane] += demands[r, t, lane]
    paths = np.empty((4, lanes), int32)
    costs = np.empty((rounds, lanes))
    sums = np.empty((2, lanes))
    for i in chosen:
        for r in range(rounds):
            _simulate(demands[r], rules[i], openings[i], paths)
            _price(paths, demanded[r], openings[i], rates[i], costs[r])
        _tally(costs, sums, tallies[i])


@compiled()
def _period(path: Path, rule: Rule, demand: int32) -> Path:
    level, orders, levels, stocks = path
    reorder_point, order_up_to, capacity = rule
    ordering = level <= reorder_point
    raised = min(order_up_to, int32(level + capacity))
    level = int32((raised if ordering else level) - demand)
    orders = int32(orders + 1) if ordering else orders
    return level, orders, int32(levels + level), int32(stocks + max(level, int32(0)))


@compiled()
def _rule(rules: Ints32, t: int) -> Rule:
    return rules[t, 0], rules[t, 1], rules[t, 2]


@compiled()
def _simulate(demands: Ints32, rules: Ints32, opening: int, paths: Ints32) -> None:
    """Take every lane to the horizon, five periods a pass so that a path stays in registers."""
    periods, lanes = demands.shape
    level, orders, levels, stocks = paths[0], paths[1], paths[2], paths[3]
    for j in range(lanes):
        level[j], orders[j], levels[j], stocks[j] = opening, 0, 0, 0
    for group in range(periods // 5):
        t = 5 * group
        a, b, c = _rule(rules, t), _rule(rules, t + 1), _rule(rules, t + 2)
        d, e = _rule(rules, t + 3), _rule(rules, t + 4)
        five = demands[t : t + 5]
        for j in range(lanes):
            path = level[j], orders[j], levels[j], stocks[j]
            path = _period(path, a, five[0, j])
            path = _period(path, b, five[1, j])
            path = _period(path, c, five[2, j])
            path = _period(path, d, five[3, j])
            level[j], orders[j], levels[j], stocks[j] = _period(path, e, five[4, j])
    for t in range(periods - periods % 5, periods):
        rule, row = _rule(rules, t), demands[t]
        for j in range(lanes):
            path = level[j], orders[j], levels[j], stocks[j]
            level[j], orders[j], levels[j], stocks[j] = _period(path, rule, row[j])


@compiled()
def _price(paths: Ints32, demanded: Ints32, opening: int, rates: Floats, costs: Floats) -> None:
    fixed, unit, holding, shortage = rates[0], rates[1], rates[2], rates[3]
    level, orders, levels, stocks = paths[0], paths[1], paths[2], paths[3]
    for j in range(len(costs)):
        bought = int32(level[j] + demanded[j] - opening)
        backlogs = int32(stocks[j] - levels[j])
        costs[j] = fixed * orders[j] + unit * bought + holding * stocks[j] + shortage * backlogs


@compiled()
def _tally(costs: Floats, sums: Floats, tally: np.void) -> None:
    """Add a block whole if the runs cannot stop in it, and otherwise one run at a time.

    No cost is negative, so both the total cost and the squared deviations only grow. The runs
    cannot stop if the deviations before the block are too wide even for the total after it.
    """
    rounds = len(costs)
    if tally["runs"] == 0:
        tally["origin"] = costs[0, 0]
    runs, origin, total, squares = tally["runs"], tally["origin"], tally["total"], tally["squares"]
    block_total, block_squares = _moments(costs, origin, sums)
    after = runs + costs.size
    deviations = squares - total * total / max(runs, 1)
    allowed = _RELATIVE_HALF_WIDTH / _CRITICAL_VALUE * (origin * after + total + block_total)
    if after < MOST_RUNS and deviations > _MARGIN * allowed * allowed:
        runs, total, squares = after, total + block_total, squares + block_squares
    else:
        for run in range(costs.size):
            cost = costs[run % rounds, run // rounds] - origin
            runs, total, squares = runs + 1, total + cost, squares + cost * cost
            if _stops(runs, origin, total, squares):
                tally["stopped"] = True
                break
    tally["runs"], tally["total"], tally["squares"] = runs, total, squares


@compiled()
def _moments(costs: Floats, origin: float, sums: Floats) -> tuple[float, float]:
    """The sum of cost - origin and of its square. The lanes must number a power of two."""
    rounds, lanes = costs.shape
    totals, squares = sums[0], sums[1]
    for j in range(lanes):
        totals[j] = squares[j] = 0.0
    for r in range(rounds):
        for j in range(lanes):
            cost = costs[r, j] - origin
            totals[j] += cost
            squares[j] += cost * cost
    while lanes > 1:
        lanes //= 2
        upper_totals, upper_squares = totals[lanes:], squares[lanes:]
        for j in range(lanes):
            totals[j] += upper_totals[j]
            squares[j] += upper_squares[j]
    return totals[0], squares[0]


@compiled()
def _stops(runs: int, origin: float, total: float, squares: float) -> bool:
    """Half-width <= share * mean, squared and multiplied out so that nothing is divided."""
    allowed = _RELATIVE_HALF_WIDTH / _CRITICAL_VALUE * (origin * runs + total)
    narrow = runs * squares - total * total <= (runs - 1) * allowed * allowed
    return runs >= MOST_RUNS or (runs >= LEAST_RUNS and narrow)
