"""The compiled loops of the simulation: the cost of each run, and the rule that stops the runs.

The lanes of a round are simulated side by side. numba widens every integer result to 64 bits, so
each is cast back to 32, which lets a vector hold twice as many. Floating point sums are taken in
an order that the code fixes, so they do not depend on the machine's vector width.
"""

import numpy as np
from numpy import int32
from numpy.typing import NDArray

from invsim.core.arrays import Floats, Ints
from invsim.core.compiled import compiled
from invsim.models.lot_sizing.published.aligned import aligned

LANES = 512  # It is a constant, so that the compiler can see that rows do not overlap.
LEAST_RUNS = 1001
MOST_RUNS = 10_000_000
_CRITICAL_VALUE = 1.959964
_RELATIVE_HALF_WIDTH = 1e-4
_MARGIN = 1 + 1e-6  # Rounding must not pass over a block that could hold the stopping run.

Ints32 = NDArray[int32]
Path = tuple[int32, int32, int32, int32]  # level; so far: orders, sum of levels, sum of stocks
PeriodPolicy = tuple[int32, int32, int32]  # reorder point, order-up-to level, capacity
Scratch = tuple[Ints32, Ints32, Floats, Floats]

# Sums are of each cost less the first run's, which keeps the digits of a small variance.
TALLY = np.dtype(
    [("runs", "i8"), ("origin", "f8"), ("total", "f8"), ("squares", "f8"), ("stopped", "?")],
    align=True,
)


def scratch_for(rounds: int) -> Scratch:
    """The working arrays of `add_block`."""
    return (
        aligned((rounds, LANES), int32),
        aligned((4 * LANES,), int32),
        aligned((rounds, LANES), float),
        aligned((2, LANES), float),
    )


@compiled()
def add_block(
    demands: Ints32,
    chosen: Ints,
    rules: Ints32,
    openings: Ints,
    rates: Floats,
    tallies: NDArray[np.void],
    scratch: Scratch,
) -> None:
    """Run the chosen instances on demands indexed by round, period and lane, and tally them."""
    rounds, periods, _ = demands.shape
    demanded, paths, costs, sums = scratch
    demanded[:] = 0
    for r in range(rounds):
        for t in range(periods):
            for j in range(LANES):
                demanded[r, j] += demands[r, t, j]
    flat = demands.reshape(rounds, periods * LANES)
    for i in chosen:
        own_rules, opening, own_rates = rules[i], openings[i], rates[i]
        for r in range(rounds):
            _simulate(flat[r], own_rules, opening, paths)
            _price(paths, demanded[r], opening, own_rates, costs[r])
        _tally(costs, sums, tallies[i])


@compiled()
def _period(path: Path, rule: PeriodPolicy, demand: int32) -> Path:
    level, orders, levels, stocks = path
    reorder_point, order_up_to, capacity = rule
    ordering = level <= reorder_point
    raised = min(order_up_to, int32(level + capacity))
    level = int32((raised if ordering else level) - demand)
    orders = int32(orders + 1) if ordering else orders
    return level, orders, int32(levels + level), int32(stocks + max(level, int32(0)))


@compiled()
def _rule(rules: Ints32, t: int) -> PeriodPolicy:
    return rules[t, 0], rules[t, 1], rules[t, 2]


@compiled()
def _load(paths: Ints32, j: int) -> Path:
    return paths[j], paths[j + LANES], paths[j + 2 * LANES], paths[j + 3 * LANES]


@compiled()
def _store(paths: Ints32, j: int, path: Path) -> None:
    paths[j], paths[j + LANES], paths[j + 2 * LANES], paths[j + 3 * LANES] = path


@compiled()
def _simulate(demands: Ints32, rules: Ints32, opening: int, paths: Ints32) -> None:
    """Take every lane to the horizon, four periods a pass so that a path stays in registers."""
    periods = len(rules)
    for j in range(LANES):
        _store(paths, j, (int32(opening), int32(0), int32(0), int32(0)))
    for group in range(periods // 4):
        t = 4 * group
        a, b, c, d = _rule(rules, t), _rule(rules, t + 1), _rule(rules, t + 2), _rule(rules, t + 3)
        ahead = demands[t * LANES :]
        for j in range(LANES):
            path = _period(_load(paths, j), a, ahead[j])
            path = _period(path, b, ahead[j + LANES])
            path = _period(path, c, ahead[j + 2 * LANES])
            _store(paths, j, _period(path, d, ahead[j + 3 * LANES]))
    for t in range(periods - periods % 4, periods):
        rule, ahead = _rule(rules, t), demands[t * LANES :]
        for j in range(LANES):
            _store(paths, j, _period(_load(paths, j), rule, ahead[j]))


@compiled()
def _price(paths: Ints32, demanded: Ints32, opening: int, rates: Floats, costs: Floats) -> None:
    fixed, unit, holding, shortage = rates[0], rates[1], rates[2], rates[3]
    for j in range(LANES):
        level, orders, levels, stocks = _load(paths, j)
        bought, backlogs = int32(level + demanded[j] - opening), int32(stocks - levels)
        costs[j] = fixed * orders + unit * bought + holding * stocks + shortage * backlogs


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
    """The sum of cost - origin and of its square, by halving the lanes, a power of two."""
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
    """Whether the runs stop. The test of the half-width is multiplied out, to divide nothing."""
    allowed = _RELATIVE_HALF_WIDTH / _CRITICAL_VALUE * (origin * runs + total)
    narrow = runs * squares - total * total <= (runs - 1) * allowed * allowed
    return runs >= MOST_RUNS or (runs >= LEAST_RUNS and narrow)
