"""The compiled inventory loop. In each period: receive, meet demand, observe, order."""

from typing import NamedTuple

import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.core.compiled import compiled

# Kinds of forecast, and what each keeps in `memory`.
CONSTANT = 0
LINEAR = 1  # the ARMA state
SMOOTHING = 2  # the level, and whether it has started
MOVING_AVERAGE = 3  # the total, the count, the next slot, then the window
CROSTON = 4  # the size (at first, the opening forecast), the interval, the periods since a demand
LOOKUP = 5  # nothing: the forecast is a function of the last demand
GIVEN = 6  # the next column of `table`, which holds a forecast for each period

FORECASTS = {
    "constant": CONSTANT,
    "linear": LINEAR,
    "smoothing": SMOOTHING,
    "moving_average": MOVING_AVERAGE,
    "croston": CROSTON,
    "lookup": LOOKUP,
    "given": GIVEN,
}

RECORDED = ("received", "sales", "inventory", "order_up_to", "desired_order", "order")
TOTALS = (
    *("demand", "demand2", "order", "order2", "inventory", "inventory2"),
    *("on_hand", "short", "met", "wanted", "available", "placed", "constrained"),
)


class Settings(NamedTuple):
    """The order is gain * (level - position) + (1 - gain) * rate, and then the constraint.

    `rate` is the forecast for the period that the order will serve. The order-up-to level is
    `base`, plus `cover` times the rate for a flat forecast, or what `table` gives for the others.
    """

    kind: int
    mean: float
    base: float
    cover: float
    alpha: float
    beta: float
    scale: float  # multiplies Croston's forecast
    least: float
    most: float
    censored: bool
    tie: float  # quantities this close are equal, so that decimal demands add up as on paper


@compiled()
def update_croston(memory: Floats, demand: float, alpha: float, beta: float) -> float:
    """Observe a demand, and return Croston's forecast: the opening one until the first demand."""
    memory[2] += 1
    if demand > 0:
        first = memory[1] == 0
        memory[0] = demand if first else memory[0] + alpha * (demand - memory[0])
        memory[1] += (1.0 if first else beta) * (memory[2] - memory[1])
        memory[2] = 0
    return memory[0] / memory[1] if memory[1] > 0 else memory[0]


