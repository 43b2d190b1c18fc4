"""The loop for a chain. In each period, from the customers upstream, a stage receives, meets the
orders just placed on it, observes and orders. Nothing that it ships arrives before the next period.

The loop runs each tier one period behind the tier that it supplies, and suppliers first. A supplier
and its customer still act in turn, so the results are the same. But a stage then never waits for
the arithmetic of the one run just before it, and the processor can overlap the two.

`advance` is a pattern, as the loop for one stocking point is, and it takes the same steps.
"""

from math import inf
from typing import Any, NamedTuple

import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.simulator.chain.shipping import ship_to_one, ship_to_several
from invsim.simulator.loop import between, lend, read_only
from invsim.simulator.rules import Now
from invsim.simulator.steps import age_orders, constrain, meet, receive, send

MEASURED = ("demand", "sales", "inventory", "desired_order", "order")
RECORDED = (*MEASURED, "received", "order_up_to", "shipment", "backordered", "in_transit")

# Each copy of `advance` has its own of these.
forecast: Any = None
policy: Any = None
CHECKED = False
TRACKED = False
BRANCHES = False  # whether any stage supplies several

_QUANTITIES = (
    # The first four are as at one stocking point, and then come its Settings.
    *("inventory", "position", "forecast", "level"),
    *("base", "cover", "follows", "beyond", "minimum_order", "capacity", "tie", "pack"),
    "end_demand",  # what the shops downstream of it saw in this period
    "arriving_order",  # its order that reaches the supplier in this period
    "shipment",  # what the supplier ships to it in this period
    "backordered",  # what the supplier owes it
    "in_transit",
    "transit_total",  # the sum of in_transit over the periods
    "remainder",  # of its share of the supplier's stock
)
_COUNTS = (
    *("shipping_time", "order_delay", "review_period", "forecast_kind", "policy_kind"),
    "lag",  # its tier, counted from the one furthest downstream
    *("oldest", "newest", "turn"),  # of a supplier's queue
)
# These are unsigned, so that compiled code does not test an index for its sign.
_PLACES = (
    *("first_customer", "customers", "market"),  # A shop reads its market's row of the demands.
    *("forecast_row", "policy_row"),
    *("forecast_memory", "policy_memory", "memory_end"),  # where its memories start and end
    "open_orders",  # the length of `outstanding`
)
_FLAGS = ("lost_sales", "censored", "share_demand", "buys_outside")
STAGE = np.dtype(
    [
        *((name, np.float64) for name in _QUANTITIES),
        *((name, np.int64) for name in _COUNTS),
        *((name, np.uint64) for name in _PLACES),
        *((name, np.bool_) for name in _FLAGS),
    ],
    align=True,
)


class State(NamedTuple):
    """What one block of periods hands to the next. All but `memory` have a row for each stage."""

    stages: Any
    pipelines: Floats
    delayed_orders: Floats
    delayed_shipping_times: Ints
    queue: Floats
    outstanding: Floats
    outstanding_lead_times: Ints
    memory: Floats


def _post(stage: Any, order: float, period: int, orders: Floats, shipping_times: Ints) -> None:
    """Send an order on its way to the supplier, and take the one that gets there now."""
    ring = len(orders) - 1
    arrival, now = (period + stage.order_delay) & ring, period & ring
    orders[arrival], shipping_times[arrival] = order, stage.shipping_time
    stage.arriving_order, stage.shipping_time = orders[now], shipping_times[now]


def _dispatch(stage: Any, pipeline: Floats, period: int) -> None:
    send(pipeline, period + stage.shipping_time, stage.shipment)
    stage.in_transit += stage.shipment
    stage.transit_total += stage.in_transit


def _record_supply(stage: Any, record: Floats, t: Any) -> None:
    record[7, t], record[8, t], record[9, t] = stage.shipment, stage.backordered, stage.in_transit


def _add_overdue(outstanding: Floats, on_order: float, tie: float) -> None:
    """What a short supplier has held up counts with the oldest order."""
    overdue = on_order
    for age in range(len(outstanding)):
        overdue -= outstanding[age]
    if len(outstanding) and abs(overdue) > tie:
        outstanding[-1] += overdue


