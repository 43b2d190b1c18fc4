"""The loop for one stocking point. In each period: receive, meet demand, observe, order.

`advance` is a pattern. `linking.py` makes a copy of it for each forecast and policy, and compiles
those into it, since a call through a pointer would take as long as all the rest of a period.
"""

from math import inf
from typing import Any, NamedTuple

import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.simulator.rules import Now
from invsim.simulator.steps import age_orders, constrain, meet, receive, send

RECORDED = ("received", "sales", "inventory", "order_up_to", "desired_order", "order")

# Each copy of `advance` has its own of these.
forecast: Any = None
policy: Any = None
CHECKED = False  # whether to stop at a forecast or an order that is not finite
TRACKED = False  # whether to keep `outstanding`, which costs a step for each period of lead time


class Settings(NamedTuple):
    """The level is `base`, plus `cover` times a period's forecast.

    If the forecast gives a total too, the level is `base`, plus `follows` times the total, plus
    `beyond` times a period's forecast.
    """

    base: float
    cover: float
    follows: float
    beyond: float
    minimum_order: float
    capacity: float
    censored: bool
    tie: float  # Quantities this close are equal, so that decimal demands add up as on paper.


class State(NamedTuple):
    """What one block of periods hands to the next."""

    stock: Floats  # the inventory, the position, and the last forecast and level
    pipeline: Floats
    outstanding: Floats
    outstanding_lead_times: Ints
    forecast_memory: Floats
    policy_memory: Floats


def forecast_and_level(answer: Any, settings: Settings) -> tuple[float, float]:
    """From what a forecast returns. The compiled loop picks the branch by the answer's type."""
    return (from_total if isinstance(answer, tuple) else from_forecast)(answer, settings)


def from_forecast(answer: Any, settings: Settings) -> tuple[float, float]:
    return float(answer), settings.base + settings.cover * float(answer)


def from_total(answer: Any, settings: Settings) -> tuple[float, float]:
    period, total = answer
    return float(period), settings.base + settings.follows * total + settings.beyond * period


def lend(value: Any) -> Any:
    """When compiled, this stops counting references to arrays, which would cost every call."""
    return value


def between(array: Floats, start: int, end: int) -> Floats:
    """When compiled, this does not fit the ends to the array, as a slice does."""
    return array[start:end]


def read_only(array: Floats) -> Floats:
    view = array.view()
    view.flags.writeable = False
    return view


def advance(
    settings: Settings,
    lost: bool | None,
    pack: float | None,
    review_period: int | None,
    forecast_values: tuple[Any, ...],
    policy_values: tuple[Any, ...],
    state: State,
    done: int,
    demands: Floats,
    lead_times: Ints,
    record: Floats,
) -> None:
    """Run a block of periods, after `done` earlier ones, and fill `record` (see RECORDED)."""
    _, _, _, _, minimum_order, capacity, censored, tie = settings
    stock, pipeline, open_orders, open_lead_times, forecast_memory, policy_memory = lend(state)
    forecast_values, policy_values = lend(forecast_values), lend(policy_values)
    inventory, position, expected, level = stock[0], stock[1], stock[2], stock[3]
    outstanding = read_only(open_orders)
    receipts, sold, stocks = record[0], record[1], record[2]
    levels, desired_orders, orders = record[3], record[4], record[5]
    for t in range(np.uint64(len(demands))):
        period = done + int(np.int64(t)) + 1
        received, available = receive(pipeline, period, inventory, lost)
        sales, outflow = meet(demands[t], available, lost)
        inventory, before = available - outflow, position
        position = before - outflow

        seen = sales if censored else demands[t]
        gap, memory = level - position, forecast_memory
        now = Now(period, seen, inventory, position, outstanding, expected, level, gap, memory)
        expected, level = forecast_and_level(forecast(now, *forecast_values), settings)

        desired = order = 0.0
        if review_period is None or period % review_period == 0:
            # Only the last subtraction has to wait for the previous period's order.
            gap, memory = (level + outflow) - before, policy_memory
            now = Now(period, seen, inventory, position, outstanding, expected, level, gap, memory)
            desired = float(policy(now, *policy_values))
            order = constrain(desired, minimum_order, capacity, pack, tie)
        if CHECKED and not abs(desired) + abs(expected) + abs(level) < inf:
            raise ArithmeticError("the simulated system grew without bound")
        position += order
        send(pipeline, period + lead_times[t], order)
        if TRACKED:
            age_orders(open_orders, open_lead_times, order, lead_times[t])

        receipts[t], sold[t], stocks[t] = received, sales, inventory
        levels[t], desired_orders[t], orders[t] = level, desired, order
    stock[0], stock[1], stock[2], stock[3] = inventory, position, expected, level
