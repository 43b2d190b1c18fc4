"""The compiled steps of the dynamic programme and of a policy's evaluation."""

import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.core.compiled import compiled


@compiled()
def convolve(values: Floats, weights: Floats) -> Floats:
    """numpy's convolve in "valid" mode, four weights to a pass."""
    last = len(weights) - 1
    count = len(values) - last
    out = np.zeros(count)
    for k in range(0, last - 2, 4):
        a, b, c, d = weights[k], weights[k + 1], weights[k + 2], weights[k + 3]
        w, x = values[last - k :], values[last - k - 1 :]
        y, z = values[last - k - 2 :], values[last - k - 3 :]
        for i in range(count):
            out[i] += (a * w[i] + b * x[i]) + (c * y[i] + d * z[i])
    for k in range(len(weights) // 4 * 4, len(weights)):
        a, w = weights[k], values[last - k :]
        for i in range(count):
            out[i] += a * w[i]
    return out


@compiled()
def closing_costs(
    low: int,
    high: int,
    holding: float,
    shortage: float,
    later: Floats,
    later_low: int,
    slope: float,
) -> Floats:
    """The cost of ending a period at each level from `low` to `high`, `later` costs included.

    Those start at `later_low`. Below it, they rise by `slope` a unit.
    """
    out = np.empty(high - low + 1)
    for i in range(len(out)):
        level = low + i
        future = later[max(level - later_low, 0)] + slope * max(later_low - level, 0)
        out[i] = future + (holding * level if level > 0 else -shortage * level)
    return out


@compiled()
def choose(g: Floats, fixed: float, capacity: int, tolerance: float) -> tuple[Floats, Ints]:
    """min(G(x), K + min of G on [x, x + B]), and the order. The smaller order wins a tie.

    The inner minimum is a sliding window, so this takes one pass.
    """
    count = len(g)
    best, orders = g.copy(), np.zeros(count, np.int64)
    window = np.empty(count, np.int64)  # It holds levels whose G rises from head to tail.
    head = tail = entered = target = 0
    for x in range(count):
        while entered < count and entered - x <= capacity:
            while tail > head and g[window[tail - 1]] > g[entered]:
                tail -= 1
            window[tail] = entered
            tail, entered = tail + 1, entered + 1
        if window[head] < x:
            head += 1
        lowest_cost = g[window[head]]
        if fixed + lowest_cost < g[x] - tolerance:
            target = max(target, x)
            while g[target] > lowest_cost + tolerance:
                target += 1
            best[x], orders[x] = fixed + g[target], target - x
    return best, orders


@compiled()
def read_policy(orders: Ints, start: int) -> tuple[Ints, bool]:
    """The reorder points from `start` on, and whether the continuous order property holds.

    A reorder point is the last level before the order jumps up or falls to zero. The property is
    that the levels that order are all below those that do not.
    """
    thresholds, count, stopped, continuous = np.empty(len(orders), np.int64), 0, False, True
    for x in range(start, len(orders)):
        following = orders[x + 1] if x + 1 < len(orders) else 0
        if orders[x] == 0:
            stopped = True
        else:
            continuous = continuous and not stopped
            if following == 0 or following > orders[x]:
                thresholds[count] = x
                count += 1
    return thresholds[:count], continuous


@compiled()
def rises(g: Floats, start: int, stop: int, tolerance: float) -> bool:
    """Whether G rises from some level in a range to the next."""
    x = stop - 1
    while x >= start and g[x + 1] <= g[x] + tolerance:
        x -= 1
    return x >= start


@compiled()
def order_sizes(top: int, count: int, pairs: Ints, capacity: int) -> Ints:
    """The orders of eq. 5, at `count` levels from `top` down."""
    orders, k = np.zeros(count, np.int64), len(pairs)
    for i in range(count):
        while k > 0 and top - i <= pairs[k - 1, 0]:
            k -= 1
        if k < len(pairs):
            orders[i] = min(pairs[k, 1] - (top - i), capacity)
    return orders


@compiled()
def move(chances: Floats, orders: Ints, level_limit: int) -> tuple[int, Floats, float, float]:
    """Raise each level by its order. Levels run downward, and so do those returned.

    Returns how far the top rose, the new chances (none if their span would pass `level_limit`), the
    chance of an order, and the mean order.
    """
    first, last = -orders[0], -orders[0]
    for i in range(len(orders)):
        first, last = min(first, i - orders[i]), max(last, i - orders[i])
    if last - first >= level_limit:
        return last - first, np.zeros(0), 0.0, 0.0
    moved, placed, units = np.zeros(last - first + 1), 0.0, 0.0
    for i in range(len(orders)):
        moved[i - orders[i] - first] += chances[i]
        placed += chances[i] if orders[i] else 0.0
        units += chances[i] * orders[i]
    return -first, moved, placed, units


@compiled()
def settle(top: int, chances: Floats) -> tuple[int, Floats, float, float]:
    """Drop the negligible ends. Returns the new top and chances, mean stock and mean backlog."""
    floor = 1e-15 * chances.max()
    first, last = 0, len(chances) - 1
    while chances[first] <= floor:
        first += 1
    while chances[last] <= floor:
        last -= 1
    stock = backlog = 0.0
    for i in range(first, last + 1):
        stock += chances[i] * max(top - i, 0)
        backlog += chances[i] * max(i - top, 0)
    return top - first, chances[first : last + 1], stock, backlog
