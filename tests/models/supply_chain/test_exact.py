"""Base-stock levels in series: published values, closed forms, brute force and the simulator."""

from itertools import product

import numpy as np
import pytest
from scipy import stats
from support import agrees

import invsim
from invsim.models.supply_chain import MODEL


def series(lead_times, holding_costs, levels=None, **others):
    levels = ["optimal"] * len(lead_times) if levels is None else levels
    stages = [
        {"lead_time": int(lead_time), "holding_cost": cost, "order_up_to": level}
        for lead_time, cost, level in zip(lead_times, holding_costs, levels, strict=True)
    ]
    return invsim.supply_chain(stages=stages, **{"method": "exact"} | others)


def test_the_first_row_of_shang_and_song():
    best = series([1] * 4, [1, 0.75, 0.5, 0.25], demand="poisson", mean=4, shortage_cost=9)
    assert best.stages["echelon_order_up_to"].tolist() == [8, 13, 18, 22]
    assert best.stages["order_up_to"].tolist() == [8, 5, 5, 4]
    assert best.cost == pytest.approx(12.687898, abs=5e-7)


def test_the_normal_example_of_snyder_and_shen():
    best = series([1, 1, 2], [7, 4, 2], mean=5, sd=1, shortage_cost=37.12)
    assert best.stages["echelon_order_up_to"].round(2).tolist() == [6.49, 12.02, 22.71]
    assert best.cost == pytest.approx(47.660, abs=5e-4)
    assert 0 < best.cost_error < 1e-3


@pytest.mark.parametrize("shortage_cost", [0.5, 9, 5000])
def test_one_stage_is_the_newsvendor(shortage_cost):
    best = series([4], [1], mean=50, sd=3, shortage_cost=shortage_cost)
    z = stats.norm.ppf(shortage_cost / (shortage_cost + 1))
    assert best.stages["order_up_to"][0] == pytest.approx(200 + 6 * z, abs=1e-3)
    assert abs(best.cost - (shortage_cost + 1) * 6 * stats.norm.pdf(z)) <= best.cost_error
    assert best.availability == pytest.approx(stats.norm.cdf(z), abs=1e-4)


def test_a_supplier_with_no_stock_only_lengthens_the_lead_time():
    problem = {"demand": "poisson", "mean": 3, "shortage_cost": 9, "transit_cost": 0}
    two, one = series([2, 3], [1, 1], [19, 0], **problem), series([5], [1], [19], **problem)
    assert (two.cost, two.fill_rate) == pytest.approx((one.cost, one.fill_rate), rel=1e-12)


PMF = {0: 0.3, 1: 0.2, 3: 0.5}


def cost_by_enumeration(lead_times, holding_costs, levels, shortage_cost):
    """Over every sequence of demands in the chain's whole lead time."""
    paths = np.array(list(product(PMF, repeat=sum(lead_times))))
    chances = np.vectorize(PMF.get)(paths).prod(axis=1)
    owed, cost = 0, 0
    windows = np.split(paths, np.cumsum(lead_times)[:-1], axis=1)
    for window, holding, level in reversed([*zip(windows, holding_costs, levels, strict=True)]):
        stock = level - owed - window.sum(axis=1)
        owed, cost = np.maximum(-stock, 0), cost + holding * np.maximum(stock, 0)
    in_transit = 1.7 * np.dot(lead_times[:-1], holding_costs[1:])
    return chances @ (cost + shortage_cost * owed) + in_transit


@pytest.mark.parametrize("seed", range(12))
def test_no_levels_cost_less_than_the_optimal_ones(seed):
    """Holding costs come in any order, so a stage may be cheaper than its supplier."""
    rng = np.random.default_rng(seed)
    lead_times = [[2, 2], [1, 2, 1], [1, 1, 1]][seed % 3]
    costs, shortage_cost = rng.integers(1, 6, len(lead_times)).tolist(), rng.uniform(0.5, 30)
    best = series(lead_times, costs, pmf=PMF, shortage_cost=shortage_cost)
    grid = [range(3 * sum(lead_times[k:]) + 1) for k in range(len(lead_times))]
    least = min(cost_by_enumeration(lead_times, costs, x, shortage_cost) for x in product(*grid))
    assert best.cost == pytest.approx(least, rel=1e-10)


@pytest.mark.parametrize("levels", [(2.5, 1.25, 3), (-1, 4, 0.5), (4, -2, 7), (0.1, 2.9, 1)])
def test_levels_may_be_negative_or_not_whole(levels):
    found = series([2, 1, 2], [3, 2, 1], levels, pmf=PMF, shortage_cost=8)
    assert found.cost == pytest.approx(cost_by_enumeration([2, 1, 2], [3, 2, 1], levels, 8))


