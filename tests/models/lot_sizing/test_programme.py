import numpy as np
import pytest
from plain_programme import plain_programme
from scipy import stats
from support import agrees

from invsim.core.errors import InputError
from invsim.models import simulation
from invsim.models.lot_sizing import MODEL, problem

SCARF = {"means": [20, 40, 60, 40], "fixed_cost": 100, "holding_cost": 1, "shortage_cost": 10}


def small_problem(seed):
    rng = np.random.default_rng(seed)

    def pmf():
        units = rng.choice(rng.choice([4, 14]), rng.integers(1, 4), replace=False).tolist()
        return dict(zip(units, rng.dirichlet(np.ones(len(units))).tolist(), strict=True))

    def cost(largest):
        return float(
            rng.choice([0, rng.integers(1, largest), rng.uniform(0, largest)], p=[0.15, 0.4, 0.45])
        )

    return {
        "pmfs": [pmf() for _ in range(rng.integers(1, 7))],
        "fixed_cost": cost(40),
        "unit_cost": cost(5),
        "holding_cost": cost(3),
        "shortage_cost": cost(15),
        "capacity": None if rng.random() < 0.25 else int(rng.integers(0, 16)),
        "discount": float(rng.choice([1, 1, 0.9, 0.5])),
    }, int(rng.choice([0, rng.integers(-15, 25), -90, 120]))


@pytest.mark.parametrize("batch", range(8))
def test_the_solver_equals_brute_force(batch):
    for seed in range(60 * batch, 60 * batch + 60):
        system, opening = small_problem(seed)
        result = MODEL(**system, initial_inventory=opening, curve_levels=[-25, 30])
        best = plain_programme(*system.values())
        assert (result.optimal_cost, result.first_order) == pytest.approx(best(0, opening)), seed
        for row in result.curves.itertuples():
            cost, order = best(row.period - 1, row.level)
            assert (row.cost, row.order) == pytest.approx((cost, order), abs=1e-6), seed
            assert result.order(row.level, row.period) == order, seed

        pairs = [[] for _ in system["pmfs"]]
        for row in result.policy.itertuples():
            pairs[row.period - 1].append((row.reorder_point, row.order_up_to))
        heuristic = plain_programme(*system.values(), policy=[p[-1:] for p in pairs])
        assert result.heuristic_cost == pytest.approx(heuristic(0, opening)[0]), seed
        if result.continuous_order:
            given = MODEL(**system, initial_inventory=opening, policy=pairs)
            assert given.policy_cost == pytest.approx(result.optimal_cost, abs=1e-6), seed


def test_a_long_tight_horizon_equals_brute_force():
    """The grid stops far short of the depth at which the cost is linear, and its top must rise."""
    pmfs = [{0: 0.3, 2: 0.6, 9: 0.1}] * 50 + [{11: 0.5, 14: 0.5}] * 10
    result = MODEL(pmfs=pmfs, fixed_cost=3, holding_cost=0.1, shortage_cost=9, capacity=6)
    assert result.optimal_cost == pytest.approx(
        plain_programme(pmfs, 3, 0, 0.1, 9, 6)(0, 0)[0], rel=1e-9
    )


def test_the_fft_and_the_direct_sum_agree(monkeypatch):
    system = {**SCARF, "demand": "geometric", "capacity": 90}
    by_fft = MODEL(**system)
    monkeypatch.setattr(problem, "_DIRECT_WORK", 10**12)
    direct = MODEL(**system)
    assert direct.policy.equals(by_fft.policy)
    for name in ("optimal_cost", "heuristic_cost"):
        assert getattr(direct, name) == pytest.approx(getattr(by_fft, name), rel=1e-11)


@pytest.mark.parametrize(
    ("capacity", "cost"), [(None, 332.1767), (10**9, 332.1767), (65, 395.3724)]
)
def test_scarfs_example(capacity, cost):
    result = MODEL(**SCARF, capacity=capacity)
    assert (round(result.optimal_cost, 4), result.first_order) == (cost, min(67, capacity or 67))


def test_scarfs_example_with_its_tail_cut_as_published():
    def cut(mean):
        units = range(*stats.poisson.ppf([1e-4, 1 - 1e-4], mean).astype(int))
        chances = stats.poisson.pmf(units, mean)
        return dict(zip(units, chances / chances.sum(), strict=True))

    result = MODEL(**SCARF | {"means": None, "pmfs": [cut(mean) for mean in SCARF["means"]]})
    assert round(result.optimal_cost, 3) == 332.119


