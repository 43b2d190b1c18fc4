"""The compiled sweep of value iteration with two suppliers.

A state is a row and a stock. The stock counts all that arrives within the expedited lead time, from
the lowest that is kept. The row is the regular orders that are further away, as digits with the
newest first. A block is the rows that differ only in the oldest of those, which joins the stock
next. Given a new order, all of a block's states lead into one row.
"""

from typing import Any

import numpy as np

from invsim.core.arrays import Floats
from invsim.core.compiled import compiled


@compiled()
def improve(
    shape: tuple[int, int, int, bool],
    prices: tuple[float, float],
    exactly: Floats,
    at_least: Floats,
    costs: Floats,
    regular: Any,
    expedited: Any,
    values: Floats,
    new: Floats,
    first: int,
    end: int,
) -> tuple[int, int]:
    """Give each state its best two orders, and their value. Of equals, the smaller orders win.

    `costs` are by the stock after expediting, which must be at least `floor`. Stock beyond the
    highest that is kept is thrown away.
    """
    (least_order, largest, floor, lost_sales), (fixed, premium) = shape, prices
    rows, count = regular.shape
    width = largest + 1 if rows > 1 else 1  # With no such digit, the new order itself is next.
    size, tolerance = width * count, 1e-12 * costs.max()
    ahead, best = np.empty(count + largest), np.empty((width, count))
    chosen = np.zeros((width, count), np.int64)
    first, end = -(-first // size), -(-end // size)
    for block in range(first, end):
        best[:] = np.inf
        for order in range(largest + 1):
            if 0 < order < least_order:
                continue
            row = values[(order * (rows // width) + block) * count if rows > 1 else 0 :][:count]
            for total in range(count):
                ahead[total] = at_least[total] * row[0]
            for demand in range(min(len(exactly), count)):
                later, shifted = ahead[demand + 1 : count], row[1:]
                for k in range(len(later)):
                    later[k] += exactly[demand] * shifted[k]
            paid = fixed if order else 0.0
            for oldest in range(width if rows > 1 else order + 1):
                ahead[count : count + oldest] = ahead[count - 1] if oldest < count else row[-1]
                if rows > 1 or oldest == order:
                    place, following = oldest % width, ahead[oldest:]
                    for stock in range(count):
                        value = paid + following[stock]
                        if value < best[place, stock] - tolerance:
                            best[place, stock], chosen[place, stock] = value, order
                # A unit that arrives later differs from one in stock only if a sale is lost for it.
                for total in range(oldest + 1, count if lost_sales else 0):
                    ahead[total] += at_least[total - oldest] * (row[oldest + 1] - row[oldest])
        for place in range(width):
            line, level, least = block * width + place, 0, np.inf
            for stock in range(count - 1, -1, -1):
                own = costs[stock] + best[place, stock] if stock >= floor else np.inf
                raised = fixed + least - premium * stock
                target = level if raised < own - tolerance else stock
                new[line * count + stock] = own if target == stock else raised
                regular[line, stock], expedited[line, stock] = chosen[place, target], target - stock
                if own + premium * stock <= least + tolerance:
                    level, least = stock, own + premium * stock
    return first * size, end * size
