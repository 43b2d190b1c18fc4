"""A solution as tables, and the optimal order at any level."""

import numpy as np

from invsim.core import limits
from invsim.core.errors import InputError
from invsim.core.results import Columns
from invsim.models.lot_sizing.problem import LotSizingProblem
from invsim.models.lot_sizing.programme import Solution, optimise


def policy_table(solution: Solution) -> Columns:
    """A row for each period's (s, S) pairs. A period that never orders has none."""
    rows = [
        (t + 1, k + 1, s, level)
        for t, pairs in enumerate(solution.pairs)
        for k, (s, level) in enumerate(pairs)
    ]
    names = ("period", "pair", "reorder_point", "order_up_to")
    table = dict(zip(names, np.array(rows, dtype=int).reshape(-1, 4).T, strict=True))
    return {**table, "continuous_order": np.array(solution.continuous)[table["period"] - 1]}


def curves_table(
    problem: LotSizingProblem, solution: Solution, levels: tuple[int, int] | None
) -> Columns:
    """G, C and the order at each level, by default on a range that shows all of the policy."""
    count = len(solution.pairs)
    if levels is None:
        marks = [
            0,
            problem.horizon.peak,
            *(x for pairs in solution.pairs for p in pairs for x in p),
        ]
        margin = (max(marks) - min(marks)) // 4 + 1
        levels = min(marks) - margin, max(marks) + margin
    grid = np.arange(levels[0], levels[1] + 1)
    if len(grid) * count > limits.CURVE_ROWS:
        raise InputError(
            f"The curves are past the limit of {limits.CURVE_ROWS:,} rows. Give curve_levels."
        )
    curves = optimise(problem, levels).curves
    level, g = np.tile(grid, count), np.concatenate([curve.g for curve in curves])
    cost = np.concatenate([curve.cost for curve in curves])
    orders = np.concatenate([curve.orders for curve in curves])
    return {
        "period": np.repeat(np.arange(1, count + 1), len(grid)),
        "level": level,
        "order": orders,
        "g": g,
        "cost": cost,
        "saving": np.where(orders > 0, g - problem.costs.unit * level - cost, 0.0),
    }


def optimal_order(
    problem: LotSizingProblem, solution: Solution, capacity: int | None, level: int, period: int
) -> int:
    """The order by eq. 5, or by the programme where the continuous order property fails."""
    if not 1 <= period <= len(solution.pairs):
        raise InputError(f"period must be from 1 to {len(solution.pairs)}, not {period}.", "period")
    pairs = solution.pairs[period - 1]
    if not solution.continuous[period - 1] and pairs[0][0] < level <= pairs[-1][0]:
        return int(optimise(problem, (level, level)).curves[period - 1].orders[0])
    wanted = next((target - level for s, target in pairs if level <= s), 0)
    return wanted if capacity is None else min(wanted, capacity)
