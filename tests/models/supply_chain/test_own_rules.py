"""A user's policy or forecast at any stage."""

from fractions import Fraction

import numpy as np
import pytest
from extremes import noted

import invsim
from invsim.core import limits

DEMANDS = np.random.default_rng(0).poisson(5, (2, 40))
SHOPS = [{"demand": demand, "supplier": "hub"} for demand in DEMANDS]


def up_to(now, level: float):
    return level - now.position


def up_to_in_python(now, level: float):
    return float(Fraction(level) - Fraction(now.position))


def last_demand(now):
    return now.demand


@pytest.mark.parametrize("policy", [up_to, up_to_in_python])
def test_own_and_built_in_rules_mix_and_each_stage_has_its_own_arguments(policy):
    hub = {"name": "hub", "lead_time": 3, "order_delay": 1}
    own = {"1.policy": policy, "1.level": 8, "2.order_up_to": 6}
    own |= {"hub.policy": policy, "hub.level": 37}
    levels = {"1.order_up_to": 8, "2.order_up_to": 6, "hub.order_up_to": 37}
    mine, built_in = (
        invsim.supply_chain(stages=[*SHOPS, hub], initial_inventory=2, **values)
        for values in (own, levels)
    )
    columns = ["inventory", "order", "shipment", "backordered", "in_transit"]
    assert mine.trace[columns].equals(built_in.trace[columns])
    assert noted(mine, "Python") == (policy is up_to_in_python)


def test_a_supplier_sees_its_orders_or_else_the_shared_demand():
    chain = {"stages": [*SHOPS, "hub"], "pack": 4, "hub.pack": None, "hub.policy": last_demand}
    for shared in (False, True):
        trace = invsim.supply_chain(**chain, share_demand=shared).trace
        orders = trace.order.to_numpy().reshape(3, -1)
        assert orders[2].tolist() == (DEMANDS if shared else orders[:2]).sum(axis=0).tolist()


def test_each_stage_has_a_memory_of_its_own():
    def total_so_far(now):
        now.memory[-1] += now.demand
        return now.memory[-1]

    run = invsim.supply_chain(stages=3, demand=[1, 1, 1], policy=total_so_far, memory_size=2)
    assert run.trace.order.tolist() == [1, 2, 3, 1, 3, 6, 1, 4, 10]


def test_an_own_forecast_equals_the_built_in_one():
    case = {"stages": 3, "mean": 9, "sd": 2, "lead_time": 2, "periods": 20_000}
    mine = invsim.supply_chain(**case, forecast=last_demand)
    built_in = invsim.supply_chain(**case, forecast="smoothing", alpha=1)
    assert abs(mine.bullwhip - built_in.bullwhip) < 0.1 * mine.bullwhip.se


def test_what_a_supplier_holds_up_stays_outstanding():
    def by_parts(now):
        return 12 - now.inventory - now.outstanding.sum()

    chain = {"stages": 2, "demand": DEMANDS[0], "lead_time": 3, "order_up_to": 12}
    mine, built_in = invsim.supply_chain(**chain, policy=by_parts), invsim.supply_chain(**chain)
    assert built_in.trace.backordered.max() > 0
    assert mine.trace.order.equals(built_in.trace.order)


def test_a_mistake_names_its_stage_line_and_period():
    def past_its_memory(now):
        return now.memory[now.period]

    with pytest.raises(invsim.InputError, match=r"At stage mill: .*test_own_rules\.py") as caught:
        invsim.supply_chain(
            stages=["shop", {"name": "mill", "policy": past_its_memory, "memory_size": 3}, "mine"],
            demand=[1] * 9,
        )
    assert "period 3" in str(caught.value)


def test_a_supplier_whose_rule_never_keeps_up_is_stopped(monkeypatch):
    monkeypatch.setattr(limits, "OWED_ORDERS", 50_000)
    stages = [{"supplier": "hub"}, {}, {"name": "hub", "policy": up_to, "level": -1e9}]
    with pytest.raises(invsim.InputError, match="Stage hub cannot keep up"):
        invsim.supply_chain(stages=stages, demand="poisson", mean=3)


def test_too_many_different_rules_are_refused():
    stages = [{"policy": lambda now: now.gap} for _ in range(limits.RULE_KINDS + 1)]
    with pytest.raises(invsim.InputError, match="limit is 20"):
        invsim.supply_chain(stages=stages, demand=[1, 2])


def test_the_optimal_rule_for_one_stage_runs_at_a_shop():
    shop = {"demand": "poisson", "mean": 5, "lead_time": 3, "lost_sales": True}
    shop |= {"holding_cost": 1, "shortage_cost": 4}
    best = invsim.optimal_ordering(**shop)
    stages = [shop | {"policy": best.rule}, {"order_up_to": 1000}]
    run = invsim.supply_chain(stages=stages, periods=200_000)
    assert abs(run.cost - best.cost) < 4 * run.cost.se
