"""Linear systems that repeat after a cycle of periods, and how they combine.

A system is stepped a whole cycle at a time, so that a review period or a season needs no algebra of
its own. Most systems have a cycle of one period.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from math import lcm
from typing import NamedTuple

import numpy as np

from invsim.core import limits
from invsim.core.arrays import Floats
from invsim.core.errors import InputError
from invsim.probability.arma import Arma

_NEGLIGIBLE = 1e-9  # A response that has shrunk to this share adds nothing to a variance.
_MOST_COLUMNS = 512
_UNSEEN = 1e-13  # A state with this share of the largest one's effect is only rounding.
_UNIT_ROOT = 1e-10


class TooLarge(InputError):
    """A linear system has too many states, or too long a cycle, to be solved."""


def check_size(states: int, cycle: int, key: str) -> None:
    """`cycle` counts a cycle's periods once for each source of demand."""
    for size, limit, what in (
        (states, limits.LINEAR_STATES, "remembers {:,} numbers"),
        (cycle, limits.LINEAR_CYCLE, "repeats only after {:,} periods, counted for each shop"),
    ):
        if size > limit:
            raise TooLarge(
                f"{key}: the system {what.format(size)}, and the limit for an exact answer is "
                f"{limit:,}. Use longer periods, or the model simulation.",
                key,
            )


def covariance_root(transition: Floats, loading: Floats) -> Floats:
    """A matrix R such that R R' is the steady covariance of x, where x becomes A x + B e.

    Each step doubles the terms of B, A B, A² B, ..., so a root of 0.9999 takes under twenty. An
    output's variance is then a sum of squares, in which large terms cancel before they are squared.
    """
    root, power = loading, transition
    while np.abs(power).max(initial=0.0) > _NEGLIGIBLE:
        root, power = narrowed(np.concatenate((root, power @ root), axis=1)), power @ power
    return root


def narrowed(root: Floats, most_columns: int = _MOST_COLUMNS) -> Floats:
    """A root of the same covariance, with no more columns than is convenient."""
    if root.shape[1] <= max(most_columns, 2 * len(root)):
        return root
    return np.asarray(np.linalg.qr(root.T, mode="r")).T


class Variation(NamedTuple):
    """How a system's outputs vary about their means, by period of the cycle and by output.

    Attributes:
        steady: Weights on independent shocks of variance 1.
        lasting: The response to each of a cycle's shocks that never dies away, under ARIMA demand.
        overlap: Twice the sum of the lasting response times the rest. With the squares of `steady`,
            it is what a variance holds besides the part that grows for ever.
    """

    steady: Floats
    lasting: Floats
    overlap: Floats


