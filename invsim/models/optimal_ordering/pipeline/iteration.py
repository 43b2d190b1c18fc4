"""Relative value iteration on the states of the pipeline, and the steady state of a policy.

Each sweep gives a lower and an upper bound on the average cost. A sweep that tries every order is
costly, so between two of them the values are brought up to date by sweeps that keep the orders.
"""

import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from invsim.core import limits
from invsim.core.arrays import Floats, Ints
from invsim.core.results import Columns
from invsim.models.optimal_ordering import rules
from invsim.models.optimal_ordering.outcome import Decisions, Outcome
from invsim.models.optimal_ordering.pipeline import kernels
from invsim.models.optimal_ordering.pipeline.space import Space
from invsim.models.optimal_ordering.problem import Problem
from invsim.probability.discrete import Discrete

_SHARE = 65_536  # states to a task. It is fixed, so that sums do not depend on the threads.
_MOST_SWEEPS = 200_000
_SETTLED = 1e-9  # the distance from the steady state, in total probability


def thread_count() -> int:
    """The cores that this process may use, unless NUMBA_NUM_THREADS gives fewer."""
    from numba import config

    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(1, min(cores or 1, config.NUMBA_NUM_THREADS))


@dataclass
class _Pace:
    """Full steps are quickest, until a chain that is nearly periodic makes them swing."""

    step: float = 1.0
    distances: deque[float] = field(default_factory=lambda: deque(maxlen=13))

    def record(self, distance: float) -> float:
        """Returns the rate at which the distance has lately shrunk, a sweep."""
        self.distances.append(distance)
        if len(self.distances) < 2 or not self.distances[0]:
            return 1.0
        rate = float((distance / self.distances[0]) ** (1 / (len(self.distances) - 1)))
        if rate > 0.85 and len(self.distances) == self.distances.maxlen:
            self.step = 0.7
        return rate


