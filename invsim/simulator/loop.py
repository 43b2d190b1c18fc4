"""The one loop, for a chain of any size. A single stocking point is a chain of one.

In each period, from the customers upstream, a stage receives, meets the orders just placed on it,
observes and orders. Nothing that it ships arrives before the next period.

The loop runs each tier one period behind the tier that it supplies, and suppliers first. A supplier
and its customer still act in turn, so the results are the same. But a stage then never waits for
the arithmetic of the one run just before it, and the processor can overlap the two.

`advance` is a pattern. `link` makes a copy of it for each mix of rules and switches, and compiles
the rules into it, since a call through a pointer would take as long as all the rest of a period.
"""

from math import inf
from typing import Any

import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.core.errors import Unbounded
from invsim.simulator.compiling.hints import between, in_registers, read_only, without_refcount
from invsim.simulator.period import (
    constrain,
    drop_arrived,
    expedite,
    post_order,
    receive_and_meet,
    reveal_surprise,
    send_shipment,
)
from invsim.simulator.rules.rule import Now
from invsim.simulator.shipping import ship_to_one, ship_to_several
from invsim.simulator.state import State
from invsim.simulator.supply import DOWN

MEASURED = ("demand", "sales", "inventory", "desired_order", "order")
RECORDED: tuple[str, ...] = (
    *MEASURED,
    "received",
    "order_up_to",
    "shipment",
    "backordered",
    "in_transit",
)
RECORDED += ("delivery", "lead_time", "supplier_down", "expedited")  # Each needs its switch.

# Each copy of `advance` has its own rules and switches. The compiler leaves out what is off.
forecast: Any = None
policy: Any = None
supply: Any = None
SUPPLIERS = False  # Some stage supplies another.
BRANCHES = False  # Some stage supplies several.
DELAYS = False  # A stage's orders may take time to reach its supplier.
LOST_SALES = False  # A stage may lose sales.
PACKS = False  # A stage may order whole packs.
REVIEWS = False  # A stage may not order in every period.
RANDOM_LEAD_TIMES = False  # Each order has a lead time of its own.
UNRELIABLE = False  # The supplier outside may be down, or deliver another quantity.
SUPPLY_RULE = False  # A function gives that quantity, and may shorten the lead time.
EXPEDITES = False  # The stage that buys from outside has a second, faster supplier.
OUTSTANDING = False  # Some rule may read `now.outstanding`.
COPIES = False  # The stages are copies of one, which is told any end demand that it shares.
CHECKED = False  # The loop stops at a forecast or an order that is not finite.


