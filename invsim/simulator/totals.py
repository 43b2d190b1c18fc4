"""The sums over a block of periods from which every measure is made."""

from typing import Any

from invsim.core.arrays import Floats
from invsim.core.compiled import compiled


@compiled(reorder=True)
def add_block(
    record: Floats, count: int, stages: Any, centres: Floats, tolerances: Floats, totals: Floats
) -> None:
    """Add the first `count` periods of each stage's record to its row of `measures.TOTALS`.

    Moments are taken about `centres`, to keep their digits. Rounding to a pack changes almost every
    order, so it does not count as a constraint's doing.
    """
    for k in range(len(stages)):
        demands, sales, inventory = record[k, 0], record[k, 1], record[k, 2]
        desired, orders, stage = record[k, 3], record[k, 4], stages[k]
        lost, tolerance, pack = stage["lost_sales"], tolerances[k], stage["pack"]
        demand_centre, order_centre, inventory_centre = centres[k, 0], centres[k, 1], centres[k, 2]
        d1 = d2 = o1 = o2 = i1 = i2 = 0.0
        on_hand = short = met = wanted = available = placed = constrained = 0.0
        for t in range(count):
            demand, sold, stock, order = demands[t], sales[t], inventory[t], orders[t]
            d, o, i = demand - demand_centre, order - order_centre, stock - inventory_centre
            d1, o1, i1 = d1 + d, o1 + o, i1 + i
            d2, o2, i2 = d2 + d * d, o2 + o * o, i2 + i * i
            asked = demand if demand > 0 else 0.0
            served = sold if sold > 0 else 0.0
            unmet = asked - served if lost else (-stock if stock < 0 else 0.0)
            wanted, met, short = wanted + asked, met + served, short + unmet
            on_hand += stock if stock > 0 else 0.0
            available += 1.0 if unmet <= tolerance else 0.0
            placed += 1.0 if order > tolerance else 0.0
            constrained += 1.0 if abs(order - desired[t]) > pack else 0.0
        service = (on_hand, short, met, wanted, available)
        sums = (d1, d2, o1, o2, i1, i2, *service, placed, constrained)
        for j in range(len(sums)):
            totals[k, j] += sums[j]
    # The loop has made these sums itself. Adding them above would slow the others by a third.
    for k in range(len(stages)):
        stage = stages[k]
        totals[k, -5] += stage["transit_total"]
        totals[k, -4] += stage["ordered_total"]
        totals[k, -3] += stage["waiting_total"]
        totals[k, -2] += stage["expedited_total"]
        totals[k, -1] += stage["twice_total"]
