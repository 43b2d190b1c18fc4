"""A chain as the manual describes it, in plain Python, with none of invsim's code.

Each stage smooths its forecast and orders up to a level. Quantities are not whole, so a short
supplier's stock is shared exactly in proportion.
"""

from collections import defaultdict
from math import ceil, inf
from types import SimpleNamespace

DEFAULTS = {
    **{"order_delay": 0, "review_period": 1, "gain": 1, "moq": -inf, "capacity": inf, "pack": None},
    **{"lost_sales": False, "censored": False, "share_demand": False},
}


def play(stages):
    """Each supplier, given by its number, must stand after the stages that it supplies."""
    stages = [SimpleNamespace(**DEFAULTS | stage) for stage in stages]
    for number, stage in enumerate(stages, 1):
        stage.customers = [other for other in stages if other.supplier == number]
        stage.forecast = sum(c.forecast for c in stage.customers) if stage.customers else stage.mean
        stage.inventory = stage.position = level_of(stage)
        stage.due, stage.posted, stage.owed = defaultdict(float), defaultdict(float), {}
    rows = []
    for period in range(1, len(stages[0].demand) + 1):
        for stage in stages:
            receive(stage, period)
        for number, stage in enumerate(stages, 1):
            demand, sales = meet(stage, period)
            order = place_order(stage, period, sales if stage.censored else demand)
            rows.append((number, period, demand, stage.received, sales, stage.inventory, order))
    return sorted(rows)


def level_of(stage):
    covered = stage.lead_time + stage.order_delay + stage.review_period - 1
    return covered * stage.forecast + stage.safety_stock


def receive(stage, period):
    stage.received = stage.due.pop(period, 0.0)
    if stage.lost_sales and stage.received < -stage.inventory:
        stage.due[period + 1] += stage.received + stage.inventory
        stage.received = -stage.inventory
    stage.inventory += stage.received


def meet(stage, period):
    if stage.customers:
        demand = sum(customer.posted[period] for customer in stage.customers)
        ship(stage, period)
    else:
        demand = stage.demand[period - 1]
    sales = min(demand, max(stage.inventory, 0))
    outflow = sales if stage.lost_sales else demand
    stage.inventory, stage.position = stage.inventory - outflow, stage.position - outflow
    return demand, sales


def ship(supplier, period):
    customers = supplier.customers
    shelves = supplier.inventory + sum(sum(c.owed.values()) for c in customers)
    for customer in customers:
        order = customer.posted[period]
        for placed in sorted(customer.owed, reverse=True):
            cancelled = min(max(-order, 0), customer.owed[placed])
            customer.owed[placed] -= cancelled
            order += cancelled
        customer.owed[period] = max(order, 0)
        customer.due[period + customer.lead_time] += min(order, 0)
        shelves -= min(order, 0)
    for placed in sorted(customers[0].owed):
        total = sum(customer.owed[placed] for customer in customers)
        share = min(max(shelves, 0) / total, 1) if total else 0
        shelves -= share * total
        for customer in customers:
            customer.due[period + customer.lead_time] += share * customer.owed[placed]
            customer.owed[placed] *= 1 - share


def place_order(stage, period, seen):
    stage.end_demand = sum(c.end_demand for c in stage.customers) if stage.customers else seen
    seen = stage.end_demand if stage.share_demand else seen
    stage.forecast += stage.alpha * (seen - stage.forecast)
    order = stage.gain * (level_of(stage) - stage.position)
    order += (1 - stage.gain) * stage.review_period * stage.forecast
    if period % stage.review_period or order < stage.moq:
        order = 0.0
    elif stage.pack:
        order = stage.pack * ceil(order / stage.pack)
    order = min(order, stage.capacity)
    stage.position += order
    stage.posted[period + stage.order_delay] = order
    if stage.supplier == "outside":
        stage.due[period + stage.order_delay + stage.lead_time] += order
    return order
