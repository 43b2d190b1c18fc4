import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from scipy.linalg import toeplitz

from invsim.models.constrained_orders.approximations import srk, td, tgc
from invsim.models.constrained_orders.independent import Gamma, Normal
from invsim.models.constrained_orders.system import OrderRule
from invsim.probability.arma import Arma

RETURNS, MOQ, CAPACITY = OrderRule(1, 0.0, 0.0), OrderRule(1, 1.0, 0.0), OrderRule(-1, 3.0, 3.0)


def matrix_tgc(rule, demand, lead_time, terms, conditioned):
    """Equations 17-22 with the full covariance matrix of future demands."""

    def condition(m, v, side):
        sd = np.sqrt(v[0, 0])
        z = side * (rule.boundary - rule.fallback - m[0]) / sd
        hazard, column = stats.norm.pdf(z) / stats.norm.sf(z), v[0] / sd
        shrunk = v + (z * hazard - hazard**2) * np.outer(column, column)
        return stats.norm.sf(z), m + side * hazard * column, shrunk

    size = terms + lead_time + 1
    m, v = np.full(size, demand.mean - rule.fallback), toeplitz(demand.autocovariance(size))
    if conditioned:
        _, m, v = condition(m, v, rule.side)
    m, v, mass, sums = m[1:], v[1:, 1:], 1.0, np.zeros(5)
    for _ in range(terms):
        p, order, spread = condition(m, v, rule.side)
        short = m[:lead_time].sum()
        square = v[:lead_time, :lead_time].sum() + short**2
        sums += mass * np.array(
            [1, p * order[0], p * (spread[0, 0] + order[0] ** 2), short, square]
        )
        held, m, v = condition(m, v, -rule.side)
        merge = np.eye(len(m))[1:]
        merge[0, 0] = 1
        m, v, mass = merge @ m, merge @ v @ merge.T, mass * held
    _, o1, o2, s1, s2 = sums / sums[0]
    return o2 - o1**2, s1 + lead_time * rule.fallback, s2 - s1**2, mass


@settings(derandomize=True, deadline=None, max_examples=30)
@given(
    st.sampled_from([RETURNS, MOQ, CAPACITY]),
    st.floats(0.2, 2.8),
    st.lists(st.floats(-0.45, 0.45), max_size=2),
    st.lists(st.floats(-0.6, 0.6), max_size=2),
    st.integers(1, 6),
    st.booleans(),
)
def test_tgc_is_the_papers_matrix_recursion(rule, mean, ar, ma, lead_time, conditioned):
    case = rule, Arma(mean, 1.3, tuple(ar), tuple(ma)), lead_time, 8, conditioned
    result = tgc(*case)
    ours = result.order_var, result.shortfall_mean, result.shortfall_var, result.leftover
    assert ours == approx(matrix_tgc(*case), rel=1e-9)


def test_table_4():
    result = tgc(RETURNS, Arma(1.5, 1.0), 1, None, True)
    assert result.order_var == approx(0.8969470, abs=1e-7)
    assert result.leftover < 1e-12
    assert td(RETURNS, Normal(1.5, 1.0)) == approx(0.8883737, abs=1e-7)


def test_table_5_levels():
    demand, z = Arma(2.0, 1.0, ar=(0.5,)), stats.norm.ppf(0.9)
    variance = tgc(CAPACITY, demand, 1, None, False).shortfall_var
    assert 2 + z * variance**0.5 == approx(3.868, abs=5e-4)
    assert 2 + z * demand.sum_variance(1) ** 0.5 == approx(3.282, abs=5e-4)


def test_figure_8():
    demand = Gamma(2.0, 2.0)
    assert tgc(MOQ, Arma(demand.mean, demand.sd), 1, None, True).order_var == approx(
        7.355, abs=5e-4
    )
    assert srk(MOQ, demand) == approx(9.0)
    assert td(MOQ, demand) == approx(8.415, abs=5e-4)
    assert td(MOQ, Normal(demand.mean, demand.sd)) == approx(7.222, abs=5e-4)
    assert Arma(demand.mean, demand.sd).sum_variance(3) == approx(24)


@pytest.mark.parametrize("rule", [RETURNS, MOQ, CAPACITY])
@pytest.mark.parametrize(
    ("demand", "law"),
    [(Normal(2.0, 1.5), stats.norm(2, 1.5)), (Gamma(1.5, 1.2), stats.gamma(1.5, scale=1.2))],
)
def test_td_matches_quadrature(rule, demand, law):
    limits = {"lb" if rule.side > 0 else "ub": rule.boundary}
    first, second = (law.expect(lambda d, j=j: (d - rule.fallback) ** j, **limits) for j in (1, 2))
    assert td(rule, demand) == approx(second - first**2)


def test_a_constraint_that_never_binds_leaves_demand():
    demand = Arma(1e9, 1.0, ar=(0.9,))
    result = tgc(RETURNS, demand, 1000, 100, True)
    assert (result.order_var, td(RETURNS, Normal(1e9, 1.0))) == approx((1, 1))
    assert result.shortfall_var == approx(demand.sum_variance(1000))


def test_too_few_terms_show_in_the_leftover():
    case = OrderRule(1, 1000.0, 0.0), Arma(3.0, 1.0), 1
    assert tgc(*case, 100, True).leftover == approx(1)
    assert tgc(*case, None, True).order_var == approx(2996, rel=0.01)
