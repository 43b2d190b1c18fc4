"""The search, against brute force over the whole grid and against closed forms."""

from itertools import product

import numpy as np
import pytest

import invsim
from invsim.runner.optimising import trials
from invsim.runner.optimising.goal import Axis
from invsim.runner.optimising.search import search
from invsim.runner.optimising.trials import Trial


def grid(last):
    return Axis("x", 0, last, range(last + 1))


def between(low, high):
    return Axis("x", low, high)


def searched(axes, function):
    """`function` gives the objective and then each constraint's excess, or None to refuse."""
    calls = []

    def evaluate(point):
        calls.append(point)
        found = function(*point)
        return Trial(point) if found is None else Trial(point, found[0], tuple(found[1:]))

    found = search(axes, evaluate)
    assert len(set(calls)) == len(calls)
    return found


def diagonal_valley(draw):
    a, b, slope = draw(5, 55), draw(5, 35), draw(-3, 3)
    return (60, 40), lambda x, y: [(x - a - slope * (y - b)) ** 2 + 0.05 * (y - b) ** 2]


def curved_boundary(draw):
    a, b, area = draw(1, 3), draw(1, 3), draw(100, 900)
    return (60, 60), lambda x, y: [a * x + b * y, 1 - x * y / area]


def half_refused(draw):
    point, fixed = draw(5, 30), draw(20, 200)
    return (50, 50), lambda s, S: None if s >= S else [fixed / (S - s) + S - s + abs(s - point)]


def dip_beside_a_plateau(draw):
    dip = round(draw(2, 30))
    return (1000,), lambda cap: [dip - cap + 1 if cap < dip else float(cap > dip)]


def deep_well_beside_a_broad_one(draw):
    a, b = draw(30, 45), draw(30, 45)

    def depth(x, y):
        return [min(1 + np.hypot(x - 12, y - 12) / 20, np.hypot(x - a, y - b) / 4)]

    return (50, 50), depth


def rippled_bowl(draw):
    centre, ripples = draw(20, 180), draw(0, 8, 201)
    return (200,), lambda x: [(x - centre) ** 2 + ripples[x]]


def narrow_band(draw):
    total = round(draw(20, 60))
    return (40, 40), lambda x, y: [(x - 9) ** 2 + y, x + 2 * y - total, total - x - 2 * y - 1]


def skew_bowl_of_three(draw):
    a, b, c = draw(3, 12, 3)
    return (15, 15, 15), lambda x, y, z: [
        (x - a) ** 2 + 4 * (y - x - b + a) ** 2 + (z - y - c) ** 2
    ]


@pytest.mark.parametrize(
    "problem",
    [
        diagonal_valley,
        curved_boundary,
        half_refused,
        dip_beside_a_plateau,
        rippled_bowl,
        narrow_band,
        skew_bowl_of_three,
    ],
)
def test_it_agrees_with_brute_force_in_a_fraction_of_the_points(problem):
    for seed in range(10):
        lasts, function = problem(invsim.stream(seed, "problem").uniform)
        everywhere = [function(*point) for point in product(*(range(n + 1) for n in lasts))]
        least = min(f[0] for f in everywhere if f and max(f[1:], default=0) <= 0)
        found = searched([grid(last) for last in lasts], function)
        assert (found.best.feasible, found.best.objective) == (True, least), seed
        assert len(found.tried) < len(everywhere) / 4


def test_a_deep_well_that_the_sample_may_miss_is_usually_found():
    problems = (
        deep_well_beside_a_broad_one(invsim.stream(k, "problem").uniform) for k in range(50)
    )
    depths = [searched([*map(grid, lasts)], well).best.objective for lasts, well in problems]
    assert max(depths) <= 1  # the floor of the broad well
    assert sum(depth < 0.18 for depth in depths) >= 45  # The grid is within 0.71 of any centre.


def box(x, y, z):
    return [x + 2 * y + 4 * z, 1 - x * y * z / 1000]


@pytest.mark.parametrize(
    ("axes", "function", "best"),
    [
        ([between(1, 1e4)], lambda q: [100 / q + q], [10]),
        ([between(0, 100)], lambda x: [-x, 33.3 - x, x - 33.31], [33.31]),
        ([between(0, 100)], lambda x: [x, 36.5 - int(x)], [37]),
        ([between(0, 9)], lambda x: None if x < 2.5 else [x], [2.5]),
        ([between(-2, 3)] * 2, lambda x, y: [(1 - x) ** 2 + 100 * (y - x * x) ** 2], [1, 1]),
        ([between(1, 60)] * 2, lambda x, y: [x + 4 * y, 1 - x * y / 100], [20, 5]),
        ([between(0, 9)] * 2, lambda x, y: [-x - y, x + 3 * y - 10, 2 * x + y - 10], [4, 2]),
        ([between(1, 60)] * 3, box, [20, 10, 5]),
        ([between(1, 60), grid(60), between(1, 60)], box, [20, 10, 5]),
        ([grid(0), between(0, 1)], lambda x, y: [abs(y - 0.3)], [0, 0.3]),
    ],
)
def test_continuous_and_mixed_optima(axes, function, best):
    found = searched(axes, function).best
    assert found.feasible
    assert found.point == pytest.approx(best, rel=1e-3)


def test_a_flat_objective_is_not_on_an_edge():
    for axes in ([grid(5)], [grid(99), between(0, 1)]):
        found = searched(axes, lambda *point: [1.0])
        assert found.edges(found.best.point) == []


def test_it_stops_at_its_limit_and_says_so(monkeypatch):
    monkeypatch.setattr(trials, "SEARCH_POINTS", 50)
    found = searched([between(1, 60)] * 3, box)
    assert (len(found.tried), found.cut_short) == (50, True)
