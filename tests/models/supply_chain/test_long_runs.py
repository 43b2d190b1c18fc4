"""Random runs against `simulation` and closed forms."""

import tracemalloc
from math import comb

import numpy as np
import pytest
from extremes import noted
from support import agrees

import invsim
from invsim.simulator import runs

COSTS = {"holding_cost": 1, "shortage_cost": 9, "fixed_cost": 2}
NORMAL = {"mean": 10, "sd": 3}
SINGLE = [
    NORMAL | {"lead_time": 3, "order_up_to": 36},
    {"demand": "poisson", "mean": 4, "lost_sales": True, "lead_time": 2, "fill_rate": 0.95},
    NORMAL | {"lead_time": {1: 0.5, 4: 0.5}, "gain": 0.5, "safety_stock": 9, "ar": 0.5},
    NORMAL | {"forecast": "smoothing", "lost_sales": True, "censored": True, "safety_factor": 0.6},
    NORMAL | {"forecast": "smoothing", "review_period": 3, "pack": 4, "service_level": 0.9},
    NORMAL | {"constraint": ["moq", "capacity"], "moq": 12, "capacity": 16, "safety_stock": 8},
    {"demand": [3, 9, 0, 4, 12, 5], "forecast": "smoothing", "lead_time": 2, "gain": 0.7},
]


@pytest.mark.parametrize("case", SINGLE)
def test_a_chain_of_one_stage_is_simulation(case):
    case = case | COSTS | ({} if isinstance(case.get("demand"), list) else {"periods": 30_000})
    chain, single = invsim.supply_chain(stages=1, **case), invsim.simulation(**case)
    assert chain.trace[single.trace.columns].equals(single.trace)
    for output in ("cost", "bullwhip", "inventory_ratio", "inventory_mean", "fill_rate"):
        expected = getattr(single, output)
        assert chain.stages[output][0] == pytest.approx(expected, rel=1e-10)
        if isinstance(expected, invsim.Estimate):
            assert chain.stages[f"{output}_se"][0] == pytest.approx(
                expected.se, rel=1e-6, abs=1e-12
            )
    assert (chain.cost, chain.availability) == pytest.approx((single.cost, single.availability))
    assert chain.notes == single.notes


def moving_average_bullwhip(stage, shared, a=5 / 19):
    """Each stage filters its demand by (1 + a) - a B^19, so the weights are binomial."""
    if shared:
        return 1 + 2 * stage * a + 2 * (stage * a) ** 2
    return sum((comb(stage, j) * (1 + a) ** (stage - j) * a**j) ** 2 for j in range(stage + 1))


@pytest.mark.parametrize(
    ("shared", "ratios"),
    [(False, [1.66482, 2.99262, 5.71800, 11.43022]), (True, [1.66482, 2.60665, 3.82548, 5.32133])],
)
def test_a_moving_averages_bullwhip_grows_as_its_closed_form(shared, ratios):
    assert [moving_average_bullwhip(k, shared) for k in (1, 2, 3, 4)] == pytest.approx(ratios, 1e-5)
    rule = {"forecast": "moving_average", "window": 19, "lead_time": 5, "share_demand": shared}
    run = invsim.supply_chain(stages=4, mean=100, sd=10, **rule)
    assert ((run.stages.bullwhip - ratios).abs() < 4 * run.stages.bullwhip_se).all()
    assert agrees(run.bullwhip, ratios[-1])
    assert run.bullwhip.se < 0.002 * ratios[-1]


def tree(level, means=(2, 3, 7), **others):
    shops = [{"mean": mean, "supplier": "hub", "order_up_to": mean + 2} for mean in means]
    hub = {"name": "hub", "lead_time": 2, "order_up_to": level}
    return invsim.supply_chain(
        stages=[*shops, hub], **{"demand": "poisson", "periods": 100_000} | others
    )


def test_a_warehouse_faces_its_independent_shops_total_demand():
    stages = tree(28, holding_cost=1).stages
    alone = invsim.supply_chain(
        stages=1, demand="poisson", mean=12, lead_time=2, order_up_to=28, method="exact"
    )
    for column in ("on_hand_mean", "fill_rate", "availability", "inventory_ratio"):
        assert abs(stages[column][3] - alone.stages[column][0]) < 4 * stages[f"{column}_se"][3]
    shares = np.array([2, 3, 7, 12]) / 12
    assert ((stages.bullwhip - shares).abs() <= 4 * stages.bullwhip_se + 1e-9).all()
    assert stages.echelon_order_up_to.tolist() == [4, 5, 9, 46]