@compiled()
def advance(
    settings: Settings,
    gain: float | None,
    lost: bool | None,
    table: Floats | None,
    memory: Floats,
    stock: Floats,
    pipeline: Floats,
    start: int,
    demands: Floats,
    lead_times: Ints,
    record: Floats,
) -> None:
    """Run a block of periods from period `start`, and fill the rows of `record` (see RECORDED).

    `memory`, `stock` (inventory and position) and `pipeline` carry the state between blocks. The
    pipeline is a ring of arrivals whose length is a power of two.

    A gain of 1, backlog and a constant forecast's table are passed as None. numba then compiles a
    loop without those steps, which runs twice as fast.
    """
    kind, mean, base, cover, alpha, beta, scale, least, most, censored, tie = settings
    inventory, position = stock[0], stock[1]
    ring = np.uint64(len(pipeline) - 1)
    rate, level = mean, base + cover * mean
    now, threshold = np.uint64(start), least - tie
    receipts, sold, stocks = record[0], record[1], record[2]
    levels, wishes, orders = record[3], record[4], record[5]
    for t in range(np.uint64(len(demands))):  # unsigned, so that no index is tested for its sign
        slot = (now + t) & ring
        received = pipeline[slot]
        pipeline[slot] = 0.0
        available = inventory + received
        if lost is not None and available < 0.0:
            # A return to the supplier takes only the stock that exists. The rest stays owed, and
            # falls due again in the next period.
            pipeline[(slot + np.uint64(1)) & ring] += available
            received, available = 0.0 - inventory, 0.0

        demand = demands[t]
        met = available if available > 0.0 else 0.0
        met = met if met < demand else demand
        if lost is not None:
            sales = available if available < demand else demand
            outflow = sales
        else:
            sales, outflow = met, demand
        inventory = available - outflow

        if table is not None:
            seen = met if censored else demand
            if kind == LINEAR:  # the rows of table: ar, ma, weights of the rate and of the level
                last, previous = len(memory) - 1, memory[0]
                shock = seen - mean - table[0, 0] * previous - (memory[1] if last else 0.0)
                rate, level = mean, base + cover * mean
                for j in range(last + 1):
                    shifted = memory[j + 1] if j < last else 0.0
                    memory[j] = table[0, j] * previous + shifted + table[1, j] * shock
                    rate += table[2, j] * memory[j]
                    level += table[3, j] * memory[j]
            elif kind == LOOKUP:  # the rows of table: the rate and the level, from demand `mean` up
                column = min(max(int(seen - mean), 0), table.shape[1] - 1)
                rate, level = table[0, column], base + table[1, column]
            elif kind == GIVEN:
                rate, level = table[0, int(memory[0])], base + table[1, int(memory[0])]
                memory[0] += 1
            else:
                if kind == SMOOTHING:
                    rate = memory[0] + (alpha if memory[1] else 1.0) * (seen - memory[0])
                    memory[0], memory[1] = rate, 1.0
                elif kind == MOVING_AVERAGE:
                    window, oldest = len(memory) - 3, int(memory[2])
                    memory[0] += seen - memory[3 + oldest]
                    memory[3 + oldest] = seen
                    memory[1] = min(memory[1] + 1, window)
                    memory[2] = oldest + 1 if oldest + 1 < window else 0
                    rate = memory[0] / memory[1]
                else:
                    rate = scale * update_croston(memory, seen if seen > tie else 0.0, alpha, beta)
                level = base + cover * rate

        desired = (level + outflow) - position  # in this order, the least waits on the last period
        if gain is not None:
            desired = gain * desired + (1.0 - gain) * rate
        capped = desired if desired < most else most
        order = capped if desired >= threshold else 0.0
        position = (position - outflow) + order
        pipeline[(now + t + np.uint64(lead_times[t])) & ring] += order

        receipts[t], sold[t], stocks[t] = received, sales, inventory
        levels[t], wishes[t], orders[t] = level, desired, order
    stock[0], stock[1] = inventory, position


@compiled(reorder=True)
def accumulate(
    demands: Floats, record: Floats, centres: Floats, lost: bool, tie: float, totals: Floats
) -> None:
    """Add a block's sums to `totals` (see TOTALS). Moments are about `centres`, to keep digits."""
    d1 = d2 = o1 = o2 = i1 = i2 = on_hand = short = met = wanted = available = placed = 0.0
    constrained = 0.0
    sales, inventory, desired, orders = record[1], record[2], record[4], record[5]
    demand_centre, order_centre, inventory_centre = centres[0], centres[1], centres[2]
    for t in range(len(demands)):
        demand, sold, stock, order = demands[t], sales[t], inventory[t], orders[t]
        d, o, i = demand - demand_centre, order - order_centre, stock - inventory_centre
        d1, o1, i1 = d1 + d, o1 + o, i1 + i
        d2, o2, i2 = d2 + d * d, o2 + o * o, i2 + i * i
        asked = demand if demand > 0 else 0.0
        served = sold if sold > 0 else 0.0
        unmet = asked - served if lost else (-stock if stock < 0 else 0.0)
        wanted, met, short = wanted + asked, met + served, short + unmet
        on_hand += stock if stock > 0 else 0.0
        available += 1.0 if unmet <= tie else 0.0
        placed += 1.0 if order > tie else 0.0
        constrained += 1.0 if order != desired[t] else 0.0
    sums = (d1, d2, o1, o2, i1, i2, on_hand, short, met, wanted, available, placed, constrained)
    for k in range(len(sums)):
        totals[k] += sums[k]


@compiled()
def croston_paths(demands: Floats, alpha: float, beta: float) -> Floats:
    """Croston's forecast after each period, for each row. A NaN is a period with no record."""
    paths = np.zeros(demands.shape)
    for row in range(len(demands)):
        memory, forecast = np.zeros(3), 0.0
        for t in range(demands.shape[1]):
            if not np.isnan(demands[row, t]):
                forecast = update_croston(memory, demands[row, t], alpha, beta)
            paths[row, t] = forecast
    return paths
