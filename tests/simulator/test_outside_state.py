"""A rule that remembers things outside `now.memory` gets a note."""

from collections import deque
from fractions import Fraction

import numpy as np
import pytest
from extremes import noted

import invsim

HISTORY, LAST, TABLE = [], np.zeros(1), {"order": 3}


def with_a_list(now):
    HISTORY.append(now.demand)
    return sum(HISTORY[-3:]) / 3


def remember(demand):
    LAST[0] += demand


def through_a_helper(now):
    remember(now.demand)
    return LAST[0]


def with_a_closure():
    recent = deque([0], maxlen=1)

    def policy(now):
        recent.append(now.demand)
        return recent[0]

    return policy


class Counting:
    def __init__(self):
        self.total = 0

    def __call__(self, now):
        self.total += now.demand
        return self.total


@pytest.mark.parametrize(
    ("policy", "name"),
    [
        (with_a_list, "HISTORY"),
        (through_a_helper, "LAST"),
        (with_a_closure(), "recent"),
        (Counting(), "total"),
    ],
)
def test_the_note_names_what_changes(policy, name):
    assert noted(invsim.simulation(demand=[1, 2], policy=policy), f"changes {name!r}")
    assert noted(invsim.supply_chain(stages=2, demand=[3, 4], policy=policy), f"changes {name!r}")


def test_a_rule_that_only_reads_gets_none():
    def reading(now):
        now.memory[0] += 1
        return float(Fraction(TABLE["order"]))

    (note,) = invsim.simulation(demand=[1, 2], policy=reading).notes
    assert "The run is in Python" in note
