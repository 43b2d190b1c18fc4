"""Costs that differ by many orders."""

import numpy as np
import pytest
from extremes import noted, powers, solved
from hypothesis import given, settings
from hypothesis import strategies as st
from plain_programme import plain_programme
from scipy import stats

from invsim import InputError
from invsim.models.lot_sizing import MODEL

PMFS = [{0: 0.2, 3: 0.5, 7: 0.3}, {1: 0.9, 9: 0.1}, {2: 0.5, 4: 0.5}]


@settings(max_examples=150)
@given(
    holding=powers(-9, 12),
    shortage=powers(-9, 12),
    fixed=st.just(0) | powers(-9, 12),
    unit=st.just(0) | powers(-9, 12),
    capacity=st.sampled_from([0, 4, 12]),
    opening=st.sampled_from([0, -50, 50]),
)
def test_the_cost_is_right_or_refused(holding, shortage, fixed, unit, capacity, opening):
    costs = {"holding_cost": holding, "shortage_cost": shortage, "unit_cost": unit}
    costs |= {"fixed_cost": fixed, "capacity": capacity, "initial_inventory": opening}
    try:
        _, result = solved(MODEL, pmfs=PMFS, **costs)
    except InputError as error:
        assert "dwarf" in str(error)
        return
    cost, _ = plain_programme(PMFS, fixed, unit, holding, shortage, capacity)(0, opening)
    error = 0.01 if noted(result, "out by") else 1e-4
    assert result.optimal_cost == pytest.approx(cost, rel=error, abs=0)


def test_a_cost_far_below_the_other_still_counts():
    result = MODEL(pmfs=[{5: 1}], holding_cost=1, shortage_cost=1e-9)
    assert (result.first_order, result.optimal_cost) == (5, 0)


def test_a_cost_lost_in_rounding_is_refused():
    costs = {"unit_cost": 19, "holding_cost": 3e11, "shortage_cost": 0.02}
    with pytest.raises(InputError, match="dwarf"):
        MODEL(demand="normal", means=[3000], cv=1, **costs)


def test_free_backlog_costs_nothing():
    result = MODEL(demand="gamma", means=[2], cv=10, holding_cost=40, shortage_cost=0)
    assert (result.optimal_cost, result.gap_pct) == (0, 0)


def test_a_tiny_unit_cost_is_not_taken_for_rounding():
    result = MODEL(pmfs=[{1: 1}], unit_cost=6e-8, holding_cost=8, shortage_cost=10)
    assert result.optimal_cost == pytest.approx(6e-8)


def test_a_given_policy_has_a_gap_of_its_own():
    problem = {"means": [10], "holding_cost": 1, "shortage_cost": 10}
    demands, law = np.arange(100), stats.poisson(10)
    level = int(law.ppf(10 / 11))
    newsvendor = law.pmf(demands) @ np.maximum(level - demands, 10 * (demands - level))
    never = MODEL(**problem, policy=[[]])
    assert never.policy_gap_pct == pytest.approx(100 * (100 / newsvendor - 1))
    assert (round(never.policy_gap_pct), never.gap_pct) == (1551, 0)
    assert MODEL(**problem, policy=[[level - 1, level]]).policy_gap_pct == 0
    assert MODEL(**problem).policy_gap_pct is None


@pytest.mark.parametrize("policy", [[5, 20], [[5, 20, 3]], [[1.5, 3]], "s_S"])
def test_a_bad_policy_is_shown_a_good_one(policy):
    with pytest.raises(InputError, match=r"\[\[5, 20\], \[8, 30\]\], with a whole \[s, S\]"):
        MODEL(means=[10, 10], holding_cost=1, shortage_cost=10, policy=policy)


def test_a_run_too_short_for_a_rare_demand_has_no_standard_error():
    pmfs = [{5: 1 - 1e-9, 500: 1e-9}]
    result = MODEL(pmfs=pmfs, holding_cost=1, shortage_cost=10, fixed_cost=3, method="published")
    assert (result.heuristic_cost_se, result.gap_pct_se) == (None, None)
    assert noted(result, "too rare")


def test_a_rare_demand_that_adds_no_variance_leaves_the_standard_error():
    pmfs = [{1: 1 - 1e-9, 2: 1e-9}, {4: 0.5, 6: 0.5}]
    result = MODEL(pmfs=pmfs, holding_cost=1, shortage_cost=10, fixed_cost=300, method="published")
    assert result.heuristic_cost_se > 0
    assert not noted(result, "too rare")
