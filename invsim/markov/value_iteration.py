"""Relative value iteration and steady states, for processes too large to hold as a matrix.

The model numbers its states from 0, holds its policy, and gives the functions that sweep a range of
states. They run on several threads at once, so they should be compiled without the GIL.

Each sweep gives a lower and an upper bound on the average cost. A sweep that tries every action is
costly, so between two of them the values are brought up to date by sweeps that keep the actions.
"""

from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from typing import Self, TypeVar

import numpy as np
from numba import config

from invsim.core import text
from invsim.core.arrays import Floats, Ints
from invsim.core.compiled import compiled
from invsim.core.notices import Progress

T = TypeVar("T")

# sweep(values, new, first, end) sets each state's `new` value: a period's cost plus the mean of
# `values` over the next state. It returns the range of states that it set. That may differ from the
# range asked for, as long as the ranges of neighbouring calls meet.
Sweep = Callable[[Floats, Floats, int, int], tuple[int, int]]
# advance(probabilities, new, first, end) adds to `new` where those states go in one period. Two
# ranges must not lead to the same state, since they may run at the same time.
Advance = Callable[[Floats, Floats, int, int], object]

_SHARE = 65_536  # A task has this many states, so that sums do not depend on the threads.
_MOST_SWEEPS = 200_000
_SETTLED = 1e-9  # This is the distance from the steady state, in total probability, that suffices.


@dataclass
class _Damping:
    """The share of its change that a sweep applies.

    Full steps are quickest, until a chain that is nearly periodic makes them swing.
    """

    step: float = 1.0
    distances: deque[float] = field(default_factory=lambda: deque(maxlen=13))

    def record(self, distance: float) -> float:
        """Record a sweep's distance, and return the factor by which one sweep lately shrinks it."""
        self.distances.append(distance)
        if len(self.distances) < 2 or not self.distances[0]:
            return 1.0
        rate = float((distance / self.distances[0]) ** (1 / (len(self.distances) - 1)))
        if rate > 0.85 and len(self.distances) == self.distances.maxlen:
            self.step = 0.7
        return rate


