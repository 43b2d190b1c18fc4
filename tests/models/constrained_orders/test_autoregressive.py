"""The AR(1) solver against closed forms, a simulation and independently computed values."""

import math

import numpy as np
import pytest
from scipy.special import ndtr, ndtri

from invsim.core import limits
from invsim.core.errors import InputError
from invsim.models.constrained_orders.autoregressive.solver import (
    check_autoregressive,
    solve_autoregressive,
)
from invsim.models.constrained_orders.system import OrderRule
from invsim.probability.arma import Arma

NO_RETURNS = OrderRule(1, 0, 0)
CAPACITY = OrderRule(-1, 3, 3)


def moq(size):
    return OrderRule(1, size, 0)


def sum_sd(ar, count):
    return math.sqrt(Arma(0.0, 1.0, (ar,)).sum_variance(count))


def normal_density(z):
    return np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi)


def assert_covers(result, truth, within=1e-5):
    """The truth lies within the stated error, and that error is small."""
    assert abs(result.value - truth) <= result.error <= within * abs(truth)


@pytest.mark.parametrize("ar", [0.0, 1e-13])
@pytest.mark.parametrize("drift", [0.05, 0.4, 1.5])
def test_spitzers_series_without_correlation(drift, ar):
    n = np.arange(1.0, 50_000)
    z = drift * np.sqrt(n)
    mean = -np.sum((normal_density(z) - z * ndtr(-z)) / np.sqrt(n))
    variance = np.sum((1 + z**2) * ndtr(-z) - z * normal_density(z))
    solved = solve_autoregressive(NO_RETURNS, drift, 1.0, ar)
    assert_covers(solved.order_var, 1 + 2 * drift * mean)
    assert_covers(solved.shortfall(3).mean, 3 * drift + mean)
    assert_covers(solved.shortfall(3).variance, 3 + variance)
    assert 1 - solved.constrained == pytest.approx(np.exp(-np.sum(ndtr(-z) / n)), rel=1e-8)


@pytest.mark.parametrize("mean", [8.0, 1e9])
@pytest.mark.parametrize("ar", [-0.9, 0.5])
def test_a_loose_constraint_leaves_the_linear_system(ar, mean):
    solved = solve_autoregressive(NO_RETURNS, mean, 1.0, ar)
    assert_covers(solved.order_var, 1.0)
    assert solved.constrained < 1e-14
    for lead_time in (1, 4, 1000):
        shortfall, sd = solved.shortfall(lead_time), sum_sd(ar, lead_time)
        assert_covers(shortfall.mean, lead_time * mean)
        assert_covers(shortfall.variance, sd**2)
        assert_covers(shortfall.quantile(0.97), lead_time * mean + sd * ndtri(0.97))
        assert (shortfall.skewness, shortfall.kurtosis) == pytest.approx((0, 3), abs=1e-8)


@pytest.mark.parametrize("ar", [-0.9, 0.3, 0.9])
def test_a_moq_that_always_takes_two_demands(ar):
    solved = solve_autoregressive(moq(45), 30.0, 1.0, ar)
    assert_covers(solved.order_var, 30**2 + sum_sd(ar, 2) ** 2 / 2)
    assert solved.constrained == pytest.approx(0.5, abs=1e-10)
    for lead_time in (1, 6):
        counts = np.array([lead_time, lead_time + 1])
        sds = np.array([sum_sd(ar, count) for count in counts])
        levels = 30 * lead_time + np.array([-1.0, 0.3, 29.5, 30.8])
        scores = (levels[:, None] - 30 * counts) / sds
        shortfall = solved.shortfall(lead_time)
        density = np.mean(normal_density(scores) / sds, axis=1)
        assert shortfall.density(levels) == pytest.approx(density, rel=1e-6)
        for level, truth in zip(levels, ndtr(scores).mean(axis=1), strict=True):
            assert_covers(shortfall.probability(level), truth)


def test_a_quantile_between_two_distant_peaks_is_reported_as_uncertain():
    median = solve_autoregressive(moq(45), 30.0, 1.0, 0.3).shortfall(1).quantile(0.5)
    assert abs(median.value - (30 + 30 / (1 + sum_sd(0.3, 2)))) <= median.error < math.inf


