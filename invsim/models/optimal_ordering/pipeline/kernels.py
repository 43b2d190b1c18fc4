"""Compiled sweeps over the states that `space.py` numbers.

A block is the states that differ only in the stock and in the oldest order of the state, which
arrives one period after that stock is used. Given a new order, all of a block's states lead into
one row, of states that differ only in their stock. No other block leads there, so blocks can be
swept in any order, and on any number of threads, with the same result.

A sweep takes the blocks that start from the state `first` and before `end`. Those that set values
return the range of states that these blocks cover.

Along a diagonal, on which stock plus that oldest order is constant, moving a unit from the order to
the stock matters only if demand takes all the stock. So each expectation is its neighbour's plus
one term, and demand's law is never cut (Zipkin, 2008).
"""

from typing import Any

import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.core.compiled import compiled

Numbering = tuple[Ints, Ints, int, int]
Orders = Any  # an order for each state, in two bytes


@compiled()
def _block(numbering: Numbering, state: int, newer: Ints, rows: Ints) -> tuple[int, int]:
    """Find the block that holds a state: its `newer` orders, and where each of its `rows` starts.

    Returns the sum of those orders, and the largest oldest order.
    """
    before, bounds, largest, _ = numbering
    start = used = 0
    last = len(bounds) - 1
    for k in range(last):
        order = 0
        while start + before[k, used] - before[k, used + order + 1] <= state:
            order += 1
        start += before[k, used] - before[k, used + order]
        newer[k] = order
        used += order
    most = min(largest, bounds[last] - used)
    for oldest in range(most + 2):
        rows[oldest] = start + before[last, used] - before[last, used + oldest]
    return used, most


@compiled()
def _successors(numbering: Numbering, newer: Ints, starts: Ints) -> int:
    """Fill in where the row starts that each new order leads to. Returns the largest allowed."""
    before, bounds, largest, _ = numbering
    allowed, used = min(largest, bounds[0]), 0
    for k in range(1, len(bounds)):
        used += newer[k - 1]
        allowed = min(allowed, bounds[k] - used)
    for order in range(allowed + 1):
        start, used = before[0, 0] - before[0, order], order
        for k in range(1, len(bounds)):
            start += before[k, used] - before[k, used + newer[k - 1]]
            used += newer[k - 1]
        starts[order] = start
    return allowed


@compiled()
def _scratch(numbering: Numbering) -> tuple[Ints, Ints, Ints]:
    _, bounds, largest, _ = numbering
    newer = np.zeros(len(bounds), np.int64)
    return newer, np.zeros(largest + 2, np.int64), np.zeros(largest + 2, np.int64)


@compiled()
def _first_block(numbering: Numbering, state: int) -> int:
    """Where the first block starts that does not start before this state."""
    newer, rows, _ = _scratch(numbering)
    _, most = _block(numbering, state, newer, rows)
    return state if rows[0] == state else rows[most + 1]


@compiled()
def improve(
    least_order: int,
    numbering: Numbering,
    at_least: Floats,
    costs: Floats,
    fixed: float,
    orders: Orders,
    values: Floats,
    new: Floats,
    first: int,
    end: int,
) -> tuple[int, int]:
    """Give each state its best order, and the value of that. Of equals, the smallest order wins."""
    newer, rows, starts = _scratch(numbering)
    highest, one = numbering[3], np.uint64(1)
    by_total, tolerance = np.empty(highest + 1), 1e-12 * costs[0]
    first = state = _first_block(numbering, first)
    while state < end:
        used, most = _block(numbering, state, newer, rows)
        state = rows[most + 1]
        for place in range(np.uint64(rows[0]), np.uint64(state)):
            new[place] = np.inf
        for order in range(_successors(numbering, newer, starts) + 1):
            if 0 < order < least_order:
                continue
            row, count = np.uint64(starts[order]), highest - used - order + 1
            paid = fixed if order else 0.0
            for oldest in range(count - 1, -1, -1):
                low, length = np.uint64(oldest), np.uint64(count - oldest)
                by_total[low] = values[row + low]
                change = values[row + low - one] - values[row + low] if oldest else 0.0
                if oldest <= most:
                    out = np.uint64(rows[oldest])
                    for stock in range(length):
                        value = costs[stock] + paid + by_total[low + stock]
                        if value < new[out + stock] - tolerance:
                            new[out + stock], orders[out + stock] = value, order
                for stock in range(length):
                    by_total[low + stock] += at_least[stock + one] * change
    return first, state


@compiled()
def evaluate(
    numbering: Numbering,
    at_least: Floats,
    costs: Floats,
    fixed: float,
    orders: Orders,
    values: Floats,
    new: Floats,
    first: int,
    end: int,
) -> tuple[int, int]:
    """Give each state the value of its own order."""
    newer, rows, starts = _scratch(numbering)
    highest, one = numbering[3], np.uint64(1)
    first = state = _first_block(numbering, first)
    while state < end:
        used, most = _block(numbering, state, newer, rows)
        state = rows[most + 1]
        _successors(numbering, newer, starts)
        for total in range(highest - used + 1):
            current, top, value = -1, np.uint64(0), 0.0
            for oldest in range(min(total, most), -1, -1):
                stock = np.uint64(total - oldest)
                place = np.uint64(rows[np.uint64(oldest)]) + stock
                if orders[place] == current:
                    value += at_least[stock] * (values[top - stock] - values[top - stock + one])
                else:
                    current = orders[place]
                    top = np.uint64(starts[np.uint64(current)] + total)
                    value = values[top] + (fixed if current else 0.0)
                    for sold in range(one, stock + one):
                        value += at_least[sold] * (values[top - sold] - values[top - sold + one])
                new[place] = costs[stock] + value
    return first, state


