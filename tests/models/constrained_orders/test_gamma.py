import math

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import quad
from scipy.special import gammainc, gammaincc, gammaincinv, gammaln, lambertw

from invsim.core.errors import InputError
from invsim.models.constrained_orders.gamma.solver import check_gamma, solve_gamma
from invsim.models.constrained_orders.normal import ConstrainedNormal
from invsim.models.constrained_orders.system import OrderRule


def assert_within_its_error(computed, true, relative):
    assert abs(computed.value - true) <= computed.error + 1e-12 * abs(true)
    assert computed.error <= relative * abs(true)


@pytest.mark.parametrize("rule", [None, OrderRule(1, 0.0, 0.0)])
@pytest.mark.parametrize("shape", [0.1, 3.0, 2e5])
def test_a_rule_that_never_binds_leaves_gamma_demand(rule, shape):
    solution = solve_gamma(rule, shape, 2.0)
    shortfall = solution.shortfall(2)
    assert (solution.order_var.value, solution.constrained) == approx((4 * shape, 0))
    assert shortfall.skewness == approx(2 / math.sqrt(2 * shape))
    for probability in (1e-4, 0.5, 1 - 1e-9):
        true = 2 * gammaincinv(2 * shape, probability)
        assert_within_its_error(shortfall.quantile(probability), true, 1e-8)


@pytest.mark.parametrize("capacity", [1.005, 1.05, 2.0, 12.0])
def test_exponential_demand_and_a_capacity_give_an_exponential_desired_order(capacity):
    rate = 1 + lambertw(-capacity * math.exp(-capacity)).real / capacity
    solution = solve_gamma(OrderRule(-1, capacity, capacity), 1.0, 1.0)
    shortfall = solution.shortfall(1)
    assert solution.constrained == approx(1 - rate, rel=1e-9)
    assert shortfall.variance.value == approx(rate**-2, rel=1e-9)
    assert (shortfall.skewness, shortfall.kurtosis) == approx((2, 9))
    assert solution.order_var.value == approx(1 - 2 * (capacity - 1) * (1 / rate - 1))
    x = np.array([0.3, 3.0])
    assert shortfall.density(x) == approx(rate * np.exp(-rate * x), rel=1e-4)
    for probability in (1e-6, 0.5, 0.95, 1 - 1e-9):
        true = -math.log1p(-probability) / rate
        assert_within_its_error(shortfall.quantile(probability), true, 1e-4)


@pytest.mark.parametrize("moq", [1e-9, 0.5, 2000.0])
def test_exponential_demand_and_a_minimum_order_give_a_uniform_remainder(moq):
    solution = solve_gamma(OrderRule(1, 3 * moq, 0.0), 1.0, 3.0)
    assert_within_its_error(solution.order_var, 9 * (1 + moq**2 / (1 + moq)), 1e-8)
    for probability in (1e-6, 0.5, 1 - 1e-9):
        true = probability * (1 + moq)
        if true > moq:
            true = moq - math.log1p(-probability) - math.log1p(moq)
        assert_within_its_error(solution.shortfall(1).quantile(probability), 3 * true, 1e-6)


def test_a_level_too_small_for_a_float_is_within_its_error_of_0():
    level = solve_gamma(None, 0.01, 1.0).shortfall(1).quantile(1e-12)
    assert 0 <= level.value <= level.error < 1e-250


def test_figure_8():
    assert solve_gamma(OrderRule(1, 1.0, 0.0), 2.0, 2.0).order_var.value == approx(8.432, abs=5e-4)


@pytest.mark.parametrize(("shape", "moq", "level"), [(0.1, 0.4, 0.45), (30.0, 70.0, 100.0)])
def test_minimum_order_matches_quadrature(shape, moq, level):
    shapes = shape * np.arange(1, 200)

    def beyond(u):
        renewals = np.exp(shapes * math.log(u) - u - gammaln(shapes)).sum() / u
        return renewals * gammaincc(2 * shape, level - u)

    total = gammaincc(2 * shape, level) + quad(beyond, 0, moq, epsabs=1e-10, limit=200)[0]
    true = 1 - total / (1 + gammainc(shapes, moq).sum())
    shortfall = solve_gamma(OrderRule(1, moq, 0.0), shape, 1.0).shortfall(2)
    assert_within_its_error(shortfall.probability(level), true, 1e-4)


@settings(derandomize=True, deadline=None, max_examples=15)
@given(st.floats(-1, 4), st.floats(0.05, 3))
@example(-1.0, 0.05)
def test_the_lattice_agrees_with_spitzers_series(power, drift):
    shape = 10**power
    capacity = shape + drift * math.sqrt(shape)
    solution = solve_gamma(OrderRule(-1, capacity, capacity), shape, 1.0)
    free = solution.shortfall(1).probability(capacity)
    assert_within_its_error(free, 1 - solution.constrained, 1e-4)


@pytest.mark.parametrize("rule", [OrderRule(-1, 1e14 + 5e6, 1e14 + 5e6), OrderRule(1, 2e14, 0.0)])
def test_a_huge_shape_is_normal(rule):
    gamma, normal = solve_gamma(rule, 1e14, 1.0), ConstrainedNormal(rule, 1e14, 1e7)
    assert gamma.order_var.value == approx(normal.order_var.value, rel=1e-6)
    levels = [solution.shortfall(2).quantile(0.9).value for solution in (gamma, normal)]
    assert levels[0] == approx(levels[1], abs=1e-4 * 1e7)


@pytest.mark.parametrize(
    ("rule", "shape", "key"),
    [
        (OrderRule(1, 1e7, 0.0), 1.0, "moq"),
        (OrderRule(-1, 1.00001, 1.00001), 1.0, "capacity"),
    ],
)
def test_limits(rule, shape, key):
    with pytest.raises(InputError, match="limit") as caught:
        check_gamma(rule, shape, 1.0)
    assert caught.value.key == key
