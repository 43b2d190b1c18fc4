"""A stage that is run past its start, so that its rules are measured as in the long run."""

from functools import cache
from math import log10

import numpy as np

from invsim.core.arrays import Bools, Floats
from invsim.probability.streams import stream
from invsim.simulator.linear.copies import Copies
from invsim.simulator.network import Stage

# A change of this size hides a rule's constants in its rounding, and its square is still a number.
HUGE = 2.0**400
_MOST_DIGITS = 60  # No run of an unstable rule may grow by more powers of ten than this.
_RUNAWAY = 1e30
_FIRST_PERIODS = 8


@cache
def _noise() -> Floats:
    return stream(0, "linear systems").standard_normal(1 << 14)


def noise(*shape: int, skip: int = 0) -> Floats:
    """Normal numbers that are the same in every case, so that results are too."""
    places = np.arange(skip, skip + np.prod(shape)).reshape(shape)
    return _noise().take(places, mode="wrap")


class WarmStage:
    """Two copies of a stage, of which one meets steady demand and the other random demand.

    Attributes:
        states: The two copies' states after `done` periods.
        safe_periods: The periods that can be run at once without overflow, if it is unstable.
    """

    def __init__(self, stage: Stage, mean: float, sd: float) -> None:
        self.system, self.mean, self.sd = stage.system, mean, sd
        self.copies = Copies(stage, abs(mean) + sd)
        self.states, self.done = np.array([self.copies.opening] * 2), 0
        self.scale = max(np.abs(self.copies.opening).max(), abs(mean) + sd)
        rules = (stage.system.forecast.rule, stage.system.policy.rule)
        self.own_rules = [rule for rule in rules if rule.own]
        # A built-in rule may overflow unharmed, but a user's is stopped for it.
        self.safe_periods = _FIRST_PERIODS if self.own_rules else 1 << 30

    @property
    def moving(self) -> Bools:
        """The numbers of a state that demand moves. The rest, such as a count, follow the clock."""
        steady, random = self.states
        moving: Bools = steady != random
        moving[: self.copies.memory_start] = True
        return moving

    def advance(self, periods: int) -> None:
        while periods:
            count = min(periods, self.safe_periods)
            demands = np.full((2, self.copies.inputs, count), self.mean, float)
            demands[1] += self.sd * noise(self.copies.inputs, count, skip=2 * self.done)
            self.states = self.copies.run(self.states, self.done, demands).states
            self.done, periods, moving = self.done + count, periods - count, self.moving
            # What a user's rule keeps for its own interest cannot stop the run, so it is left out.
            growth = np.abs(self.states[:, : self.copies.memory_start]).max() / self.scale
            if count == self.safe_periods:
                times = min(_MOST_DIGITS / log10(max(growth, 2.0)), _FIRST_PERIODS)
                self.safe_periods = max(int(count * times), 1)
            if not growth < _RUNAWAY:
                self.states[0, moving] = 0.0
                self.states[1, moving] = self.sd
