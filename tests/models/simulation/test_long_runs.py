"""Long runs against published values and closed forms."""

import tracemalloc

import numpy as np
import pytest
from scipy import stats
from support import agrees

from invsim.models.simulation import MODEL

# Zipkin (2008), "Old and new methods for lost-sales inventory systems": the best order-up-to
# level's cost and that level, by shortage cost, for lead times 2 to 5 in our convention.
ZIPKIN = {
    4: [(4.16, 12), (4.64, 16), (4.98, 20), (5.20, 25)],
    9: [(5.55, 13), (6.32, 19), (6.86, 23), (7.27, 28)],
    19: [(6.73, 15), (7.84, 21), (8.60, 26), (9.23, 31)],
    39: [(7.86, 16), (9.19, 22), (10.22, 28), (11.06, 33)],
}


@pytest.mark.parametrize("shortage_cost", ZIPKIN)
@pytest.mark.parametrize("lead_time", [2, 3, 4, 5])
def test_zipkins_lost_sales_costs(shortage_cost, lead_time):
    printed, level = ZIPKIN[shortage_cost][lead_time - 2]
    system = {"demand": "poisson", "mean": 5, "lost_sales": True, "lead_time": lead_time}
    cost = MODEL(**system, order_up_to=level, holding_cost=1, shortage_cost=shortage_cost).cost
    assert abs(cost - printed) <= 0.005 + 4 * cost.se


@pytest.mark.parametrize(
    ("mean", "s", "level", "printed"), [(10, 6, 40, 35.022), (20, 14, 62, 49.173)]
)
def test_zheng_and_federgruens_costs(mean, s, level, printed):
    costs = {"fixed_cost": 64, "holding_cost": 1, "shortage_cost": 9}
    cost = MODEL(
        demand="poisson", mean=mean, constraint="moq", moq=level - s, order_up_to=level, **costs
    ).cost
    assert abs(cost - printed) <= 0.0005 + 4 * cost.se


@pytest.mark.parametrize(
    ("ar", "n", "window"), [(0.0, 2, 4), (0.7, 3, 5), (-0.5, 4, 7), (0.9, 1, 1)]
)
def test_chen_drezner_ryan_and_simchi_levis_bullwhip(ar, n, window):
    system = {"mean": 50, "sd": 8, "ar": ar, "lead_time": n}
    average = MODEL(**system, forecast="moving_average", window=window).bullwhip
    assert agrees(average, 1 + (2 * n / window + 2 * n**2 / window**2) * (1 - ar**window))
    mmse = MODEL(**system, forecast="mmse").bullwhip
    assert agrees(mmse, 1 + 2 * ar * (1 - ar**n) * (1 - ar ** (n + 1)) / (1 - ar))


@pytest.mark.parametrize(
    ("system", "law"),
    [
        ({"demand": "poisson", "mean": 3.5}, stats.poisson(3.5)),
        ({"demand": "poisson", "mean": 1e9}, stats.poisson(1e9)),
        ({"demand": "geometric", "mean": 4}, stats.geom(0.2, loc=-1)),
        ({"demand": "negative_binomial", "mean": 6, "sd": 24**0.5}, stats.nbinom(2, 0.25)),
        ({"demand": "gamma", "mean": 0.5, "sd": 2.5**0.5}, stats.gamma(0.1, scale=5)),
        ({"demand": "inar", "mean": 7, "ar": 0.8}, stats.poisson(7)),
        ({"mean": 1e9, "sd": 3, "ar": 0.5, "ma": [0.3, -0.2]}, stats.norm(1e9, 3)),
    ],
)
def test_each_demand_has_its_law(system, law):
    level = law.ppf(0.8)
    run = MODEL(**system, order_up_to=level, periods=400_000)
    assert agrees(run.inventory_mean, level - law.mean())
    assert agrees(run.order_var, law.var())
    assert agrees(run.availability, law.cdf(level))


@pytest.mark.parametrize("ar", [0, 0.9])
def test_95_percent_intervals_cover_the_truth(ar):
    spread = 4 * (2 + 2 * ar)
    truths = {
        "order_var": 4,
        "inventory_var": spread,
        "inventory_ratio": spread / 4,
        "inventory_mean": 3,
        "availability": stats.norm.cdf(3 / spread**0.5),
    }
    system = {"mean": 20, "sd": 2, "ar": ar, "lead_time": 2, "safety_stock": 3, "periods": 50_000}
    runs = [MODEL(**system, seed=seed) for seed in range(200)]
    for name, truth in truths.items():
        covered = np.mean([agrees(getattr(run, name), truth, errors=1.96) for run in runs])
        assert abs(covered - 0.95) <= 3 * np.sqrt(0.95 * 0.05 / 200), (name, covered)


def test_cases_share_random_numbers_whatever_their_warm_up():
    plain = MODEL(mean=10, sd=2).trace["demand"]
    slow = MODEL(mean=10, sd=2, forecast="smoothing", alpha=0.001, lead_time={1: 0.5, 9: 0.5})
    assert plain.equals(slow.trace["demand"])
    assert stats.spearmanr(plain, MODEL(demand="gamma", mean=5, sd=4).trace["demand"])[0] > 0.999
    assert not plain.equals(MODEL(mean=10, sd=2, seed=1).trace["demand"])


def test_a_run_that_is_too_short_for_its_errors_says_so():
    assert "short" in MODEL(mean=10, sd=1, ar=0.99, periods=2000).notes[0]


def test_memory_does_not_grow_with_periods():
    MODEL(mean=10, sd=2, periods=100)
    tracemalloc.start()
    MODEL(mean=10, sd=2, periods=5_000_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5_000_000  # one array of the run's length would take eight times this
