"""From a known demand to a level, against closed forms and the simulator."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from support import agrees

import invsim
from invsim.planning.forecasting.methods import ForecastTask, method_of
from invsim.planning.forecasting.seasons import likely_season, own_indices, pooled_index
from invsim.planning.forecasting.smoothing import discounted_fits
from invsim.planning.ordering.levels import (
    GOALS,
    DemandDistributions,
    OrderCoverage,
    quantiles,
    stratified_sample,
    target_levels,
)
from invsim.planning.ordering.terms import Terms
from invsim.probability.discrete import Discrete

FITTED = np.zeros((1, 0))


def laws(mean, variance, history, empirical=1.0):
    moments = np.array([float(mean)]), np.array([float(variance)])
    lengths, shares = np.array([history.shape[1]]), np.array([empirical])
    return DemandDistributions(*moments, history, np.zeros(1, int), lengths, shares)


def level(mean, variance, lead_time, target, moq=0.0, by_fill_rate=False, history=FITTED):
    law, reviews, targets = Discrete.of(lead_time), np.ones(1, int), np.array([target])
    goal, random = (
        "fill_rate" if by_fill_rate else "service_level",
        law if law.last > law.first else None,
    )
    sizes = np.array([float(moq)]), np.zeros(1)
    terms = Terms(np.array([law.first]), reviews, goal, targets, *sizes, random)
    cover = OrderCoverage(*terms.covered, reviews, *sizes)
    return np.concatenate(
        target_levels(laws(mean, variance, history), cover, targets, GOALS[goal], 4096)
    )


def quantile(mean, variance, lead_time, share, history=FITTED):
    shares = np.array([share])
    return quantiles(
        laws(mean, variance, history), np.array([lead_time]), shares, stats.norm.ppf(shares)
    )[0]


def forecast(method, demand, horizon):
    today, stalled = demand.shape[1], np.zeros(demand.shape, bool)
    question = ForecastTask(
        demand, range(today, today + 1), np.array([horizon]), np.ones(1, int), stalled
    )
    return next(method.forecast(question))


@given(st.floats(0.01, 25), st.floats(1.01, 8), st.integers(1, 4), st.floats(0.05, 0.999))
def test_the_level_is_the_negative_binomials_quantile(mean, dispersion, lead_time, target):
    law = stats.nbinom(lead_time * mean / (dispersion - 1), 1 / dispersion)
    found, availability, _ = level(mean, mean * dispersion, lead_time, target)
    assert found == law.ppf(target - 1e-9)  # An exact tie meets the target.
    assert availability == pytest.approx(law.cdf(found))
    quick = quantile(mean, mean * dispersion, lead_time, target)
    assert abs(quick - found) <= max(1, 0.05 * law.std())


@pytest.mark.parametrize("mean", [400, 3e4, 1e9])
def test_a_large_smooth_demand_is_nearly_gamma(mean):
    law = stats.gamma(100 * 2, scale=mean / 100)
    assert level(mean, (mean / 10) ** 2, 2, 0.97)[0] == pytest.approx(
        law.ppf(0.97), abs=0.02 * law.std()
    )


def test_the_empirical_law_is_that_of_the_overlapping_sums():
    history = np.array([[0, 0, 9, 0, 1, 0, 0, 0, 4, 0, 0.0]])  # pairs: 0 9 9 1 1 0 0 4 4 0
    assert level(1, 1, 2, 0.7, history=history)[:2].tolist() == pytest.approx([4, 0.8])


def test_a_law_that_is_partly_empirical_is_the_mixture():
    history = np.array([[0, 0, 0, 8.0] * 5])
    mixed, zero, one = laws(2, 2, history, 0.25), np.zeros(1), np.ones(1, int)
    cdf = 0.75 * stats.poisson.cdf(np.arange(9), 2) + 0.25 * np.array([0.75] * 8 + [1])
    cover = OrderCoverage(one, np.ones(1), one, zero, zero)
    found, availability, _ = target_levels(mixed, cover, np.array([0.9]), GOALS["costs"], 4096)
    assert found == np.argmax(cdf >= 0.9)
    assert availability == pytest.approx(cdf[cdf >= 0.9][0])
    normals = stats.norm.ppf((np.arange(1024) + 0.5) / 1024)
    sample = stratified_sample(np.array([2, 2, 0.25]), history[0], normals)
    assert (sample[:, None] <= np.arange(9)).mean(axis=0) == pytest.approx(cdf, abs=0.005)


@pytest.mark.parametrize(
    ("lead_time", "moq", "by_fill_rate"),
    [
        (3, 0, True),
        (2, 25, False),
        (1, 40, True),
        (2, 1500, False),
        ({1: 0.5, 4: 0.3, 7: 0.2}, 0, False),
    ],
)
def test_the_promise_is_what_the_simulator_finds(lead_time, moq, by_fill_rate):
    found, availability, fill_rate = level(4, 10, lead_time, 0.93, moq, by_fill_rate)
    system = {"demand": "negative_binomial", "mean": 4, "sd": 10**0.5, "lead_time": lead_time}
    at, below = (
        invsim.simulation(**system, constraint="moq", moq=moq, order_up_to=s)
        for s in (found, found - 1)
    )
    assert agrees(at.availability, availability)
    if isinstance(lead_time, int):  # under crossover, the fill rate is approximate
        assert agrees(at.fill_rate, fill_rate)
    measure = "fill_rate" if by_fill_rate else "availability"
    assert (
        getattr(below, measure) - 4 * getattr(below, measure).se
        < 0.93
        <= (fill_rate if by_fill_rate else availability)
    )


def test_a_worked_forecast():
    demand, index = np.array([[2, 6, np.nan, 6.0]]), np.array([[0.5, 1.5]])
    none_stalled = np.zeros((1, 0), bool)
    by_level, by_line = discounted_fits(
        demand, index, np.array([0.5]), np.array([3]), none_stalled, 1, 5
    )
    # The rate is 4 throughout, and the next three indices sum to 3.5 and 2.5 in turn.
    assert by_level.ravel().tolist() == pytest.approx([14, 10, 14, 10])
    assert by_line == pytest.approx(by_level)


@pytest.mark.parametrize("family", ["ar1", "inar"])
def test_the_papers_models_recover_their_process(family):
    system = {"demand": "inar"} if family == "inar" else {"sd": 20**0.5}
    demand = (
        invsim.simulation(**system, mean=20, ar=0.6, trace_periods=40_000)
        .trace["demand"]
        .to_numpy()
    )
    mean, _, variance = forecast(method_of(family, None), np.append(demand, 20.0)[None], 3)
    # The standard errors of these estimates are 0.07 and 1%.
    assert mean == pytest.approx(60, abs=0.28)
    assert variance == pytest.approx(20 * 0.64 * (1 + 1.6**2 + 1.96**2), rel=0.04)


def test_a_season_is_found_where_there_is_one_and_not_otherwise():
    rng, truth = np.random.default_rng(2), 1 + 0.5 * np.sin(np.arange(12) * np.pi / 6)
    seasonal = rng.poisson(3 * np.tile(truth, (400, 3))).astype(float)
    error = np.sqrt(truth / 3600)
    assert (np.abs(pooled_index(seasonal, 12) - truth) < 4 * error).all()
    assert likely_season(seasonal) == 12
    flat = rng.poisson(3, (400, 36)).astype(float)
    assert np.abs(pooled_index(flat, 12) - 1).max() < 2 * error.max()

    opposite = rng.poisson(500 * np.tile([truth, 2 - truth], 4)).astype(float)
    own = own_indices(opposite, pooled_index(opposite, 12))
    assert np.abs(own - [truth, 2 - truth]).max() < 4 * np.sqrt(1.5 / 2000)


@given(
    st.lists(st.integers(0, 9) | st.just(np.nan), min_size=30, max_size=60),
    st.integers(1, 3),
    st.sampled_from([0.0625, 0.25, 0.5, 0.75, 0.875]),
)
def test_the_empirical_quantile_is_that_of_the_overlapping_sums(records, lead_time, share):
    history = np.array([[*records, *range(8)]], float)
    sums = np.convolve(history[~np.isnan(history)], np.ones(lead_time), "valid")
    assert quantile(1, 1, lead_time, share, history) == np.quantile(
        sums, share, method="inverted_cdf"
    )
