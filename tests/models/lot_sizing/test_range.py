"""Costs that differ by many orders."""

import pytest
from extremes import noted, powers, solved
from hypothesis import given, settings
from hypothesis import strategies as st
from plain_programme import plain_programme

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
def test_the_cost_is_right_or_carries_a_note(holding, shortage, fixed, unit, capacity, opening):
    costs = {"holding_cost": holding, "shortage_cost": shortage, "unit_cost": unit}
    _, result = solved(
        MODEL, pmfs=PMFS, **costs, fixed_cost=fixed, capacity=capacity, initial_inventory=opening
    )
    cost, _ = plain_programme(PMFS, fixed, unit, holding, shortage, capacity)(0, opening)
    assert noted(result, "out by") or result.optimal_cost == pytest.approx(cost, rel=1e-4, abs=0)


def test_a_cost_far_below_the_other_still_counts():
    result = MODEL(pmfs=[{5: 1}], holding_cost=1, shortage_cost=1e-9)
    assert (result.first_order, result.optimal_cost) == (5, 0)


def test_a_cost_lost_in_rounding_says_so():
    costs = {"unit_cost": 19, "holding_cost": 3e11, "shortage_cost": 0.02}
    assert noted(MODEL(demand="normal", means=[3000], cv=1, **costs), "out by")


def test_free_backlog_costs_nothing():
    result = MODEL(demand="gamma", means=[2], cv=10, holding_cost=40, shortage_cost=0)
    assert (result.optimal_cost, result.gap_pct) == (0, 0)


def test_a_tiny_unit_cost_is_not_taken_for_rounding():
    result = MODEL(pmfs=[{1: 1}], unit_cost=6e-8, holding_cost=8, shortage_cost=10)
    assert result.optimal_cost == pytest.approx(6e-8)
