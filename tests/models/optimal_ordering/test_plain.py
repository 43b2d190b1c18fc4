"""Random small problems, against plain value iteration and against trying every number."""

from functools import cache
from itertools import product

import numpy as np
import pytest
from plain_ordering import PlainOrdering, random_problem

from invsim import optimal_ordering
from invsim.models.optimal_ordering import MODEL
from invsim.models.optimal_ordering.lost_sales import LostSales
from invsim.models.optimal_ordering.problem import PolicyParameters


def assert_same(result, measures):
    assert {name: getattr(result, name) for name in measures} == pytest.approx(measures, abs=2e-6)


@pytest.mark.parametrize("seed", range(40))
def test_the_optimum_is_that_of_plain_value_iteration(seed):
    problem = random_problem(seed)
    result = optimal_ordering(**problem)
    plain = PlainOrdering(**problem, highest=16).optimal_cost()
    assert abs(result.cost - plain) <= result.cost_error + 1e-8
    assert result.cost_error <= 1e-6 * result.cost
    assert (result.gap_pct, result.notes) == (0, ())


@pytest.mark.parametrize("seed", range(40, 70))
def test_given_numbers_have_the_measures_of_the_plain_chain(seed):
    problem = random_problem(seed)
    level, gap, cap = 2 * problem["lead_time"] + seed % 4, 1 + seed % 3, 3 + seed % 2
    largest = cap if problem["capacity"] is None else min(cap, problem["capacity"])
    numbers = {"order_up_to": level, "reorder_point": level - gap, "order_cap": cap}

    def order(state):
        return min(level - sum(state), largest) if sum(state) <= level - gap else 0

    result = optimal_ordering(**problem, policy="s_S", **numbers)
    assert_same(result, PlainOrdering(**problem, highest=level).measures(order))
    assert result.gap_pct == pytest.approx(100 * (result.cost / result.optimal_cost - 1), abs=2e-4)


@pytest.mark.parametrize("seed", range(70, 82))
def test_myopic_vector_and_constant_orders_are_those_of_their_definitions(seed):
    problem = random_problem(seed, lost_sales=True) | {"fixed_cost": 0, "capacity": None}
    plain = PlainOrdering(**problem, highest=14)
    bounds = [plain.quantile(k + 1) for k in range(problem["lead_time"])]

    def vector(state):
        newest = state[::-1]
        used = [*(sum(newest[:k]) for k in range(len(state) - 1)), sum(state)]
        return max(min(bound - total for bound, total in zip(bounds, used, strict=True)), 0)

    assert_same(optimal_ordering(**problem, policy="vector"), plain.measures(vector))
    myopic = plain.measures(cache(plain.myopic_order))
    assert_same(optimal_ordering(**problem, policy="myopic"), myopic)
    problem["pmf"] = {2 * demand + 1: chance for demand, chance in problem["pmf"].items()}
    constant = PlainOrdering(**problem, highest=0).measures(lambda state: 2 * (state[0] < 150))
    assert_same(optimal_ordering(**problem, policy="constant", order_cap=2), constant)


@pytest.mark.parametrize("seed", range(82, 98))
def test_the_best_numbers_are_those_of_trying_them_all(seed):
    problem = random_problem(seed)
    problem["lead_time"] = min(problem["lead_time"], 3)
    lowest = 0 if problem["lost_sales"] else -3

    def cost(policy, **numbers):
        return optimal_ordering(**problem, policy=policy, **numbers).cost

    levels, caps = range(lowest, 15), range(1 if problem["lost_sales"] else 3, 7)
    every = {
        "order_up_to": [{"order_up_to": level} for level in levels],
        "capped": [{"order_up_to": S, "order_cap": cap} for S, cap in product(levels, caps)],
        "s_S": [
            {"order_up_to": S, "reorder_point": s} for S in levels for s in range(lowest - 1, S)
        ],
    }
    for policy, choices in every.items():
        least = min(cost(policy, **numbers) for numbers in choices)
        assert cost(policy) <= least * (1 + 2e-6), policy


@pytest.mark.parametrize("seed", range(98, 106))
def test_the_policy_table_is_a_policy_with_the_stated_measures(seed):
    problem = random_problem(seed, lost_sales=True)
    result = optimal_ordering(**problem)
    table = result.table("policy")
    names = [f"outstanding_{age}" for age in range(problem["lead_time"] - 2, 0, -1)]
    keys = table[["stock", *names] if names else ["position"]].itertuples(index=False, name=None)
    orders = dict(zip(keys, table["order"], strict=True))
    plain = PlainOrdering(**problem, highest=0)
    assert_same(result, plain.measures(lambda state: orders[sum(state[:2]), *state[2:]]))
    assert table["probability"].sum() == pytest.approx(1)


@pytest.mark.parametrize("seed", range(12))
def test_no_numbers_beat_a_search_under_lumpy_demand(seed):
    """Each family is tried whole, and with one of its numbers given."""
    rng = np.random.default_rng(seed)
    lump, idle = int(rng.integers(4, 8)), rng.uniform(0.2, 0.8)
    problem = {"pmf": {0: idle, lump: 1 - idle}, "lost_sales": True, "holding_cost": 1}
    problem |= {"lead_time": 1 + seed % 2, "shortage_cost": rng.uniform(2, 10)}
    problem |= {"fixed_cost": [0, 5, 10][seed % 3], "capacity": [None, 3, lump][seed // 4]}
    solver = LostSales(MODEL.parameters.build(problem).as_problem())

    @cache
    def cost(s, level, cap=None):
        return solver.cost(PolicyParameters(s, level, solver.problem.limit(cap)))

    levels, caps, high = range(3 * lump), range(lump + 2), 3 * lump - 2
    for policy, given, choices in [
        ("order_up_to", {}, [(S - 1, S) for S in levels]),
        ("capped", {}, [(S - 1, S, cap) for S in levels for cap in caps]),
        ("capped", {"order_up_to": high}, [(high - 1, high, cap) for cap in caps]),
        ("capped", {"order_cap": lump - 2}, [(S - 1, S, lump - 2) for S in levels]),
        ("s_S", {}, [(s, S) for S in levels for s in range(-1, S)]),
        ("s_S", {"order_up_to": high}, [(s, high) for s in range(-1, high)]),
        ("s_S", {"reorder_point": 1}, [(1, S) for S in levels[2:]]),
    ]:
        least = min(cost(*numbers) for numbers in choices)
        found = optimal_ordering(**problem, policy=policy, **given)
        assert found.cost <= least * (1 + 2e-6), (policy, given)
