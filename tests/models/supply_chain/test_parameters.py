"""Which stage gets which value, and what is refused."""

import pandas as pd
import pytest

import invsim

DEMAND = {"mean": 5, "sd": 1}
COSTS = {"holding_cost": 1, "shortage_cost": 9}
TREE = [{"supplier": 3}, {}, {}]


def exact(**values):
    return invsim.supply_chain(**DEMAND | values, method="exact").stages


@pytest.mark.parametrize("key", ["mill", "Mill", "2", "stages.mill", "stages.2", "stages[2]"])
def test_the_value_given_nearest_to_a_stage_holds(key):
    stages = [{"order_up_to": 1}, {"name": "mill", "order_up_to": 2}, {}]
    found = exact(stages=stages, order_up_to=3, **{f"{key}.order_up_to": 4})
    assert found.order_up_to.tolist() == [1, 4, 3]
    assert found.echelon_order_up_to.tolist() == [1, 5, 8]
    assert found.supplier.tolist() == ["mill", "3", "outside"]


def test_a_stages_own_way_to_set_its_stock_replaces_the_default_one():
    stages = [{"order_up_to": 7}, {}, {"safety_stock": None}]
    assert exact(stages=stages, lead_time=2, safety_stock=3).order_up_to.tolist() == [7, 13, 10]


def test_a_level_covers_the_order_delay():
    assert exact(stages=[{"order_delay": 3}, {}], lead_time=2).order_up_to.tolist() == [25, 10]


def test_a_shortage_cost_beside_stages_is_the_shops_alone():
    problem = {"stages": 2, "demand": "poisson", "sd": None, "order_up_to": 0, "shortage_cost": 2}
    assert exact(**problem).cost.tolist() == pytest.approx([2 * 10, 0])
    assert exact(**problem, **{"2.shortage_cost": 3}).cost.tolist() == pytest.approx([20, 15])


def test_stock_in_transit_costs_its_senders_rate_unless_one_is_given():
    stages = [{"holding_cost": 9}, {"holding_cost": 4, "transit_cost": 1}, {"holding_cost": 2}]
    found = exact(stages=stages, demand="poisson", sd=None, order_up_to=0, lead_time=2)
    assert found.cost.tolist() == pytest.approx([4 * 10, 1 * 10, 0])


def test_a_default_that_only_some_stages_can_use_goes_to_those():
    stages = [{"forecast": "smoothing"}, {}]
    run = invsim.supply_chain(stages=stages, demand=[4, 8, 8], mean=4, alpha=0.5, lost_sales=True)
    assert run.trace.order_up_to.tolist() == [4, 6, 7, 4, 4, 4]
    assert run.trace.inventory.tolist() == [0, 0, 0, 0, -2, -1]


def test_stages_may_come_from_a_dataframe_with_blank_cells():
    rows = pd.DataFrame([{"name": "a", "supplier": "b", "order_up_to": 3}, {"name": "b"}])
    assert exact(stages=rows.to_dict("records"), order_up_to=4).order_up_to.tolist() == [3, 4]


def test_a_supplier_that_opens_a_replay_in_debt_gets_a_note():
    run = invsim.supply_chain(stages=2, demand=[4], order_up_to=5, initial_pipeline=4, lead_time=3)
    assert run.notes[0].startswith("At stage 2: It opens with a backlog of 7")


