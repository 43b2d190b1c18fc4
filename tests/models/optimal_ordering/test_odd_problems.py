"""Problems that are legal but unusual: large fixed costs, lumpy or steady demand, large means."""

import signal
import threading

import numpy as np
import pytest
from plain_ordering import PlainOrdering
from scipy import stats

from invsim import InputError, optimal_ordering
from invsim.core import notices
from invsim.markov import policy_iteration

COSTS = {"holding_cost": 1, "shortage_cost": 9}
LOST = COSTS | {"lost_sales": True}
EVEN = {0: 0.3, 2: 0.4, 4: 0.3}


@pytest.mark.parametrize("mean", [5, 10, 10_000])
def test_under_backlog_the_best_capped_policy_is_the_newsvendor(mean):
    law, demands = stats.poisson(3 * mean), np.arange(4 * mean + 100)
    level = law.ppf(0.9)
    cost = law.pmf(demands) @ np.maximum(level - demands, 9 * (demands - level))
    result = optimal_ordering(**COSTS, mean=mean, lead_time=3, policy="capped")
    assert (result.order_up_to, result.cost) == (level, pytest.approx(cost))


@pytest.mark.parametrize("level", ["standard", 30])
def test_a_cap_is_found_for_a_given_level_when_the_mean_is_whole(level):
    given = COSTS | {"mean": 5, "lead_time": 3, "policy": "capped", "order_up_to": level}
    least = min(optimal_ordering(**given, order_cap=cap).cost for cap in range(6, 30))
    assert optimal_ordering(**given).cost == pytest.approx(least, rel=1e-5)


@pytest.mark.parametrize("policy", ["order_up_to", "capped"])
@pytest.mark.parametrize(("lead_time", "fixed_cost"), [(1, 100), (2, 100), (2, 42), (4, 40)])
def test_a_fixed_cost_can_make_a_low_level_best(policy, lead_time, fixed_cost):
    given = LOST | {"mean": 5, "lead_time": lead_time, "fixed_cost": fixed_cost}
    costs = [optimal_ordering(**given, policy="order_up_to", order_up_to=S).cost for S in range(28)]
    assert optimal_ordering(**given, policy=policy).cost <= min(costs) * (1 + 2e-6)


def test_a_fixed_cost_can_make_a_cap_of_nothing_best():
    given = {"mean": 5, "lead_time": 2, "fixed_cost": 100, "order_up_to": 13}
    result = optimal_ordering(**LOST, **given, policy="capped")
    assert (result.order_cap, result.cost) == (0, pytest.approx(45))


@pytest.mark.parametrize("policy", ["optimal", "order_up_to", "capped", "s_S"])
@pytest.mark.parametrize("lead_time", [1, 2, 3, 12])
def test_under_a_huge_fixed_cost_every_sale_is_lost(policy, lead_time):
    result = optimal_ordering(**LOST, mean=5, fixed_cost=1e10, lead_time=lead_time, policy=policy)
    assert (result.cost, result.gap_pct) == (pytest.approx(45), 0)
    assert 0 <= result.fill_rate < 1e-12


def test_ordering_pays_until_the_fixed_cost_is_all_that_an_order_saves():
    # Nine periods' demand saves 9 * 45, and holds 40 + 35 + ... + 5 = 180, which leaves 225.
    costs = [optimal_ordering(**LOST, pmf={5: 1}, fixed_cost=fixed).cost for fixed in (224, 226)]
    assert costs == pytest.approx([(224 + 180) / 9, 45])


def test_steady_demand_is_met_by_a_constant_order_which_keeps_any_opening_stock():
    for given in ({}, {"order_cap": 5}):
        result = optimal_ordering(**LOST, pmf={5: 1}, lead_time=3, policy="constant", **given)
        assert (result.order_cap, result.fill_rate, result.cost) == (5, 1, None)