def test_a_capacity_mirrors_forbidden_returns():
    capped = solve_autoregressive(CAPACITY, 2.2, 1.5, 0.6)
    floored = solve_autoregressive(NO_RETURNS, 0.8, 1.5, 0.6)
    assert capped.order_var.value == pytest.approx(floored.order_var.value)
    assert capped.constrained == pytest.approx(floored.constrained)
    above, below = capped.shortfall(4), floored.shortfall(4)
    assert above.mean.value == pytest.approx(12 - below.mean.value)
    assert above.skewness == pytest.approx(-below.skewness)
    assert above.quantile(0.9).value == pytest.approx(12 - below.quantile(0.1).value)
    assert above.probability(10).value == pytest.approx(1 - below.probability(2).value)


@pytest.mark.parametrize(
    ("rule", "mean", "ar"),
    [(NO_RETURNS, 0.05, 0.9), (moq(1), 0.05, -0.9), (moq(30), 2.0, -0.9), (CAPACITY, 2.0, 0.5)],
)
def test_orders_average_to_demand(rule, mean, ar):
    """The desired order is the shortfall at lead time 1, and the free orders are its part in A."""
    solved = solve_autoregressive(rule, mean, 1.0, ar)
    nodes, weights = np.polynomial.legendre.leggauss(48)
    x = rule.boundary + rule.side * 5.5 * (nodes + 1)
    masses = np.append(5.5 * weights * solved.shortfall(1).density(x), solved.constrained)
    orders = np.append(x, rule.fallback)
    assert masses.sum() == pytest.approx(1, rel=1e-7)
    assert masses @ orders == pytest.approx(mean, rel=1e-7)
    assert masses @ (orders - mean) ** 2 == pytest.approx(solved.order_var.value, rel=1e-6)


@pytest.mark.parametrize(
    ("rule", "mean", "ar"),
    [(NO_RETURNS, 2.0, 0.8), (moq(3), 1.0, -0.9), (moq(15), 3.0, 0.5), (CAPACITY, 2.0, -0.5)],
)
def test_against_simulation(rule, mean, ar):
    paths, warm_up, periods, sd = 1000, 500, 1000, 2.0
    rng = np.random.default_rng(1)
    y, remainder = sd * rng.standard_normal(paths), np.zeros(paths)
    history = []
    for _ in range(warm_up + periods):
        y = ar * y + sd * math.sqrt(1 - ar**2) * rng.standard_normal(paths)
        desired = remainder + mean + y
        order = np.where(rule.side * (desired - rule.boundary) > 0, desired, rule.fallback)
        remainder = desired - order
        history.append((mean + y, order, remainder))
    demands, orders, remainders = np.array(history[warm_up:]).transpose(1, 0, 2)
    shortfalls = remainders[:-3] + demands[1:-2] + demands[2:-1] + demands[3:]

    solved = solve_autoregressive(rule, mean, sd, ar)
    shortfall = solved.shortfall(3)
    scores = (shortfalls - shortfall.mean.value) / math.sqrt(shortfall.variance.value)
    for sample, expected in [
        ((orders - mean) ** 2, solved.order_var.value),
        (orders == rule.fallback, solved.constrained),
        (scores, 0.0),
        (scores**2, 1.0),
        (scores**3, shortfall.skewness),
        (scores**4, shortfall.kurtosis),
        (shortfalls <= shortfall.quantile(0.9).value, 0.9),
    ]:
        averages = sample.mean(axis=0)
        assert abs(averages.mean() - expected) < 4 * averages.std(ddof=1) / math.sqrt(paths)


@pytest.mark.parametrize(
    ("mean", "ar", "service", "level", "rounding"),
    [
        (2.95, 0.5, 0.97, 106.0498, 5e-5),
        (2.95, 0.9, 0.97, 655.16, 5e-3),
        (2, 0.5, 0.9, 3.924, 5e-4),
    ],
)
def test_levels_match_a_chebyshev_collocation(mean, ar, service, level, rounding):
    result = solve_autoregressive(CAPACITY, mean, 1.0, ar).shortfall(1).quantile(service)
    assert result.value == pytest.approx(level, abs=rounding)
    assert result.error < 1e-6 * level


