"""Where we differ from Rostami-Tabar and Disney, by methods that the model does not use."""

import numpy as np
import pytest
from scipy import optimize, signal
from support import agrees, stored

from invsim.probability.estimates import estimate_mean, estimate_variance_ratio


def inar_path(rate, ar, periods, seed):
    """Each arrival stays a geometric number of periods, and demand counts those present."""
    rng = np.random.default_rng(seed)
    starts = np.repeat(np.arange(periods), rng.poisson(rate, periods))
    ends = np.minimum(starts + rng.geometric(1 - ar, len(starts)), periods)
    changes = np.bincount(starts, minlength=periods + 1) - np.bincount(ends, minlength=periods + 1)
    return np.cumsum(changes)[500:periods]


def croston_errors(demand, scale):
    """Inventory at a lead time of 1 is the last forecast less demand. SBA has a scale of 0.9."""
    (periods,) = np.nonzero(demand)
    size, interval = (
        signal.lfilter([0.2], [1, -0.8], series)
        for series in (demand[periods], np.diff(periods, prepend=-1))
    )
    latest = np.cumsum(demand > 0) - 1
    return scale * (size / interval)[latest[499:-1]] - demand[500:]


def nsamp(demand, scale):
    return estimate_variance_ratio(croston_errors(demand, scale), demand[500:])


@pytest.mark.parametrize(
    ("forecast", "ar", "scale", "printed", "true"),
    [("croston", 0.2, 1, 1.183, 1.071), ("sba", 0.9, 0.9, 0.599, 0.396)],
)
def test_table1_by_a_separate_simulation(forecast, ar, scale, printed, true):
    truth = nsamp(inar_path(1, ar, 2_000_000, seed=5), scale)
    (ours,) = stored("inar/table1").query("forecast == @forecast and ar == @ar").itertuples()
    assert abs(ours.inventory_ratio - truth) < 4 * np.hypot(truth.se, ours.inventory_ratio_se)
    assert abs(true - truth) < 0.0005 + 4 * truth.se
    assert abs(printed - truth) > 20 * truth.se


def test_table1_croston_at_08_against_the_rest_of_its_column():
    demand = inar_path(1, 0.8, 4_000_000, seed=7)
    croston, sba = nsamp(demand, 1), nsamp(demand, 0.9)
    assert abs(0.624 - croston) < 0.0005 + 4 * croston.se

    # On one sample of demand, Croston's lead over SBA hardly varies, so the printed SBA fixes it.
    runs = np.split(demand[: 40 * 99_000], 40)
    leads = [nsamp(run, 1) - nsamp(run, 0.9) for run in runs]
    papers_se = np.std(leads, ddof=1) * (99_000 / 1_000_000) ** 0.5
    implied = 0.619 + croston - sba
    assert abs(0.630 - implied) > 2 * 0.0005 + 4 * papers_se
    assert implied == pytest.approx(0.627, abs=2 * 0.0005)


@pytest.mark.parametrize("lead_time", [1, 2, 3, 5, 10, 30])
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
    else:
        assert peak < printed


@pytest.mark.parametrize("ar", [0, 0.6])
def test_eqs_13_and_17_leave_out_the_thinning_of_later_arrivals(ar):
    rate, lead_time, steps = 2, 3, np.arange(1, 4)
    demand = inar_path(rate, ar, 200_000, seed=6)
    now = demand[:-lead_time]
    constants = [demand[k : k + len(now)] - ar**k * now for k in steps]
    thinned = rate * (1 - ar**steps) / (1 - ar)

    last = estimate_mean(constants[-1])  # eq. 17
    assert agrees(last, thinned[-1])
    assert lead_time * rate - last > 50 * last.se
    total = estimate_mean(sum(constants))  # eq. 13
    assert agrees(total, thinned.sum())
    assert lead_time * rate * (1 + lead_time) / 2 - total > 50 * total.se
