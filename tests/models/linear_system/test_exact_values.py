"""Linear systems against transfer functions, closed forms and the other exact models."""

from itertools import pairwise
from statistics import NormalDist

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, signal

import invsim
from invsim import linear_system

DEMAND = {"mean": 100, "sd": 10}
ARIMA = {"mean": 100, "noise_sd": 1, "ar": 0.6, "ma": [-1.01, 0.3], "differences": 1}


def damped(alpha, beta, damping, **others):
    constants = {"alpha": alpha, "beta": beta, "damping": damping}
    return {"forecast": "damped_trend", "lead_time": 3, **constants, **others}


@pytest.mark.parametrize(
    ("system", "expected"),
    [
        (damped(0.3, 0.2, 0.8), [4.882249, 5.582195]),
        (damped(0.3, 0.2, 0.8, gain=0.4), [1.551015, 4.721030]),
        (damped(-0.5, -1, 0.6), [1.314958, 7.929859]),
    ],
)
def test_the_damped_trend_matches_its_transfer_functions(system, expected):
    result = linear_system(**DEMAND, **system)
    assert [result.bullwhip, result.inventory_ratio] == approx(expected, abs=5e-7)


def test_smoothing_in_series_matches_its_transfer_functions():
    stages = [{"lead_time": periods} for periods in (2, 3, 1)]
    table = linear_system(**DEMAND, stages=stages, forecast="smoothing", gain=0.7).stages
    assert list(table["bullwhip"]) == approx([1.150247, 1.908896, 2.059071], abs=5e-7)
    assert list(table["inventory_ratio"]) == approx([2.379667, 6.185049, 2.640194], abs=5e-7)


@pytest.mark.parametrize("share_demand", [False, True])
def test_mmse_in_series_matches_its_transfer_functions(share_demand):
    chain = {"stages": 3, "lead_time": 2, "share_demand": share_demand}
    table = linear_system(**DEMAND, **chain, forecast="mmse", ar=0.7).stages
    assert list(table["bullwhip"]) == approx([2.563660, 3.950190, 4.778533], abs=5e-7)
    assert list(table["inventory_ratio"]) == approx([1.983900, 5.718216, 8.333688], abs=5e-7)


@pytest.mark.parametrize(
    ("gain", "expected"), [(1, [7.826950, 8.518856]), (0.5, [4.561821, 10.182441])]
)
def test_arima_demand_has_an_excess_and_no_ratios(gain, expected):
    result = linear_system(**ARIMA, **damped(0.5, 0.3, 0.6, gain=gain))
    assert [result.order_var_excess, result.inventory_var] == approx(expected, abs=5e-7)
    assert (result.bullwhip, result.inventory_ratio, result.order_var) == (None, None, None)


def test_a_root_near_1_is_no_substitute_for_a_difference():
    ar = -np.convolve([1, -0.6], [1, -0.9999])[1:]
    near = ARIMA | {"differences": 0, "ar": ar}
    result = linear_system(**near, **damped(0.5, 0.3, 0.6, gain=0.5))
    # The rule's own recursion gives this, summed over 300,000 periods in extended precision.
    assert result.order_var_excess == approx(2.984732722, abs=5e-10)


def test_a_random_lead_time_matches_its_transfer_functions():
    demand = {"mean": 4, "noise_sd": 1, "ar": 0.5, "ma": 0.3}
    rule = {"forecast": "smoothing", "alpha": 0.3, "gain": 0.6}
    result = linear_system(**demand, **rule, lead_time={1: 0.5, 5: 0.5})
    assert [result.order_var, result.inventory_var] == approx([4.023710, 26.702590], abs=5e-7)


@pytest.mark.parametrize("share_demand", [False, True])
def test_mmse_under_a_random_walk_with_noise_is_graves(share_demand):
    """Graves (1999): under IMA(1, 1) each stage's orders are IMA(1, 1) too, with larger shocks."""
    alpha, lead_times = 0.3, (2, 3, 1)
    demand = {"mean": 100, "noise_sd": 1, "ma": alpha - 1, "differences": 1}
    stages = [{"lead_time": periods} for periods in lead_times]
    table = linear_system(
        **demand, stages=stages, forecast="mmse", share_demand=share_demand
    ).stages
    below = np.cumsum([0, *lead_times])
    expected = [sum((1 + alpha * k) ** 2 for k in range(a, b)) for a, b in pairwise(below)]
    assert list(table["inventory_var"]) == approx(expected, rel=1e-9)


def test_stock_that_wanders_with_arima_demand_is_empty_and_says_why():
    result = linear_system(**ARIMA, lead_time=2, holding_cost=1)
    assert result.stable and result.order_var_excess == 0
    assert (result.inventory_var, result.availability, result.cost) == (None, None, None)
    assert "infinite" in result.notes[0]