def test_moving_any_optimal_normal_level_costs_more():
    problem = {"mean": 20, "sd": 4, "shortage_cost": 15}
    best = series([2, 1, 3], [3, 2, 0.5], **problem)
    for move in product([-0.3, 0, 0.3], repeat=3):
        levels = (best.stages["order_up_to"] + np.array(move)).tolist()
        assert series([2, 1, 3], [3, 2, 0.5], levels, **problem).cost >= best.cost - 1e-9


DEMANDS = [
    {"demand": "poisson", "mean": 6},
    {"demand": "negative_binomial", "mean": 6, "sd": 4},
    {"pmf": {0: 0.5, 12: 0.5}},
    {"mean": 6, "sd": 1},
]


@pytest.mark.parametrize("seed", range(24))
def test_exact_and_simulated_measures_agree_on_a_random_chain(seed):
    rng, stages = np.random.default_rng(seed), []
    for _ in range(rng.integers(1, 6)):
        lead_time, delay = int(rng.integers(1, 4)), int(rng.integers(0, 3))
        level = 6 * (lead_time + delay) + int(rng.integers(0, 3))
        stage = {"lead_time": lead_time, "order_delay": delay, "order_up_to": level}
        for cost in ("holding_cost", "shortage_cost", "transit_cost", "fixed_cost"):
            stage |= {cost: rng.uniform(0.1, 3)} if rng.random() < 0.6 else {}
        stages.append(stage)
    problem = {"stages": stages, **DEMANDS[seed % 4], "1.shortage_cost": 7}
    exact = invsim.supply_chain(**problem, method="exact")
    run = invsim.supply_chain(**problem, periods=200_000, seed=seed)
    for output in ("cost", "fill_rate", "availability", "on_hand_mean"):
        assert agrees(getattr(run, output), getattr(exact, output)), output
    for column in exact.stages.columns[4:]:
        difference = (run.stages[column] - exact.stages[column]).abs()
        assert (difference <= 4.5 * run.stages[f"{column}_se"] + 1e-9).all(), column


def test_an_optimal_shop_allows_for_a_supplier_with_no_stock():
    # It is then a newsvendor over both lead times, and 5 units in transit cost 1 each.
    found = series([1, 4], [2, 1], ["optimal", 0], demand="poisson", mean=5, shortage_cost=19)
    demands, law = np.arange(200), stats.poisson(25)
    cost = 5 + law.pmf(demands) @ np.maximum(2 * (32 - demands), 19 * (demands - 32))
    assert (law.ppf(19 / 21), round(cost, 3)) == (32, 23.517)
    assert found.stages["order_up_to"].tolist() == [32, 0]
    assert (found.cost, found.notes) == (pytest.approx(cost), ())


def test_so_does_one_whose_demand_is_normal():
    found = series([1, 3], [2, 1], ["optimal", 0], mean=50, sd=3, shortage_cost=18)
    assert found.stages["order_up_to"][0] == pytest.approx(stats.norm.ppf(0.9, 200, 6), abs=0.01)


@pytest.mark.parametrize("seed", range(24))
def test_any_mix_of_optimal_and_given_levels_is_that_of_trying_them_all(seed):
    rng = np.random.default_rng(seed)
    lead_times = [[2, 2], [1, 2, 1], [1, 1, 1, 1]][seed % 3]
    costs, shortage_cost = rng.integers(1, 6, len(lead_times)).tolist(), rng.uniform(0.5, 30)
    levels = (rng.integers(0, 17, len(lead_times)) // 2 + (seed % 8 == 0) / 2).tolist()
    for stage in rng.choice(len(levels), min(len(levels) - 1, 1 + seed % 2), replace=False):
        levels[stage] = "optimal"
    found = series(lead_times, costs, levels, pmf=PMF, shortage_cost=shortage_cost)
    every = np.arange(-18, 14, 0.5 if seed % 8 == 0 else 1)
    grid = product(*(every if level == "optimal" else [level] for level in levels))
    least = min(cost_by_enumeration(lead_times, costs, x, shortage_cost) for x in grid)
    assert found.cost == pytest.approx(least, rel=1e-9)


def test_inar_demand_with_no_correlation_is_poisson():
    problem = {"mean": 4, "shortage_cost": 9}
    inar, poisson = (series([1, 2], [2, 1], demand=d, **problem) for d in ("inar", "poisson"))
    assert inar.cost == poisson.cost


def test_a_note_says_when_normal_demand_is_often_negative():
    assert "differ a little" in series([1, 1], [2, 1], mean=1, sd=1, shortage_cost=9).notes[0]
    assert not series([1, 1], [2, 1], mean=9, sd=1, shortage_cost=9).notes


def test_rare_large_demands_count_in_the_size_of_a_chain():
    # Three such demands in 52 periods have a chance of 2e-14, and come to 12 million.
    problem = {"stages": 1, "pmf": {0: 1 - 1e-6, 4_000_000: 1e-6}, "lead_time": 52}
    with pytest.raises(invsim.InputError, match="whole chain's lead time"):
        MODEL.parameters.build(problem | {"method": "exact"})
