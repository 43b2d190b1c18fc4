"""Every demand and forecast over the accepted range, and the runs that must carry a note."""

import pytest
from extremes import noted, powers, solved
from hypothesis import given, settings
from hypothesis import strategies as st

from invsim.core.errors import InputError
from invsim.models.simulation import MODEL

FAMILIES = ["normal", "gamma", "poisson", "geometric", "negative_binomial", "inar"]
FORECASTS = ["constant", "mmse", "smoothing", "moving_average", "median", "croston", "sba"]


@settings(max_examples=35)
@given(
    demand=st.sampled_from(FAMILIES),
    forecast=st.sampled_from(FORECASTS),
    mean=powers(-3, 9),
    cv=powers(-9, 1),
    ar=st.sampled_from([0, 0.999, -0.999]),
    gain=st.sampled_from([1, 1e-3, 1.999]),
    lead_time=st.sampled_from([1, 1000, {1: 0.5, 9: 0.5}]),
    lost_sales=st.booleans(),
)
def test_identities(mean, cv, **system):
    costs = {"holding_cost": 1, "shortage_cost": 0}
    _, result = solved(MODEL, mean=mean, sd=cv * mean, window=5, periods=2000, **costs, **system)
    assert 0 <= result.availability <= 1
    assert 0 <= (result.fill_rate or 0) <= 1 + 1e-12
    assert result.cost >= result.inventory_mean - 1e-9 * (abs(result.inventory_mean) + mean)
    assert result.availability_se > 0 or result.notes


def test_a_tie_stays_small_beside_the_sd():
    result = MODEL(mean=1e11, sd=1, periods=100_000)
    assert abs(result.availability - 0.5) < 4 * result.availability_se


def test_stock_that_swallows_demand_is_refused():
    with pytest.raises(InputError, match="safety_stock"):
        MODEL(mean=1e-5, sd=1e-6, safety_stock=1e12)


def test_roots_that_crowd_near_1_are_refused():
    with pytest.raises(InputError, match="amplify"):
        MODEL(mean=10, sd=1, ar=[3.96, -5.8806, 3.881196, -0.96059601])


def test_the_warm_up_reaches_a_minimum_order_at_a_small_gain():
    """The gap must grow to about moq / gain before the first order, and then stays near it."""
    system = {"mean": 1, "sd": 0.1, "constraint": "moq", "moq": 500, "gain": 0.001}
    result = MODEL(**system, periods=50_000)
    assert result.inventory_mean == pytest.approx(-499 / 0.001, abs=500)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"mean": 10, "sd": 1, "safety_stock": 6}, "periods with a stock-out"),
        ({"mean": 10, "sd": 1, "safety_stock": -6}, "periods without a stock-out"),
        ({"demand": "poisson", "mean": 1e-9}, "does not represent"),
        ({"demand": "gamma", "mean": 1, "sd": 10, "order_up_to": 0}, "too small to tell from 0"),
        ({"mean": 1e9, "sd": 1, "lead_time": 900}, "Rounding"),
        (
            {"mean": 1e6, "sd": 1, "forecast": "croston", "constraint": "capacity"}
            | {"capacity": 1e6 + 2},
            "drifts",
        ),
    ],
)
def test_a_doubtful_run_says_so(values, words):
    assert noted(MODEL(**values, periods=100_000), words)


def test_a_replay_lost_in_rounding_says_so():
    assert noted(MODEL(demand=[1e12, 0.5], order_up_to=0), "Rounding")


@pytest.mark.parametrize("seed", range(10))
def test_an_ordinary_run_has_no_note(seed):
    assert not MODEL(mean=10, sd=2, ar=0.5, safety_stock=3, periods=20_000, seed=seed).notes
