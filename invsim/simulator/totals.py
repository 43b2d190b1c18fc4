"""The sums over a block of periods from which every measure is made."""

from invsim.core.arrays import Bools, Floats
from invsim.core.compiled import compiled

TOTALS = (
    *("demand", "demand2", "order", "order2", "inventory", "inventory2"),
    *("on_hand", "short", "met", "wanted", "available", "placed", "constrained"),
)


@compiled(reorder=True)
def accumulate(
    demands: Floats,
    sales: Floats,
    inventory: Floats,
    desired: Floats,
    orders: Floats,
    centres: Floats,
    lost: bool,
    tie: float,
    pack: float,
    totals: Floats,
) -> None:
    """Add a block's sums to `totals` (see TOTALS). Moments are about `centres`, to keep digits.

    Rounding to a `pack` changes almost every order, so it does not count as a constraint's doing.
    """
    d1 = d2 = o1 = o2 = i1 = i2 = on_hand = short = met = wanted = available = placed = 0.0
    constrained = 0.0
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
        constrained += 1.0 if abs(order - desired[t]) > pack else 0.0
    sums = (d1, d2, o1, o2, i1, i2, on_hand, short, met, wanted, available, placed, constrained)
    for k in range(len(sums)):
        totals[k] += sums[k]


@compiled()
def accumulate_stages(
    record: Floats,
    count: int,
    centres: Floats,
    lost: Bools,
    ties: Floats,
    packs: Floats,
    totals: Floats,
) -> None:
    """The same for each stage of a chain, whose record opens with those five rows."""
    for k in range(len(record)):
        demands, sales, inventory = record[k, 0, :count], record[k, 1, :count], record[k, 2, :count]
        desired, orders = record[k, 3, :count], record[k, 4, :count]
        accumulate(
            demands,
            sales,
            inventory,
            desired,
            orders,
            centres[k],
            lost[k],
            ties[k],
            packs[k],
            totals[k],
        )
