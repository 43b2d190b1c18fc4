"""A second, faster supplier in the simulator."""

import numpy as np
import pytest

import invsim
from invsim import InputError

TWO = {"lead_time": 4, "expedited_lead_time": 2, "expedited_cost": 3}
SHOP = {"mean": 10, "sd": 4, "holding_cost": 1, "shortage_cost": 9, **TWO}
DUAL = {"policy": "dual_index", "expedite_up_to": 22, "order_up_to": 42}


def test_a_worked_trace_of_the_dual_index():
    """In period 2 the stock of -5 and the 2 expedited are due in time, but not the regular 6."""
    values = {"policy": "dual_index", "expedite_up_to": 6, "order_up_to": 12, "fixed_cost": 10}
    run = invsim.simulation(demand=[8, 9, 0, 1, 0], **TWO, **values)
    assert run.trace["expedited"].tolist() == [2, 9, 0, 0, 0]
    assert run.trace["order"].tolist() == [8, 9, 0, 1, 0]
    assert run.trace["received"].tolist() == [0, 0, 2, 9, 6]
    assert (run.expedited_share, run.cost) == pytest.approx((11 / 18, (3 * 11 + 4 * 10) / 5))


@pytest.mark.parametrize(
    ("lead_time", "seen"),
    [(4, [[1, 0, 100], [2, 1, 200]]), ({4: 1e-9, 5: 1 - 1e-9}, [[1, 0, 0, 0], [2, 1, 0, 0]])],
)
def test_what_is_outstanding(lead_time, seen):
    shown = {}

    class Watching:
        def __call__(self, now):
            shown[now.period] = now.outstanding.tolist()
            return now.period, 100 * now.period

    invsim.simulation(demand=[0, 0, 0], **TWO | {"lead_time": lead_time}, policy=Watching())
    assert [shown[2], shown[3]] == seen


@pytest.mark.parametrize(
    "values",
    [
        {"lead_time": {2: 0.5, 6: 0.5}},
        {"yield_mean": 0.8, "yield_cv": 0.2, "capacity": 8},
        {"disruption_probability": 0.1, "recovery_probability": 0.2, "lost_sales": True},
        {"moq": 15, "pack": 5, "review_period": 2},
    ],
)
def test_units_are_conserved(values):
    run = invsim.simulation(**SHOP | DUAL | values, warm_up=0, periods=2000, trace_periods=2000)
    trace, due = run.trace, np.zeros(2010)
    regular = trace.get("delivery", trace["order"] - trace["expedited"])
    np.add.at(due, trace.index + trace["lead_time"], regular)
    np.add.at(due, trace.index + 2, trace["expedited"])
    np.testing.assert_allclose(trace["received"], due[:2000], atol=1e-9)
    assert run.expedited_share == pytest.approx(trace["expedited"].sum() / trace["order"].sum())


def test_it_stands_in_while_the_regular_supplier_is_down():
    outages = {"disruption_probability": 0.1, "recovery_probability": 0.1}
    trace = invsim.simulation(**SHOP, **DUAL, **outages).trace
    down = trace[trace["supplier_down"]]
    assert down["order"].equals(down["expedited"])
    assert down["expedited"].sum() > 0


def test_under_a_random_lead_time_only_what_is_certain_counts():
    """However likely an order is to come in time, it is not counted unless it must."""
    values = {"lead_time": {1: 0.9, 1000: 0.1}, "expedited_lead_time": 1, "expedite_up_to": 8}
    trace = invsim.simulation(
        demand=[5, 9, 7, 6], policy="dual_index", order_up_to=12, **values
    ).trace
    assert trace["expedited"].tolist() == (8 - trace["inventory"]).clip(lower=0).tolist()


def test_in_a_chain_the_last_stage_has_it():
    """The shop passes its demand on, so its supplier meets what a single stage would."""
    alone = invsim.simulation(**SHOP, **DUAL)
    chain = invsim.supply_chain(**SHOP, stages=[{"lead_time": 1}, DUAL | {"shortage_cost": 9}])
    assert abs(chain.expedited_share - alone.expedited_share) < 4 * alone.expedited_share.se
    with pytest.raises(InputError, match="At stage 1: policy: dual_index is only for the stage"):
        invsim.supply_chain(**SHOP, **DUAL, stages=2)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({}, "only with a policy for two suppliers"),
        (DUAL | {"expedited_lead_time": 4}, "must be below the regular lead_time"),
        (
            DUAL | {"expedited_lead_time": None, "expedited_cost": None},
            "expedited_lead_time is missing",
        ),
        ({"policy": "dual_index"}, "expedite_up_to is missing"),
        ({"policy": "base_surge", "expedite_up_to": 9, "order_cap": 10}, "stock grows for ever"),
        ({"policy": lambda now: (1, 2, 3)}, r"an order, or \(regular, expedited\), in"),
        (
            {"policy": lambda now: (1, 2), "expedited_lead_time": None, "expedited_cost": None},
            r"\(regular, expedited\) with expedited_lead_time",
        ),
    ],
)
def test_a_refusal_names_its_cause(values, message):
    with pytest.raises(InputError, match=message):
        invsim.simulation(**SHOP | values)


def test_a_policy_that_pays_no_premium_is_a_level_line_in_a_sweep_of_it():
    config = {
        "model": "simulation",
        "params": SHOP | {"periods": 5000, "order_up_to": 42},
        "cases": [{"label": "one"}, {"label": "two", **DUAL}],
        "sweep": {"expedited_cost": [1, 2, 5]},
    }
    del config["params"]["expedited_cost"]
    rows = invsim.run(config)
    axes = invsim.plot(rows, x="expedited_cost", y="cost", series="label")
    assert [text.get_text() for text in axes.get_legend().get_texts()] == ["one", "two"]
    assert [[1, rows["cost"][0]], [5, rows["cost"][0]]] in [
        line.get_xydata().tolist() for line in axes.lines
    ]
