"""Costs and optima, against closed forms, the inventory loop and brute force."""

import numpy as np
import pytest
from scipy import stats
from support import agrees

from invsim.core.errors import InputError
from invsim.models import simulation
from invsim.models.lost_sales import MODEL
from invsim.probability.estimates import estimate_mean

NAMES = ("holding_cost", "shortage_cost", "unit_cost", "overtime_cost")


def solve(costs, safety_factor="optimal", **more):
    given = dict(zip(NAMES, costs, strict=False))
    return MODEL(**{"mean": 40, "sd": 14, **given, **more}, safety_factor=safety_factor)


@pytest.mark.parametrize("ratio", [1, 0.75])
def test_the_retail_optimum_is_eqs_70_and_71(ratio):
    result, z = solve((2, 11), forecast_ratio=ratio), stats.norm.ppf(11 / 13)
    assert ratio * (1 + result.safety_factor) - 1 == pytest.approx(0.35 * z, rel=1e-12)
    assert result.cost == pytest.approx(14 * 13 * stats.norm.pdf(z), rel=1e-12)
    assert result.capacity is None


def test_the_manufacturing_optimum_is_eqs_74_to_77():
    result, z = solve((2, 20, 3, 5)), stats.norm.ppf([15 / 17, 2 / 5])
    assert result.safety_factor == pytest.approx(0.35 * z[0], rel=1e-12)
    assert result.capacity == pytest.approx(40 + 14 * z[1], rel=1e-12)
    assert result.cost == pytest.approx(120 + 14 * stats.norm.pdf(z) @ [17, 5], rel=1e-12)
    assert result.notes == ()


@pytest.mark.parametrize(
    "costs",
    [
        (2, 9, 1, 8),
        (1, 4, 2, 7),
        (1, 2, 3, 5),
        (1, 9, 5, 3),
        (1, 5, 0, 3),
        (0, 4, 1, 6),
        (1, 0, 1, 2),
    ],
)
def test_outside_the_papers_range_the_optimum_beats_a_grid_and_has_a_note(costs):
    h, p, u, w = costs
    demand = 40 + 14 * stats.norm.ppf((np.arange(1000) + 0.5) / 1000)
    steps, least = np.arange(0, 80, 0.5), np.inf
    for level in steps:
        sales = np.minimum(demand, level)
        stock = np.mean(h * (level - sales) + p * (demand - level).clip(0))
        least = min(least, stock + min(u * steps + w * (sales - steps[:, None]).clip(0).mean(1)))
    result = solve(costs)
    assert result.cost == pytest.approx(least, rel=2e-3, abs=2e-3)
    assert "do not hold" in result.notes[0]


@pytest.mark.parametrize(("delta", "alpha"), [(0.6, 0), (0.3, 0.25), (-0.3, 0.9), (2, 1)])
def test_capacity_and_cost_agree_with_the_inventory_loop(delta, alpha):
    result = solve((1, 8, 2, 5), delta, alpha=alpha)
    forecast = {"forecast": "smoothing", "alpha": alpha} if alpha else {}
    trace = simulation.MODEL(
        mean=40, sd=14, safety_factor=delta, lost_sales=True, trace_periods=300_000, **forecast
    ).trace
    lost = trace["demand"].clip(0) - trace["sales"].clip(0)
    overtime = (trace["order"] - result.capacity).clip(0)
    cost = trace["inventory"] + 8 * lost + 2 * result.capacity + 5 * overtime
    assert agrees(estimate_mean(cost), result.cost)
    assert agrees(estimate_mean(1.0 * (overtime > 0)), 2 / 5)


@pytest.mark.parametrize("costs", [(1, 6), (5, 1), (1, 12, 2, 3), (1, 9, 1, 8), (1, 9, 4, 2)])
@pytest.mark.parametrize("alpha", [0.05, 0.7])
def test_the_optimum_under_smoothing_is_the_lowest_point_of_the_cost(costs, alpha):
    best, step = solve(costs, alpha=alpha), 1e-3
    assert all(best.cost <= solve(costs, d, alpha=alpha).cost for d in np.arange(-1, 2, 0.1))
    near = [solve(costs, best.safety_factor + n * step, alpha=alpha).cost for n in (-2, -1, 1, 2)]
    slope, bend = np.dot(near, [1, -8, 8, -1]) / 12, near[1] + near[2] - 2 * best.cost
    assert abs(step * slope / bend) < 1e-9


@pytest.mark.parametrize(
    ("costs", "more", "key"),
    [
        ((), {}, "holding_cost"),
        ((0, 5), {}, "holding_cost"),
        ((0, 5, 1, 2), {}, "holding_cost"),
        ((1, 5, 1), {}, "overtime_cost"),
        ((1, 5, 0, 2), {"alpha": 0.3}, "unit_cost"),
        ((1, 1e7), {"alpha": 0.3}, "holding_cost"),
        ((1, 5), {"alpha": 1e-9}, "alpha"),
    ],
)
def test_a_case_with_no_optimum_is_refused(costs, more, key):
    with pytest.raises(InputError) as refusal:
        solve(costs, **more)
    assert refusal.value.key == key
