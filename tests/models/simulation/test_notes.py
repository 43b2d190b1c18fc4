"""A run whose standard errors may not hold says why, and an ordinary run says nothing."""

import pytest
from extremes import noted

import invsim

SPIRAL = {"demand": "gamma", "mean": 10, "sd": 3, "forecast": "smoothing", "censored": True}
CAPPED = {"mean": 10, "sd": 3, "lost_sales": True, "constraint": "capacity", "order_up_to": 300}
STEADY = {"mean": 100, "sd": 1, "forecast": "mmse", "safety_stock": 2, "periods": 20_000}


def test_sales_that_drift_are_noted_where_a_little_safety_stock_only_slows_the_spiral():
    run = invsim.simulation(**SPIRAL, lost_sales=True, safety_stock=1e-6, periods=50_000)
    assert noted(run, "drifts through the run")


@pytest.mark.parametrize(
    "change", [{"capacity": 10}, {"capacity": 10.05}, {"capacity": 9, "order_up_to": 20_000}]
)
def test_lost_sales_near_capacity_settle_slowly(change):
    assert noted(invsim.simulation(**CAPPED | change, periods=100_000), "settles this slowly")


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(
    ("lead_time", "words"),
    [
        ({1: 0.9999, 20: 0.0001}, "lead time of 20 or more"),
        ({1: 0.5, 2: 0.4999, 20: 0.0001}, "lead time of 20 or more"),
        ({1: 0.0001, 9: 0.9999}, "lead time of 1 or less"),
    ],
)
def test_a_rare_lead_time_is_noted_whether_or_not_it_was_drawn(lead_time, words, seed):
    assert noted(invsim.simulation(**STEADY, lead_time=lead_time, seed=seed), words)


@pytest.mark.parametrize("seed", range(6))
def test_rare_demands_and_rare_orders_are_noted(seed):
    run = {"periods": 20_000, "seed": seed}
    assert invsim.simulation(demand="poisson", mean=0.001, **run).notes[0].count("emand")
    assert invsim.integer_demand(arrival_rate=0.001, method="simulation", **run).notes
    lumpy = invsim.simulation(mean=10, sd=3, constraint="moq", moq=50_000, **run)
    assert noted(lumpy, "without an order that the constraint changed")


def test_a_median_that_seldom_moves_is_noted():
    system = {"arrival_rate": 0.05, "ar": 0.1, "forecast": "median", "method": "simulation"}
    assert noted(invsim.integer_demand(**system, periods=50_000), "a change in the forecast")


@pytest.mark.parametrize(
    "limit", [{"constraint": "forbidden_returns"}, {"constraint": "capacity", "capacity": 15}]
)
def test_a_constraint_that_never_bound_is_noted_where_its_share_is_an_output(limit):
    system = {"mean": 10, "sd": 1, "periods": 10_000, **limit}
    run = invsim.constrained_orders(**system, method="simulation")
    assert noted(run, "0 of 10,000 periods with an order that the constraint changed")
    assert not invsim.simulation(**system).notes


def test_lot_sizings_simulation_notes_a_demand_too_rare_for_its_runs():
    problem = {"holding_cost": 1, "shortage_cost": 9, "fixed_cost": 50, "method": "published"}
    assert noted(invsim.lot_sizing(pmfs=[{10: 0.99999, 900: 0.00001}], **problem), "too rare")
    assert not invsim.lot_sizing(pmfs=[{10: 0.5, 12: 0.5}], **problem).notes


@pytest.mark.parametrize(
    "system",
    [
        SPIRAL | {"lost_sales": True, "safety_stock": 4},
        CAPPED | {"capacity": 12, "order_up_to": 18},
        CAPPED | {"capacity": 10, "order_up_to": 18},
        {"mean": 10, "sd": 3, "lead_time": {2: 0.6, 3: 0.39999, 4: 0.00001}},
        # These constraints cannot bind, so that they never did is exact.
        {"demand": "gamma", "mean": 4, "sd": 2, "constraint": "forbidden_returns"},
        {"demand": "poisson", "mean": 4, "constraint": "moq", "moq": 1},
        CAPPED | {"demand": "gamma", "capacity": 12, "order_up_to": 12},
    ],
)
def test_an_ordinary_run_has_no_note(system):
    for seed in range(10):
        assert not invsim.simulation(**system, periods=20_000, seed=seed).notes
