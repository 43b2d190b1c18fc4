import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from support import agrees

from invsim.models import simulation
from invsim.models.integer_demand import MODEL
from invsim.probability.demand.inar import Inar


@pytest.mark.parametrize(("ar", "n"), [(0.0, 3), (0.35, 1), (0.8, 7)])
def test_the_mean_gives_equations_36_and_41(ar, n):
    result, weight = MODEL(arrival_rate=2.3, ar=ar, lead_time=n), ar * (1 - ar**n) / (1 - ar)
    assert result.bullwhip == pytest.approx(1 + 2 * ar * (1 - ar**n) * (1 + weight))
    spread = n + 2 * ar * (ar**n + n * (1 - ar) - 1) / (ar - 1) ** 2
    assert result.inventory_ratio == pytest.approx(spread - weight**2)


@pytest.mark.parametrize(("mean", "ar", "steps"), [(0.3, 0.5, 1), (4.2, 0.7, 3), (150, 0.95, 2)])
def test_medians_and_transitions_match_a_direct_convolution(mean, ar, steps):
    process = Inar(mean, ar)
    states, counts = process.stationary.values, np.arange(1000)

    def pmf(start, k):
        arrivals = stats.poisson.pmf(counts, mean * (1 - ar**k))
        return np.convolve(stats.binom.pmf(counts, start, ar**k), arrivals)

    medians = [np.argmax(np.cumsum(pmf(start, steps)) > 0.5) for start in states]
    assert process.conditional_median(steps).tolist() == medians
    middle = int(mean) - states[0]
    assert process.transition[middle] == pytest.approx(pmf(int(mean), 1)[states], abs=1e-12)


@pytest.mark.parametrize("forecast", ["mean", "median"])
@pytest.mark.parametrize(
    ("rate", "ar", "lead_time"), [(0.37, 0.62, 4), (2.6, 0.28, 2), (7, 0.93, 5)]
)
def test_exact_agrees_with_the_simulator(forecast, rate, ar, lead_time):
    exact = MODEL(arrival_rate=rate, ar=ar, lead_time=lead_time, forecast=forecast)
    method = {"mean": "mmse", "median": "median"}[forecast]
    run = simulation.MODEL(
        demand="inar", mean=rate / (1 - ar), ar=ar, lead_time=lead_time, forecast=method
    )
    assert agrees(run.bullwhip, exact.bullwhip)
    assert agrees(run.inventory_ratio, exact.inventory_ratio)


@settings(max_examples=40)
@given(st.floats(-6, 1.5), st.floats(0, 0.95), st.integers(1, 5))
def test_a_median_never_smooths_orders_nor_beats_the_mean(log_rate, ar, lead_time):
    system = {"arrival_rate": 10**log_rate, "ar": ar, "lead_time": lead_time}
    median = MODEL(**system, forecast="median")
    assert median.bullwhip >= 1 - 1e-8
    assert median.inventory_ratio >= MODEL(**system).inventory_ratio


@settings(max_examples=40)
@given(st.floats(0.01, 30), st.integers(1, 4), st.floats(0, 50), st.floats(1, 6))
def test_section_7_optima_match_a_search(rate, lead_time, shortage, multiplier):
    costs = {"holding_cost": 1.5, "shortage_cost": shortage, "unit_cost": 4}
    result = MODEL(arrival_rate=rate, lead_time=lead_time, overtime_multiplier=multiplier, **costs)
    gap = np.arange(400)[:, None] - np.arange(400)
    over, under = np.maximum(gap, 0), np.maximum(-gap, 0)
    stock = (1.5 * over + shortage * under) @ stats.poisson.pmf(np.arange(400), rate * lead_time)
    capacity = 4 * np.arange(400) + 4 * multiplier * under @ stats.poisson.pmf(np.arange(400), rate)
    assert [result.inventory_cost, stock[result.order_up_to]] == pytest.approx([stock.min()] * 2)
    assert [result.capacity_cost, capacity[result.capacity]] == pytest.approx([capacity.min()] * 2)


def test_the_formula_and_the_simulator_count_the_lead_time_alike():
    costs = {"lead_time": 3, "holding_cost": 1, "shortage_cost": 9}
    exact = MODEL(arrival_rate=89 / 51, **costs)
    assert (exact.order_up_to, round(exact.inventory_cost, 5)) == (8, 4.32942)
    assert agrees(
        simulation.MODEL(demand="poisson", mean=89 / 51, order_up_to=8, **costs).cost, 4.32942
    )
