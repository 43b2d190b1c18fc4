"""The library's functions against closed forms and worked traces, as a user would call them."""

from math import exp, sqrt
from statistics import NormalDist

import numpy as np
import pandas as pd
from pytest import approx
from support import agrees

import invsim

NORMAL = NormalDist()
SHORT = {"mean": 100, "periods": 20_000, "seed": 2}


def test_a_level_with_no_constraint_is_a_normal_quantile():
    free = invsim.constrained_orders(mean=10, sd=2, lead_time=4, service_level=0.9)
    assert free.order_up_to == approx(40 + 4 * NORMAL.inv_cdf(0.9))


def test_a_minimum_order_that_never_binds_leaves_orders_equal_to_demand():
    loose = {"mean": 11, "sd": 1, "constraint": "moq", "moq": 1}
    summed = invsim.constrained_orders(**loose, method="convolution", terms=3, points=4096)
    assert summed.order_var == approx(1, abs=1e-3)
    assert invsim.constrained_orders(**loose, method="tgc").order_var == approx(1)


def test_free_orders_have_the_variance_of_arma_demand():
    arma = {"mean": 10, "noise_sd": 1, "ar": 0.5, "ma": 0.5, "order_up_to": 10}
    run = invsim.constrained_orders(**arma, method="simulation", periods=20_000, seed=3)
    assert agrees(run.order_var, 1.75 / 0.75) and agrees(run.availability, 0.5)


def test_integer_demand_has_poisson_probabilities_and_newsvendor_levels():
    assert invsim.integer_demand(arrival_rate=1, ar=0.5).pmf["probability"][0] == approx(exp(-2))
    # Poisson(1) has the cdf 0.368, 0.736, 0.920, and the critical ratios are 0.9 and 0.5.
    costs = {"holding_cost": 1, "shortage_cost": 9, "unit_cost": 1, "overtime_multiplier": 2}
    costed = invsim.integer_demand(arrival_rate=1, **costs)
    assert (costed.order_up_to, costed.capacity) == (2, 1)


def test_crostons_method_is_smoothing_when_no_period_lacks_demand():
    croston = {"forecast": "croston", "alpha": 0.2, "beta": 0.1}
    counted = invsim.integer_demand(
        arrival_rate=30, **croston, method="simulation", periods=20_000, seed=1
    )
    assert agrees(counted.inventory_ratio, 2 / (2 - 0.2))
    run = invsim.simulation(**SHORT, demand="poisson", **croston)
    assert agrees(run.inventory_ratio, 2 / (2 - 0.2))


def test_lost_sales_optima_are_newsvendors():
    newsvendor = {"mean": 100, "sd": 10, "holding_cost": 1, "shortage_cost": 9}
    best = invsim.lost_sales(**newsvendor, safety_factor="optimal")
    assert best.safety_factor == approx(0.1 * NORMAL.inv_cdf(0.9))
    # Nothing is lost at so high a level, so the capacity is a newsvendor's on demand.
    maker = invsim.lost_sales(**newsvendor, safety_factor=2, unit_cost=1, overtime_cost=4)
    assert maker.capacity == approx(100 + 10 * NORMAL.inv_cdf(0.75))


def test_lot_sizing_with_known_demand():
    """One order of 9 costs a fixed 10, 2 a unit and 5 in holding. Two orders hold nothing."""
    costs = {"holding_cost": 1, "shortage_cost": 100, "fixed_cost": 10, "unit_cost": 2}
    known = invsim.lot_sizing(
        pmfs=[{5: 1}], horizon=2, capacity=20, initial_inventory=1, policy=[[4, 5]], **costs
    )
    assert (known.optimal_cost, known.policy_cost) == approx((10 + 2 * 9 + 5, 20 + 2 * 9))
    assert known.first_order == known.order(level=1, period=1) == 9


def test_crossover_with_a_constant_lead_time_is_the_proportional_policy():
    damped = invsim.order_crossover(mean=5, sd=1, lead_time={3: 1}, gain=0.5, service_level=0.9)
    assert (damped.bullwhip, damped.inventory_var) == approx((1 / 3, 3 + 1 / 3))
    assert damped.safety_stock == approx(sqrt(10 / 3) * NORMAL.inv_cdf(0.9))
    arma = invsim.order_crossover(mean=5, noise_sd=2, ar=0.5, ma=[0.2], safety_stock=2)
    assert arma.availability == approx(NORMAL.cdf(1))


