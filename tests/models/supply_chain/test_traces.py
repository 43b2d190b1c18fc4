"""Replays worked by hand, and random chains beside a plain rewrite of the manual's rules."""

import numpy as np
import pytest
from plain_chain import play

import invsim


def by_stage(result, column):
    return [rows.tolist() for _, rows in result.trace.groupby("stage", sort=False)[column]]


def shops_and_warehouse(demands, stock, lead_time=9, **others):
    shops = [{"demand": demand, "supplier": "warehouse", "order_up_to": 50} for demand in demands]
    warehouse = {"name": "warehouse", "order_up_to": stock, "lead_time": lead_time}
    return invsim.supply_chain(stages=[*shops, warehouse], **others)


def test_a_suppliers_shortage_delays_its_shipments():
    stages = [
        {"order_up_to": 5, "lead_time": 1, "holding_cost": 3},
        {"order_up_to": 4, "lead_time": 2, "holding_cost": 2},
    ]
    run = invsim.supply_chain(stages=stages, demand=[3, 6, 1, 4, 2, 2], shortage_cost=10)
    assert by_stage(run, "inventory") == [[2, -1, -1, -2, 2, 1], [1, -5, -3, -1, -2, 0]]
    assert by_stage(run, "shipment")[0] == [3, 1, 3, 6, 1, 4]
    assert by_stage(run, "backordered")[0] == [0, 5, 3, 1, 2, 0]
    # The shop holds 5, is short of 4 and has 18 on their way. Its supplier holds 1, and owes free.
    assert run.stages["cost"].tolist() == pytest.approx([(3 * 5 + 10 * 4 + 2 * 18) / 6, 2 / 6])
    assert (run.method, run.availability, run.fill_rate) == ("replay", 0.5, pytest.approx(14 / 18))


def test_an_order_delay_holds_back_the_order_and_not_the_shipment():
    stages = [{"order_delay": 2}, {}]
    run = invsim.supply_chain(stages=stages, demand=[3, 1, 0, 0, 0], order_up_to=9, lead_time=1)
    assert by_stage(run, "demand")[1] == [0, 0, 3, 1, 0]
    assert by_stage(run, "received")[0] == [0, 0, 0, 3, 1]
    assert by_stage(run, "in_transit")[0] == [0, 0, 3, 1, 0]


def test_a_full_pipeline_keeps_steady_demand_steady():
    waits = {"lead_time": 2, "order_delay": 2}
    run = invsim.supply_chain(stages=3, demand=[4] * 9, order_up_to=28, initial_pipeline=4, **waits)
    for column, steady in {"order": 4, "received": 4, "inventory": 12, "in_transit": 8}.items():
        assert set(run.trace[column]) == {steady}


def test_a_listed_pipeline_arrives_as_listed():
    opening = {"initial_pipeline": [5, 0, 2], "initial_inventory": 1}
    run = invsim.supply_chain(stages=1, demand=[0] * 4, order_up_to=8, lead_time=3, **opening)
    assert by_stage(run, "inventory") == [[6, 6, 8, 8]]


def test_older_orders_come_first_and_one_periods_share_in_proportion():
    run = shops_and_warehouse([[4.5, 0, 0, 0], [1.5, 7, 0, 0]], stock=2, lead_time=2)
    assert by_stage(run, "shipment")[:2] == [[1.5, 0, 3, 0], [0.5, 0, 3, 5]]


def test_the_largest_remainders_get_the_spare_whole_units():
    run = shops_and_warehouse([[5], [3], [2]], stock=4)  # The shares are 2, 1.2 and 0.8.
    assert by_stage(run, "shipment")[:3] == [[2], [1], [1]]


def test_equal_remainders_take_turns():
    run = shops_and_warehouse([[1, 0] * 6] * 3, stock=1, lead_time=1)
    first_served = np.array(by_stage(run, "shipment")[:3])[:, ::2]
    assert first_served.sum(axis=0).tolist() == [1] * 6
    assert first_served.sum(axis=1).tolist() == [2] * 3


