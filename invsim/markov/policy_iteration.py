"""Policy iteration, for processes whose transition matrix is small enough to factorise.

States count from 0. A policy is an array with an action for each state, and an action is a whole
number whose meaning is the model's own.
"""

from concurrent.futures import Future, wait
from threading import Thread
from typing import NamedTuple, Protocol

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from invsim.core import text
from invsim.core.arrays import Floats, Ints
from invsim.core.notices import Progress

# With this discount the equations have a solution even where some states never reach others.
# Refinement then takes its effect out again.
_DISCOUNT = 1 - 1e-9
_MOST_ITERATIONS = 500
_QUICK_ENTRIES = 500_000


class Process(Protocol):
    """What a policy's evaluation needs to know of a model."""

    def transitions(self, actions: Ints) -> sparse.csc_matrix:
        """The probability of moving from each row's state to each column's."""

    def period_costs(self, actions: Ints) -> Floats:
        """The expected cost of one period, from each state."""


class DecisionProcess(Process, Protocol):
    """What its improvement needs too."""

    def improve(self, values: Floats, actions: Ints) -> tuple[Ints, Floats, Floats]:
        """Each state's best action, its value, and the value of the state's present action.

        An action's value is this period's cost plus the mean of `values` over the next state.
        """


class SteadyState(NamedTuple):
    """A policy in the long run.

    `probabilities` are reached from one start, and `from_anywhere` from a start in a random state.
    They differ if the policy has several closed classes of states. `values` are the relative costs
    of starting in each state. From any start, the average cost a period lies between the `bounds`.
    """

    actions: Ints
    probabilities: Floats
    from_anywhere: Floats
    values: Floats
    bounds: tuple[float, float]


def evaluate(process: Process, actions: Ints, start: int, progress: Progress) -> SteadyState:
    """The steady state that a policy reaches from the state `start`.

    Nothing can interrupt a factorisation, so a large one has a thread of its own, which leaves this
    one free to report progress and to notice Ctrl-C.
    """
    moves, costs = process.transitions(actions), process.period_costs(actions)
    if moves.nnz < _QUICK_ENTRIES:
        return _solve(actions, moves, costs, start)
    answer: Future[SteadyState] = Future()

    def work() -> None:
        try:
            answer.set_result(_solve(actions, moves, costs, start))
        except Exception as error:
            answer.set_exception(error)

    Thread(target=work, daemon=True).start()
    while not wait([answer], timeout=0.5).done:
        progress(f"Finding the steady state of {text.count(len(actions), 'state')}.")
    return answer.result()


def _solve(actions: Ints, moves: sparse.csc_matrix, costs: Floats, start: int) -> SteadyState:
    count = len(actions)
    factors = splu(sparse.identity(count, format="csc") - _DISCOUNT * moves)
    laws = np.column_stack([np.arange(count) == start, np.ones(count)])
    for _ in range(3):
        laws = np.maximum(factors.solve(laws, "T"), 0.0)
        laws /= laws.sum(axis=0)
    probabilities, from_anywhere = laws.T
    cost, values, usual = costs @ probabilities, np.zeros(count), probabilities.argmax()
    for _ in range(3):
        values += factors.solve(costs - cost + moves @ values - values)
        values -= values[usual]
    gains = (costs + moves @ values - values)[laws.max(axis=1) > 1e-14]
    bounds = float(gains.min()), float(gains.max())
    return SteadyState(actions, probabilities, from_anywhere, values, bounds)


def optimise(
    process: DecisionProcess, actions: Ints, start: int, progress: Progress
) -> SteadyState:
    """The steady state of the best policy, found by improving `actions` until no state gains.

    Its lower bound holds for every policy.
    """
    for _ in range(_MOST_ITERATIONS):
        steady = evaluate(process, actions, start, progress)
        best, least, present = process.improve(steady.values, actions)
        gains = least - steady.values
        better = present - least > 1e-11 * (np.abs(present) + np.abs(gains))
        progress(f"Improving a policy on {text.count(len(actions), 'state')}.")
        if not better.any():
            break
        actions = np.where(better, best, actions)
    return steady._replace(bounds=(float(gains.min()), steady.bounds[1]))