def test_the_customers_service_weighs_the_shops():
    run = tree(1000)
    alone = [
        invsim.optimal_ordering(
            mean=mean, policy="order_up_to", order_up_to=mean + 2, holding_cost=1, shortage_cost=9
        )
        for mean in (2, 3, 7)
    ]
    assert agrees(run.fill_rate, np.average([shop.fill_rate for shop in alone], weights=(2, 3, 7)))
    assert agrees(run.availability, np.mean([shop.availability for shop in alone]))


def test_like_shops_get_like_service_from_a_short_supplier():
    stages = tree(3, means=(1, 1, 1), periods=400_000).stages[:3]
    assert np.ptp(stages.fill_rate) < 4 * 2**0.5 * stages.fill_rate_se.max()


def test_cases_with_one_seed_meet_the_same_demands():
    low, high = (tree(level, holding_cost=1, shortage_cost=9) for level in (27, 28))
    assert low.trace.demand.equals(high.trace.demand)
    assert (high.cost - low.cost).se < low.cost.se / 2


def test_standard_errors_cover_the_exact_cost():
    problem = {"stages": 3, "demand": "poisson", "mean": 4, "lead_time": 2, "order_up_to": 10}
    problem |= {"holding_cost": 1, "shortage_cost": 9}
    truth = invsim.supply_chain(**problem, method="exact").cost
    costs = [invsim.supply_chain(**problem, periods=20_000, seed=seed).cost for seed in range(100)]
    errors = np.array([(cost - truth) / cost.se for cost in costs])
    assert abs(errors.mean()) < 4 / 100**0.5
    assert abs(errors.std() - 1) < 4 / 200**0.5


def test_every_stage_gets_the_least_level_that_meets_its_target():
    problem = {"stages": 3, "demand": "poisson", "mean": 4, "lead_time": 2, "periods": 50_000}
    stages = invsim.supply_chain(**problem, service_level=0.9).stages
    assert (stages.availability >= 0.9).all()
    for lowered in range(3):
        levels = {f"{k + 1}.order_up_to": stages.order_up_to[k] - (k == lowered) for k in range(3)}
        assert invsim.supply_chain(**problem, **levels).stages.availability[lowered] < 0.9


@pytest.mark.parametrize("lost_sales", [False, True])
def test_the_shops_of_one_tier_are_searched_in_the_same_runs(lost_sales, monkeypatch):
    counted, measure = [], runs.measure
    monkeypatch.setattr(runs, "measure", lambda *given: counted.append(1) or measure(*given))
    shops = [{"mean": 10 + k, "fill_rate": 0.9 + k / 200, "supplier": "hub"} for k in range(16)]
    stages = invsim.supply_chain(
        stages=[*shops, "hub"], sd=3, lead_time=2, lost_sales=lost_sales, periods=20_000
    ).stages[:16]
    misses = (stages.fill_rate - [shop["fill_rate"] for shop in shops]) / stages.fill_rate_se
    assert misses.abs().max() < 1
    assert len(counted) < 16 * 3


def test_a_target_that_a_suppliers_capacity_rules_out_is_refused():
    stages = [{"lost_sales": True, "fill_rate": 0.95}, {"constraint": "capacity", "capacity": 8}]
    with pytest.raises(invsim.InputError, match=r"using up the opening stock.*suppliers' too"):
        invsim.supply_chain(stages=stages, mean=10, sd=2, periods=50_000)


def test_shops_that_lose_sales_sell_what_a_small_capacity_makes():
    stages = [{"lost_sales": True}, {"constraint": "capacity", "capacity": 3}]
    run = invsim.supply_chain(
        stages=stages, demand="poisson", mean=12, order_up_to=30, periods=100_000
    )
    assert agrees(run.fill_rate, 3 / 12)


def test_sharing_demand_with_a_constant_forecast_gets_a_note():
    case = {"stages": 2, **NORMAL, "safety_stock": 5, "periods": 20_000}
    assert noted(invsim.supply_chain(**case, share_demand=True), "share_demand changes nothing")
    assert not invsim.supply_chain(**case).notes


def test_memory_does_not_grow_with_the_periods():
    def peak(periods):
        tracemalloc.start()
        tree(24, periods=periods)
        allocated = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return allocated

    tree(24)
    assert peak(4_000_000) < 1.2 * peak(400_000)
