import numpy as np
import pytest
from pytest import approx

from invsim.core.errors import InputError
from invsim.models.constrained_orders.convolution import check_convolution, convolve
from invsim.models.constrained_orders.gamma.solver import solve_gamma
from invsim.models.constrained_orders.independent import Gamma, Normal
from invsim.models.constrained_orders.normal import ConstrainedNormal
from invsim.models.constrained_orders.system import OrderRule

RETURNS, MOQ, CAPACITY = OrderRule(1, 0.0, 0.0), OrderRule(1, 2.0, 0.0), OrderRule(-1, 10.0, 10.0)


@pytest.mark.parametrize(("terms", "expected"), [(5, 0.8950350), (30, 0.8958340)])
def test_table_4(terms, expected):
    order_var = convolve(RETURNS, Normal(1.5, 1.0), terms, 100_000).order_var
    assert order_var.value == approx(expected, abs=1e-7)
    assert abs(order_var.value - 0.8958340351) <= order_var.error


def test_figure_4():
    result = convolve(RETURNS, Normal(5.0, 5.0), 10, 20_000)
    components = result.components
    assert components.mean[:3] == approx([5, 2.374, 1.307], abs=5e-4)
    assert components.sd[0] == approx(5)
    assert components.probability[:3] == approx([0.8413, 0.1067, 0.0311], abs=5e-5)
    assert len(components.mass) == 10
    reached = np.append(components.mass[1:], result.leftover)
    assert reached == approx(1 - np.cumsum(components.probability), abs=1e-12)


@pytest.mark.parametrize("rule", [RETURNS, MOQ, CAPACITY, OrderRule(1, 40.0, 0.0)])
@pytest.mark.parametrize("demand", [Normal(5.0, 5.0), Gamma(2.0, 2.5), Gamma(0.8, 4.0)])
def test_enough_terms_give_the_exact_answer(rule, demand):
    if isinstance(demand, Normal):
        exact = ConstrainedNormal(rule, demand.mean, demand.sd)
    else:
        exact = solve_gamma(rule, demand.shape, demand.scale)
    result = convolve(rule, demand, None, 20_000)
    assert result.leftover < 1e-12
    assert result.order_var.value == approx(exact.order_var.value, rel=1e-4)
    assert result.constrained == approx(exact.constrained, abs=1e-4)
    ours, true = result.shortfall(3), exact.shortfall(3)
    assert ours.variance.value == approx(true.variance.value, rel=1e-4)
    assert ours.quantile(0.95).value == approx(true.quantile(0.95).value, rel=1e-4)


def test_too_few_terms_show_in_the_leftover():
    result = convolve(OrderRule(1, 1000.0, 0.0), Normal(3.0, 1.0), 100, 4000)
    assert result.leftover == approx(1)
    assert result.order_var.error >= abs(result.order_var.value - 2996)


@pytest.mark.parametrize(
    ("mean", "terms", "points", "key"),
    [(1.0, 10**6, 1000, "terms"), (1e9, 5, 1000, "points")],
)
def test_limits(mean, terms, points, key):
    with pytest.raises(InputError, match="limit") as caught:
        check_convolution(RETURNS, Normal(mean, 1.0), terms, points)
    assert caught.value.key == key