@pytest.mark.parametrize(
    ("mean", "ar", "printed"),
    [
        (1, -0.5, (0.900, 0.900, 0.900)),
        (1, 0.5, (0.895, 0.898, 0.900)),
        (2, -0.5, (0.894, 0.891, 0.892)),
        (2, 0.5, (0.820, 0.873, 0.884)),
    ],
)
def test_table_5s_lead_time_demand_rows(mean, ar, printed):
    solved = solve_autoregressive(CAPACITY, mean, 1.0, ar)
    for lead_time, service in zip((1, 5, 10), printed, strict=True):
        level = lead_time * mean + ndtri(0.9) * sum_sd(ar, lead_time)
        availability = solved.shortfall(lead_time).probability(level).value
        assert availability == pytest.approx(service, abs=1e-3)  # the print is simulated


@pytest.mark.parametrize(("ar", "mean", "least"), [(-0.5, 0.387, 1.2503), (0.0, 0.997, 1.8749)])
def test_figure_9s_least_total_variance(ar, mean, least):
    def total(mean):
        solved = solve_autoregressive(NO_RETURNS, mean, 1.0, ar)
        return solved.order_var.value + solved.shortfall(1).variance.value

    assert total(mean) == pytest.approx(least, abs=5e-5)
    assert total(mean - 0.002) > total(mean) < total(mean + 0.002)


@pytest.mark.parametrize("scale", [1e-6, 1e9])
def test_units_do_not_matter(scale):
    unit = solve_autoregressive(moq(2), 0.7, 1.0, 0.5)
    scaled = solve_autoregressive(moq(2 * scale), 0.7 * scale, scale, 0.5)
    assert scaled.order_var.value / scale**2 == pytest.approx(unit.order_var.value, rel=1e-9)
    levels = [solved.shortfall(2).quantile(0.9).value for solved in (scaled, unit)]
    assert levels[0] / scale == pytest.approx(levels[1], rel=1e-9)


@pytest.mark.parametrize("rule", [NO_RETURNS, OrderRule(-1, 16, 16)])
def test_far_tails_are_finite_and_honest(rule):
    shortfall = solve_autoregressive(rule, 8.0, 1.0, 0.5).shortfall(1)
    assert shortfall.probability(-1e300).value == 0
    assert shortfall.probability(1e300).value == pytest.approx(1, abs=1e-12)
    assert shortfall.density(np.array([-1e300, 1e300])) == pytest.approx(0, abs=1e-100)
    for probability in (1e-100, 1e-9, 1 - 1e-9, 1 - 1e-16):
        level = shortfall.quantile(probability)
        assert abs(level.value - 8 - ndtri(probability)) <= level.error < math.inf


@pytest.mark.parametrize(
    ("rule", "mean", "ar", "key"),
    [
        (NO_RETURNS, 1.0, 0.995, "ar"),
        (NO_RETURNS, 1.0, -0.995, "ar"),
        (NO_RETURNS, limits.SMALLEST_AR1_DRIFT / 2, 0.5, "mean"),
        (CAPACITY, 3 - limits.SMALLEST_AR1_DRIFT / 2, 0.5, "capacity"),
        (moq(2 * limits.AR1_MOQ_IN_SD), 1.0, 0.5, "moq"),
        (moq(5000), 1000.0, -0.9, "moq"),
        (moq(30.4), 0.87, -0.99, "moq"),
    ],
)
def test_cases_past_a_limit_are_refused(rule, mean, ar, key):
    with pytest.raises(InputError, match="method: simulation") as caught:
        check_autoregressive(rule, mean, 1.0, ar)
    assert caught.value.key == key


def test_cases_on_a_limit_are_accepted():
    check_autoregressive(CAPACITY, 3 - limits.SMALLEST_AR1_DRIFT, 1.0, limits.AR1_COEFFICIENT)
    check_autoregressive(moq(limits.AR1_MOQ_IN_SD), 3.0, 1.0, 0.5)
    check_autoregressive(moq(1e8), 1e9, 1.0, -limits.AR1_COEFFICIENT)
