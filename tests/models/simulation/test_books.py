"""The books balance for every mix of options. Only the public interface is used."""

from itertools import product

import numpy as np
import pytest
from extremes import noted

import invsim

FORECASTS = {
    "level": {"order_up_to": 25},
    "constant": {},
    "mmse": {"forecast": "mmse", "ar": 0.6},
    "smoothing": {"forecast": "smoothing", "alpha": 0.6},
    "moving_average": {"forecast": "moving_average", "window": 2},
    "croston": {"forecast": "croston", "alpha": 0.6},
    "sba": {"forecast": "sba", "alpha": 0.6},
    "tsb": {"forecast": "tsb", "alpha": 0.6},
    "damped_trend": {"forecast": "damped_trend", "alpha": 0.6},
}
CONSTRAINTS = [
    {},
    {"constraint": "forbidden_returns"},
    {"constraint": "moq", "moq": 15},
    {"constraint": "capacity", "capacity": 14},
]
GAINS = [0.4, 1, 1.6]
LEAD_TIMES = [1, 4, {1: 0.5, 3: 0.25, 7: 0.25}]
SAFETY = [{}, {"safety_stock": 12}, {"safety_factor": 0.7}, {"safety_stock": -60}]


def mixes(forecast, constraints=CONSTRAINTS, safety=SAFETY):
    learns = "forecast" in FORECASTS[forecast]
    for constraint, gain, lead_time, stock, lost, censored in product(
        constraints,
        GAINS,
        LEAD_TIMES,
        [{}] if forecast == "level" else safety,
        [False, True],
        [{}, {"censored": True}] if learns else [{}],
    ):
        policy = {"gain": gain, "lead_time": lead_time, "lost_sales": lost}
        yield FORECASTS[forecast] | constraint | policy | stock | censored


def check_books(trace, lost, from_the_start=True):
    demand, sales, stock, received, order, lead_time = (
        trace[name].to_numpy()
        for name in ("demand", "sales", "inventory", "received", "order", "lead_time")
    )
    available = stock + (sales if lost else demand)
    assert np.allclose(available[1:], stock[:-1] + received[1:], rtol=0, atol=1e-9)
    assert np.allclose(sales, np.minimum(demand, np.maximum(available, 0)), rtol=0, atol=1e-9)
    assert ((sales >= 0) & (sales <= demand))[demand >= 0].all()
    assert not lost or (stock >= 0).all()
    if from_the_start:
        due = np.bincount(np.arange(len(order)) + lead_time, order)[: len(order)]
        owed = np.cumsum(received - due)
        assert (owed > -1e-9).all()
        # A return is put off only under lost sales, and only when it has taken all the stock.
        assert (owed[available > 1e-9] if lost else owed).max(initial=0) < 1e-9


@pytest.mark.parametrize("forecast", FORECASTS)
def test_a_replay_conserves_units(forecast):
    rng = np.random.default_rng(1)
    for system in mixes(forecast):
        demand = rng.normal(10, 12, 30) * (rng.random(30) < 0.7)
        opening = [{}, {"mean": 9}, {"initial_inventory": 3}][rng.integers(3)]
        trace = invsim.simulation(demand=demand, **system, **opening).trace
        check_books(trace, system["lost_sales"])


@pytest.mark.parametrize("forecast", FORECASTS)
def test_a_random_run_conserves_units(forecast):
    for seed, system in enumerate(list(mixes(forecast))[::7]):
        trace = invsim.simulation(mean=10, sd=6, periods=100, seed=seed, **system).trace
        check_books(trace, system["lost_sales"], from_the_start=False)


def test_the_loop_conserves_units_whatever_the_levels():
    rng = np.random.default_rng(2)
    for gain, moq, capacity, lost, opening in product(
        GAINS, [None, 0, 15], [None, 20], [False, True], [None, -5, 8]
    ):
        trace = invsim.inventory_loop(
            rng.normal(10, 12, 40),
            rng.normal(20, 40, 40),
            lead_time=rng.integers(1, 8, 40),
            forecast=rng.normal(10, 5, 40),
            **{"gain": gain, "moq": moq, "capacity": capacity},
            lost_sales=lost,
            initial_inventory=opening,
        )
        check_books(trace, lost)