@pytest.mark.parametrize(("mean", "pair", "cost"), [(10, [6, 40], 35.022), (20, [14, 62], 49.173)])
def test_zheng_and_federgruens_policies(mean, pair, cost):
    system = {"means": [mean], "fixed_cost": 64, "holding_cost": 1, "shortage_cost": 9}
    long, longer = (MODEL(**system, horizon=periods) for periods in (400, 401))
    assert long.policy.loc[0, ["reorder_point", "order_up_to"]].tolist() == pair
    assert round(longer.optimal_cost - long.optimal_cost, 3) == cost


def test_a_given_policy_costs_what_the_inventory_loop_says():
    costs = {"fixed_cost": 45, "holding_cost": 0.7, "shortage_cost": 6}
    long, longer = (MODEL(means=[7.3], policy=[[3, 29]], horizon=n, **costs) for n in (300, 301))
    run = simulation.MODEL(
        demand="poisson", mean=7.3, constraint="moq", moq=26, order_up_to=29, **costs
    )
    assert agrees(run.cost, longer.policy_cost - long.policy_cost)


def test_demand_need_not_be_normal():
    result = MODEL(pmfs=[{0: 0.9, 10: 0.1}] * 2, holding_cost=1, shortage_cost=19)
    assert (result.first_order, result.optimal_cost) == (10, pytest.approx(18))


@pytest.mark.parametrize(
    ("demand", "cv", "law"),
    [
        ("poisson", None, stats.poisson(12)),
        ("uniform", None, stats.randint(0, 25)),
        ("geometric", None, stats.geom(1 / 13, loc=-1)),
        ("normal", 0.6, stats.norm(12, 7.2)),
        ("gamma", 0.5, stats.gamma(4, scale=3)),
        ("lognormal", 0.5, stats.lognorm(np.log(1.25) ** 0.5, scale=12 / 1.25**0.5)),
    ],
)
def test_one_period_is_the_newsvendors_problem(demand, cv, law):
    units = np.arange(3000)
    pmf = np.diff(law.cdf(units + 0.5), prepend=0)
    costs = [pmf @ np.maximum(level - units, 6 * (units - level)) for level in range(60)]
    for means in ([12], [0, 12]):  # a period with no demand changes nothing
        result = MODEL(demand=demand, means=means, cv=cv, holding_cost=1, shortage_cost=6)
        assert result.optimal_cost == pytest.approx(min(costs))
        assert result.order(0, period=len(means)) == np.argmin(costs)


@pytest.mark.parametrize(("discount", "cost"), [(0.9, 223.0324), (1, 489.5118)])
def test_the_discount_is_not_ignored(discount, cost):
    costs = {"fixed_cost": 22, "unit_cost": 1, "holding_cost": 1, "shortage_cost": 10}
    result = MODEL(pmfs=[{6: 0.95, 7: 0.05}], horizon=20, capacity=9, discount=discount, **costs)
    assert (round(result.optimal_cost, 4), result.first_order) == (cost, 9)


def test_edges():
    assert MODEL(**SCARF | {"means": [0, 0]}).optimal_cost == 0
    assert MODEL(**SCARF | {"shortage_cost": 0}).policy.empty
    assert MODEL(**SCARF, capacity=0).optimal_cost == pytest.approx(10 * (20 + 60 + 120 + 160))
    deep = MODEL(**SCARF, capacity=65, initial_inventory=-(10**9))
    assert deep.optimal_cost == pytest.approx(400 + 10 * (4 * 10**9 + 360 - 650), rel=1e-12)
    assert MODEL(**SCARF, initial_inventory=-(10**9)).first_order == 10**9 + 67


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"means": None, "pmfs": [{1: 0.5, 2: 0.4}]}, "sum to 0.9"),
        ({"holding_cost": -1}, "holding_cost: -1"),
        ({"means": [1e9] * 20}, "limits are 5,000,000 levels"),
        ({"fixed_cost": 1e12}, "fixed_cost: this problem needs"),
        ({"policy": [[5, 3]]}, "s must be below its S"),
        ({"policy": [[1, 3], [1, 3]]}, "2 entries, for 4 periods"),
        ({"demand": "normal"}, "cv is missing"),
        ({"method": "published", "discount": 0.9}, "has none"),
    ],
)
def test_refusals(changes, words):
    with pytest.raises(InputError, match=words):
        MODEL(**SCARF | changes)
