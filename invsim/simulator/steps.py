"""The steps of one period at one stocking point. A loop compiles them into itself.

An option that is off is passed as None. numba then leaves its step out, which can halve the time.
"""

import numpy as np

from invsim.core.arrays import Floats, Ints


def ring_length(longest: int) -> int:
    """The least power of two that is above a longest wait, so that a mask finds a period's slot."""
    return 1 << longest.bit_length()


def receive(
    pipeline: Floats, period: int, inventory: float, lost: bool | None
) -> tuple[float, float]:
    """What arrives, and the inventory with it. The pipeline is a ring, a power of two long."""
    ring = np.uint64(len(pipeline) - 1)
    slot = np.uint64(period) & ring  # It is unsigned, so that no index is tested for its sign.
    received = pipeline[slot]
    pipeline[slot] = 0.0
    available = inventory + received
    if lost is not None and available < 0.0:
        # A return to the supplier takes only the stock that exists. The rest stays owed, and falls
        # due again in the next period.
        pipeline[(slot + np.uint64(1)) & ring] += available
        return 0.0 - inventory, 0.0
    return received, available


def meet(demand: float, available: float, lost: bool | None) -> tuple[float, float]:
    """The sales from stock, and what leaves the inventory: under backlog, the whole demand."""
    if lost is not None:
        sales = available if available < demand else demand
        return sales, sales
    on_hand = available if available > 0.0 else 0.0
    return (on_hand if on_hand < demand else demand), demand


def constrain(
    desired: float, minimum_order: float, capacity: float, pack: float | None, tie: float
) -> float:
    """The order that is placed. With a pack, `capacity` is already a whole number of packs."""
    order = desired
    if pack is not None:
        order = pack * float(np.ceil((desired - tie) / pack)) + 0.0  # + 0.0 turns -0 into 0
    order = order if order < capacity else capacity
    return order if desired >= minimum_order - tie else 0.0


def send(pipeline: Floats, arrival: int, order: float) -> None:
    pipeline[np.uint64(arrival) & np.uint64(len(pipeline) - 1)] += order


def age_orders(outstanding: Floats, lead_times: Ints, order: float, lead_time: int) -> None:
    """Move each open order back a period, drop those that are about to arrive, and add the new."""
    for age in range(len(outstanding) - 1, -1, -1):
        size, takes = (outstanding[age - 1], lead_times[age - 1]) if age else (order, lead_time)
        outstanding[age], lead_times[age] = (size if takes > age + 1 else 0.0), takes
