"""Runs that are short enough to work through on paper."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import invsim
from invsim.core.errors import InputError
from invsim.models.simulation import MODEL
from invsim.probability.discrete import Discrete
from invsim.simulator import engine
from invsim.simulator.loop import RECORDED
from invsim.simulator.network import ONE_STAGE, Stage
from invsim.simulator.rules import forecasts, policies
from invsim.simulator.system import OrderLimits, System


def test_an_opening_backlog_keeps_the_books():
    result = MODEL(demand=[2, 2, 2, 2], order_up_to=5, initial_inventory=-3)
    assert result.trace["inventory"].tolist() == [-5, 3, 3, 3]
    assert result.trace["order"].tolist() == [10, 2, 2, 2]
    assert result.fill_rate == 6 / 8
    assert result.bullwhip is None


@pytest.mark.parametrize(("capacity", "stock"), [(2, [0, 2, 4, 5]), (0, [0, 0, 0, 0])])
def test_a_capacity_binds_every_order_and_zero_is_not_unlimited(capacity, stock):
    result = MODEL(demand=[5, 0, 0, 0], order_up_to=5, constraint="capacity", capacity=capacity)
    assert result.trace["inventory"].tolist() == stock


def test_lost_sales_are_not_backlog_and_fill_rate_is_not_availability():
    system = {"demand": [5, 5, 5, 5], "order_up_to": 6, "lead_time": 2, "shortage_cost": 1}
    lost, backlog = MODEL(**system, lost_sales=True), MODEL(**system)
    assert lost.trace["sales"].tolist() == [5, 1, 5, 1]
    assert (lost.fill_rate, lost.availability, lost.cost) == (0.6, 0.5, 2)
    assert backlog.trace["inventory"].tolist() == [1, -4, -4, -4]
    assert (backlog.fill_rate, backlog.availability, backlog.cost) == (0.4, 0.25, 3)


def test_open_orders_are_remembered():
    trace = MODEL(demand=[4, 0, 0, 0, 0, 0, 0], order_up_to=4, lead_time=5).trace
    assert trace["order"].tolist() == [4, 0, 0, 0, 0, 0, 0]
    assert trace["inventory"].tolist() == [0, 0, 0, 0, 0, 4, 4]


def test_decimal_demands_add_up_as_on_paper():
    result = MODEL(demand=[0.1, 0.7], order_up_to=0.8, constraint="moq", moq=0.8, fixed_cost=2)
    assert result.trace["order"].tolist() == pytest.approx([0, 0.8])
    assert (result.availability, result.cost) == (1, 1)


@pytest.mark.parametrize(
    ("demand", "forecast"),
    [
        ([1, 0, 0, 0, 2, 0, 0], 0.8461538),
        ([0, 0, 0, 3, 0, 0, 2, 0, 5], 0.8382749),
        ([0] * 7, 0),
        ([0, 0, 0, 0, 0, 6], 1),
        ([3, 3, 3, 3], 3),
        ([0, 0, 4, 0, 0, 0, 10], 1.483871),
    ],
)
def test_crostons_forecast_as_statsforecast_and_r_compute_it(demand, forecast):
    for method, scale in (("croston", 1), ("sba", 0.95)):
        level = MODEL(demand=demand, forecast=method, alpha=0.1).trace["order_up_to"].iloc[-1]
        assert level == pytest.approx(scale * forecast, abs=5e-7)


@pytest.mark.parametrize(
    "method",
    [
        {"forecast": "croston"},
        {"forecast": "smoothing"},
        {"forecast": "moving_average", "window": 3},
    ],
)
def test_no_forecast_sees_the_demand_that_it_is_for(method):
    low, high = (MODEL(demand=[0, 0, 4, 0, 0, 0, last], **method).trace for last in (1, 10))
    assert low[:-1].equals(high[:-1])
    assert low["inventory"].iloc[-1] - high["inventory"].iloc[-1] == pytest.approx(9)


def test_a_forecast_from_sales_spirals_down():
    system = {"forecast": "smoothing", "alpha": 0.5, "mean": 8, "lost_sales": True}
    trace = MODEL(demand=[4, 12, 2, 12], censored=True, **system).trace
    assert trace["order_up_to"].tolist() == [6, 6, 4, 4]


def test_negative_demands_get_a_note():
    assert "31% of demands are negative" in MODEL(mean=1, sd=2, periods=1000).notes[0]


@pytest.mark.parametrize(
    ("system", "words"),
    [
        ({"demand": "poisson", "constraint": "capacity", "capacity": 4}, "backlog grows for ever"),
        ({"sd": 1, "gain": 2}, "below 2"),
        ({"sd": 1, "ar": 1}, "no steady state"),
        ({"sd": 1, "forecast": "mmse", "ma": 2}, "not invertible"),
        ({"demand": "negative_binomial", "sd": 2}, "variance exceeds its mean"),
        ({"sd": 1, "capacity": 5 + 1e-9, "periods": 1000}, "limit on a warm-up"),
        ({"sd": 1, "constraint": "capacity", "capacity": 5 + 1e-9}, "needs a run of"),
    ],
)
def test_refusals(system, words):
    with pytest.raises(InputError, match=words):
        MODEL(mean=5, **system)


@given(
    st.lists(st.tuples(st.integers(0, 9), st.integers(1, 4)), min_size=2, max_size=30),
    st.booleans(),
    st.booleans(),
    st.sampled_from([0.5, 1.0, 1.5]),
    st.sampled_from([(-np.inf, np.inf), (0, np.inf), (4, np.inf), (-np.inf, 3)]),
)
def test_the_loop_matches_a_plain_one_however_it_is_cut(periods, lost, censored, gain, limits):
    stock, forecast, due, expected = 2.5 * 4 + 1, 4.0, [], []
    for t, (demand, wait) in enumerate(periods):
        stock += sum(size for when, size in due if when == t)
        if lost and stock < 0:  # the part of a return that there is no stock for stays owed
            due.append((t + 1, stock))
            stock = 0
        seen = min(max(stock, 0), demand) if censored else demand
        stock = max(stock - demand, 0) if lost else stock - demand
        forecast += 0.25 * (seen - forecast)
        position = stock + sum(size for when, size in due if when > t)
        order = forecast + gain * (1.5 * forecast + 1 - position)
        order = min(order if order >= limits[0] else 0, limits[1])
        due.append((t + wait, order))
        expected.append((stock, order))

    system = System(
        forecasts.FORECASTS["smoothing"].given(alpha=0.25, mean=4.0),
        Discrete.of({1: 0.5, 4: 0.5}),
        safety_stock=1,
        policy=policies.order_up_to.given(gain=gain),
        limits=OrderLimits(*limits),
        lost_sales=lost,
        censored=censored,
    )
    inventory, found = engine.Engine(ONE_STAGE, [Stage("1", system)], [4]), []
    for half in np.array_split(np.array(periods), 2):
        (record,) = inventory.advance(half.T[:1].astype(float), half.T[1:].copy(), False)
        block = dict(zip(RECORDED, record, strict=True))
        found += zip(block["inventory"].tolist(), block["order"].tolist(), strict=True)
    assert np.array(found) == pytest.approx(np.array(expected), abs=1e-9)


def test_results_do_not_depend_on_the_block_size(monkeypatch):
    system = {
        "mean": 9,
        "sd": 2,
        "ar": [0.5, 0.2],
        "forecast": "mmse",
        "lead_time": {1: 0.3, 5: 0.7},
    }
    whole = MODEL(**system, periods=20_000)
    monkeypatch.setattr(engine, "_STAGE_PERIODS", 300)
    assert MODEL(**system, periods=20_000).to_dict() == pytest.approx(whole.to_dict())


def test_anchor_and_adjust_counts_a_share_of_what_is_on_order():
    """It wants 6 in stock and 4 on order, and after the first demand has 4 and nothing."""
    rule = {"policy": "anchor_and_adjust", "gain": 0.5, "supply_line_weight": 0.25}
    run = invsim.simulation(
        demand=[4, 4, -20], mean=4, lead_time=2, safety_stock=6, initial_inventory=8, **rule
    )
    first = 4 + 0.5 * (6 - 4 + 0.25 * 4)
    assert run.trace["order"].tolist() == [first, 4 + 0.5 * (6 - 0 + 0.25 * (4 - first)), 0]


@pytest.mark.parametrize("review_period", [1, 3])
def test_anchor_and_adjust_at_full_weight_is_the_proportional_policy(review_period):
    case = {
        "demand": [4, 9, 0, 0, 1, 12, 3, 5, 8],
        "forecast": "smoothing",
        "alpha": 0.5,
        "mean": 4,
    }
    case |= {"lead_time": 4, "gain": 0.6, "review_period": review_period}
    anchored = invsim.simulation(**case, policy="anchor_and_adjust").trace["order"]
    plain = invsim.simulation(**case, constraint="forbidden_returns").trace["order"]
    assert anchored.tolist() == pytest.approx(plain.tolist())
