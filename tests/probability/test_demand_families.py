"""Seasonal, Markov-modulated, INARMA and constant demand, against their known moments."""

from itertools import product
from math import comb, exp, factorial

import numpy as np
import pytest

import invsim
from invsim import InputError

TWO_STATES = {"demand": "markov", "state_means": [2, 12], "transitions": [[0.95, 0.05], [0.2, 0.8]]}
THREE_STATES = {
    "demand": "markov",
    "state_means": [0, 3, 9],
    "transitions": [[0.6, 0.4, 0], [0, 0.5, 0.5], [0.7, 0, 0.3]],
}
WEEK = [0.5, 1, 1, 1.5, 2, 3, 0]


def drawn(periods=200_000, **values):
    run = invsim.simulation(**values, periods=periods, trace_periods=periods)
    return run.trace["demand"].to_numpy()


def assert_near(estimate, known):
    assert abs(estimate - known) <= 4 * estimate.se, (estimate, estimate.se, known)


def assert_moments(demands, mean, autocovariances):
    assert_near(invsim.estimate_mean(demands), mean)
    swing = demands - mean
    for lag, known in enumerate(autocovariances):
        assert_near(invsim.estimate_mean(swing[lag:] * swing[: len(swing) - lag]), known)


def markov_moments(state_means, transitions, **_):
    means, matrix = np.array(state_means), np.array(transitions)
    shares = np.linalg.matrix_power(matrix, 2000)[0]
    mean = shares @ means
    products = [shares * means @ np.linalg.matrix_power(matrix, k) @ means for k in range(5)]
    return mean, np.array(products) - mean**2 + mean * np.eye(5)[0]


def inarma_moments(mean, ar, ma):
    rate = mean * (1 - ar) / (1 + ma)
    variance = (ar * (1 - ar) * mean + rate * (1 + ma) + 2 * ar * ma * rate) / (1 - ar**2)
    return mean, [variance, *((ar * variance + ma * rate) * ar**k for k in range(4))]


@pytest.mark.parametrize("values", [TWO_STATES, THREE_STATES])
def test_markov_demand_has_the_moments_of_its_chain(values):
    assert_moments(drawn(**values), *markov_moments(**values))


@pytest.mark.parametrize(
    ("mean", "ar", "ma"), [(3, 0, 0.6), (2, 0.5, 0.4), (0.4, 0.8, 1), (900, 0.7, 0.9)]
)
def test_inarma_demand_has_its_moments(mean, ar, ma):
    assert_moments(drawn(demand="inar", mean=mean, ar=ar, ma=ma), *inarma_moments(mean, ar, ma))


def test_inma_has_a_lower_autocorrelation_than_ma():
    _, (variance, first, second, *_) = inarma_moments(3, 0, 0.6)
    assert (first / variance, second) == pytest.approx((0.6 / 1.6, 0))


@pytest.mark.parametrize(
    ("values", "moments"),
    [
        (TWO_STATES, markov_moments(**TWO_STATES)),
        (THREE_STATES, markov_moments(**THREE_STATES)),
        ({"demand": "inar", "mean": 2, "ar": 0.5, "ma": 0.4}, inarma_moments(2, 0.5, 0.4)),
        ({"demand": "inar", "mean": 2, "ma": 1}, inarma_moments(2, 0, 1)),
    ],
)
def test_a_linear_rule_has_exact_variances_under_them(values, moments):
    """With a constant level, stock varies as the sum of the lead time's demands."""
    covariances = moments[1]
    variance = sum(covariances[abs(i - j)] for i, j in product(range(5), repeat=2))
    assert invsim.linear_system(**values, lead_time=5).inventory_var == pytest.approx(variance)
    with pytest.raises(InputError, match="not linear"):
        invsim.linear_system(**values, forecast="mmse")


def levels(lead_time, **values):
    """The first demands of a run, and the conditional mean of the lead time's after each."""
    run = invsim.simulation(**values, forecast="mmse", lead_time=lead_time, warm_up=0, periods=100)
    return run.trace["demand"].astype(int).tolist(), run.trace["order_up_to"].tolist()


