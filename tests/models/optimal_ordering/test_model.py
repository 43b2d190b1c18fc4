"""Published and closed-form values, the rule in the simulator, and what is refused."""

from types import SimpleNamespace

import numpy as np
import pytest
from plain_ordering import random_problem
from scipy import stats

from invsim import InputError, optimal_ordering, simulation
from invsim.core import limits, notices
from invsim.markov import value_iteration
from invsim.models.optimal_ordering import MODEL

LOST = {"mean": 5, "lost_sales": True, "holding_cost": 1}
BIJVANK = {"shortage_cost": 14, "fixed_cost": 5, "lead_time": 3}
PAIR = {"policy": "s_S", "reorder_point": 17, "order_up_to": 23}
LEVEL = {"policy": "order_up_to", "demand": "geometric", "shortage_cost": 39}


@pytest.mark.parametrize(
    ("values", "cost"),
    [
        (BIJVANK, "11.46305"),
        (BIJVANK | PAIR, "11.61815"),
        (BIJVANK | PAIR | {"order_cap": 7}, "11.49740"),
        ({"shortage_cost": 39, "lead_time": 2, "capacity": 5}, "13.118"),
        (LEVEL | {"lead_time": 3, "order_up_to": "standard"}, "27.4853"),
        (LEVEL | {"lead_time": 2}, "24.0066"),
        ({"shortage_cost": 4, "lead_time": 6}, "4.814"),
        ({"shortage_cost": 4, "lead_time": 7}, "4.873"),
    ],
)
def test_costs_that_another_program_found(values, cost):
    digits = len(cost.partition(".")[2])
    assert f"{optimal_ordering(**LOST, **values).cost:.{digits}f}" == cost


def test_the_best_cap_is_xins():
    best = optimal_ordering(**LOST, shortage_cost=4, lead_time=5, policy="capped")
    assert (best.order_up_to, best.order_cap, round(best.cost, 4)) == (26, 5, 4.7978)


def test_zheng_and_federgruens_first_row():
    best = optimal_ordering(mean=10, fixed_cost=64, holding_cost=1, shortage_cost=9)
    assert (best.reorder_point, best.order_up_to, round(best.cost, 3)) == (6, 40, 35.022)


@pytest.mark.parametrize(("lead_time", "lost_sales"), [(1, True), (1, False), (200, False)])
def test_without_a_pipeline_or_with_backlog_it_is_the_newsvendor(lead_time, lost_sales):
    law = stats.poisson(5 * lead_time)
    level, demands = law.ppf(0.9), np.arange(3000)
    cost = law.pmf(demands) @ np.maximum(level - demands, 9 * (demands - level))
    given = {"lead_time": lead_time, "lost_sales": lost_sales, "shortage_cost": 9}
    assert optimal_ordering(**LOST | given).cost == pytest.approx(cost, rel=1e-9)


def test_steady_demand_is_met_in_economic_lots():
    # Orders of 4 periods' demand hold 15, 10, 5 and 0 units, and cost 40 once.
    for lost_sales, lead_time in ((False, 3), (True, 1), (True, 3)):
        costs = {"holding_cost": 1, "shortage_cost": 100, "fixed_cost": 40}
        result = optimal_ordering(pmf={5: 1}, lost_sales=lost_sales, lead_time=lead_time, **costs)
        assert (result.cost, result.bullwhip) == (pytest.approx(17.5), None)