@dataclass(frozen=True)
class StateSpace:
    """A system's next state and its outputs, as weights on its state and then on a cycle's inputs.

    All of these are deviations from the steady state.

    Attributes:
        step: A row for each number of the state at the end of the cycle.
        rows: By period of the cycle and by output.
        means: The outputs' steady values, likewise. They are NaN if it is unstable.
        wanders: Whether it holds ARIMA demand's root of 1.
    """

    step: Floats
    rows: Floats
    means: Floats
    wanders: bool = False

    @classmethod
    def of_demand(cls, seasons: Sequence[Arma], wanders: bool = False) -> "StateSpace":
        """Demand, from innovations of variance 1. Its seasons differ only in their mean and sd.

        The `sd` of demand that wanders is that of its innovation.
        """

        def in_season(process: Arma) -> StateSpace:
            noise_sd = process.sd if wanders else process.noise_sd
            step = np.column_stack((process.transition, noise_sd * process.loading))
            return cls(step, step[None, :1], np.array([[process.mean]], float), wanders)

        return reduce(cls._and_then, map(in_season, seasons))

    @property
    def states(self) -> int:
        return len(self.step)

    @property
    def cycle(self) -> int:
        return len(self.rows)

    @property
    def inputs(self) -> int:
        """The inputs of a whole cycle."""
        return int(self.step.shape[1]) - self.states

    @property
    def transition(self) -> Floats:
        return self.step[:, : self.states]

    @property
    def loading(self) -> Floats:
        return self.step[:, self.states :]

    def outputs(self, chosen: list[int]) -> "StateSpace":
        return StateSpace(self.step, self.rows[:, chosen], self.means[:, chosen], self.wanders)

    def over(self, cycle: int) -> "StateSpace":
        """The same system, stepped by a multiple of its cycle."""
        if (times := cycle // self.cycle) == 1:
            return self
        check_size(self.states, times * self.inputs, "review_period")
        half = self.over(times // 2 * self.cycle)
        twice = half._and_then(half)
        return twice._and_then(self) if times % 2 else twice

    def _and_then(self, later: "StateSpace") -> "StateSpace":
        def from_start(weights: Floats) -> Floats:
            earlier = weights[..., : self.states] @ self.step
            return np.concatenate((earlier, weights[..., self.states :]), axis=-1)

        first = _widened(self.rows, self.step.shape[1], later.inputs)
        rows = np.concatenate((first, from_start(later.rows)))
        means = np.concatenate((self.means, later.means))
        return StateSpace(from_start(later.step), rows, means, self.wanders)

    def feeding(self, other: "StateSpace") -> "StateSpace":
        """Its outputs and then those of the `other`, whose inputs are its first outputs.

        The other's means are those for inputs that stay at their average.
        """
        cycle = lcm(self.cycle, other.cycle)
        first, second = self.over(cycle), other.over(cycle)
        ours, theirs, fed = first.states, second.states, second.inputs // cycle
        rows = _widened(first.rows, ours, theirs)
        inputs = rows[:, :fed].reshape(second.inputs, -1)

        def joined(weights: Floats) -> Floats:
            found: Floats = weights[..., theirs:] @ inputs
            found[..., ours : ours + theirs] = weights[..., :theirs]
            return found

        means = second.means
        if self.cycle > 1 and not np.isnan(means).any():
            swing = first.means[:, :fed] - first.means[:, :fed].mean(axis=0)
            state = np.linalg.solve(np.eye(theirs) - second.transition, second.loading @ swing.flat)
            means = means + second.rows @ np.append(state, swing)
        return StateSpace(
            np.concatenate((_widened(first.step, ours, theirs), joined(second.step))),
            np.concatenate((rows, joined(second.rows)), axis=1),
            np.concatenate((first.means, means), axis=1),
            self.wanders,
        )

    def plus(self, other: "StateSpace", same_inputs: bool) -> "StateSpace":
        """The sum of two systems' outputs. Unless they have the same inputs, each keeps its own."""
        cycle = lcm(self.cycle, other.cycle)
        first, second = self.over(cycle), other.over(cycle)
        ours, theirs = first.states, second.states

        def of_first(weights: Floats) -> Floats:
            weights = _widened(weights, ours, theirs)
            return _widened(weights, weights.shape[-1], 0 if same_inputs else second.inputs)

        def of_second(weights: Floats) -> Floats:
            return _widened(_widened(weights, theirs, 0 if same_inputs else first.inputs), 0, ours)

        return StateSpace(
            np.concatenate((of_first(first.step), of_second(second.step))),
            of_first(first.rows) + of_second(second.rows),
            first.means + second.means,
            self.wanders or other.wanders,
        )

    def projected(self, onto: Floats, back: Floats) -> "StateSpace":
        """The system in the state `onto` @ x, from which `back` gives all of x that matters."""

        def restated(weights: Floats) -> Floats:
            on_state = weights[..., : self.states] @ back
            return np.concatenate((on_state, weights[..., self.states :]), axis=-1)

        return StateSpace(restated(onto @ self.step), restated(self.rows), self.means, self.wanders)

    def smallest(self) -> "StateSpace":
        """The same stable system with the fewest states, by balanced truncation (Moore, 1981).

        Without this, every stage of a chain would carry the states of all those below it.
        """
        if not self.states:
            return self
        # A slight discount lets a root of 1 be weighed like the others.
        transition = self.transition * (0.999 if self.wanders else 1.0)
        reached = covariance_root(transition, self.loading)
        on_state = self.rows[..., : self.states]
        # Orders far up a chain may dwarf the customers' demand, which must not be lost for that.
        sizes = np.abs(on_state @ reached).max(axis=(0, 2), keepdims=True, initial=0.0)
        sizes = np.maximum(sizes, np.abs(self.rows[..., self.states :]).max(axis=(0, 2))[:, None])
        seen = (on_state / np.where(sizes, sizes, 1.0)).reshape(sizes.size * self.cycle, -1)
        seen = covariance_root(transition.T, seen.T)
        seen, reached = (narrowed(root, 0) for root in (seen, reached))
        left, effects, right = np.linalg.svd(seen.T @ reached, full_matrices=False)
        kept = effects > _UNSEEN * effects.max(initial=1.0)
        scale = effects[kept] ** -0.5
        return self.projected((seen @ left[:, kept] * scale).T, reached @ right[kept].T * scale)

    def variation(self) -> Variation:
        """The outputs' variation in the steady state, if the inputs are independent shocks."""
        transition, loading = self.transition, self.loading
        on_state, on_shocks = self.rows[..., : self.states], self.rows[..., self.states :]
        lasting, overlap = np.zeros_like(on_shocks), np.zeros(self.means.shape)
        if self.wanders:
            identity = np.eye(self.states)
            left, sizes, right = np.linalg.svd(transition - identity)
            is_unit = sizes < _UNIT_ROOT
            left, right = left[:, is_unit].T, right[is_unit].T
            level = right @ np.linalg.solve(left @ right, left)
            lasting = on_state @ level @ loading
            transition, loading = transition - level, loading - level @ loading
            total = on_state @ np.linalg.solve(identity - transition, loading)
            overlap = 2 * (lasting * total).sum(axis=-1)
        steady = np.concatenate((on_state @ covariance_root(transition, loading), on_shocks), -1)
        return Variation(steady, lasting, overlap)

    def delayed(self, periods: int) -> "StateSpace":
        """The same, but with its first output so many periods late."""
        if not periods:
            return self
        count = self.rows.shape[1]
        step, mean = np.eye(periods, periods + 1, k=1), self.means[:, :1].mean(axis=0)
        line = StateSpace(step, np.eye(1, periods + 1)[None], mean[None])
        return self.feeding(line).outputs([count, *range(1, count)])


def _widened(weights: Floats, place: int, count: int) -> Floats:
    """The weights with so many zeros put in at a place."""
    zeros = np.zeros((*weights.shape[:-1], count))
    return np.concatenate((weights[..., :place], zeros, weights[..., place:]), axis=-1)