def poisson(count, mean):
    return exp(-mean) * mean**count / factorial(count)


def binomial(count, trials, chance):
    is_possible = 0 <= count <= trials
    return is_possible and comb(trials, count) * chance**count * (1 - chance) ** (trials - count)


@pytest.mark.parametrize("seed", range(3))
def test_mmse_under_markov_demand_is_the_mean_over_every_path_of_states(seed):
    means, matrix = np.array(THREE_STATES["state_means"]), np.array(THREE_STATES["transitions"])
    demands, found = levels(2, **THREE_STATES, seed=seed)
    shares, ahead = np.linalg.matrix_power(matrix, 2000)[0], (matrix + matrix @ matrix) @ means
    for periods in range(1, 7):
        paths = np.array(list(product(range(3), repeat=periods)))
        chances = shares[paths[:, 0]] * matrix[paths[:, :-1], paths[:, 1:]].prod(axis=1)
        chances *= [np.prod([*map(poisson, demands, means[path])]) for path in paths]
        assert found[periods - 1] == pytest.approx(chances @ ahead[paths[:, -1]] / chances.sum())


@pytest.mark.parametrize(("ar", "ma", "seed"), [(0, 0.7, 0), (0.4, 0.5, 1), (0.3, 0.9, 2)])
def test_mmse_under_inarma_is_the_mean_over_every_path_of_arrivals(ar, ma, seed):
    demands, found = levels(2, demand="inar", mean=2, ar=ar, ma=ma, seed=seed)
    rate = 2 * (1 - ar) / (1 + ma)
    for periods in range(2, 6):
        total = weighed = 0
        # The filter takes the first demand to be all new arrivals.
        for path in product([demands[0]], *(range(d + 1) for d in demands[1:periods])):
            chance = 1
            for t in range(1, periods):
                carried = demands[t] - path[t]
                chance *= poisson(path[t], rate) * sum(
                    binomial(k, demands[t - 1], ar) * binomial(carried - k, path[t - 1], ma)
                    for k in range(carried + 1)
                )
            total, weighed = total + chance, weighed + chance * path[-1]
        following = ar * demands[periods - 1] + ma * weighed / total + rate
        assert found[periods - 1] == pytest.approx(following + ar * following + rate * (1 + ma))


@pytest.mark.parametrize("ma", [0.5, 0.9])
def test_its_error_lies_between_that_with_the_arrivals_seen_and_the_best_linear_one(ma):
    """At a lead time of 1, the inventory ratio is the forecast's error over demand's variance."""
    run = invsim.simulation(demand="inar", mean=1, ma=ma, forecast="mmse", periods=2_000_000)
    seeing_arrivals = (1 + ma * (1 - ma)) / (1 + ma)
    linear = (1 + (1 - 4 * (ma / (1 + ma)) ** 2) ** 0.5) / 2
    found = run.inventory_ratio
    assert seeing_arrivals + 4 * found.se < found < linear - 4 * found.se


@pytest.mark.parametrize(
    ("values", "variance"),
    [
        ({"demand": "poisson"}, lambda mean: mean),
        ({"demand": "geometric"}, lambda mean: mean * (1 + mean)),
        ({"demand": "gamma", "sd": 3}, lambda mean: 9 * (mean > 0)),
        ({"demand": "negative_binomial", "sd": 6}, lambda mean: 36 * (mean > 0)),
        ({"sd": 3, "ar": 0.5}, lambda mean: 9),
        ({"sd": 0}, lambda mean: 0),
    ],
)
def test_each_season_has_its_mean_from_period_1(values, variance):
    demands = drawn(70_000, **values, mean=10, seasonal_factors=WEEK).reshape(-1, 7)
    for season, factor in zip(demands.T, WEEK, strict=True):
        assert_moments(season, 10 * factor, [variance(10 * factor)])


def test_seasons_keep_the_noise_and_its_correlation():
    plain, seasonal = (
        drawn(1000, mean=10, sd=3, ma=0.5, seasonal_factors=f) for f in ([1], [0.5, 1.5])
    )
    np.testing.assert_allclose((seasonal - plain)[5:], np.tile([-5, 5], 500)[5:], atol=1e-9)


