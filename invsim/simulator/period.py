"""The steps of one period at one stage, in their order: receive, meet demand, observe and order.

The loop compiles these into itself. A ring is an array, a power of two long, with a slot for each
period.
"""

from typing import Any

import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.simulator.state import StageState


def reveal_surprise(stage: StageState, pipeline: Floats, surprises: Floats, period: int) -> None:
    """Correct what is due now, and the position, from what was counted on to what arrives."""
    slot = np.uint64(period) & np.uint64(len(pipeline) - 1)
    surprise, surprises[slot] = surprises[slot], 0.0
    pipeline[slot] += surprise
    stage.position += surprise
    stage.in_transit += surprise


def receive_and_meet(
    pipeline: Floats, period: int, inventory: float, demand: float, lost_sales: bool
) -> tuple[float, float, float, float]:
    """What arrives, the inventory with it, the sales from stock, and what leaves the inventory.

    Under backlog the whole demand leaves the inventory, and under lost sales only the sales do.
    """
    mask = np.uint64(len(pipeline) - 1)
    slot = np.uint64(period) & mask
    received = pipeline[slot]
    pipeline[slot] = 0.0
    available = inventory + received
    if not lost_sales:
        on_hand = available if available > 0.0 else 0.0
        return received, available, (on_hand if on_hand < demand else demand), demand
    if available < 0.0:
        # A return to the supplier takes only the stock that exists. The rest stays owed, and falls
        # due again in the next period.
        pipeline[(slot + np.uint64(1)) & mask] += available
        received, available = 0.0 - inventory, 0.0
    sales = available if available < demand else demand
    return received, available, sales, sales


def drop_arrived(outstanding: Floats, due_periods: Ints, period: int) -> float:
    """Clear the orders that a random lead time has brought early, and return those due now."""
    due_now = 0.0
    for age in range(np.uint64(len(outstanding))):
        due_now += outstanding[age] if due_periods[age] == period else 0.0
        outstanding[age] = outstanding[age] if due_periods[age] > period else 0.0
    return due_now


def forecast_and_level(answer: Any, stage: StageState) -> tuple[float, float]:
    """A period's forecast and the order-up-to level, from what a forecast returned."""
    return (level_from_total if isinstance(answer, tuple) else level_from_forecast)(answer, stage)


def level_from_forecast(answer: Any, stage: StageState) -> tuple[float, float]:
    return float(answer), stage.safety_stock + stage.periods_covered * float(answer)


def level_from_total(answer: Any, stage: StageState) -> tuple[float, float]:
    forecast, total = answer
    level = stage.safety_stock + stage.weight_on_total * total + stage.extra_periods * forecast
    return float(forecast), level


def both_orders(answer: Any) -> tuple[float, float]:
    """The regular and the expedited order, from what a policy for two suppliers returned."""
    return (orders_from_pair if isinstance(answer, tuple) else orders_from_one)(answer)


def orders_from_one(answer: Any) -> tuple[float, float]:
    return float(answer), 0.0


def orders_from_pair(answer: Any) -> tuple[float, float]:
    regular, expedited = answer
    return float(regular), 0.0 if expedited < 0 else float(expedited)


def constrain(
    desired: float, minimum_order: float, capacity: float, pack: float, tolerance: float
) -> float:
    """The order that is placed. With a pack, `capacity` is already a whole number of packs."""
    order = desired
    if pack:
        # Adding 0.0 turns -0 into 0.
        order = pack * float(np.ceil((desired - tolerance) / pack)) + 0.0
    order = order if order < capacity else capacity
    return order if desired >= minimum_order - tolerance else 0.0


def post_order(stage: StageState, period: int, orders: Floats, shipping_times: Ints) -> None:
    """Send a stage's order on its way to the supplier, and take the one that gets there now."""
    mask = len(orders) - 1
    arrival, today = (period + stage.order_delay) & mask, period & mask
    orders[arrival], shipping_times[arrival] = stage.arriving_order, stage.shipping_time
    stage.arriving_order, stage.shipping_time = orders[today], shipping_times[today]


def send_shipment(stage: StageState, pipeline: Floats, period: int) -> None:
    """Put what the supplier ships to a stage into that stage's pipeline."""
    slot = np.uint64(period + stage.shipping_time) & np.uint64(len(pipeline) - 1)
    pipeline[slot] += stage.shipment
    stage.in_transit += stage.shipment
    stage.transit_total += stage.in_transit


def expedite(stage: StageState, pipeline: Floats, period: int, units: float) -> None:
    """Order from the faster supplier, who never fails."""
    slot = np.uint64(period + stage.expedited_lead_time) & np.uint64(len(pipeline) - 1)
    pipeline[slot] += units
    stage.position += units
    stage.in_transit += units
    stage.expedited_total += units
