"""A solved policy as a function that the simulator runs.

The table is an argument, not part of the code, so that one compiled loop serves every problem.
"""

from functools import partial
from math import floor, inf
from typing import Any

import numpy as np

from invsim.core.arrays import Ints
from invsim.simulator.rules.rule import Function, Now

_ROUNDING = 1e-9


def solved_by_position(now: Now, lookup: tuple[Any, ...]) -> float:
    orders, lowest, largest, beyond = lookup
    position = floor(now.position + _ROUNDING)
    if position - lowest >= len(orders):
        return float(beyond)
    # Below the table, order up to where its first row does. A run may open with a fraction of a
    # unit, which the first order makes whole.
    row = max(position - lowest, 0)
    return min(lowest + row + orders[row] - now.position, largest) if orders[row] else 0.0


def solved_by_pipeline(now: Now, lookup: tuple[Any, ...]) -> float:
    orders, before, bounds, largest, highest = lookup
    if len(now.outstanding) != len(bounds) + 1:
        raise ValueError("this rule was found for another lead_time")
    state = used = 0
    for age in range(len(bounds)):
        order = floor(now.outstanding[age] + _ROUNDING)
        if not 0 <= order <= min(largest, bounds[age] - used):
            return 0.0
        state += before[age, used] - before[age, used + order]
        used += order
    stock = max(floor(now.inventory + now.outstanding[len(bounds)] + _ROUNDING), 0)
    if used + stock > highest or not orders[state + stock]:
        return 0.0
    # A run may open with a fraction of a unit. One order makes it whole, or it could stay for ever.
    fraction = now.inventory - floor(now.inventory + _ROUNDING)
    uncorrected = abs(now.position - floor(now.position + _ROUNDING) - fraction) < _ROUNDING
    return float(orders[state + stock] - (fraction if uncorrected else 0.0))


def solved_by_indices(now: Now, lookup: tuple[Any, ...]) -> tuple[float, float]:
    """Any of the four standard policies for two suppliers. Expediting ignores the `far` newest."""
    level, expedite_up_to, cap, far = lookup
    position = now.position
    for age in range(far):
        position -= now.outstanding[age]
    expedited = max(expedite_up_to - position, 0.0)
    return min(max(level - now.position - expedited, 0.0), cap), expedited


def solved_for_two_suppliers(now: Now, lookup: tuple[Any, ...]) -> tuple[float, float]:
    """The tables have a row for the `far` newest orders, and a column for each stock due in time.

    A run may open with a fraction of a unit, which the first orders make whole.
    """
    regular, expedited, lowest, far, largest = lookup
    if len(now.outstanding) < far:
        raise ValueError("this rule was found for another lead_time")
    whole, stock, row = floor(now.position + _ROUNDING), now.position, 0
    for age in range(far):
        later, stock = floor(stock + _ROUNDING), stock - now.outstanding[age]
        row = row * (largest + 1) + min(max(later - floor(stock + _ROUNDING), 0), largest)
    due = floor(stock + _ROUNDING)
    if due - lowest >= regular.shape[1]:
        return 0.0, 0.0
    column = max(due - lowest, 0)
    more = lowest + column + expedited[row, column] - due
    fast, slow = (due + more - stock if more else 0.0), regular[row, column]
    return (max(whole + more + slow - now.position - fast, 0.0) if slow else 0.0), fast


def by_position(orders: Ints, lowest: int, largest: int | None, beyond: int = 0) -> Function:
    """A rule with `orders` for the positions from `lowest` up, and `beyond` for any higher."""
    limit = inf if largest is None else float(largest)
    return partial(
        solved_by_position, lookup=(np.array(orders, np.int64), int(lowest), limit, int(beyond))
    )
