"""A user's linear rule gets its exact answer, however it is written, and no other rule does."""

import math

import numpy as np
import pytest
from pytest import approx

import invsim
from invsim import InputError, linear_system

SHOP = {"mean": 100, "sd": 10, "ar": 0.4, "lead_time": 3}
OUTPUTS = ("bullwhip", "inventory_ratio", "inventory_mean", "fill_rate", "spectral_radius")


def from_last_forecast(now, alpha: float):
    return now.forecast + alpha * (now.demand - now.forecast)


def started_by_a_zero(now, alpha: float):
    if now.memory[0] == 0:
        now.memory[0] = now.demand
    now.memory[0] += alpha * (now.demand - now.memory[0])
    now.memory[1] += abs(now.demand - now.memory[0])  # It keeps a score that no order uses.
    now.memory[2] += now.demand
    return now.memory[0]


def in_python(now, alpha: float):
    weights = {"new": alpha, "old": 1 - alpha}
    return weights["new"] * now.demand + weights["old"] * now.forecast


def ring_by_period(now, window: int):
    now.memory[now.period % window] = now.demand
    return now.memory[:window].sum() / min(now.period, window)


def ring_by_counter(now, window: int):
    now.memory[int(now.memory[-1])] = now.demand
    now.memory[-1] = (now.memory[-1] + 1) % window
    return now.memory[:window].mean()


def shifted(now, window: int):
    for age in range(window - 1, 0, -1):
        now.memory[age] = now.memory[age - 1]
    now.memory[0] = now.demand
    return now.memory[:window].mean()


def from_pipeline(now, gain: float):
    gap = now.level - now.inventory - now.outstanding.sum()
    return gain * gap + (1 - gain) * now.forecast


def two_gains(now, stock_gain: float, line_gain: float, lead_time: float):
    line_gap = (lead_time - 1) * now.forecast - (now.position - now.inventory)
    return now.forecast - stock_gain * now.inventory + line_gain * line_gap


def assert_same(ours, theirs):
    for name in OUTPUTS:
        value = getattr(theirs, name)
        assert getattr(ours, name) == (value and approx(value, rel=1e-9, abs=1e-9)), name


@pytest.mark.parametrize("forecast", [from_last_forecast, started_by_a_zero, in_python])
def test_smoothing_written_in_any_way_is_the_built_in(forecast):
    for alpha in (0.3, 1e-4, 2.0001, 40):
        system = SHOP | {"alpha": alpha, "gain": 0.6, "safety_stock": 7}
        ours = linear_system(**system, forecast=forecast)
        assert_same(ours, linear_system(**system, forecast="smoothing"))


@pytest.mark.parametrize("forecast", [ring_by_period, ring_by_counter, shifted])
def test_a_moving_average_written_in_any_way_is_the_built_in(forecast):
    for system in ({"window": 5}, {"window": 6, "review_period": 4}, {"window": 3, "stages": 2}):
        system |= SHOP | {"gain": 0.7}
        ours = linear_system(**system, forecast=forecast)
        assert_same(ours, linear_system(**system, forecast="moving_average"))


@pytest.mark.parametrize("lead_time", [1, 3, 60, {1: 0.3, 2: 0.3, 5: 0.4}])
@pytest.mark.parametrize("gain", [0.3, 1.0])
def test_a_policy_that_adds_up_the_pipeline_is_the_built_in(lead_time, gain):
    system = SHOP | {"lead_time": lead_time, "gain": gain, "service_level": 0.9}
    assert_same(linear_system(**system, policy=from_pipeline), linear_system(**system))


def test_two_gains_are_stable_where_their_polynomial_says():
    rng = np.random.default_rng(0)
    for stock_gain, line_gain in rng.uniform(0, 2, (40, 2)):
        result = linear_system(**SHOP, policy=two_gains, stock_gain=stock_gain, line_gain=line_gain)
        roots = np.roots([1, line_gain - 1, 0, stock_gain - line_gain])
        assert result.spectral_radius == approx(np.abs(roots).max(), rel=1e-9)
        assert result.stable == (np.abs(roots).max() < 1)


def seasonal_stock(now):
    return now.gap + 30 * math.sin(2 * math.pi * now.period / 12)


def test_a_rule_with_a_season_adds_its_swing_to_the_variances():
    result = linear_system(mean=100, sd=10, policy=seasonal_stock)
    assert result.inventory_var == approx(100 + 30**2 / 2, rel=1e-9)