def advance(
    forecast_kinds: Any,
    policy_kinds: Any,
    state: State,
    done: int,
    demands: Floats,
    lead_times: Ints,
    record: Floats,
    in_full: bool,
) -> None:
    """Run a block of periods, after `done` earlier ones. The stages stand customers first.

    `lead_times` has no rows if none is random. Each stage's rows of `record` are filled with what
    is MEASURED or, `in_full`, with all that is RECORDED.
    """
    stages, pipelines, delayed, delayed_times, queue, open_orders, open_times, memories = lend(
        state
    )
    forecast_kinds, policy_kinds = lend(forecast_kinds), lend(policy_kinds)
    periods = demands.shape[1]
    for sweep in range(periods + stages[len(stages) - 1].lag):
        for from_last in range(1, len(stages) + 1):
            k = np.uint64(len(stages) - from_last)
            stage = stages[k]
            if not 0 <= sweep - stage.lag < periods:
                continue
            t, period = np.uint64(sweep - stage.lag), done + sweep - stage.lag + 1
            first, count = stage.first_customer, stage.customers
            if count == 0:
                demand, end_demand = demands[stage.market, t], 0.0
            elif BRANCHES and count > 1:
                demand = end_demand = 0.0
                for other in range(first, first + count):
                    demand += stages[other].arriving_order
                    end_demand += stages[other].end_demand
            else:
                demand, end_demand = stages[first].arriving_order, stages[first].end_demand

            if stage.lost_sales:
                received, available = receive(pipelines[k], period, stage.inventory, True)
                sales, outflow = meet(demand, available, True)
            else:
                received, available = receive(pipelines[k], period, stage.inventory, None)
                sales, outflow = meet(demand, available, None)
            inventory, before = available - outflow, stage.position
            position, stage.inventory = before - outflow, inventory
            stage.in_transit -= received
            if count == 1:
                ship_to_one(stages[first], available)
                _dispatch(stages[first], pipelines[first], period)
            elif BRANCHES and count > 1:
                customers = slice(first, first + count)
                ship_to_several(stage, stages[customers], available, queue[customers])
                for other in range(first, first + count):
                    _dispatch(stages[other], pipelines[other], period)

            seen = sales if stage.censored else demand
            stage.end_demand = end_demand if count else seen
            seen = stage.end_demand if stage.share_demand else seen
            opened = open_orders[k, : stage.open_orders]
            if TRACKED and not stage.buys_outside:
                _add_overdue(opened, position - inventory, stage.tie)
            outstanding, expected, level = read_only(opened), stage.forecast, stage.level
            gap = level - position
            memory = between(memories, stage.forecast_memory, stage.policy_memory)
            now = Now(period, seen, inventory, position, outstanding, expected, level, gap, memory)
            expected, level = forecast(now, stage, stage.forecast_kind, forecast_kinds)
            stage.forecast, stage.level = expected, level

            desired = order = 0.0
            if stage.review_period == 1 or period % stage.review_period == 0:
                gap = (level + outflow) - before
                memory = between(memories, stage.policy_memory, stage.memory_end)
                now = Now(
                    period, seen, inventory, position, outstanding, expected, level, gap, memory
                )
                desired = policy(now, stage, stage.policy_kind, policy_kinds)
                least, capacity = stage.minimum_order, stage.capacity
                if stage.pack:
                    order = constrain(desired, least, capacity, stage.pack, stage.tie)
                else:
                    order = constrain(desired, least, capacity, None, stage.tie)
            if CHECKED and not abs(desired) + abs(expected) + abs(level) < inf:
                raise ArithmeticError("the simulated system grew without bound")
            stage.position, stage.arriving_order = position + order, order
            if len(lead_times):
                stage.shipping_time = lead_times[k, t] - stage.order_delay
            if TRACKED:
                lead_time = stage.shipping_time + stage.order_delay
                age_orders(opened, open_times[k], order, lead_time)
            if stage.order_delay:
                _post(stage, order, period, delayed[k], delayed_times[k])
            if stage.buys_outside:
                stage.shipment = stage.arriving_order
                _dispatch(stage, pipelines[k], period)

            record[k, 0, t], record[k, 1, t], record[k, 2, t] = demand, sales, inventory
            record[k, 3, t], record[k, 4, t] = desired, order
            if in_full:
                record[k, 5, t], record[k, 6, t] = received, level
                for other in range(first, first + count):
                    _record_supply(stages[other], record[other], t)
                if stage.buys_outside:
                    _record_supply(stage, record[k], t)
