"""Both solvers on a process that is no inventory: when to replace a machine that wears out.

A machine of age i costs i a period, and ages by 1 with probability 1/2. Replacing it costs 20 and
takes a period. Replacing at age n gives cycles of 2n + 1 periods that cost n (n - 1) + 20, so the
best age is 4, at 32/9 a period, with probability 2/9 for each earlier age.
"""

import numpy as np
import pytest
from scipy import sparse

from invsim.core.notices import Progress
from invsim.markov import policy_iteration
from invsim.markov.value_iteration import ValueIteration

AGES = np.arange(8)
KEEP = (np.eye(8) + np.eye(8)[np.minimum(AGES + 1, 7)]) / 2
MOVES = np.array([KEEP, np.eye(8)[0 * AGES]])
COSTS = np.array([AGES, np.full(8, 20.0)])
STEADY = np.array([2, 2, 2, 2, 1, 0, 0, 0]) / 9


class Machine:
    def transitions(self, actions):
        return sparse.csc_matrix(MOVES[actions, AGES])

    def period_costs(self, actions):
        return COSTS[actions, AGES]

    def improve(self, values, actions):
        table = COSTS + MOVES @ values
        return table.argmin(axis=0), table.min(axis=0), table[actions, AGES]


def test_policy_iteration_finds_the_best_age():
    steady = policy_iteration.optimise(Machine(), np.ones(8, int), 0, Progress())
    assert steady.bounds == pytest.approx((32 / 9, 32 / 9), rel=1e-9)
    assert steady.probabilities == pytest.approx(STEADY, abs=1e-9)


def test_value_iteration_finds_the_best_age():
    actions = np.ones(8, int)

    def follow(values, new, first, end):
        new[:] = Machine().improve(values, actions)[2]
        return first, end

    def improve(values, new, first, end):
        actions[:], new[:], _ = Machine().improve(values, actions)
        return first, end

    def advance(probabilities, new, first, end):
        new += probabilities @ MOVES[actions, AGES]

    with ValueIteration(8, lambda cost: 1e-9 * cost, Progress()) as iteration:
        low, high = iteration.optimise(improve, follow)
        probabilities, settled = iteration.steady_state(advance, 0)
        assert iteration.likeliest(4).tolist() == [0, 1, 2, 3]
    assert low <= 32 / 9 <= high <= low * (1 + 1e-9)
    assert settled
    assert probabilities == pytest.approx(STEADY, abs=1e-8)