def test_mmse_knows_the_seasons():
    """What is left is AR(1) noise, whose errors over three periods are (1, 1.5, 1.75) shocks."""
    values = {"mean": 100, "noise_sd": 4, "ar": 0.5, "seasonal_factors": WEEK, "lead_time": 3}
    known = 16 * (1 + 1.5**2 + 1.75**2)
    assert_near(invsim.simulation(**values, forecast="mmse").inventory_var, known)
    assert invsim.linear_system(**values, forecast="mmse").inventory_var == pytest.approx(known)


def test_a_supplier_forecasts_the_seasons_of_its_orders():
    """Two shops' orders are their next seasons' means plus independent Poisson errors."""
    stages = [
        {"mean": 4, "seasonal_factors": [1, 3], "supplier": "depot"},
        {"mean": 6, "seasonal_factors": [0.5, 1, 2, 0.5], "supplier": "depot"},
        {"name": "depot", "always_delivers": True},
    ]
    values = {"stages": stages, "demand": "poisson", "forecast": "mmse"}
    seasons = np.array([4 + 3, 12 + 6, 4 + 12, 12 + 3])
    known = 14 / (14 + seasons.var())
    assert invsim.linear_system(**values).stages["inventory_ratio"][2] == pytest.approx(known)
    run = invsim.supply_chain(**values).stages
    assert abs(run["inventory_ratio"][2] - known) < 4 * run["inventory_ratio_se"][2]


def test_holt_winters_follows_the_textbook_recursion():
    demands, (alpha, beta, gamma) = [12, 30, 8, 15, 33, 9, 17, 38, 11, 20], (0.3, 0.1, 0.4)
    level, trend, terms, totals = 20, 0, [0, 0, 0], []
    for demand in demands:
        last, term = level, terms.pop(0)
        level = alpha * (demand - term) + (1 - alpha) * (level + trend)
        trend = beta * (level - last) + (1 - beta) * trend
        terms.append(gamma * (demand - level) + (1 - gamma) * term)
        totals.append(sum(level + k * trend + terms[(k - 1) % 3] for k in range(1, 5)))
    constants = {"alpha": alpha, "beta": beta, "season_smoothing": gamma, "season": 3}
    run = invsim.simulation(
        demand=demands, mean=20, forecast="holt_winters", lead_time=4, **constants
    )
    assert run.trace["order_up_to"].tolist() == pytest.approx(totals)


@pytest.mark.parametrize("beta", [0, 0.1])
def test_holt_winters_learns_a_cycle_and_has_exact_variances(beta):
    values = {"mean": 100, "seasonal_factors": WEEK, "forecast": "holt_winters", "beta": beta}
    values |= {"lead_time": 2, "review_period": 1}
    assert invsim.simulation(**values, sd=0).inventory_var < 1e-12
    run, exact = invsim.simulation(**values, sd=5), invsim.linear_system(**values, sd=5)
    assert exact.stable
    assert_near(run.inventory_var, exact.inventory_var)
    assert_near(run.bullwhip, exact.bullwhip)


def test_holt_winters_is_unstable_with_a_long_season_and_a_quick_trend():
    values = {"mean": 100, "sd": 5, "forecast": "holt_winters", "season": 52}
    assert not invsim.linear_system(**values).stable
    assert invsim.linear_system(**values, beta=0.01).stable
    with pytest.raises(InputError, match=r"unstable.*small beta"):
        invsim.simulation(**values)


@pytest.mark.parametrize(
    "values",
    [
        {"mean": 7, "sd": 0},
        {"mean": 7, "noise_sd": 0, "ar": 0.5},
        {"demand": "gamma", "mean": 7, "sd": 0},
        {"demand": "constant", "mean": 7},
        {"pmf": {7: 1}},
    ],
)
def test_constant_demand_gives_the_economic_order_cycle(values):
    """Orders of 91 last 13 periods, in which stock closes at 84, 77, ..., 0."""
    costs = {"holding_cost": 1, "shortage_cost": 9, "fixed_cost": 130}
    run = invsim.simulation(**values, **costs, order_up_to=91, moq=91)
    assert run.cost == pytest.approx(42 + 10, rel=1e-4)
    assert (run.periods, run.availability, run.bullwhip) == (1_000_000, 1, None)
    assert run.notes == ("Demand never varies, so there are no ratios to its variance.",)