def test_orders_that_come_in_batches_have_no_finite_excess_under_arima():
    result = linear_system(**ARIMA, forecast="smoothing", review_period=2)
    assert result.order_var_excess is None and "order_var_excess is infinite" in result.notes[-1]


@pytest.mark.parametrize("window", [1, 4, 13, 52])
def test_a_moving_average_matches_chen_drezner_ryan_and_simchi_levi(window):
    result = linear_system(**DEMAND, ar=0.5, forecast="moving_average", window=window, lead_time=3)
    share = 3 / window
    assert result.bullwhip == approx(1 + (2 * share + 2 * share**2) * (1 - 0.5**window), rel=1e-12)
    assert result.spectral_radius == 0


@pytest.mark.parametrize("review_period", [2, 7])
def test_a_review_period_batches_orders_and_saws_the_stock(review_period):
    result = linear_system(**DEMAND, lead_time=2, review_period=review_period)
    assert result.order_var == approx(100 + 100**2 * (review_period - 1))
    within, between = 100 * (2 + (review_period - 1) / 2), 100**2 * (review_period**2 - 1) / 12
    assert result.inventory_var == approx(within + between)
    assert result.inventory_mean == approx(100 * (review_period - 1) / 2)


@pytest.mark.parametrize("seed", range(20))
def test_it_agrees_with_order_crossover(seed):
    rng = np.random.default_rng(seed)
    periods = rng.choice(np.arange(1, 8), rng.integers(1, 4), replace=False)
    lead_time = dict(zip(periods.tolist(), rng.dirichlet(np.ones(len(periods))), strict=True))
    system = {"mean": 5, "sd": 2, "lead_time": lead_time, "gain": rng.uniform(0.1, 1.9)}
    system |= {
        "ar": rng.uniform(-0.45, 0.45, 2),
        "ma": rng.uniform(-0.9, 0.9),
        "service_level": 0.9,
    }
    ours, theirs = linear_system(**system, forecast="mmse"), invsim.order_crossover(**system)
    for name in ("order_var", "inventory_var", "safety_stock", "availability"):
        assert getattr(ours, name) == approx(getattr(theirs, name), rel=1e-9)


@pytest.mark.parametrize("ar", [0, 0.3, 0.9])
@pytest.mark.parametrize("lead_time", [1, 4])
def test_it_agrees_with_integer_demand(ar, lead_time):
    system = {"ar": ar, "lead_time": lead_time}
    ours = linear_system(**system, demand="inar", mean=2 / (1 - ar), forecast="mmse")
    theirs = invsim.integer_demand(**system, arrival_rate=2)
    for name in ("bullwhip", "inventory_ratio", "order_var", "inventory_var"):
        assert getattr(ours, name) == approx(getattr(theirs, name), rel=1e-9)
    assert ours.availability is None


@pytest.mark.parametrize("gain", [1e-4, 0.5, 1.9999])
def test_a_root_of_the_policy_near_1_keeps_its_digits(gain):
    result = linear_system(**DEMAND, gain=gain, lead_time=4)
    assert result.stable and result.spectral_radius == approx(abs(1 - gain), rel=1e-13)
    assert result.bullwhip == approx(gain / (2 - gain), rel=1e-10)
    assert result.inventory_ratio == approx(3 + 1 / (gain * (2 - gain)), rel=1e-10)


@pytest.mark.parametrize("alpha", [1e-4, 1.9999])
def test_a_root_of_the_forecast_near_1_keeps_its_digits(alpha):
    result = linear_system(**DEMAND, forecast="smoothing", alpha=alpha, lead_time=2)
    assert result.spectral_radius == approx(0.9999, rel=1e-13)
    assert result.bullwhip == approx(1 + 4 * alpha + 8 * alpha**2 / (2 - alpha), rel=1e-10)


@pytest.mark.parametrize("ar", [0.9999, -0.9999])
def test_a_root_of_demand_near_1_keeps_its_digits(ar):
    result = linear_system(mean=100, noise_sd=1, ar=ar, forecast="mmse", lead_time=2)
    assert result.inventory_var == approx(1 + (1 + ar) ** 2, rel=1e-10)
    assert result.bullwhip == approx(1 + 2 * ar * (1 - ar**2) * (1 + ar + ar**2), rel=1e-10)