@pytest.mark.parametrize("seed", range(14))
def test_the_simulator_gives_the_rule_its_exact_measures(seed):
    problem = random_problem(seed)
    policies = ["optimal", "capped", "s_S", "myopic"] + ["vector"] * problem["lost_sales"]
    exact = optimal_ordering(**problem, policy=policies[seed % 2 * (seed // 2) % len(policies)])
    problem.pop("capacity")
    run = simulation(**problem, policy=exact.rule, periods=400_000, seed=seed)
    for name in ("cost", "fill_rate", "bullwhip", "inventory_ratio", "inventory_mean"):
        error = 4.5 * getattr(run, f"{name}_se") + 1e-9
        assert getattr(run, name) == pytest.approx(getattr(exact, name), abs=error), name


def test_a_rule_for_another_lead_time_is_refused():
    rule = optimal_ordering(**LOST, shortage_cost=4, lead_time=4).rule
    with pytest.raises(InputError, match="another lead_time"):
        simulation(**LOST, demand="poisson", shortage_cost=4, lead_time=3, policy=rule)


def test_a_result_given_as_a_policy_points_to_its_rule():
    best = optimal_ordering(**LOST, shortage_cost=4)
    with pytest.raises(InputError, match="Give its rule"):
        simulation(**LOST, demand="poisson", policy=best)


def test_any_number_of_threads_gives_the_same_result(monkeypatch):
    monkeypatch.setattr(value_iteration, "_SHARE", 500)
    results = []
    for threads in (1, 3):
        monkeypatch.setattr(value_iteration, "config", SimpleNamespace(NUMBA_NUM_THREADS=threads))
        result = optimal_ordering(**LOST, shortage_cost=4, lead_time=5)
        results.append((result.cost, result.cost_error, result.bullwhip, result.fill_rate))
    assert results[0] == results[1]
    assert round(results[0][0], 2) == 4.73  # Zipkin's


def test_a_long_solve_says_how_far_it_is(monkeypatch, caplog):
    monkeypatch.setattr(notices, "QUIET_SECONDS", 0)
    optimal_ordering(**LOST, shortage_cost=4, lead_time=4)
    assert "Finding the optimum on" in caplog.text
    assert "after 1 sweep, its cost" in caplog.text
    assert "after 1 sweeps" not in caplog.text


def test_a_policy_within_reach_is_solved_though_the_optimum_is_not(monkeypatch):
    monkeypatch.setattr(limits, "PIPELINE_STATES", 2000)
    numbers = {"policy": "capped", "order_up_to": 20, "order_cap": 4}
    result = optimal_ordering(**LOST, shortage_cost=4.5, lead_time=5, **numbers)
    assert result.gap_pct is None
    assert "optimum is out of reach" in result.notes[0]


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"lead_time": 12}, r"lead_time: the problem has [\d,]+ states.*simulation, with optimise"),
        ({"lost_sales": False, "capacity": 5}, "capacity: 5 is not above the mean"),
        ({"lost_sales": False, "policy": "vector"}, "for lost sales"),
        ({"policy": "constant", "order_cap": 5}, "stock grows for ever"),
        (PAIR | {"reorder_point": 23}, "must be below order_up_to"),
        ({"policy": "order_up_to", "order_up_to": -1}, "no backlog"),
        ({"order_cap": 3}, "order_cap"),
        ({"mean": None, "pmf": {0: 1}}, "always 0"),
    ],
)
def test_what_has_no_answer_is_refused(values, words):
    with pytest.raises(InputError, match=words):
        optimal_ordering(**LOST | {"shortage_cost": 9} | values)


@pytest.mark.parametrize(
    "values",
    [
        {"pmf": {0: 0.5, 4_000_000: 0.5}, "lead_time": 52},
        {"pmf": {0: 0.999, 4_000_000: 0.001}, "lead_time": 200, "policy": "order_up_to"},
        {"pmf": {0: 0.5, 4_000_000: 0.5}, "lost_sales": True, "policy": "constant"},
        {"pmf": {0: 0.5, 4_000_000: 0.5}, "fixed_cost": 1},
        {"mean": 1e9},
    ],
)
def test_a_problem_too_large_to_solve_is_refused_before_it_runs(values):
    with pytest.raises(InputError, match="limit"):
        MODEL.parameters.build({"holding_cost": 1, "shortage_cost": 9} | values)
