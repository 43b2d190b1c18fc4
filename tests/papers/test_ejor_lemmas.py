"""Wang, Disney and Ponte's lemmas and propositions, as printed, against simulated periods."""

import numpy as np
import pytest
from scipy import signal, stats
from support import agrees

from invsim.models import simulation
from invsim.probability.estimates import estimate

LEVEL = 10
# Each constraint of Figure 3, with its set A of allowed orders and its constrained order C2.
RETURNS = ({"constraint": "forbidden_returns"}, lambda x: x > 0, 0)
MINIMUM = ({"moq": 2}, lambda x: x > 2, 0)
CAPACITY = ({"capacity": 10}, lambda x: x < 10, 10)


def trace(system, periods, **more):
    run = simulation.MODEL(
        **system, mean=5, sd=5, order_up_to=LEVEL, periods=10_000, trace_periods=periods, **more
    )
    return (np.asarray(run.trace[name]) for name in ("demand", "order", "inventory"))


@pytest.mark.parametrize(("system", "allowed", "fallback"), [RETURNS, MINIMUM, CAPACITY])
def test_lemma1_in_every_period_of_a_trace(system, allowed, fallback):
    demand, orders, _ = trace(system, 500)
    assert (orders == fallback).sum() > 50
    for t in range(50, 500):
        tau = next(k for k in range(1, 50) if allowed(orders[t - k]))
        total = (demand[t - tau + 1 : t + 1] - fallback).sum()
        assert orders[t] - fallback == pytest.approx(total if allowed(total + fallback) else 0)


@pytest.mark.parametrize("lead_time", [2, 5])
@pytest.mark.parametrize(("system", "allowed", "fallback"), [RETURNS, MINIMUM, CAPACITY])
def test_lemma2_in_every_period_of_a_trace(system, allowed, fallback, lead_time):
    """The paper takes C2 to be 0, by subtracting it from every demand and order."""
    demand, orders, inventory = trace(system, 500, lead_time=lead_time)
    for t in range(60, 500):
        degree = next(k for k in range(1, 50) if allowed(orders[t - lead_time - k + 1]))
        total = demand[t - (lead_time + degree - 2) : t + 1].sum()
        assert inventory[t] == pytest.approx(LEVEL - total + (degree - 1) * fallback)


@pytest.mark.parametrize(("system", "allowed", "fallback"), [RETURNS, MINIMUM])
def test_propositions_1_and_2_by_simulation(system, allowed, fallback):
    step = 0.01
    x = (np.arange(-10_000, 10_000) + 0.5) * step
    kernel = stats.norm.pdf(np.arange(-5_000, 5_001) * step, 5, 5) * step
    components = [stats.norm.pdf(x, 5, 5) * step]  # eq. 4
    for _ in range(40):  # eq. 5
        components.append(signal.fftconvolve(components[-1] * ~allowed(x), kernel, "same"))
    p, degrees = np.array(components) @ allowed(x), np.arange(1, 42)  # eq. 6
    desired = np.sum(components, axis=0) / (degrees @ p)

    def share(events):
        return estimate(lambda mean: mean, events.astype(float))

    _, orders, inventory = trace(system, 400_000)
    assert agrees(share(orders == fallback), (degrees - 1) @ p / (degrees @ p))
    for edge in (3, 6, 9, 15):  # eq. 7
        assert agrees(share(orders > edge), desired[x > edge].sum())
    for edge in (-5, 0, 5, 10, 15):  # eq. 10
        assert agrees(share(inventory > edge), desired[LEVEL - x > edge].sum())


@pytest.mark.parametrize(("low", "high"), [(0.5, 99), (-99, 2)])
def test_lemma3_by_sampling(low, high):
    mean = np.array([1.0, -2.0, 0.5])
    covariance = np.array([[4, 1.2, -1], [1.2, 2, 0.3], [-1, 0.3, 1.5]])
    root = np.linalg.cholesky(covariance)
    z = (np.array([low, high]) - mean[0]) / root[0, 0]
    density, (mass,) = stats.norm.pdf(z), np.diff(stats.norm.cdf(z))
    m = (density[0] - density[1]) / mass  # eq. 17
    s = 1 + (z[0] * density[0] - z[1] * density[1]) / mass - m**2  # eq. 18

    draws = np.random.default_rng(0).multivariate_normal(mean, covariance, 200_000)
    errors = draws[(draws[:, 0] > low) & (draws[:, 0] < high)] - (root @ [m, 0, 0] + mean)
    products = errors[:, :, None] * errors[:, None, :] - root @ np.diag([s, 1, 1]) @ root.T
    for sample in (errors, products):
        assert (abs(sample.mean(axis=0)) < 4 * stats.sem(sample)).all()
