"""A compiled rule gives what its Python gives, or an error with the line.

Compiling takes most of the time, so each rule here has many branches, which `case` chooses. The
first run of each takes a harmless one for so long that the trial of both ways is over. What is
tested is thus the guards, as on a branch that is rarely taken.
"""

import inspect
import linecache
import math
import random
import warnings
from functools import partial, wraps

import numba
import numpy as np
import pytest
from extremes import noted

from invsim import InputError, simulation

DEMANDS = [3, 0, 7, 1, 0, 2.675, 12, 5, 0.5, 4]
SHOP = {"demand": DEMANDS, "lead_time": 3, "order_up_to": 6, "constraint": "capacity"}
SHOP |= {"capacity": 4}


def in_python(function):
    return wraps(function)(lambda *given, **named: function(*given, **named))


def outcome(policy, **values):
    """The orders that a policy wants, or the message that stops it; and whether it was compiled."""
    try:
        with warnings.catch_warnings(action="ignore"):
            run = simulation(**SHOP, policy=policy, **values)
            return run.trace["desired_order"].tolist(), not noted(run, "in Python")
    except InputError as error:
        return str(error), False


def past_its_trial(policy):
    run = simulation(**SHOP | {"demand": [1] * 600}, policy=policy, case=-1)
    assert not noted(run, "in Python"), run.notes
    return policy


def same(compiled, python):
    return compiled == (python if isinstance(python, str) else pytest.approx(python, rel=1e-12))


@numba.njit
def users_own_compiled(values, k):
    return values[k]


def arithmetic(now, case: int):
    t, x, memory = now.period, now.inventory, now.memory
    if case == 0:
        return 2 ** -(t % 2 + 1)
    if case == 1:
        return (t + 9) ** 19 % 7
    if case == 2:
        return t * 2**61 * 8 / 2.0**64
    if case == 3:
        return (1 << (60 + t)) / 2**60
    if case == 4:
        if now.demand > 0:
            order = now.gap
        return order
    if case == 5:
        return max(0, math.sqrt(x))
    if case == 6:
        return min(5, -math.log(now.demand))
    if case == 7:
        return max(0.0, x**0.5)
    if case == 8:
        return min(3.0, now.demand**-1)
    if case == 9:
        return min(3.0, 1 / now.demand)
    if case == 10:
        return min(1.0, math.exp(100.0 * t))
    if case == 11:
        return round(t / 200 + 0.01, 2)
    if case == 12:
        return min(int(now.demand * 1e19) / 1e19, 99)
    if case == 13:
        return min(2, round(math.inf * t))
    if case == 14:
        return max(math.nan, now.gap)
    if case == 15:
        return max(3, now.demand - 20) ** 40 % 7
    if case == 16:
        memory[0] = 1
        memory[1:4] += memory[:3]
        return memory[3]
    if case == 17:
        return users_own_compiled(now.outstanding, t)
    if case == 18:
        return np.random.normal(0, x) * 0  # noqa: NPY002
    if case == 19:
        return now.outstanding[memory[:3] == 0].sum()
    if case == 20:
        memory[1:4] = memory[:3]
        memory[0] = now.demand
        return memory[3] + x // 2 + x % 3 + -t // 3 + round(x / 2) + max(now.gap, math.nan)
    return 0.0


@pytest.mark.parametrize(
    ("case", "error"),
    {
        **dict.fromkeys([0, 1, 2, 3, 11, 12, 15, 16, 20]),
        **{4: "UnboundLocalError", 5: "ValueError", 6: "ValueError", 7: "TypeError"},
        **{8: "ZeroDivisionError", 9: "ZeroDivisionError", 10: "OverflowError"},
        **{13: "OverflowError", 14: "returned nan", 18: "ValueError", 19: "IndexError"},
    }.items(),
)
def test_each_known_difference_is_closed(case, error):
    found, is_compiled = outcome(past_its_trial(arithmetic), case=case)
    assert same(found, outcome(in_python(arithmetic), case=case)[0])
    assert (error in found and f"{__file__}, line " in found) if error else len(found) == 10
    assert is_compiled or case != 20


def test_a_helper_that_the_user_compiled_has_its_indices_checked():
    found, _ = outcome(past_its_trial(arithmetic), case=17)
    assert "period 2: IndexError" in found
    assert "return values[k]" in found


def test_a_negative_power_gives_the_half_and_the_quarter():
    assert outcome(past_its_trial(arithmetic), case=0)[0] == [0.25, 0.5] * 5


def caught(now):
    try:
        return 2**-now.period if now.period > 600 else 0.0
    except ValueError:
        return 9.0


def counted(now):
    return (now.memory[0] == 0) + (now.memory[1] == (now.period < 600))


def by_type(now):
    size = 1 if now.period > 600 else 2.5
    return 1.0 if isinstance(size, int) else 0.0


def float_range(now):
    return len(range(2.5)) if now.period > 600 else 0


