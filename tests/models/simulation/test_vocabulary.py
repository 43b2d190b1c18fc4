"""One config runs on the simulator and on the exact model, and a given limit applies by itself."""

import pytest

import invsim

SHOP = {"demand": "poisson", "mean": 3, "lead_time": 2, "holding_cost": 1, "shortage_cost": 9}
LOST = SHOP | {"lost_sales": True}
DEMANDS = {"demand": [9, 1, 9], "order_up_to": 10}


@pytest.mark.parametrize(
    "case",
    [
        LOST | {"policy": "capped", "order_up_to": 10, "order_cap": 4},
        LOST | {"policy": "constant", "order_cap": 2},
        LOST | {"policy": "s_S", "order_up_to": 12, "reorder_point": 6, "order_cap": 7},
        SHOP | {"policy": "s_S", "order_up_to": 14, "reorder_point": 6, "fixed_cost": 5},
        SHOP | {"policy": "order_up_to", "order_up_to": 11, "capacity": 5},
    ],
    ids=lambda case: case["policy"],
)
def test_a_policy_has_the_same_name_and_cost_in_every_model(case):
    exact, run = invsim.optimal_ordering(**case), invsim.simulation(**case, periods=200_000)
    assert abs(run.cost - exact.cost) < 4 * run.cost_se
    assert invsim.supply_chain(**case, stages=1, periods=200_000).cost == pytest.approx(run.cost)


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (SHOP | {"policy": "capped", "order_cap": 3}, "order_cap: .* backlog grows for ever"),
        (LOST | {"policy": "constant", "order_cap": 3}, "order_cap: .* stock grows for ever"),
        (SHOP | {"policy": "constant", "order_cap": 4}, "no steady state under backlog"),
        (LOST | {"policy": "constant", "order_cap": 2, "order_up_to": 5}, "follows a level"),
        (SHOP | {"policy": "s_S", "order_up_to": 5, "reorder_point": 5}, "must be below"),
        (SHOP | {"policy": "capped"}, "order_cap is missing"),
        (SHOP | {"order_cap": 4}, "only with policy: capped, s_S, constant, capped_dual"),
    ],
)
def test_a_policy_s_own_numbers_are_checked(case, message):
    with pytest.raises(invsim.InputError, match=message):
        invsim.simulation(**case)


def test_a_given_limit_applies_unless_a_constraint_is_named():
    def orders(**limits):
        return invsim.simulation(**DEMANDS, **limits).trace["order"].tolist()

    assert orders(capacity=6) == [6, 4, 6]
    assert orders(moq=2) == [9, 0, 10]
    assert orders(moq=5, capacity=6) == [6, 0, 6]
    with pytest.raises(invsim.InputError, match="capacity would be ignored"):
        orders(capacity=6, constraint="forbidden_returns")
    system = {"mean": 10, "sd": 3, "capacity": 12}
    named = invsim.constrained_orders(**system, constraint="capacity")
    assert invsim.constrained_orders(**system) == named
    with pytest.raises(invsim.InputError, match="Give moq or capacity, not both"):
        invsim.constrained_orders(**system, moq=5)


@pytest.mark.parametrize(
    "config",
    [
        {"params": DEMANDS | {"capacity": 6}, "cases": [{"constraint": "capacity"}, {}]},
        {"params": DEMANDS | {"capacity": 6}, "sweep": {"constraint": ["capacity", None]}},
        {
            "params": DEMANDS | {"capacity": 6},
            "parts": {"capped": {"params": {"constraint": "capacity"}}, "free": {}},
        },
        {
            "model": "supply_chain",
            "params": DEMANDS | {"stages": [{"capacity": 6}]},
            "cases": [{"1.constraint": "capacity"}, {}],
        },
        {
            "model": "supply_chain",
            "params": DEMANDS | {"capacity": 6},
            "cases": [{"stages": [{"constraint": "capacity"}]}, {"stages": 1}],
        },
    ],
)
def test_a_config_that_names_a_constraint_leaves_its_other_cases_free(config):
    trace = invsim.run({"model": "simulation"} | config, table="trace")
    assert trace["order"].tolist() == [6, 4, 6, 9, 1, 9]


def test_a_stage_that_names_no_constraint_is_free_beside_one_that_does():
    def second_orders(first):
        trace = invsim.supply_chain(**DEMANDS, stages=[first, {"capacity": 5}]).trace
        return trace["order"].tolist()[3:]

    assert second_orders({}) == [5, 5, 5]
    with pytest.raises(invsim.InputError, match="capacity of stage 2 would be ignored"):
        second_orders({"constraint": "forbidden_returns"})