def test_censoring_with_no_stock_out_is_smoothing_with_twice_the_forecast_as_its_level():
    rule = {"forecast": "smoothing", "alpha": 0.2, "safety_factor": 1}
    run = invsim.simulation(**SHORT, sd=5, **rule, lost_sales=True, censored=True)
    assert agrees(run.bullwhip, 1 + 2 * 0.4 + 2 * 0.4**2 / 1.8)


def test_a_replays_cost_is_its_holding_backlog_and_orders():
    costs = {"holding_cost": 1, "shortage_cost": 2, "fixed_cost": 3}
    run = invsim.simulation(
        demand=[5] * 3, order_up_to=6, lead_time=2, initial_inventory=6, **costs
    )
    assert run.trace["inventory"].tolist() == [1, -4, -4]
    assert run.cost == approx((1 + 2 * 8 + 3 * 3) / 3)


def test_packs_are_ordered_only_at_reviews():
    limits = {"pack": 4, "constraint": ["moq", "capacity"], "moq": 2, "capacity": 20}
    run = invsim.simulation(demand=[3] * 4, order_up_to=9, review_period=2, **limits)
    assert run.trace["order"].tolist() == [0, 8, 0, 4]


def test_a_forecast_can_remember_the_last_demand():
    def last_but_one(now):
        earlier, now.memory[0] = now.memory[0], now.demand
        return earlier if now.period > 1 else now.forecast

    run = invsim.simulation(demand=[1, 2, 3], mean=7, forecast=last_but_one, memory_size=1)
    assert run.trace["order_up_to"].tolist() == [7, 1, 2]


def test_a_chain_of_two_by_hand():
    stages = [{"name": "shop", "order_up_to": 5}, {"name": "mill", "order_up_to": 4}]
    run = invsim.supply_chain(stages=stages, demand=[3, 6, 1], **{"mill.lead_time": 2})
    assert run.trace["inventory"].tolist() == [2, -1, -1, 1, -5, -3]


def test_the_public_loop_by_hand():
    lost = invsim.inventory_loop([5, 5, 5], 6, lead_time=2, lost_sales=True, initial_inventory=6)
    assert lost["sales"].tolist() == [5, 1, 5]
    damped = invsim.inventory_loop([4, 20], 10, gain=0.5, forecast=2, moq=0, capacity=8)
    assert damped["order"].tolist() == [3, 8]


def test_the_estimators_on_normal_draws():
    draws = invsim.stream(seed=1, name="demand").normal(3, 2, 20_000)
    assert draws[0] == invsim.stream(1, "demand").normal(3, 2)
    assert agrees(invsim.estimate_mean(draws), 3) and agrees(invsim.estimate_variance(draws), 4)
    assert invsim.estimate_variance_ratio(3 * draws, draws) == approx(9)
    assert agrees(invsim.estimate(lambda a, b: a / b, draws**2, draws), 13 / 3)


def test_a_plan_for_steady_demand_orders_whole_packs():
    """Demand is 10 a week, so two weeks take 20. With 9 in hand or due, 11 more are two packs."""
    weeks = pd.date_range("2024-01-01", periods=40, freq="7D")
    sales = pd.DataFrame({"product": "tea", "week": weeks, "units": np.full(40, 10)})
    stock = pd.DataFrame([{"product": "tea", "here": 5, "due": 4, "box": 6, "each": 2, "days": 7}])
    columns = {"on_hand": "here", "on_order": ["due"], "pack": "box", "price": "each"}
    lead_time = {"lead_time": "days", "lead_time_unit": "day", "includes_review": False}
    made = invsim.plan(
        sales,
        item="product",
        demand="units",
        items=stock,
        service_level=0.95,
        **columns,
        **lead_time,
    )
    assert made.levels.loc[0, ["order", "order_value"]].tolist() == [12, 24]