def picked(now):
    return now.outstanding[np.array([now.period // 300])][0]


def truncated(now):
    totals = [0, 0]
    totals[0] += 0.5 * (now.period > 600)
    return totals[0]


def clipped(now):
    return np.clip(np.arange(2), 0.5 * (now.period > 600), 9.0)[0]


SMALL = np.array([200, 100], np.uint8)


def narrow(now):
    return SMALL[0] + SMALL[1] if now.period > 600 else 0


@pytest.mark.parametrize(
    "policy", [caught, counted, by_type, float_range, picked, truncated, clipped, narrow]
)
def test_what_numba_does_otherwise_runs_in_python(policy, monkeypatch):
    monkeypatch.setitem(SHOP, "demand", [1] * 602)
    assert outcome(policy)[0] == outcome(in_python(policy))[0]


def with_numpy(now, weights, case: int):
    memory = now.memory
    memory[:4] = np.roll(memory[:4], 1)
    memory[0] = now.demand
    recent = np.array([memory[k] for k in range(4)])
    total = 0.0
    for k, row in enumerate(weights):
        total += (row * recent[:2]).sum() / (k + 1)
    return total + np.sqrt(recent.mean()) + max(memory[memory >= 0]) + float("inf") ** 0


def test_numpy_and_a_matrix_argument_are_compiled():
    policy = partial(with_numpy, weights=[[1, 2], [0.5, 0]])
    found, is_compiled = outcome(past_its_trial(policy), case=0)
    assert is_compiled
    assert found[:2] == pytest.approx([3 + 0.75 + 0.75**0.5 + 3 + 1, 6 + 0.75**0.5 + 3 + 1])


class Doubling(np.ndarray):
    def __getitem__(self, index):
        return 2 * super().__getitem__(index)


def test_the_trial_catches_a_difference_that_nothing_else_knows():
    table = np.ones(1).view(Doubling)
    run = simulation(demand=[1, 1], policy=lambda now: table[0])
    assert run.trace["order"].tolist() == [2, 2]
    assert noted(run, "other numbers than its Python")


def erratic(now, case: int):
    noise = np.random.normal() + random.random()  # noqa: NPY002
    if case == 0:
        return random.random() - np.random.random()  # noqa: NPY002
    return math.sqrt(-1.0) if case == 1 and noise > 4 else noise


def test_random_numbers_are_the_same_both_ways_and_so_is_a_mistake_that_they_cause(monkeypatch):
    past_its_trial(erratic)
    monkeypatch.setitem(SHOP, "demand", [1] * 9000)
    for case in (0, 1, 2):
        found = outcome(erratic, case=case)[0]
        assert same(found, outcome(in_python(erratic), case=case)[0])
        assert "ValueError" in found if case == 1 else np.std(found) > 0.3


def random_expression(rng, whole, depth):
    def part(whole=whole):
        return random_expression(rng, whole, depth - 1)

    if depth == 0:
        floats = ["now.inventory", "now.demand", "now.gap", "0.5", "-1.5", "now.memory[0]"]
        return rng.choice(["t", "(t - 4)", "(t % 3)", "2", "(-3)", "70"] if whole else floats)

    def either():
        return part(rng.random() < 0.5)

    forms = [
        lambda: f"({part()} {rng.choice(['+', '-', '*', '//', '%', '**', '**'])} {part()})",
        lambda: f"{rng.choice(['max', 'min'])}({part()}, {part()})",
        lambda: f"({part()} if {either()} > {either()} else {part()})",
    ]
    if whole:
        forms += [lambda: f"{rng.choice(['int', 'round', 'math.ceil'])}({part(False)})"]
    else:
        forms += [
            lambda: f"({either()} / {either()})",
            lambda: f"(({part()}) ** {either()})",
            lambda: f"{rng.choice(['math.sqrt', 'math.log', 'math.exp', 'np.sqrt'])}({either()})",
            lambda: f"now.{rng.choice(['outstanding', 'memory'])}[{part(True)}]",
        ]
    return rng.choice(forms)()


def random_rule(rng, cases):
    lines = ["def rule(now, case: int):", "    t = now.period"]
    for case in range(cases):
        first, second = (random_expression(rng, rng.random() < 0.3, 2) for _ in range(2))
        is_set = rng.choice(["t > 0", "t > 0", "t > 0", "t != 6"])
        lines += [
            f"    if case == {case}:",
            f"        if {is_set}:",
            f"            value_{case} = {first}",
            f"        now.memory[0] = min(9, max(-9, value_{case}))",
            f"        return now.memory[0] + max(-9, min(9, {second if case % 3 == 0 else 0}))",
        ]
    source, names = "\n".join([*lines, "    return 0.0\n"]), {"math": math, "np": np}
    linecache.cache["random rule"] = (len(source), None, source.splitlines(True), "random rule")
    with warnings.catch_warnings(action="ignore"):
        exec(compile(source, "random rule", "exec"), names)
    return names["rule"]


def test_small_random_rules_give_their_pythons_orders_or_its_error():
    rule, cases = past_its_trial(random_rule(random.Random(0), 45)), range(45)
    outcomes = [outcome(rule, case=case) for case in cases]
    for case, (found, _) in zip(cases, outcomes, strict=True):
        expected, _ = outcome(in_python(rule), case=case)
        assert same(found, expected), inspect.getsourcelines(rule)[0][2 + 5 * case :][:5]
    errors = [found for found, _ in outcomes if isinstance(found, str)]
    assert all(error.startswith("random rule, line ") for error in errors)
    assert min(len(errors), sum(is_compiled for _, is_compiled in outcomes)) >= 10
