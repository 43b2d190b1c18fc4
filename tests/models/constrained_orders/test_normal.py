import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.special import ndtr, ndtri

from invsim.core.errors import InputError
from invsim.models.constrained_orders.normal import (
    ConstrainedNormal,
    UnconstrainedNormal,
    check_normal,
)
from invsim.models.constrained_orders.system import OrderRule
from invsim.probability.arma import Arma

RETURNS = OrderRule(1, 0.0, 0.0)


def spitzer(drift):
    """P(r = 0), and the mean and variance of the backlog, for steps N(-drift, 1)."""
    n = np.arange(1.0, 80 / drift**2 + 2)
    z = drift * np.sqrt(n)
    tail, density = ndtr(-z), np.exp(-z * z / 2) / math.sqrt(2 * math.pi)
    mean = ((density - z * tail) / np.sqrt(n)).sum()
    return math.exp(-(tail / n).sum()), mean, ((1 + z * z) * tail - z * density).sum()


@pytest.mark.parametrize("drift", [0.01, 0.1, 0.5, 1.5, 4.0, 8.9, 9.1])
def test_forbidden_returns_matches_spitzers_series(drift):
    free, mean, variance = spitzer(drift)
    solution = ConstrainedNormal(RETURNS, drift, 1.0)
    shortfall = solution.shortfall(1000)
    assert solution.constrained == approx(1 - free, abs=1e-12)
    assert solution.order_var.value == approx(1 - 2 * drift * mean, abs=1e-11)
    assert solution.order_var.error < 1e-9
    assert shortfall.mean.value == approx(1000 * drift - mean, rel=1e-10)
    assert shortfall.variance.value == approx(1000 + variance, rel=1e-10)
    assert solution.shortfall(1).probability(0.0).value == approx(1 - free, abs=1e-12)


def test_table_4():
    assert ConstrainedNormal(RETURNS, 1.5, 1.0).order_var.value == approx(0.8958340351, abs=5e-11)


@pytest.mark.parametrize(
    ("rule", "mean", "sd", "skewness", "mode"),
    [
        (RETURNS, 5.63, 5.31, 0.15, 5.3954),
        (OrderRule(1, 2.0, 0.0), 5.48, 5.33, 0.15, 5.2532),
        (OrderRule(-1, 10.0, 10.0), 4.37, 5.31, -0.15, 4.6046),
    ],
)
def test_table_3(rule, mean, sd, skewness, mode):
    shortfall = ConstrainedNormal(rule, 5.0, 5.0).shortfall(1)
    assert 10 - shortfall.mean.value == approx(mean, abs=0.005)
    assert math.sqrt(shortfall.variance.value) == approx(sd, abs=0.005)
    assert -shortfall.skewness == approx(skewness, abs=0.005)
    assert shortfall.kurtosis == approx(3.25, abs=0.005)
    assert shortfall.density(10 - mode + np.array([-2e-4, 0, 2e-4])).argmax() == 1


@pytest.mark.parametrize(("mean", "moq"), [(7.0, 30.0), (8.9, 400.0), (9.1, 400.0), (1e9, 3e9)])
def test_minimum_order_with_positive_demand_is_a_renewal_process(mean, moq):
    k = np.arange(1.0, 200)
    z = (moq - k * mean) / np.sqrt(k)
    cycle = 1 + ndtr(z).sum()
    remainder = (k * mean * ndtr(z) - np.sqrt(k / 2 / np.pi) * np.exp(-z * z / 2)).sum() / cycle
    solution = ConstrainedNormal(OrderRule(1, moq, 0.0), mean, 1.0)
    assert solution.constrained == approx(1 - 1 / cycle, rel=1e-10)
    assert solution.order_var.value == approx(1 + 2 * mean * remainder, rel=1e-10)


def test_large_minimum_order():
    assert ConstrainedNormal(OrderRule(1, 1000.0, 0.0), 3.0, 1.0).order_var.value == approx(
        2996, abs=0.5
    )


def test_far_levels_follow_the_exponential_tail():
    shortfall = ConstrainedNormal(OrderRule(-1, 1.0, 1.0), 0.99, 1.0).shortfall(3)
    near, far = shortfall.quantile(1 - 2.0**-20), shortfall.quantile(1 - 2.0**-50)
    assert far.value - near.value == approx(30 * math.log(2) / 0.02, rel=1e-10)
    assert far.error < 1e-8 * far.value


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.floats(0.01, 30), st.floats(1e-12, 0.5), st.integers(1, 1000), st.integers(-9, 9))
def test_capacity_mirrors_forbidden_returns_at_any_scale(drift, probability, lead_time, power):
    unit, probability = 10.0**power, 1 - (1 - probability)
    returns = ConstrainedNormal(RETURNS, drift, 1.0)
    capacity = ConstrainedNormal(OrderRule(-1, 40 * unit, 40 * unit), (40 - drift) * unit, unit)
    assert capacity.order_var.value / unit**2 == approx(returns.order_var.value, rel=1e-9)
    low = returns.shortfall(lead_time).quantile(probability).value
    high = capacity.shortfall(lead_time).quantile(1 - probability).value
    assert high / unit == approx(40 * lead_time - low, rel=1e-9, abs=1e-8)


@settings(derandomize=True, deadline=None, max_examples=25)
@given(st.floats(0.2, 12), st.floats(0, 30))
def test_order_variance_is_that_of_the_desired_orders_in_a(mean, moq):
    solution = ConstrainedNormal(OrderRule(1, moq, 0.0), mean, 1.0)
    nodes, weights = np.polynomial.legendre.leggauss(80)
    x = moq + (nodes + 1) * 11
    masses = 11 * weights * solution.shortfall(1).density(x)
    assert masses.sum() == approx(1 - solution.constrained, abs=1e-10)
    assert masses @ x == approx(mean, rel=1e-9)
    assert masses @ x**2 - mean**2 == approx(solution.order_var.value, rel=1e-8)


def test_unconstrained_shortfall_is_lead_time_demand():
    solution = UnconstrainedNormal(Arma(10.0, 2.0, ar=(0.5,)))
    shortfall = solution.shortfall(2)
    assert (solution.order_var.value, solution.constrained) == (4.0, 0.0)
    assert (shortfall.skewness, shortfall.kurtosis) == approx((0, 3))
    for probability in (1e-200, 0.5, 0.9):
        expected = 20 + math.sqrt(12) * ndtri(probability)
        assert shortfall.quantile(probability).value == approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("rule", "mean", "key"),
    [
        (OrderRule(1, 1e6, 0.0), 3.0, "moq"),
        (OrderRule(1, 1e9, 0.0), 30.0, "moq"),
        (RETURNS, 1e-12, "mean"),
        (OrderRule(-1, 1.0, 1.0), 1 - 1e-12, "capacity"),
    ],
)
def test_limits(rule, mean, key):
    with pytest.raises(InputError, match="limit") as caught:
        check_normal(rule, mean, 1.0)
    assert caught.value.key == key