def one_too_many(now):
    return now.demand + 1


def replaces_demand(now):
    return now.demand


def test_a_rule_with_no_feedback_is_stable_only_if_stock_does_not_drift():
    assert linear_system(**SHOP, policy=replaces_demand).bullwhip == approx(1)
    result = linear_system(**SHOP, policy=one_too_many)
    assert (result.stable, result.spectral_radius) == (False, 1)


def bent(now, kind: int):
    if kind == 0:
        return max(now.gap, 0.0)
    if kind == 1:
        return min(now.gap, 1e12)
    if kind == 2:
        return max(now.gap, -1e9)
    if kind == 3:
        return float(np.round(now.gap, 2))
    if kind == 4:
        return now.gap if abs(now.gap - 100) > 0.5 else 100.0
    if kind == 5:
        return now.gap + 1e-9 * math.tanh(now.demand) * now.demand**2
    if kind == 6:
        now.memory[2], now.memory[1], now.memory[0] = now.memory[1], now.memory[0], now.demand
        return now.gap + 0.1 * float(np.median(now.memory[:3]))
    if kind == 7:
        return now.gap + math.sqrt(now.demand)
    return now.gap if now.period % 200 else max(now.gap, 0.0)


@pytest.mark.parametrize("kind", range(8))
def test_a_rule_that_bends_anywhere_is_refused(kind):
    with pytest.raises(InputError, match=r"policy bent is not linear.*simulation"):
        linear_system(**SHOP, policy=bent, kind=kind)


def test_a_rule_that_bends_only_now_and_then_is_refused():
    with pytest.raises(InputError, match=r"policy bent .*simulation"):
        linear_system(**SHOP, policy=bent, kind=8)


def noisy(now):
    return now.gap + np.random.normal()  # noqa: NPY002


def running_mean(now):
    now.memory[0] += now.demand
    return now.memory[0] / now.period


def changes_its_mind(now):
    return now.gap if now.period < 50_000 else 0.5 * now.gap


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"policy": noisy}, "draws random numbers"),
        ({"forecast": running_mean}, "changes with time"),
        ({"policy": changes_its_mind}, "changes with time"),
        (
            {
                "policy": two_gains,
                "stock_gain": 0.2,
                "line_gain": 0.5,
                "lead_time": {2: 0.5, 4: 0.5},
            },
            "not linear under a random lead time",
        ),
        ({"lost_sales": True}, "lost_sales: .* not linear"),
        ({"constraint": "forbidden_returns"}, "constraint: .* not linear"),
        ({"capacity": 1e9}, "capacity: .* not linear"),
        ({"moq": 5}, "moq: .* not linear"),
        ({"pack": 6}, "pack: .* not linear"),
        ({"forecast": "smoothing", "censored": True}, "censored: .* not linear"),
        ({"forecast": "croston"}, "forecast: .* not linear"),
        ({"policy": "anchor_and_adjust"}, "policy: .* not linear"),
        ({"demand": [1, 2, 3], "sd": None, "ar": None}, "a list has no steady state"),
        ({"demand": "gamma", "ar": None, "holding_cost": 1}, "needs normal demand"),
        ({"lead_time": {1: 0.5, 30: 0.5}, "service_level": 0.9}, "needs a narrower lead_time"),
        ({"forecast": "moving_average", "window": 5000}, "window: .* limit"),
        ({"forecast": "moving_average", "window": 365, "review_period": 7}, "repeats only after"),
    ],
)
def test_what_has_no_exact_answer_is_refused_with_its_cause(given, cause):
    with pytest.raises(InputError, match=f"{cause}.*simulation"):
        linear_system(**SHOP | given)


def test_it_sweeps_and_optimises_a_users_rule():
    """Under independent demand, the golden ratio gives the least sum of the two variances."""
    config = {"model": "linear_system", "params": {"mean": 100, "sd": 10, "policy": from_pipeline}}
    config["sweep"] = {"lead_time": [1, 3]}
    objective = {"bullwhip": 1, "inventory_ratio": 1}
    config["optimise"] = {"minimise": objective, "over": {"gain": {"from": -1, "to": 3}}}
    assert list(invsim.run(config)["gain"]) == approx([(5**0.5 - 1) / 2] * 2, abs=1e-4)
