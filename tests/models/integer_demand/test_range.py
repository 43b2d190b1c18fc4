"""The accepted range, and Poisson tails far from a large mean."""

import pytest
from extremes import powers, solved
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from invsim.models.integer_demand import MODEL


@settings(max_examples=30)
@given(
    arrival_rate=powers(-9, 2),
    ar=st.sampled_from([1e-300, 0.5, 0.9]),
    lead_time=st.sampled_from([1, 30]),
)
def test_no_forecast_beats_the_conditional_mean(**system):
    _, median = solved(MODEL, **system, forecast="median")
    assert median.inventory_ratio >= MODEL(**system).inventory_ratio * (1 - 1e-12)


@settings(max_examples=60)
@given(rate=powers(7, 10), holding=powers(-9, 12), shortage=powers(-9, 12))
def test_a_large_mean_gives_the_normal_newsvendor(rate, holding, shortage):
    """With Cornish and Fisher's term for skewness, the level is right to rounding up."""
    result = MODEL(arrival_rate=rate, holding_cost=holding, shortage_cost=shortage)
    z = stats.norm.isf(min(holding, shortage) / (holding + shortage))
    z *= 1 if shortage > holding else -1
    assert result.safety_stock == pytest.approx(z * rate**0.5 + (z * z - 1) / 6, abs=0.6)
    cost = (holding + shortage) * rate**0.5 * stats.norm.pdf(z)
    assert result.inventory_cost == pytest.approx(cost, rel=(1 + abs(z)) / rate**0.5)