@pytest.mark.parametrize(("lost_sales", "lead_time"), [(False, 1), (True, 1), (True, 2), (True, 3)])
def test_a_cost_that_depends_on_the_opening_stock_is_empty(lost_sales, lead_time):
    # Every order and every demand is 5, so the stock keeps its remainder on division by 5.
    problem = COSTS | {"pmf": {0: 0.1, 5: 0.9}, "capacity": 5}
    problem |= {"lost_sales": lost_sales, "lead_time": lead_time}
    result = optimal_ordering(**problem, policy="s_S", reorder_point=20, order_up_to=30)
    assert (result.cost, result.cost_error, result.gap_pct, result.inventory_mean) == (None,) * 4
    assert "depends on the start" in result.notes[0]
    assert result.bullwhip == pytest.approx(1)  # Orders repeat the demands, from any start.
    best = optimal_ordering(**problem, policy="s_S", fixed_cost=20)
    assert best.cost >= best.optimal_cost * (1 - 2e-6)


@pytest.mark.parametrize("lead_time", [2, 3])
def test_a_bullwhip_that_depends_on_the_start_is_empty(lead_time):
    # All 6 units sell as they arrive, so the first orders recur for ever, be they even or not.
    given = {"pmf": {6: 0.5, 8: 0.5}, "lead_time": lead_time, "order_up_to": 6}
    result = optimal_ordering(**LOST, **given, policy="order_up_to")
    assert (result.bullwhip, result.cost) == (None, pytest.approx(9 * (7 - 6 / lead_time)))


def test_a_cap_is_found_where_low_caps_never_pay():
    problem = {"mean": 2, "lead_time": 2, "shortage_cost": 4, "fixed_cost": 5}
    result = optimal_ordering(**LOST | problem, policy="capped")
    assert (result.order_up_to, result.order_cap, round(result.cost, 3)) == (5, 5, 6.913)


@pytest.mark.parametrize("capacity", [None, 3, 4])
@pytest.mark.parametrize(("lost_sales", "lead_time"), [(False, 1), (True, 2), (True, 3)])
def test_demand_that_is_always_even(lost_sales, lead_time, capacity):
    problem = COSTS | {"pmf": EVEN, "fixed_cost": 10, "capacity": capacity}
    problem |= {"lost_sales": lost_sales, "lead_time": lead_time}
    plain = PlainOrdering(**problem, highest=20).optimal_cost()
    assert optimal_ordering(**problem).cost == pytest.approx(plain, rel=2e-6)


def test_a_capacity_that_never_binds_leaves_the_best_pair():
    given = COSTS | {"mean": 10_000, "fixed_cost": 64, "policy": "s_S"}
    assert optimal_ordering(**given, capacity=11_000).cost == optimal_ordering(**given).cost


def test_too_many_orders_to_try_are_refused():
    with pytest.raises(InputError, match=r"fixed_cost: .* states times orders"):
        optimal_ordering(**LOST | {"shortage_cost": 1e5}, mean=5, fixed_cost=1e9)


def test_a_long_search_says_how_far_it_is(monkeypatch, caplog):
    monkeypatch.setattr(notices, "QUIET_SECONDS", 0)
    optimal_ordering(**COSTS, mean=5, policy="order_up_to")
    assert "Searching for the best numbers" in caplog.text


def test_ctrl_c_does_not_wait_for_a_factorisation(monkeypatch):
    released, finished, threads = threading.Event(), [], []

    def factorise(matrix):
        threads.append(threading.current_thread())
        signal.raise_signal(signal.SIGINT)
        finished.append(released.wait(10))
        raise MemoryError

    monkeypatch.setattr(policy_iteration, "splu", factorise)
    monkeypatch.setattr(policy_iteration, "_QUICK_ENTRIES", 0)
    with pytest.raises(KeyboardInterrupt):
        optimal_ordering(**LOST, mean=5)
    assert not finished
    assert threads != [threading.main_thread()]
    released.set()
