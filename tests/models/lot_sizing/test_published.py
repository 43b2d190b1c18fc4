"""The authors' simulation against plain loops that take one uniform at a time."""

import math
from bisect import bisect_left
from dataclasses import replace
from itertools import islice

import numpy as np
import pytest

from invsim.core import limits
from invsim.core.errors import InputError
from invsim.models.lot_sizing.problem import LotSizingCosts
from invsim.models.lot_sizing.published.inversion import Inversion
from invsim.models.lot_sizing.published.mrg32k3a import M1, NORM, blocks
from invsim.models.lot_sizing.published.runs import LANES
from invsim.models.lot_sizing.published.simulation import (
    NEVER,
    Instance,
    SimulatedCost,
    simulate,
)
from invsim.probability.discrete import Discrete, geometric, poisson


def plain_outputs():
    """Figure 1 of L'Ecuyer (1999), in Python's unbounded integers."""
    m1, m2 = 2**32 - 209, 2**32 - 22853
    x3 = x2 = x1 = y3 = y2 = y1 = 12345
    while True:
        x3, x2, x1 = x2, x1, (1403580 * x2 - 810728 * x3) % m1
        y3, y2, y1 = y2, y1, (527612 * y1 - 1370589 * y3) % m2
        yield x1 - y1 if x1 > y1 else x1 - y1 + m1


def plain_simulation(demands, instance):
    outputs, costs = plain_outputs(), instance.costs
    cdfs = [law.cdf.tolist() for law in demands]
    points, targets = instance.reorder_points.tolist(), instance.order_up_to.tolist()
    runs, mean, deviations = 0, 0.0, 0.0
    while True:
        level, cost = instance.initial_inventory, 0.0
        for law, cdf, point, target in zip(demands, cdfs, points, targets, strict=True):
            if level <= point:
                order = min(target - level, instance.capacity or math.inf)
                cost += costs.fixed + costs.unit * order
                level += order
            level -= law.first + bisect_left(cdf, next(outputs) / (2**32 - 208))
            cost += costs.holding * max(level, 0) + costs.shortage * max(-level, 0)
        runs, step = runs + 1, cost - mean
        mean += step / runs
        deviations += step * (cost - mean)
        if runs > 1000:
            se = math.sqrt(deviations / (runs - 1) / runs)
            if 1.959964 * se <= 1e-4 * mean:
                return SimulatedCost(mean, se, runs)


def policy(points, targets, capacity=None, costs=(50.0, 2.0, 1.0, 5.0), opening=0):
    return Instance(
        np.array(points), np.array(targets), capacity, LotSizingCosts(*costs, 1), opening
    )


def in_sequence(block):
    return block.transpose(2, 0, 1).ravel().tolist()


def test_the_first_uniforms_are_those_of_lecuyers_rngstreams():
    uniforms = np.array(in_sequence(next(blocks(1, 1, LANES)))[:3]) * NORM
    assert uniforms == pytest.approx([0.1270111220, 0.3185275654, 0.3091860156], abs=1e-10)


@pytest.mark.parametrize(("rounds", "periods"), [(1, 1), (3, 7), (8, 20)])
def test_lanes_and_blocks_join_into_the_plain_sequence(rounds, periods):
    drawn = [z for block in islice(blocks(rounds, periods, LANES), 3) for z in in_sequence(block)]
    assert drawn == list(islice(plain_outputs(), 3 * rounds * periods * LANES))


@pytest.mark.parametrize(
    "law",
    [
        Discrete.of(7),
        Discrete.of({-3: 0.25, 0: 0.25, 1: 0.5}),
        Discrete(2, np.array([0.0, 0.0, 0.5, 0.0, 0.5, 0.0])),
        poisson(60).tabulate(),
        geometric(200).tabulate(),
    ],
)
def test_inversion_is_right_beside_every_step_and_every_cell_edge(law):
    edges = np.concatenate([law.cdf / NORM, np.arange(0, 2**32, 2**20)]).astype(np.int64)
    outputs = np.clip(edges[:, None] + np.arange(-2, 3), 1, M1)
    block = np.resize(outputs, (outputs.size // LANES + 1, 1, LANES)).astype(np.uint32)
    expected = law.first + np.searchsorted(law.cdf, block * NORM)
    assert np.array_equal(Inversion([law]).apply(block), expected)


RETURNS = Discrete.of({-2: 0.2, 0: 0.1, 3: 0.4, 9: 0.3})
LAWS = [Discrete.of(4000), RETURNS, poisson(6).tabulate(), geometric(3).tabulate()]
DEMANDS = LAWS + LAWS[1:]
POINTS, TARGETS = [0, 3, NEVER, 2, 4, -1, 0], [4004, 12, NEVER, 9, 15, 6, 5]
INSTANCES = [
    policy(POINTS, TARGETS),
    policy(POINTS, TARGETS, 6, (30.5, 0.1, 1.3, 0.7), opening=-5),
    policy(POINTS, TARGETS, 4000, (12.25, 3.1, 0.3, 7.7), opening=-3),
    policy([NEVER] * 7, [0] * 7, opening=9000),
]


@pytest.mark.parametrize(
    ("demands", "instance"),
    [
        *((DEMANDS, instance) for instance in INSTANCES),
        ([poisson(20).tabulate()], policy([0], [22], costs=(1000, 2, 1, 5))),
        ([RETURNS] * 170, policy([5] * 170, [20] * 170, 12, opening=50_000)),
    ],
)
def test_the_replay_stops_at_the_same_run_as_a_plain_loop(demands, instance):
    expected = plain_simulation(demands, instance)
    [found] = simulate(demands, [instance])
    assert found.runs == expected.runs
    assert found.mean == pytest.approx(expected.mean, rel=1e-12)
    assert found.se == pytest.approx(expected.se, rel=1e-9)


def test_no_bit_of_a_result_depends_on_the_other_instances():
    alone = [simulate(DEMANDS, [instance])[0] for instance in INSTANCES]
    assert simulate(DEMANDS, INSTANCES) == alone
    assert simulate(DEMANDS, INSTANCES[::-1] * 200) == alone[::-1] * 200


def test_a_noisy_cost_stops_at_ten_million_runs():
    # The cost is 1 with probability 1/4, so the half-width would need about 1e9 runs.
    instance = policy([NEVER], [0], costs=(0, 0, 0, 1))
    [found] = simulate([Discrete.of({0: 0.75, 1: 0.25})], [instance])
    assert found.runs == 10**7
    assert found.se == pytest.approx(math.sqrt(3 / 16 / 10**7), rel=1e-3)
    assert abs(found.mean - 0.25) < 4 * found.se


def test_a_cost_of_nothing_stops_at_the_first_chance():
    assert simulate([Discrete.of(0)], [policy([NEVER], [0])]) == [SimulatedCost(0.0, 0.0, 1001)]


@pytest.mark.parametrize("periods", [1, 2, 8])
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("point", [NEVER, 0])
def test_sums_are_exact_up_to_the_largest_total(periods, sign, point):
    reach = limits.PUBLISHED_UNIT_PERIODS // periods
    demands = [Discrete.of(sign * reach)] + [Discrete.of(0)] * (periods - 1)
    instance = policy([point] * periods, [reach] * periods)
    assert simulate(demands, [instance]) == [plain_simulation(demands, instance)]
    with pytest.raises(InputError, match="too large"):
        simulate(demands, [replace(instance, initial_inventory=1)])