@compiled()
def advance(
    numbering: Numbering,
    exactly: Floats,
    at_least: Floats,
    orders: Orders,
    chances: Floats,
    new: Floats,
    first: int,
    end: int,
) -> None:
    """Add to `new` where the states' chances go in one period."""
    newer, rows, starts = _scratch(numbering)
    highest = numbering[3]
    state = _first_block(numbering, first)
    while state < end:
        used, most = _block(numbering, state, newer, rows)
        state = rows[most + 1]
        _successors(numbering, newer, starts)
        for total in range(highest - used + 1):
            # `carried` is the chance of the states with more stock and the same order. They sell
            # this state's stock only if demand is exactly that.
            current, top, carried, stock = -1, np.uint64(0), 0.0, np.uint64(0)
            for oldest in range(min(total, most) + 1):
                stock = np.uint64(total - oldest)
                place = np.uint64(rows[np.uint64(oldest)]) + stock
                chance = chances[place]
                if chance > 0 and orders[place] != current:
                    if carried > 0:
                        for sold in range(stock + np.uint64(1)):
                            new[top - sold] += exactly[sold] * carried
                    current, carried = orders[place], 0.0
                    top = np.uint64(starts[np.uint64(current)] + total)
                if current >= 0:
                    new[top - stock] += exactly[stock] * carried + at_least[stock] * chance
                    carried += chance
            if carried > 0:
                for sold in range(stock):
                    new[top - sold] += exactly[sold] * carried


@compiled()
def order_by_position(
    numbering: Numbering, by_position: Ints, sums: Ints, orders: Orders, first: int, end: int
) -> None:
    """Give each state the order for its position, cut so that with the k newest orders it comes to
    at most `sums[k]`."""
    newer, rows, _ = _scratch(numbering)
    last = len(newer) - 1
    state = _first_block(numbering, first)
    while state < end:
        used, most = _block(numbering, state, newer, rows)
        state = rows[most + 1]
        allowed, total = sums[0], 0
        for k in range(last):
            total += newer[k]
            allowed = min(allowed, sums[k + 1] - total)
        for oldest in range(most + 1):
            limit = max(min(allowed, sums[last + 1] - used - oldest), 0)
            for stock in range(rows[oldest + 1] - rows[oldest]):
                orders[rows[oldest] + stock] = min(by_position[used + oldest + stock], limit)


@compiled()
def _after_demand(
    exactly: Floats, at_least: Floats, table: Floats, arrives: int, count: int
) -> None:
    """Turn values by the next period's stock into their means by this period's, in place.

    `table` has a row for each stock, and `arrives` is added after the demand.
    """
    columns = table.shape[1]
    for stock in range(count):
        for column in range(columns):
            table[stock, column] = table[stock + arrives, column]
    for stock in range(count - 1, 0, -1):
        for column in range(columns):
            table[stock, column] *= exactly[0]
            table[stock, column] += at_least[stock] * table[0, column]
        for demand in range(1, stock):
            for column in range(columns):
                table[stock, column] += exactly[demand] * table[stock - demand, column]


@compiled()
def order_myopically(
    numbering: Numbering,
    exactly: Floats,
    at_least: Floats,
    covered: Floats,
    ratio: float,
    orders: Orders,
    first: int,
    end: int,
) -> None:
    """Give each state the least order with which the period of its arrival is `ratio` likely to be
    covered. `covered[stock, order]` is that chance, by the stock of the period before."""
    newer, rows, starts = _scratch(numbering)
    highest, by_newer, table = numbering[3], covered.copy(), covered.copy()
    state = _first_block(numbering, first)
    while state < end:
        used, most = _block(numbering, state, newer, rows)
        state = rows[most + 1]
        allowed, count = _successors(numbering, newer, starts), highest + 1
        for stock in range(count):
            for order in range(covered.shape[1]):
                by_newer[stock, order] = covered[stock, order]
        for k in range(len(newer) - 1):
            count -= newer[k]
            _after_demand(exactly, at_least, by_newer, newer[k], count)
        for oldest in range(most + 1):
            for stock in range(count):
                for order in range(covered.shape[1]):
                    table[stock, order] = by_newer[stock, order]
            _after_demand(exactly, at_least, table, oldest, count - oldest)
            for stock in range(count - oldest):
                order, room = 0, min(allowed, highest - used - oldest - stock)
                while order < room and table[stock, order] < ratio:
                    order += 1
                orders[rows[oldest] + stock] = order


@compiled()
def tally(
    numbering: Numbering, orders: Orders, chances: Floats, stocks: Floats, decisions: Floats
) -> None:
    """Add up the chances by stock, and by position and order."""
    newer, rows, _ = _scratch(numbering)
    state = 0
    while state < len(chances):
        used, most = _block(numbering, state, newer, rows)
        state = rows[most + 1]
        for oldest in range(most + 1):
            for stock in range(rows[oldest + 1] - rows[oldest]):
                place = rows[oldest] + stock
                stocks[stock] += chances[place]
                decisions[used + oldest + stock, orders[place]] += chances[place]
