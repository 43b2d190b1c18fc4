"""The errata of Rostami-Tabar and Disney, each by a method that the model does not use."""

import numpy as np
import pytest
from scipy import optimize
from support import stored

from invsim.probability.estimates import estimate, estimate_variance_ratio


def inar_path(rate, ar, periods, seed):
    """Each arrival stays a geometric number of periods, and demand counts those present."""
    rng = np.random.default_rng(seed)
    starts = np.repeat(np.arange(periods), rng.poisson(rate, periods))
    ends = np.minimum(starts + rng.geometric(1 - ar, len(starts)), periods)
    changes = np.bincount(starts, minlength=periods + 1) - np.bincount(ends, minlength=periods + 1)
    return np.cumsum(changes)[500:periods]


@pytest.mark.parametrize(
    ("forecast", "ar", "scale", "printed"), [("croston", 0.2, 1, 1.183), ("sba", 0.9, 0.9, 0.599)]
)
def test_table1_by_a_separate_simulation(forecast, ar, scale, printed):
    demand, forecasts = inar_path(1, ar, 400_000, seed=5), []
    size = interval = since = 1.0
    for d in demand.tolist():
        forecasts.append(scale * size / interval)
        if d:
            size, interval, since = 0.8 * size + 0.2 * d, 0.8 * interval + 0.2 * since, 0
        since += 1
    truth = estimate_variance_ratio((forecasts - demand)[500:], demand[500:])
    (ours,) = stored("inar/table1").query("forecast == @forecast and ar == @ar").itertuples()
    assert abs(ours.inventory_ratio - truth) < 4 * np.hypot(truth.se, ours.inventory_ratio_se)
    assert abs(printed - truth) > 20 * truth.se


@pytest.mark.parametrize("lead_time", [1, 2, 3, 10])
def test_eq42_by_calculus(lead_time):
    n = lead_time
    # Eq. 41 is 1 + 2 (phi + ... + phi^L) (1 - phi^(L+1)).
    excess = np.polynomial.Polynomial([0] + [1] * n) * np.polynomial.Polynomial(
        [1] + [0] * n + [-1]
    )
    peak = optimize.brentq(excess.deriv(), 0.1, 0.999)
    low, printed, mended = np.array([1 / (n + 2), n / (2 * n + 2), n / (2 * n + 1)]) ** (
        1 / (n + 1)
    )
    assert low - 1e-9 <= peak <= mended + 1e-9
    if n == 1:
        assert (peak, printed) == pytest.approx((3**-0.5, 0.5))


def test_eq17_leaves_out_the_thinning_of_later_arrivals():
    demand = inar_path(2, 0.6, 200_000, seed=6)
    constant = estimate(lambda later, now: later - 0.6**3 * now, demand[3:], demand[:-3])
    assert abs(constant - 2 * (1 - 0.6**3) / 0.4) < 4 * constant.se
    assert abs(constant - 3 * 2) > 50 * constant.se