@pytest.mark.parametrize("mean", [None, 10])
@pytest.mark.parametrize("forecast", FORECASTS)
def test_steady_demand_gives_steady_orders_from_the_first_period(forecast, mean):
    slack = [{}, {"constraint": "moq", "moq": 9}, {"constraint": "capacity", "capacity": 11}]
    safety = [{}, {"safety_stock": 90, "safety_factor": 0.7}, {"safety_stock": -4}]
    checked = 0
    for system in mixes(forecast, slack, safety):
        trace = invsim.simulation(demand=[10] * 12, mean=mean, **system).trace
        feels_shortage = system["lost_sales"] or "censored" in system
        if not feels_shortage or trace["sales"].min() > 10 - 1e-9:
            assert np.allclose(trace["order"], 10, rtol=0, atol=1e-9), system
            checked += feels_shortage
    assert checked


@pytest.mark.parametrize("forecast", ["smoothing", "moving_average", "croston"])
def test_a_replay_opens_at_its_level(forecast):
    run = invsim.simulation(demand=[100] * 5, lead_time=2, **FORECASTS[forecast])
    assert run.trace["inventory"].tolist() == [100, 0, 0, 0, 0]
    assert (run.fill_rate, run.order_var) == (1, 0)


def test_a_return_takes_only_the_stock_that_exists_and_the_rest_stays_owed():
    """Period 2 returns 20, which falls due in period 4 and is made good by period 5's order."""
    trace = invsim.inventory_loop(
        [10] * 8, [20, 0, 0, 0, 25, 25, 25, 25], lead_time=2, lost_sales=True, initial_inventory=10
    )
    assert trace["order"].tolist() == [20, -20, 10, 0, 25, 0, 10, 10]
    assert trace["received"].tolist() == [0, 0, 20, -10, 0, 0, 25, 0]
    assert trace["sales"].tolist() == [10, 0, 10, 0, 0, 0, 10, 10]
    assert trace["inventory"].tolist() == [0, 0, 10, 0, 0, 0, 15, 5]


def test_lost_sales_never_open_with_a_backlog():
    run = invsim.simulation(demand=[4, 4], order_up_to=-3, lost_sales=True)
    assert run.trace["sales"].tolist() == run.trace["inventory"].tolist() == [0, 0]
    trace = invsim.inventory_loop([4, 4], 6, lost_sales=True, initial_inventory=-3)
    assert trace["sales"].tolist() == [0, 4]
    assert "taken as 0" in trace.attrs["notes"][0]


def test_what_is_ordered_is_sold_when_returns_are_common():
    system = {"forecast": "smoothing", "alpha": 0.4, "safety_factor": 0.3, "lead_time": 4}
    run = {"periods": 50_000, "trace_periods": 50_000}
    trace = invsim.simulation(
        mean=100, sd=20, lost_sales=True, censored=True, **system, **run
    ).trace
    check_books(trace, lost=True, from_the_start=False)
    # Each order restores the level, so orders and sales differ only by the level's net change.
    change = trace["order_up_to"].iloc[-1] - trace["order_up_to"].iloc[0]
    assert (trace["order"] - trace["sales"])[1:].sum() == pytest.approx(change, abs=1e-6)


@pytest.mark.parametrize(("forecast", "scale"), [("croston", 1), ("sba", 0.9)])
def test_the_mean_is_crostons_forecast_until_the_first_demand(forecast, scale):
    trace = invsim.simulation(demand=[0, 0, 6], forecast=forecast, mean=5, lead_time=2).trace
    assert trace["order_up_to"].tolist() == pytest.approx([10 * scale, 10 * scale, 4 * scale])
    assert trace["inventory"][0] == pytest.approx(10 * scale)


@pytest.mark.parametrize(
    ("system", "words"),
    [
        ({"demand": [0, 5, 0, -4, 0, 6], "forecast": "croston"}, "negative demand for no demand"),
        ({"mean": 3, "sd": 3, "forecast": "sba", "periods": 100}, "negative demand for no demand"),
        ({"demand": [1, 2], "mean": 4, "order_up_to": 3}, "mean changes nothing"),
        (
            {"demand": [1, 2], "mean": 4, "forecast": "croston", "initial_inventory": 1},
            "mean changes nothing",
        ),
        ({"demand": [1, 2], "forecast": "mmse", "censored": True}, "censored changes nothing"),
        ({"mean": 9, "sd": 1, "periods": 100, "trace_periods": 200}, "trace has 100 periods"),
    ],
)
def test_no_input_is_dropped_in_silence(system, words):
    assert noted(invsim.simulation(**system), words)


@pytest.mark.parametrize(
    "system",
    [
        {"forecast": "croston", "mean": 2},
        {"seed": 4, "lead_time": {1: 0.5, 2: 0.5}},
        {"mean": 4, "order_up_to": 3, "gain": 0.5},
    ],
)
def test_an_input_that_is_used_gets_no_note(system):
    assert not invsim.simulation(demand=[0, 5, 0, 6], **system).notes