def advance(
    forecast_values: Any,
    policy_values: Any,
    supply_values: Any,
    state: State,
    done: int,
    demands: Floats,
    lead_times: Ints,
    record: Floats,
    in_full: bool,
) -> None:
    """Run a block of periods, after `done` earlier ones.

    `demands` has a row for each shop and then, under UNRELIABLE, one of the supplier's shares.
    `lead_times` has one for each stage, if any is random. Each stage's rows of `record` are filled
    with what is MEASURED or, `in_full`, with all that is RECORDED.
    """
    stored, pipelines, delayed, delayed_times, queue, recent, due, surprises, memory = (
        without_refcount(state)
    )
    supply_values = without_refcount(supply_values)
    forecast_values = without_refcount(forecast_values)
    policy_values = without_refcount(policy_values)
    stages = stored if SUPPLIERS else in_registers(stored)
    periods, ring = demands.shape[1], np.uint64(recent.shape[1] // 2)
    for row in range(len(stages)):
        stages[row].transit_total = stages[row].ordered_total = stages[row].waiting_total = 0.0
        stages[row].expedited_total = stages[row].twice_total = 0.0
    for sweep in range(periods + (stages[len(stages) - 1].tier if SUPPLIERS else 0)):
        for from_last in range(1, len(stages) + 1):
            k = np.uint64(len(stages) - from_last)
            stage = stages[k]
            step = sweep - stage.tier if SUPPLIERS else sweep
            if SUPPLIERS and not 0 <= step < periods:
                continue
            t, period = np.uint64(step), done + step + 1

            # A shop's demand is its market's, and a supplier's is the orders that reach it.
            first, customers = stage.first_customer, stage.customers
            if BRANCHES and customers > 1:
                demand = end_demand = 0.0
                for other in range(first, first + customers):
                    demand += stages[other].arriving_order
                    end_demand += stages[other].end_demand
            elif SUPPLIERS and customers == 1:
                demand, end_demand = stages[first].arriving_order, stages[first].end_demand
            else:
                demand, end_demand = demands[stage.market, t], 0.0

            # Receive, and meet the demand.
            is_at_risk, share = UNRELIABLE and (not SUPPLIERS or stage.buys_outside), 1.0
            if is_at_risk:
                share = demands[np.uint64(len(demands) - 1), t]
                reveal_surprise(stage, pipelines[k], surprises, period)
            received, available, sales, outflow = receive_and_meet(
                pipelines[k], period, stage.inventory, demand, LOST_SALES and stage.lost_sales
            )
            inventory, last_position = available - outflow, stage.position
            position, stage.inventory = last_position - outflow, inventory
            stage.in_transit -= received
            if SUPPLIERS and customers == 1:
                ship_to_one(stages[first], inf if stage.always_delivers else available)
                send_shipment(stages[first], pipelines[first], period)
            elif BRANCHES and customers > 1:
                rows = slice(first, first + customers)
                ship_to_several(stage, stages[rows], available, queue[rows])
                for other in range(first, first + customers):
                    send_shipment(stages[other], pipelines[other], period)

            # Observe.
            seen = sales if stage.censored else demand
            if SUPPLIERS:
                stage.end_demand = end_demand if customers else seen
                seen = stage.end_demand if stage.share_demand else seen
            if COPIES and stage.share_demand:
                seen = demands[stage.market + np.uint64(1), t]
            if OUTSTANDING:
                latest = np.uint64((1 - period) & (recent.shape[1] // 2 - 1))
                open_orders = between(recent[k], latest, latest + stage.open_orders)
                late = stage.due_next - received
                if RANDOM_LEAD_TIMES:
                    due_periods = between(due[k], latest, latest + ring)
                    late += drop_arrived(open_orders, due_periods, period)
                if SUPPLIERS and not stage.buys_outside and stage.open_orders:
                    # What a short supplier has held up counts with the oldest order.
                    oldest = stage.open_orders - np.uint64(1)
                    open_orders[oldest] += late if abs(late) > stage.tolerance else 0.0
                    stage.due_next = open_orders[oldest]
                outstanding: Any = read_only(open_orders)
            else:
                outstanding = None
            expected, level, gap = stage.forecast, stage.level, stage.level - position
            own = between(memory, stage.forecast_memory, stage.policy_memory)
            now = Now(period, seen, inventory, position, outstanding, expected, level, gap, own)
            expected, level = forecast(now, stage, stage.forecast_kind, forecast_values)
            stage.forecast, stage.level = expected, level

            # Order.
            desired = order = expedited = 0.0
            is_review = not REVIEWS or stage.review_period == 1 or period % stage.review_period == 0
            if is_review and (EXPEDITES or share != DOWN):
                # Written so, only the last subtraction has to wait for the previous order.
                gap = (level + outflow) - last_position
                own = between(memory, stage.policy_memory, stage.memory_end)
                now = Now(period, seen, inventory, position, outstanding, expected, level, gap, own)
                desired, expedited = policy(now, stage, stage.policy_kind, policy_values)
                desired = desired / stage.order_divisor if is_at_risk else desired
                least, pack = stage.minimum_order, stage.pack if PACKS else 0.0
                order = constrain(desired, least, stage.capacity, pack, stage.tolerance)
                if EXPEDITES and share == DOWN:
                    desired = order = 0.0
            if CHECKED and not abs(expected + level + desired + expedited) < inf:
                raise Unbounded("The simulated system grew without bound.")
            lead_time = stage.shipping_time + stage.order_delay
            lead_time = lead_times[k, t] if RANDOM_LEAD_TIMES else lead_time
            counted = delivery = order
            if is_at_risk:
                if SUPPLY_RULE:
                    own = between(memory, stage.memory_end, np.uint64(len(memory)))
                    now = Now(
                        period, seen, inventory, position, outstanding, expected, level, gap, own
                    )
                    delivery, asked = supply(now, order, supply_values)
                    lead_time = asked if asked < lead_time else lead_time
                counted, delivery = order * stage.mean_share, delivery * max(share, 0.0)
                slot = np.uint64(period + lead_time) & np.uint64(len(surprises) - 1)
                surprises[slot] += delivery - counted
            if UNRELIABLE or EXPEDITES:
                stage.ordered_total += max(order, 0.0)
                stage.waiting_total += max(order, 0.0) * lead_time
            stage.position, stage.arriving_order = position + counted, counted
            if RANDOM_LEAD_TIMES:
                stage.shipping_time = lead_time - stage.order_delay
            if OUTSTANDING:
                latest = np.uint64(-period & (recent.shape[1] // 2 - 1))
                recent[k, latest] = recent[k, latest + ring] = counted
                if RANDOM_LEAD_TIMES:
                    due[k, latest] = due[k, latest + ring] = period + lead_time
            if EXPEDITES and stage.expedited_lead_time:
                expedite(stage, pipelines[k], period, expedited)
                placed = int(order > stage.tolerance) + int(expedited > stage.tolerance)
                desired, order = desired + expedited, order + expedited
                stage.twice_total += placed - int(order > stage.tolerance)
                if OUTSTANDING and stage.merges_orders:
                    slot = (latest + np.uint64(lead_time - stage.expedited_lead_time)) % ring
                    recent[k, slot] = recent[k, slot + ring] = recent[k, slot] + expedited
                    due[k, slot] = due[k, slot + ring] = period + stage.expedited_lead_time
            if DELAYS and stage.order_delay:
                post_order(stage, period, delayed[k], delayed_times[k])
            if not SUPPLIERS or stage.buys_outside:
                stage.shipment = stage.arriving_order
                send_shipment(stage, pipelines[k], period)

            record[k, 0, t], record[k, 1, t], record[k, 2, t] = demand, sales, inventory
            record[k, 3, t], record[k, 4, t] = desired, order
            if in_full:
                record[k, 5, t], record[k, 6, t] = received, level
                if UNRELIABLE:
                    record[k, 10, t], record[k, 11, t] = delivery, lead_time
                    record[k, 12, t] = share == DOWN
                if EXPEDITES:
                    record[k, 13, t] = expedited
                if SUPPLIERS:
                    for other in range(first, first + customers):
                        _record_supply(stages[other], record[other], t)
                if not SUPPLIERS or stage.buys_outside:
                    _record_supply(stage, record[k], t)
    if not SUPPLIERS:
        stored[0] = stages[0]


def _record_supply(stage: Any, record: Floats, t: Any) -> None:
    record[7, t], record[8, t], record[9, t] = stage.shipment, stage.backordered, stage.in_transit