class Iteration:
    """One space's orders and values. It takes 18 bytes a state."""

    def __init__(self, problem: Problem, space: Space, pool: ThreadPoolExecutor | None) -> None:
        self.problem, self.space, self._pool = problem, space, pool
        self.count = int(space.count)
        self.orders = np.zeros(self.count, np.uint16)
        self._values, self._new = np.zeros(self.count), np.zeros(self.count)
        self._exactly, self._at_least = problem.chances(space.highest + 2)
        self._costs = problem.expected_cost(problem.demand, np.arange(space.highest + 1))
        self._pace, self._sweeps, self._bounds = _Pace(), 0, (0.0, 0.0)
        self._task = "Trying a policy"

    def _each_share(self, kernel: Callable[..., Any], *given: Any) -> list[Any]:
        firsts = range(0, self.count, _SHARE)
        ends = [*firsts[1:], self.count]
        return [*(self._pool.map if self._pool else map)(partial(kernel, *given), firsts, ends)]

    def order_by_position(self, orders: Ints, sums: list[int] | None = None) -> None:
        """With the k newest orders, an order comes to at most `sums[k]`, if that is given."""
        bounds = np.array(sums or [self.space.highest] * self.problem.lead_time, dtype=np.int64)
        self._each_share(kernels.order_by_position, self.space.layout, orders, bounds, self.orders)

    def order_myopically(self, covered: Floats) -> None:
        chances, ratio = (self._exactly, self._at_least), self.problem.critical_ratio
        self._each_share(
            kernels.order_myopically, self.space.layout, *chances, covered, ratio, self.orders
        )

    def _sweep(self, kernel: Callable[..., Any]) -> float:
        """Returns the distance between the bounds."""
        terms = (self.space.layout, self._at_least, self._costs, float(self.problem.fixed_cost))
        arrays, gain = (self.orders, self._values, self._new), sum(self._bounds) / 2
        found = self._each_share(kernel, *terms, *arrays, self._pace.step, gain)
        low, high = self._bounds = min(pair[0] for pair in found), max(pair[1] for pair in found)
        self._values, self._new = self._new, self._values
        self._sweeps += 1
        self._pace.record(high - low)
        self.problem.progress(
            f"{self._task} on {self.count:,} states: after {self._sweeps:,} sweeps, its cost is "
            f"between {max(low, 0):.7g} and {high:.7g}."
        )
        return high - low

    def _aim(self) -> float:
        return 0.5 * self.problem.negligible(max(self._bounds[0], 0.0))

    def _stalled(self) -> bool:
        """The bounds never meet if the cost depends on where the system starts."""
        recent = self._pace.distances
        flat = self._sweeps > 1000 and recent[-1] > recent[0] * (1 - 1e-12)
        return flat or self._sweeps >= _MOST_SWEEPS

    def evaluate(self) -> tuple[float, float]:
        """Bounds on the cost of the present orders."""
        while self._sweep(kernels.evaluate) > self._aim() and not self._stalled():
            pass
        return self._bounds

    def optimise(self) -> tuple[float, float]:
        """Bounds on the least cost, and on that of the orders which this leaves."""
        self._task = "Finding the optimum"
        while True:
            distance = self._sweep(kernels.improve)
            if distance <= self._aim() or self._sweeps >= _MOST_SWEEPS:
                return self._bounds
            self._pace.distances.clear()
            for _ in range(40):
                if self._sweep(kernels.evaluate) < max(0.03 * distance, 0.5 * self._aim()):
                    break

    def _steady_state(self, start: int) -> tuple[Floats, bool]:
        """From `start` in stock and nothing on order. This uses up the values."""
        chances, new, pace = self._values, self._new, _Pace()
        chances[:], new[:] = 0.0, 0.0
        chances[start] = 1.0
        terms = (self.space.layout, self._exactly, self._at_least, self.orders, chances, new)
        for sweep in range(1, _MOST_SWEEPS):
            self._each_share(kernels.advance, *terms)
            distance = sum(self._each_share(kernels.blend, chances, new, pace.step))
            if distance <= max(_SETTLED * (1 - pace.record(distance)), 1e-14):
                return chances, True
            self.problem.progress(
                f"Finding the steady state of {self.count:,} states: after {sweep:,} sweeps, its "
                f"probabilities move by {distance:.1g}."
            )
        return chances, False

    def outcome(self, bounds: tuple[float, float]) -> Outcome:
        space = self.space
        chances, settled = self._steady_state(space.highest)
        stocks = np.zeros(space.highest + 1)
        joint = np.zeros((space.highest + 1, space.largest + 1))
        kernels.tally(space.layout, self.orders, chances, stocks, joint)
        positions, orders = np.nonzero(joint)
        decisions = Decisions(positions, orders, joint[positions, orders] / joint.sum())
        listed = np.arange(min(self.count, limits.POLICY_ROWS))
        if self.count > limits.POLICY_ROWS:
            self._new[:] = chances
            self._new.partition(-limits.POLICY_ROWS - 1)
            listed = np.flatnonzero(chances > self._new[-limits.POLICY_ROWS - 1])
        table = partial(
            _table, space, listed, self.orders[listed].astype(np.int64), chances[listed]
        )
        unsettled = (
            "The system forgets its start too slowly for its steady state to be found, so the "
            "measures other than the cost are those long after a start with the level in stock."
        )
        rule = rules.by_pipeline(self.orders, space.layout)
        available, notes = Discrete.of_masses(0, stocks), () if settled else (unsettled,)
        return Outcome(bounds, self.count, available, decisions, table, rule, notes)


def _table(space: Space, states: Ints, orders: Ints, chances: Floats) -> Columns:
    before, used, rest = space.layout[0], np.zeros(len(states), np.int64), states.copy()
    outstanding = {}
    for age, counts in enumerate(before, start=1):
        total = np.searchsorted(-counts, rest - counts[used], side="right") - 1
        rest -= counts[used] - counts[total]
        outstanding[f"outstanding_{age}"], used = total - used, total
    decided = {"position": used + rest, "order": orders, "probability": chances}
    return {"stock": rest, **outstanding, **decided}


@contextmanager
def iterating(problem: Problem, space: Space, every_order: bool = False) -> Iterator[Iteration]:
    """A large space is swept by threads, which also leaves this one free to notice Ctrl-C."""
    space.check(every_order)
    pool = ThreadPoolExecutor(thread_count()) if space.count > 4 * _SHARE else None
    try:
        yield Iteration(problem, space, pool)
    finally:
        if pool is not None:
            pool.shutdown(wait=False, cancel_futures=True)
