"""A rule that remembers things outside `now.memory` is refused, and one that only reads is not."""

import itertools
import random
from collections import deque
from fractions import Fraction
from functools import cache, partial, wraps

import numpy as np
import pytest
from numpy.random import normal

import invsim

HISTORY, LAST, TABLE, SQUARES = [], np.zeros(1), {"order": 3}, {}


def in_python(function):
    """The same rule with no attempt at compiling it, which would take a second."""
    return wraps(function)(lambda *given, **named: function(*given, **named))


def with_a_list(now):
    HISTORY.append(now.demand)
    return sum(HISTORY[-4:]) / 4


def remember(demand):
    LAST[0] += demand


def through_a_helper(now):
    remember(now.demand)
    return LAST[0]


def with_a_nonlocal():
    seen = 0

    def policy(now):
        nonlocal seen
        if now.period > 600:
            seen += 1
        return seen

    return policy


def with_a_closure():
    recent = deque([0, 0], maxlen=2)

    def policy(now):
        recent.append(now.demand)
        return recent[0]

    return policy


def with_an_array_argument(now, last):
    if now.period > 600:
        last[0] += 1
    return last[0]


def with_an_empty_default(now, seen=[]):  # noqa: B006
    seen.append(now.demand)
    return len(seen)


def with_a_default(now, seen=[0]):  # noqa: B006
    seen.append(now.demand)
    return len(seen)


class Counting:
    __slots__ = ("total",)

    def __call__(self, now):
        self.total = now.demand + (self.total if now.period > 1 else 0)
        return self.total


class OnRareDemands:
    counts = {"rare": 0}  # noqa: RUF012

    def order(self, now):
        if now.demand < 9:
            return 0
        type(self).counts["rare"] += 1
        return self.counts["rare"]


class Drawing:
    def __init__(self, draw):
        self.draw = draw

    def __call__(self, now):
        now.memory[0] = self.draw()
        return 1


KEEPING = {
    "a global list": with_a_list,
    "a global array": through_a_helper,
    "a nonlocal": with_a_nonlocal(),
    "a closure": in_python(with_a_closure()),
    "an argument": partial(with_an_array_argument, last=np.zeros(1)),
    "an empty default": in_python(with_an_empty_default),
    "a default": in_python(with_a_default),
    "an attribute": Counting(),
    "a class": OnRareDemands().order,
    "an iterator": Drawing(itertools.cycle([1, 2]).__next__),
    "a generator": Drawing((k for k in range(10**9)).__next__),
    "an iterator that runs out": Drawing(iter([1, 1]).__next__),
    "numpy's generator": Drawing(np.random.default_rng(0).random),
    "Python's generator": Drawing(random.Random(0).random),
}


@pytest.mark.parametrize("kept", KEEPING)
def test_state_outside_the_memory_is_refused(kept):
    with pytest.raises(invsim.InputError, match=r"test_outside_state\.py, line \d+: .*now\.memory"):
        invsim.simulation(demand=[1, 2] * 300 + [9, 1], policy=KEEPING[kept])


def test_in_a_chain_too_and_the_memory_gives_the_moving_averages_bullwhip():
    def with_memory(now):
        now.memory[now.period % 4] = now.demand
        return now.memory[:4].sum() / 4

    chain = {"stages": 2, "demand": "poisson", "mean": 5, "lead_time": 3, "periods": 2000}
    with pytest.raises(invsim.InputError, match=r"now\.memory"):
        invsim.supply_chain(**chain, forecast=in_python(with_a_list))
    run = invsim.simulation(
        demand="poisson", mean=5, lead_time=3, periods=9000, forecast=in_python(with_memory)
    )
    assert abs(run.bullwhip - (1 + 2 * 3 / 4 + 2 * (3 / 4) ** 2)) < 4 * run.bullwhip.se


@cache
def cached(demand):
    return 3 + 0 * demand


def reading(now):
    now.memory[0] += 1
    return float(Fraction(TABLE["order"]))


def with_a_dict_as_cache(now):
    return SQUARES.setdefault(now.demand, now.demand**2) - now.demand**2 + 3


class Network:
    """It keeps its activations, as a network does for its backward pass."""

    def __init__(self):
        self.weights, self.inputs, self.calls = np.ones((3, 2), np.float32), np.zeros(2), 0

    def __call__(self, now):
        self.inputs[:], self.calls = (now.demand, 100), self.calls + 1
        self.hidden = np.tanh(self.weights @ self.inputs)
        return self.hidden.sum()


@pytest.mark.parametrize(
    "policy",
    [*map(in_python, [reading, lambda now: cached(now.demand), with_a_dict_as_cache]), Network()],
)
def test_reads_caches_and_a_networks_forward_pass_are_harmless(policy):
    run = invsim.simulation(demand=[1, 2, 1], policy=policy)
    assert run.trace["order"].tolist() == [3, 3, 3]


def test_a_rule_in_python_follows_the_seed_and_leaves_the_callers_random_numbers_alone():
    policy = in_python(lambda now: now.gap + random.gauss(0, 1) + normal())  # noqa: NPY002

    def variance(seed, callers):
        random.seed(callers)
        np.random.seed(callers)  # noqa: NPY002
        run = invsim.simulation(demand=[5] * 99, policy=policy, seed=seed)
        assert random.random() == random.Random(callers).random()
        assert normal() == np.random.RandomState(callers).normal()  # noqa: NPY002
        return run.order_var

    assert variance(1, callers=7) == variance(1, callers=8) != variance(2, callers=7)
