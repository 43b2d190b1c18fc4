"""What a supplier ships to the stages that it supplies. The loop compiles these into itself.

`available` is the supplier's net inventory before this period's orders, so the stock on its shelves
is that plus what it owes. Each function sets the customers' `shipment` and `backordered`.
"""

from math import inf
from typing import Any

import numpy as np

from invsim.core.arrays import Floats


def ship_to_one(customer: Any, available: float) -> None:
    """A negative order first cancels what is owed, and the rest is a return."""
    on_hand, due = available + customer.backordered, customer.backordered + customer.arriving_order
    on_hand = on_hand if on_hand > 0.0 else 0.0
    customer.shipment = on_hand if on_hand < due else due
    customer.backordered = due - customer.shipment


def ship_to_several(supplier: Any, customers: Any, available: float, queue: Floats) -> None:
    """Older orders come first, and one period's are served in proportion.

    The queue has a row for each customer. Its columns are a ring, with one for each period whose
    orders are not yet filled.
    """
    if supplier.inventory >= -supplier.tolerance or supplier.always_delivers:
        for k in range(len(customers)):
            customer = customers[k]
            customer.shipment = customer.backordered + customer.arriving_order
            customer.backordered = 0.0
        supplier.oldest = supplier.newest = 0
        return
    on_hand, ring = _queue_orders(supplier, customers, available, queue), queue.shape[1] - 1
    while supplier.oldest < supplier.newest:
        slot, total = supplier.oldest & ring, 0.0
        for k in range(len(customers)):
            total += queue[k, slot]
        if total > max(on_hand, 0.0) + supplier.tolerance:
            if on_hand > 0.0:
                _ration(supplier, customers, on_hand, total, queue[:, slot])
            return
        for k in range(len(customers)):
            _hand_over(customers[k], queue[k, slot])
        on_hand -= total
        supplier.oldest += 1


def _hand_over(customer: Any, units: float) -> None:
    customer.shipment += units
    customer.backordered -= units


def _queue_orders(supplier: Any, customers: Any, available: float, queue: Floats) -> float:
    """Add this period's orders, and return the stock on the shelves, with what is returned."""
    on_hand, ring, any_order = available, queue.shape[1] - 1, False
    for k in range(len(customers)):
        customer = customers[k]
        on_hand += customer.backordered
        order, due = customer.arriving_order, customer.backordered + customer.arriving_order
        cancelled, period = min(-order, customer.backordered), supplier.newest
        while cancelled > 0.0 and period > supplier.oldest:  # The latest orders go first.
            period -= 1
            taken = min(cancelled, queue[k, period & ring])
            queue[k, period & ring] -= taken
            cancelled -= taken
        customer.shipment, customer.backordered = min(due, 0.0), max(due, 0.0)
        on_hand -= customer.shipment
        queue[k, supplier.newest & ring] = max(order, 0.0)
        any_order |= order > 0.0
    supplier.newest += any_order
    return on_hand


def _ration(supplier: Any, customers: Any, stock: float, total: float, orders: Floats) -> None:
    """Share the stock in proportion to the orders, which are reduced by what they get.

    If all are whole, each share is rounded down, and the largest remainders get the spare units.
    """
    whole = stock == np.floor(stock)
    for k in range(len(customers)):
        whole &= orders[k] == np.floor(orders[k])
    spare = stock
    for k in range(len(customers)):
        share = orders[k] * stock / total
        share = np.floor(share) if whole else share
        customers[k].remainder = orders[k] * stock - share * total
        orders[k] -= share
        _hand_over(customers[k], share)
        spare -= share
    if not (whole and 0 < spare <= len(customers)):
        return
    least, for_equals = _least_that_gets_one(customers, spare)
    first = supplier.turn
    for step in range(len(customers)):
        k = (first + step) % len(customers)
        # Equal remainders take turns, so that like shops get like service.
        wins_tie = customers[k].remainder == least and for_equals > 0
        if wins_tie or customers[k].remainder > least:
            orders[k] -= 1.0
            _hand_over(customers[k], 1.0)
        if wins_tie:
            for_equals, supplier.turn = for_equals - 1, k + 1


def _least_that_gets_one(customers: Any, spare: float) -> tuple[float, float]:
    """That remainder, and the spare units that the larger ones leave. Sorting would be slower."""
    low, high = -inf, inf
    while True:
        guess, larger, equal = 0.0, 0, 0
        for k in range(len(customers)):
            guess = customers[k].remainder if low < customers[k].remainder < high else guess
        for k in range(len(customers)):
            larger += customers[k].remainder > guess
            equal += customers[k].remainder == guess
        if larger >= spare:
            low = guess
        elif larger + equal < spare:
            high = guess
        else:
            return guess, spare - larger