@pytest.mark.parametrize("idle_shops", [0, 1])
def test_a_negative_order_cancels_what_is_owed_and_the_rest_is_a_return(idle_shops):
    run = shops_and_warehouse([[5, -1, -4], *[[0, 0, 0]] * idle_shops], stock=2)
    assert by_stage(run, "backordered")[0] == [3, 2, 0]
    assert by_stage(run, "shipment")[0] == [2, 0, -2]


def test_a_supplier_may_owe_for_longer_than_a_block_of_periods():
    periods, rng = 12_000, np.random.default_rng(1)
    demands = rng.integers(1, 9, (2, periods))
    run = shops_and_warehouse(demands, stock=-40_000, lead_time=1, initial_inventory=0)
    shipped = np.cumsum(by_stage(run, "shipment")[:2], axis=1)
    asked = np.cumsum(by_stage(run, "order")[:2], axis=1)
    # Whatever has been shipped in all fills the oldest orders, and part of one more period's.
    filled = np.searchsorted(asked.sum(axis=0), shipped.sum(axis=0), side="right")
    bounds = np.pad(asked, ((0, 0), (1, 0)))
    assert 4000 < periods - filled[-1] < periods / 2
    assert (bounds[:, filled] <= shipped).all()
    assert (shipped <= bounds[:, filled + 1]).all()


def random_stages(rng):
    count = int(rng.integers(2, 8))
    suppliers = [int(rng.integers(k + 2, count + 1)) for k in range(count - 1)]
    stages = []
    for number, supplier in enumerate([*suppliers, "outside"], 1):
        stage = {"supplier": supplier, "alpha": rng.uniform(0.05, 0.6)}
        stage |= {"lead_time": int(rng.integers(1, 4)), "safety_stock": rng.uniform(-3, 8)}
        options = [{"order_delay": int(rng.integers(1, 4))}, {"gain": rng.uniform(0.3, 1.5)}]
        options += [{"review_period": 2}]
        constraints = [{}, {"pack": rng.uniform(1, 4)}, {"constraint": "moq", "moq": 12.3}]
        if number in suppliers:
            options += [{"share_demand": True}]
        else:
            stage |= {"mean": 10, "demand": rng.gamma(1, 10, 60).tolist()}
            options += [{"lost_sales": True, "censored": bool(rng.integers(2))}]
            constraints += [{"constraint": "capacity", "capacity": 31.7}]
        for option in options:
            stage |= option if rng.random() < 0.35 else {}
        stages.append(stage | constraints[rng.integers(len(constraints))])
    return stages


@pytest.mark.parametrize("seed", range(60))
def test_a_random_chain_follows_the_manuals_rules(seed):
    stages = random_stages(np.random.default_rng(seed))
    trace = invsim.supply_chain(stages=stages, forecast="smoothing").trace
    columns = ["stage", "period", "demand", "received", "sales", "inventory", "order"]
    assert trace[columns].to_numpy() == pytest.approx(np.array(play(stages)), abs=1e-7)


@pytest.mark.parametrize("seed", range(8))
def test_the_order_in_which_stages_are_listed_changes_nothing(seed):
    stages = random_stages(rng := np.random.default_rng(seed))
    for number, stage in enumerate(stages, 1):
        supplier = stage["supplier"]
        stage |= {
            "name": f"s{number}",
            "supplier": f"s{supplier}" if number < len(stages) else supplier,
        }
    shuffled = [stages[k] for k in rng.permutation(len(stages))]
    runs = [invsim.supply_chain(stages=each, forecast="smoothing") for each in (stages, shuffled)]
    traces = [run.trace.set_index(["stage", "period"]).sort_index().to_numpy() for run in runs]
    assert traces[0] == pytest.approx(traces[1], abs=1e-8)
    assert runs[0].bullwhip == pytest.approx(runs[1].bullwhip)