@pytest.mark.parametrize("cycle", [3, 12, 62, 124, 217, 1000])
def test_no_cycle_of_orders_is_taken_for_a_drift(cycle):
    run = invsim.simulation(mean=1, sd=0, order_up_to=cycle, moq=cycle)
    assert run.periods == 1_000_000
    assert run.inventory_mean == pytest.approx((cycle - 1) / 2, rel=1e-3)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (TWO_STATES | {"transitions": [[1]]}, "2 rows of 2"),
        (TWO_STATES | {"transitions": [[0.5, 0.4], [0.2, 0.8]]}, "row 1 must sum to 1"),
        (TWO_STATES | {"transitions": [[1, 0], [0, 1]]}, "never forgets"),
        (TWO_STATES | {"transitions": [[0, 1], [1, 0]]}, "use seasonal_factors"),
        (TWO_STATES | {"state_means": [0, 0]}, "mean demand is 0"),
        (TWO_STATES | {"mean": 5}, "mean would be ignored"),
        (TWO_STATES | {"forecast": "median"}, "not known"),
        (TWO_STATES | {"seasonal_factors": WEEK}, "seasonal_factors would be ignored"),
        (TWO_STATES | {"capacity": 4}, "not above the mean demand of 4"),
        ({"demand": "markov"}, "state_means is missing"),
        ({"demand": "inar", "mean": 2, "ma": -0.2}, "from 0 to 1"),
        ({"demand": "inar", "mean": 2, "ma": [0.2, 0.1]}, "one number"),
        ({"demand": "inar", "mean": 2, "ma": 0.2, "forecast": "median"}, "not known"),
        ({"demand": "inar", "mean": 200, "ma": 0.2, "forecast": "mmse"}, "limit .* is 100"),
        ({"mean": 5, "sd": 1, "seasonal_factors": [0, 0]}, "all 0"),
        ({"mean": 5, "sd": 1, "seasonal_factors": [1, 3], "capacity": 9}, "mean demand of 10"),
        (
            {"demand": "negative_binomial", "mean": 5, "sd": 3, "seasonal_factors": [1, 2]},
            "of 2: sd",
        ),
        ({"demand": [1, 2], "seasonal_factors": [1, 2]}, "would be ignored"),
        ({"mean": 5, "sd": 1, "forecast": "holt_winters"}, "season is missing"),
        ({"mean": 5, "sd": 0, "noise_sd": 1}, "not both"),
        ({"sd": 0}, "mean is missing"),
        ({"demand": "poisson", "mean": 5, "sd": 0}, "sd would be ignored"),
    ],
)
def test_what_describes_no_process_is_refused(values, message):
    with pytest.raises(InputError, match=message):
        invsim.simulation(**values)


@pytest.mark.parametrize(
    "values",
    [
        {"mean": 2.1, "sd": 0, "lead_time": 2},
        {"mean": 0.1, "sd": 0, "lead_time": 3, "review_period": 7},
        {"mean": 0.1, "sd": 0, "lead_time": 3, "seasonal_factors": [1, 2, 1.5], "forecast": "mmse"},
        {"demand": [0.1] * 20_000, "order_up_to": 0.1 * 3, "lead_time": 3},
        {"mean": 10, "sd": 0, "forecast": "smoothing", "lost_sales": True, "censored": True},
    ],
)
def test_known_demand_is_always_met_however_its_rounding_adds_up(values):
    assert invsim.simulation(**values).availability == 1


def test_the_exact_chain_refuses_demand_that_never_varies():
    with pytest.raises(InputError, match="needs independent random demand"):
        invsim.supply_chain(stages=2, pmf={4: 1}, method="exact", order_up_to=3)