REFUSED = [
    ({"stages": [{"name": "a"}, {"name": "b", "supplier": "a"}]}, "cycle.*a is supplied by b is"),
    ({"stages": [{"supplier": 1}, {}]}, "cycle.*1 is supplied by 1"),
    ({"stages": [{"supplier": "depto"}, "depot"]}, "'depto' is unknown. Did you mean 'depot'"),
    ({"stages": [{"supplier": [2, 3]}, {}, {}]}, "only one supplier"),
    ({"stages": [{"supplier": "outside"}, {}]}, "two separate chains"),
    ({"stages": ["hub", {"supplier": "hub"}, {"supplier": "hub"}]}, "hub names no supplier"),
    ({"stages": {"shop": {}, "hub": {}}}, "Give a list"),
    ({"stages": [101, 102]}, "write {name: 101}"),
    ({"stages": [{"name": "a"}, {"name": "b", "mean": 3}]}, "b supplies a, which stands before"),
    ({"stages": ["a", "a"]}, "both called 'a'"),
    ({"stages": ["Outside"]}, "Rename this one"),
    ({"stages": []}, "stages: .* is not allowed"),
    ({"stages": [{}, {"lead_tme": 2}]}, "At stage 2: 'lead_tme'.*Did you mean 'lead_time'"),
    ({"stages": [{}, {"lead_time": 0}]}, "At stage 2: lead_time: 0 is not allowed"),
    ({"stages": [{"seed": 2}]}, "seed is the whole chain's"),
    ({"stages": 2, "3.lead_time": 2}, "no stage '3'.*from 1 to 2"),
    ({"stages": 2, "2.lead_tim": 2}, "Did you mean 'lead_time'"),
    ({"stages": ["a"], "a.lead_time": 2, "1.lead_time": 3}, "set the same thing"),
    ({"stages": [{}, {"lost_sales": True}]}, "stage 2 would be ignored.*end customers"),
    ({"stages": [{"share_demand": True}, {}]}, "stage 1 would be ignored.*supplies others"),
    ({"stages": [{"gain": 1}], "gain": 0.5}, "gain would be ignored"),
    ({"stages": 2, "initial_pipeline": [1, 2]}, "lists 2 periods, but an order usually takes 1"),
    (
        {"stages": TREE, "3.constraint": "capacity", "3.capacity": 9},
        "At stage 3: capacity: 9 is not above the mean demand of 10",
    ),
    (
        {"stages": TREE, "1.lost_sales": True, "3.constraint": "capacity", "3.capacity": 4},
        "not above the mean demand of 5",
    ),
    ({"stages": TREE, "1.demand": [1, 2]}, "At stage 3.*all have lists of one length"),
    ({"stages": TREE, "1.ar": 0.5, "1.moq": 1, "3.forecast": "mmse"}, "mmse needs the process"),
    ({"stages": TREE, "method": "exact"}, "At stage 3.*needs stages in series"),
    ({"stages": 2, "method": "exact", "lost_sales": True}, "to be backlogged"),
    ({"stages": 2, "method": "exact", "ar": 0.5}, "independent random demand"),
    ({"stages": 2, "method": "exact", "2.lead_time": {1: 0.5, 2: 0.5}}, "stage 2.*fixed lead time"),
    ({"stages": 2, "method": "exact", "2.forecast": "smoothing"}, "a constant forecast"),
    ({"stages": 2, "method": "exact", "gain": 0.5}, "a gain of 1"),
    ({"stages": 2, "method": "exact", "pack": 2}, "orders of any size"),
    ({"stages": 2, "method": "exact", "review_period": 2}, "an order in every period"),
    ({"stages": 2, "method": "exact", "fill_rate": 0.9}, "levels in place of a target"),
    ({"stages": 2, "order_up_to": "optimal"}, "holding_cost.*needs one above 0"),
    ({"stages": 2, "order_up_to": "optimal", **COSTS, "fixed_cost": 1}, "no fixed cost"),
    ({"stages": 2, "order_up_to": "optimal", **COSTS, "2.shortage_cost": 1}, "end customers"),
    ({"stages": 2, "order_up_to": "optimal", **COSTS, "2.holding_cost": 1e-8}, "limit of 1e.06"),
    (
        {"stages": 300, "forecast": "moving_average", "window": 1, "lead_time": 9, "periods": 999},
        r"At stage \d+: orders swing by more than the limit",
    ),
]


@pytest.mark.parametrize(("values", "message"), REFUSED)
def test_a_refusal_names_its_cause(values, message):
    with pytest.raises(invsim.InputError, match=message):
        invsim.supply_chain(**DEMAND | values)
