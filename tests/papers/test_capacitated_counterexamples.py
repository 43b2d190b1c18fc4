"""The search for counterexamples to the continuous order property, against exact arithmetic."""

import runpy
from fractions import Fraction
from functools import cache

import numpy as np
import pandas as pd
import pytest
import yaml
from support import ROOT, stored

STUDY = yaml.safe_load((ROOT / "configs/studies/continuous_order.yaml").read_text())
CASES = {(case["tags"]["class"], case["tags"]["role"]): case for case in STUDY["cases"]}
SMALLEST = [key for key in CASES if key[1] == "smallest"]
COUNTS = pd.read_csv(ROOT / "experiments/search_counterexamples.csv", index_col="class")


def exact_choices(case, period=0):
    """At each level that could matter, the cost of waiting and of the best order, as fractions."""
    pmfs = [
        {units: Fraction(share).limit_denominator(10_000) for units, share in pmf.items()}
        for pmf in case["pmfs"]
    ]
    assert all(sum(pmf.values()) == 1 for pmf in pmfs)

    @cache
    def waiting(t, y):
        closing = ((share, y - units) for units, share in pmfs[t].items())
        return sum(
            share * (max(x, -case["shortage_cost"] * x) + least(t + 1, x)) for share, x in closing
        )

    def ordering(t, x):
        sizes = range(1, case["capacity"] + 1)
        return case["fixed_cost"] + min(case["unit_cost"] * q + waiting(t, x + q) for q in sizes)

    @cache
    def least(t, x):
        return min(waiting(t, x), ordering(t, x)) if t < len(pmfs) else 0

    levels = range(-len(pmfs) * case["capacity"], sum(map(max, pmfs)) + 1)
    return {x: (waiting(period, x), ordering(period, x)) for x in levels}


def breaks(choices):
    waits = [x for x, (waiting, ordering) in choices.items() if waiting < ordering]
    return any(x > waits[0] and ordering < waiting for x, (waiting, ordering) in choices.items())


@pytest.mark.parametrize("key", [*SMALLEST, ("Never above B", "costliest")], ids=str)
def test_a_counterexample_and_its_loss_in_exact_arithmetic(key):
    choices = exact_choices(CASES[key])
    assert breaks(choices)
    assert not any(breaks(exact_choices(CASES[key], t)) for t in range(1, len(CASES[key]["pmfs"])))
    loss = min(max(costs[x <= s] / min(costs) - 1 for x, costs in choices.items()) for s in choices)
    ours = stored("studies/continuous_order").set_index(["class", "role"])
    assert ours.at[key, "loss_pct"] == pytest.approx(100 * float(loss), rel=1e-6)


def test_the_search_finds_what_exact_arithmetic_does(monkeypatch):
    """Near a counterexample, some problems break the property and some do not."""
    monkeypatch.setattr("numba.njit", lambda function: function)  # So few need no compiling.
    search = runpy.run_path(ROOT / "experiments/search_counterexamples.py")
    family, outcomes = search["FAMILIES"]["With a unit cost"], set()
    points, cuts = [[0, 5], [3, 7], [3, 6]], [[80], [20], [60]]
    start = search["Problems"](*(np.array([x]) for x in (3, 6, 1, 5, points, cuts)))
    found = search["Counterexample"](family, start, 3)
    near = search["neighbours"](found, np.random.default_rng(0)).take(slice(150))
    for k, needed in enumerate(family.breaks(near, 3)):
        case = search["Counterexample"](family, near.take([k]), 3).case()
        broken = [left for left in (1, 2, 3) if breaks(exact_choices(case, 3 - left))]
        assert needed == min(broken, default=0)
        outcomes.add(bool(broken))
    assert outcomes == {True, False}


@pytest.mark.parametrize("role", ["smallest", "costliest"])
def test_the_counterexamples_are_of_their_classes(role):
    first, *later = CASES["Stationary", role]["pmfs"]
    assert all(pmf == first for pmf in later)
    bounded = CASES["Never above B", role]
    assert max(map(max, bounded["pmfs"])) <= bounded["capacity"]
    for pmf in CASES["Unimodal", role]["pmfs"]:
        shares = [pmf.get(units, 0) for units in range(min(pmf), max(pmf) + 1)]
        assert shares == sorted(shares, reverse=True)


def test_the_counts_are_those_that_the_manual_gives():
    assert set(COUNTS["problems"]) == {1_000_000}
    found = COUNTS["counterexamples"]
    assert found[found > 0].to_dict() == {
        "Appendix D": 18,
        "Two values": 427,
        "Three values": 122,
        "Stationary": 566,
        "With a unit cost": 283,
        "Never above B": 30,
        "Unimodal": 14,
    }
    assert (len(found), found.sum()) == (15, 1460)
    assert COUNTS["periods"][COUNTS["periods"] != 5].to_dict() == {
        "Appendix D": 4,
        "Stationary and never above B": 8,
        "Two periods": 2,
    }


def test_the_losses_are_those_that_the_manual_gives():
    costliest = stored("studies/continuous_order").query("role == 'costliest'")
    largest = COUNTS["largest_loss_pct"].dropna().to_dict()
    assert costliest.set_index("class")["loss_pct"].to_dict() == pytest.approx(largest, rel=1e-5)
    assert round(max(largest.values()), 1) == 1.3
    assert COUNTS["median_loss_pct"].agg(["min", "max"]).round(2).tolist() == [0.04, 0.13]


def test_the_smallest_counterexample_is_the_one_that_the_manual_gives():
    case = CASES["Stationary", "smallest"]
    assert case["pmfs"] == [{2: 0.8, 8: 0.2}] * 3
    costs = case["fixed_cost"], case["unit_cost"], case["shortage_cost"]
    assert (case["capacity"], *costs) == (3, 2, 0, 13)
    assert min((len(other["pmfs"]), other["capacity"]) for other in CASES.values()) == (3, 3)
    orders = [x for x, (waiting, ordering) in exact_choices(case).items() if ordering < waiting]
    assert orders == [*range(-9, 8), 9]
    curve = stored("studies/continuous_order.curves").set_index(["class", "role", "level"])
    assert [curve.at[("Stationary", "smallest", x), "order"] for x in (7, 8, 9, 10)] == [3, 0, 3, 0]