@pytest.mark.parametrize(
    ("system", "radius"),
    [
        ({"gain": 2.0001}, 1.0001),
        ({"gain": -0.0001}, 1.0001),
        ({"gain": 2}, 1),
        ({"gain": 0}, 1),
        ({"forecast": "smoothing", "alpha": 2.0001}, 1.0001),
        ({"forecast": "smoothing", "alpha": -0.0001}, 1.0001),
        ({"gain": 10, "review_period": 2}, 3),
        ({"gain": 1e9, "stages": 2}, 1e9 - 1),
        ({"stages": [{"review_period": 2}, {"gain": 0}]}, 1),
    ],
)
def test_an_unstable_system_is_a_row_with_no_variances(system, radius):
    result = linear_system(**DEMAND, **system, lead_time=3, service_level=0.9)
    assert result.stable is False and result.spectral_radius == approx(radius, rel=1e-12)
    assert (result.bullwhip, result.inventory_var, result.safety_stock) == (None, None, None)
    assert "unstable" in result.notes[0]
    assert result.frequency_response["order"].tail(257).isna().all()
    assert result.impulse_response["demand"][0] == 1


def test_a_rule_that_overflows_is_unstable_and_has_no_radius():
    result = linear_system(**DEMAND, **damped(1e6, 1, 1e6, lead_time=100))
    assert (result.stable, result.spectral_radius) == (False, None)


def test_a_forecast_that_never_learns_is_the_constant_one():
    for forecast in ("smoothing", "holt"):
        result = linear_system(**DEMAND, forecast=forecast, alpha=0, lead_time=2)
        assert result.stable and [result.bullwhip, result.inventory_ratio] == approx([1, 2])


def test_the_damped_trend_is_stable_where_jurys_test_says():
    rng = np.random.default_rng(0)
    for alpha, beta, damping in rng.uniform(-3, 3, (300, 3)):
        first, second = alpha - 1 - damping * (1 - alpha * beta), damping * (1 - alpha)
        result = linear_system(**DEMAND, **damped(alpha, beta, damping))
        assert result.stable == (abs(second) < 1 and abs(first) < 1 + second)


def test_the_responses_are_those_of_the_transfer_function():
    """Orders are demand plus twice the change in a forecast that is smoothed by 0.3."""
    orders = np.array([1.6, -1.3]), [1, -0.7]
    result = linear_system(**DEMAND, ar=0.5, forecast="smoothing", alpha=0.3, lead_time=2)
    impulse, frequency = result.impulse_response, result.frequency_response
    demand = 0.5 ** np.arange(len(impulse))
    order = signal.lfilter(*orders, demand)
    assert list(impulse) == ["period", "demand", "order", "inventory"]
    assert list(impulse["demand"]) == approx(demand, abs=1e-12)
    assert list(impulse["order"]) == approx(order, abs=1e-12)
    inventory = np.cumsum(np.append([0, 0], order[:-2]) - demand)
    assert list(impulse["inventory"]) == approx(inventory, abs=1e-12)
    assert 75 * (impulse["order"] ** 2).sum() == approx(result.order_var, rel=1e-9)
    assert len(frequency) >= 256 and frequency["frequency"].iloc[[0, -1]].tolist() == [0, np.pi]
    amplitude = np.abs(signal.freqz(*orders, worN=frequency["frequency"].to_numpy())[1])
    assert list(frequency["order"]) == approx(amplitude, rel=1e-12)


@pytest.mark.parametrize(
    "system",
    [
        {"review_period": 3, "forecast": "smoothing", "gain": 0.6},
        {"forecast": "moving_average", "window": 5, "stages": 2, "order_delay": 2},
        {"forecast": "holt", "lead_time": 4},
    ],
)
def test_the_frequency_response_integrates_to_the_variances(system):
    result = linear_system(mean=0, sd=1, **system)
    waves, last = result.frequency_response.tail(257), result.stages.iloc[-1]
    for name in ("order", "inventory"):
        variance = integrate.trapezoid(waves[name] ** 2, waves["frequency"]) / np.pi
        assert variance == approx(last[f"{name}_var"], rel=1e-9)


def test_the_level_of_least_cost_is_the_newsvendors():
    costs = {"holding_cost": 1, "shortage_cost": 9, "fixed_cost": 5}
    result = linear_system(**DEMAND, **costs, lead_time=4, order_up_to="optimal")
    z = NormalDist().inv_cdf(0.9)
    assert [result.order_up_to, result.safety_stock] == approx([400 + 20 * z, 20 * z], rel=1e-12)
    assert result.cost == approx(5 + 10 * 20 * NormalDist().pdf(z), rel=1e-12)


def test_the_level_for_a_fill_rate_leaves_that_share_of_demand_unmet():
    result, normal = linear_system(**DEMAND, fill_rate=0.99), NormalDist()
    z = result.safety_stock / 10
    assert 10 * (normal.pdf(z) - z * normal.cdf(-z)) == approx(1, rel=1e-9)