class ValueIteration:
    """The relative values of `count` states, at 16 bytes each. Use it in a `with` statement.

    `tolerance(cost)` is how far apart the bounds on a cost of that size may be. A large process is
    swept by threads, which also leaves the caller's thread free to notice Ctrl-C.
    """

    def __init__(self, count: int, tolerance: Callable[[float], float], progress: Progress) -> None:
        self.count, self._tolerance, self._progress = count, tolerance, progress
        self._pool = ThreadPoolExecutor(config.NUMBA_NUM_THREADS) if count > 4 * _SHARE else None
        self._values, self._new = np.zeros(count), np.zeros(count)
        self._damping, self._sweeps, self._bounds = _Damping(), 0, (0.0, 0.0)
        self._task = "Trying a policy"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool is not None:
            self._pool.shutdown(wait=False, cancel_futures=True)

    def over_states(self, work: Callable[[int, int], T]) -> list[T]:
        """The results of `work(first, end)` on consecutive ranges that cover the states."""
        firsts = range(0, self.count, _SHARE)
        ends = [*firsts[1:], self.count]
        return list(self._pool.map(work, firsts, ends) if self._pool else map(work, firsts, ends))

    def _sweep(self, sweep: Sweep) -> float:
        """Update every value once, and return the distance between the bounds."""
        values, new, step, gain = self._values, self._new, self._damping.step, sum(self._bounds) / 2
        found = self.over_states(
            lambda first, end: _relax(values, new, *sweep(values, new, first, end), step, gain)
        )
        low, high = self._bounds = min(pair[0] for pair in found), max(pair[1] for pair in found)
        self._values, self._new = new, values
        self._sweeps += 1
        self._damping.record(high - low)
        self._progress(
            f"{self._task} on {text.count(self.count, 'state')}: after "
            f"{text.count(self._sweeps, 'sweep')}, its cost is between {max(low, 0):.7g} and "
            f"{high:.7g}."
        )
        return high - low

    def _close_enough(self) -> float:
        return 0.5 * self._tolerance(max(self._bounds[0], 0.0))

    def _stalled(self) -> bool:
        """Whether the bounds have stopped closing, as when the cost depends on the start."""
        recent = self._damping.distances
        flat = self._sweeps > 1000 and recent[-1] > recent[0] * (1 - 1e-12)
        return flat or self._sweeps >= _MOST_SWEEPS

    def evaluate(self, follow: Sweep) -> tuple[float, float]:
        """Bounds on the average cost of the policy that `follow` keeps to."""
        while self._sweep(follow) > self._close_enough() and not self._stalled():
            pass
        return self._bounds

    def optimise(self, improve: Sweep, follow: Sweep) -> tuple[float, float]:
        """Bounds on the least average cost, and on that of the policy which `improve` leaves.

        `improve` gives each state its best action, and `follow` keeps to those actions.
        """
        self._task = "Finding the optimum"
        while True:
            distance = self._sweep(improve)
            if distance <= self._close_enough() or self._sweeps >= _MOST_SWEEPS:
                return self._bounds
            self._damping.distances.clear()
            for _ in range(40):
                if self._sweep(follow) < max(0.03 * distance, 0.5 * self._close_enough()):
                    break

    def steady_state(self, advance: Advance, start: int | None) -> tuple[Floats, bool]:
        """Each state's probability long after the state `start`, and whether they have settled.

        With no `start`, every state is an equally likely one. The probabilities take the memory of
        the values, so no cost can be found afterwards.
        """
        probabilities, new, damping = self._values, self._new, _Damping()
        probabilities[:], new[:] = 1 / self.count if start is None else 0.0, 0.0
        if start is not None:
            probabilities[start] = 1.0
        for sweep in range(1, _MOST_SWEEPS):
            self.over_states(partial(advance, probabilities, new))
            distance = sum(self.over_states(partial(_blend, probabilities, new, damping.step)))
            if distance <= max(_SETTLED * (1 - damping.record(distance)), 1e-14):
                return probabilities, True
            self._progress(
                f"Finding the steady state of {text.count(self.count, 'state')}: after "
                f"{text.count(sweep, 'sweep')}, its probabilities move by {distance:.1g}."
            )
        return probabilities, False

    def likeliest(self, most: int) -> Ints:
        """Up to `most` states, in their order: those that `steady_state` found the most likely."""
        if self.count <= most:
            return np.arange(self.count)
        self._new[:] = self._values  # The spare array is used, since a copy might not fit.
        self._new.partition(-most - 1)
        return np.flatnonzero(self._values > self._new[-most - 1])


@compiled()
def _relax(
    values: Floats, new: Floats, first: int, end: int, step: float, gain: float
) -> tuple[float, float]:
    """Move a `step` of the way to the new values, less the `gain`, which keeps them from growing.

    Returns the least and the greatest change, which bound the average cost (Odoni, 1969).
    """
    least, greatest = np.inf, -np.inf
    for state in range(np.uint64(first), np.uint64(end)):
        change = new[state] - values[state]
        least = change if change < least else least
        greatest = change if change > greatest else greatest
        new[state] = values[state] + step * (change - gain)
    return least, greatest


@compiled(reorder=True)
def _blend(chances: Floats, new: Floats, step: float, first: int, end: int) -> float:
    """Move the chances a `step` towards the new ones, clear those, and return the distance."""
    distance = 0.0
    for state in range(np.uint64(first), np.uint64(end)):
        change = new[state] - chances[state]
        distance += abs(change)
        # A chance that fades for ever would end among the numbers that are slow to compute with.
        moved = chances[state] + step * change
        chances[state], new[state] = (moved if moved > 1e-200 else 0.0), 0.0
    return distance
