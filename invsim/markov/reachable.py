"""The steady state of a policy, on just the states that it reaches.

A state is a row of whole numbers, of which the first is a stock. Demand lowers that stock, and the
policy then moves the state to another. The chain is kept on the states that meet demand, since they
are far fewer than those in which the policy decides.

There may be no end to them, as under backlog. So a state is followed only if enough probability
flows into it, and the little that flows into the others starts again.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import count
from typing import Any

import numpy as np
from scipy import sparse

from invsim.core import limits, text
from invsim.core.arrays import Floats, Ints
from invsim.core.compiled import compiled
from invsim.core.errors import InputError
from invsim.core.notices import Progress
from invsim.markov import policy_iteration
from invsim.markov.state_index import StateIndex
from invsim.markov.value_iteration import ValueIteration
from invsim.probability.discrete import Discrete

# From the states in which the policy decides, this gives those that follow, and what each costs.
Step = Callable[[Ints], tuple[Ints, Floats]]
NEGLIGIBLE = 1e-14
_UNCOUNTED = 1e-17  # All moves that are rarer than this add up to nothing in any measure.
_NUMBERS_AT_ONCE = 1 << 17
_FEW_STATES, _FEW_FOR_A_STOCK = 400, 12  # A chain that is small, or thin, is quick to factorise.


class Endless(InputError):
    """A policy reaches more states than can be followed. The message says which limit it passed."""


@dataclass
class _Moves:
    """The chain, as policy iteration takes a process."""

    matrix: sparse.csr_matrix
    costs: Floats

    def transitions(self, actions: Ints) -> sparse.csc_matrix:
        return self.matrix.tocsc()

    def period_costs(self, actions: Ints) -> Floats:
        return self.costs


class ReachedChain:
    """The chain from the state `start`. With `lost_sales`, demand takes no stock below 0.

    Attributes:
        bounds: The average cost lies between these, allowing for the states that were left out.
        settled: Whether the steady state was reached.
    """

    def __init__(
        self,
        step: Step,
        start: Ints,
        demand: Discrete,
        lost_sales: bool,
        tolerance: Callable[[float], float],
        progress: Progress,
    ) -> None:
        self._step, self._lost_sales, self._progress = step, lost_sales, progress
        self._demands = demand.values[demand.probabilities > 0]
        self._chances = demand.probabilities[demand.probabilities > 0]
        self._at_least = np.cumsum(self._chances[::-1])[::-1]
        self._index = StateIndex(len(start))
        self._index.numbers(start[None])
        # A batch holds states' numbers, their counts of moves, where those lead, their chances,
        # and the states' costs.
        self._batches: list[tuple[Any, ...]] = []
        self._followed = self._moves = self._depth = 0
        self._bounds: tuple[float, float] | None = None
        # Lost sales usually bound the states, and it is quicker to find them all at once.
        self._grow(np.ones(1), NEGLIGIBLE**2 if lost_sales else NEGLIGIBLE)
        for attempt in count():
            moves, inflow = self._solve(tolerance)
            if inflow.max(initial=0.0) <= NEGLIGIBLE:
                break
            self._grow(inflow, NEGLIGIBLE, until_doubled=attempt > 1)
        if self._bounds is None:
            with ValueIteration(self._followed, tolerance, progress) as iteration:
                self._bounds = iteration.evaluate(partial(_sweep, moves.matrix, moves.costs))
        missed = float(inflow.sum() * self._dearest)
        self.bounds = self._bounds[0] - missed, self._bounds[1] + missed

    def _after_demand(self, numbers: Ints) -> Iterator[tuple[Ints, Ints, Ints, Floats]]:
        """Some states in batches, with their counts of moves, and each move's state and chance."""
        size = max(_NUMBERS_AT_ONCE // (len(self._demands) * self._index.rows.shape[1]), 1)
        for first in range(0, len(numbers), size):
            batch = numbers[first : first + size]
            rows = self._index.rows[batch]
            counts = np.full(len(batch), len(self._demands))
            if self._lost_sales:  # All demands that take the whole stock are one move.
                counts = np.minimum(np.searchsorted(self._demands, rows[:, 0]) + 1, counts)
            ends = np.cumsum(counts)
            which = np.arange(ends[-1]) - np.repeat(ends - counts, counts)
            states, chances = np.repeat(rows, counts, axis=0), self._chances[which]
            states[:, 0] -= self._demands[which]
            chances[ends - 1] = self._at_least[counts - 1]
            if self._lost_sales:
                np.maximum(states[:, 0], 0, out=states[:, 0])
            yield batch, counts, states, chances

    def _grow(self, inflow: Floats, least: float, until_doubled: bool = False) -> None:
        """Follow the new states into which more than `least` flows, and then those beyond them.

        The flow into new states soon fades where the chain creeps outwards. So `until_doubled`
        keeps it up, until there are twice as many states.
        """
        enough, total = 2 * self._followed, inflow.sum()
        while len(numbers := np.flatnonzero(inflow > least)):
            self._depth += 1
            weights, known, flows = inflow, self._index.count, []
            for batch, counts, states, chances in self._after_demand(numbers):
                following, costs = self._step(states)
                targets = self._index.numbers(following)
                costs = np.add.reduceat(costs * chances, np.cumsum(counts) - counts)
                self._batches.append((batch, counts, targets, chances, costs))
                is_new = targets >= known
                flows.append(
                    (targets[is_new], (np.repeat(weights[batch], counts) * chances)[is_new])
                )
                self._followed, self._moves = self._followed + len(batch), self._moves + len(states)
                self._check_size()
            inflow = np.bincount(*map(np.concatenate, zip(*flows, strict=True))).astype(float)
            if until_doubled and self._followed < enough and inflow.any():
                inflow *= total / inflow.sum()

    def _check_size(self) -> None:
        self._progress(f"Following a policy through {text.count(self._followed, 'state')}.")
        # The states that have been seen but not followed take room too.
        if max(self._moves, self._index.rows.size / 4) > limits.RULE_MOVES:
            raise Endless(f"its states have more than the limit of {limits.RULE_MOVES:,} moves")
        # Demand of a few values moves the stock in small steps, each of which is quick to follow.
        if self._depth > (deepest := limits.RULE_DEPTH * max(30 // len(self._demands), 1)):
            raise Endless(f"it still reaches new states after {deepest:,} periods")

    def _solve(self, tolerance: Callable[[float], float]) -> tuple[_Moves, Floats]:
        """Find the steady state. Return the chain, and the flow into each state left out of it."""
        joined = tuple(map(np.concatenate, zip(*self._batches, strict=True)))
        self._batches, (self._numbers, counts, targets, chances, costs) = [joined], joined
        places = np.full(self._index.count, -1, np.int32)
        places[self._numbers] = np.arange(size := self._followed)
        columns, starts = places[targets], np.append(0, np.cumsum(counts))
        leaks = np.flatnonzero(columns < 0)
        columns[leaks] = 0
        moves = _Moves(sparse.csr_matrix((chances, columns, starts), (size, size)), costs)
        stocks = len(np.unique(self._index.rows[self._numbers, 0]))
        # A state that is left out costs about as much as the dearest, until its effect is gone.
        self._bounds, self._dearest = None, costs.max() * self._depth
        if size <= max(_FEW_STATES, _FEW_FOR_A_STOCK * stocks):
            steady = policy_iteration.evaluate(moves, self._numbers, 0, self._progress)
            self._shares, self._bounds, self.settled = steady.probabilities, steady.bounds, True
            self._dearest = max(self._dearest, 2 * np.ptp(steady.values))
        else:
            with ValueIteration(size, tolerance, self._progress) as iteration:
                advance = partial(_sweep, moves.matrix.T.tocsr(), np.zeros(size))
                self._shares, self.settled = iteration.steady_state(advance, 0)
        flows = self._shares[np.searchsorted(starts, leaks, side="right") - 1] * chances[leaks]
        return moves, np.bincount(targets[leaks], flows).astype(float)

    def decisions(self) -> tuple[Ints, Floats]:
        """The states in which the policy decides in the long run, and their probabilities."""
        index, places, flows, done = StateIndex(self._index.rows.shape[1]), [], [], 0
        for batch, counts, states, chances in self._after_demand(self._numbers):
            flow = np.repeat(self._shares[done : done + len(batch)], counts) * chances
            kept = flow > _UNCOUNTED
            places.append(index.numbers(states[kept]))
            flows.append(flow[kept])
            done += len(batch)
        return index.rows, np.bincount(np.concatenate(places), np.concatenate(flows)).astype(float)


def _sweep(
    matrix: sparse.csr_matrix, costs: Floats, values: Floats, new: Floats, first: int, end: int
) -> tuple[int, int]:
    _multiply(matrix.indptr, matrix.indices, matrix.data, costs, values, new, first, end)
    return first, end


@compiled(reorder=True)
def _multiply(
    starts: Ints,
    columns: Ints,
    chances: Floats,
    costs: Floats,
    values: Floats,
    new: Floats,
    first: int,
    end: int,
) -> None:
    for row in range(first, end):
        total = costs[row]
        for move in range(np.uint64(starts[row]), np.uint64(starts[row + 1])):
            total += chances[move] * values[np.uint32(columns[move])]
        new[row] = total
