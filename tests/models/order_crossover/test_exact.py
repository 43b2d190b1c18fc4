"""The exact results, against closed forms, the listed patterns and the simulator."""

import numpy as np
import pytest
from crossover_patterns import Enumeration, best_gain
from scipy import stats
from support import agrees

from invsim.models import simulation
from invsim.models.order_crossover import MODEL

SYSTEMS = [
    {"lead_time": {2: 0.3, 3: 0.1, 7: 0.6}, "gain": 0.55, "ar": [0.7], "ma": [-0.2, 0.4]},
    {"lead_time": {1: 0.25, 5: 0.5, 6: 0.25}, "gain": 1.4, "ar": [-0.4, 0.3]},
    {"lead_time": {4: 1.0}, "gain": 0.3, "ma": [0.8]},
]
DEMAND = {"mean": 7, "noise_sd": 1.5}


@pytest.mark.parametrize("gain", [1e-6, 0.4, 1, 1.7, 2 - 1e-6])
@pytest.mark.parametrize("lead_time", [1, 6, 1000])
def test_constant_lead_time_follows_lemma_3_1(gain, lead_time):
    result = MODEL(mean=1e9, sd=3, lead_time=lead_time, gain=gain, service_level=0.9)
    ratio = (1 - gain) ** 2 / (gain * (2 - gain)) + lead_time
    assert result.bullwhip == pytest.approx(gain / (2 - gain), rel=1e-9)
    assert result.inventory_ratio == pytest.approx(ratio, rel=1e-9)
    assert result.safety_stock == pytest.approx(stats.norm.ppf(0.9, 0, 3 * ratio**0.5))


@pytest.mark.parametrize("system", SYSTEMS)
def test_agrees_with_the_listed_patterns(system):
    result, true = MODEL(**system, **DEMAND, service_level=0.93), Enumeration(**system, **DEMAND)
    assert result.method == "exact"
    assert result.order_var == pytest.approx(true.order_var, rel=1e-11)
    assert result.inventory_var == pytest.approx(true.inventory_var, rel=1e-11)
    assert true.availability(result.safety_stock) == pytest.approx(0.93, abs=1e-11)
    curve = result.density.query("variable == 'inventory'")
    heights = true.density(curve["value"].to_numpy() - result.safety_stock)
    assert curve["density"].to_numpy() == pytest.approx(heights, abs=1e-9)


@pytest.mark.parametrize(
    "system", [*SYSTEMS[:2], {"lead_time": {2: 0.5, 9: 0.3, 60: 0.2}, "gain": 0.6, "ar": 0.5}]
)
def test_agrees_with_the_simulator(system):
    result = MODEL(**system, **DEMAND, service_level=0.9)
    run = simulation.MODEL(**system, **DEMAND, forecast="mmse", safety_stock=result.safety_stock)
    assert agrees(run.order_var, result.order_var)
    assert agrees(run.inventory_var, result.inventory_var)
    assert agrees(run.inventory_mean, result.safety_stock)
    assert agrees(run.availability, 0.9)


def test_independent_demand_under_out_is_a_binomial_mixture():
    result = MODEL(mean=4, sd=2, lead_time={3: 0.7, 1000: 0.3}, safety_stock=80)
    late = np.arange(998)
    shares = stats.norm.cdf(80, 4 * (late - 0.3 * 997), 2 * np.sqrt(3 + late))
    assert result.method == "exact"
    assert result.availability == pytest.approx(stats.binom.pmf(late, 997, 0.3) @ shares)


def test_optimal_gain_is_the_listed_patterns_best_at_any_scale():
    result = MODEL(mean=5, sd=1, lead_time={1: 0.5, 3: 0.5}, gain="optimal")
    assert result.gain == pytest.approx(best_gain({1: 0.5, 3: 0.5}), abs=1e-7)
    rescaled = MODEL(mean=1e9, sd=1e-6, lead_time={1: 0.5, 3: 0.5}, gain="optimal")
    assert rescaled.gain == pytest.approx(result.gain, abs=1e-12)


@pytest.mark.parametrize("lead_time", [7, {4: 0.3, 5: 0.7}])
def test_optimal_gain_is_one_without_crossover(lead_time):
    assert MODEL(**DEMAND, ar=0.8, lead_time=lead_time, gain="optimal").gain == 1


def test_a_target_between_two_far_modes_balances_their_tails():
    result = MODEL(mean=1000, sd=1, lead_time={1: 0.5, 2: 0.5}, service_level=0.5)
    assert result.safety_stock == pytest.approx(-500 + 1000 / (1 + 2**0.5))


def test_lead_time_table():
    table = MODEL(**DEMAND, lead_time={2: 0.25, 4: 0.75}).lead_time
    assert table.to_numpy().tolist() == [[2, 0.25, 0.75], [3, 0, 0.75], [4, 0.75, 0]]
