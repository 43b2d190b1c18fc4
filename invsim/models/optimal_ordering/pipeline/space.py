"""The states, and how they are numbered.

A state is the orders placed 1, 2, ... periods ago that are still more than a period away, and then
the stock that the next period will open with. States are numbered in that order, so the stock
changes fastest, and only those within the bounds are counted.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from invsim.core import limits
from invsim.core.arrays import Floats, Ints
from invsim.core.text import apart
from invsim.models.optimal_ordering.problem import too_large

_COUNTLESS = 1e290


@dataclass(frozen=True)
class StateSpace:
    """The states in which no order is above `largest`, and no position above `highest`.

    The k + 1 newest orders come to at most `bounds[k]`.
    """

    largest: int
    highest: int
    bounds: tuple[int, ...]

    @classmethod
    def of(
        cls, lead_time: int, largest: int, highest: int, bounds: Sequence[int] = ()
    ) -> "StateSpace":
        largest = min(largest, highest)
        given = [*bounds, *[highest] * lead_time][: lead_time - 2]
        sums = (min(bound, highest, (k + 1) * largest) for k, bound in enumerate(given))
        return cls(largest, highest, tuple(sums))

    @cached_property
    def _before(self) -> Floats:
        """Entry [k, u] counts the states whose newest k + 1 orders sum to u or more.

        The newest k are held fixed, so a difference along a row counts the states that a value of
        order k passes.
        """
        width = self.bounds[-1] + self.largest + 2
        totals = np.arange(width)
        before, count = np.zeros((len(self.bounds), width)), self.highest + 1.0 - totals
        for k in range(len(self.bounds) - 1, -1, -1):
            before[k] = np.cumsum(np.where(totals <= self.bounds[k], count, 0.0)[::-1])[::-1]
            count = before[k] - before[k][np.minimum(totals + self.largest + 1, width - 1)]
            count = np.minimum(count, _COUNTLESS)
        return before

    @property
    def count(self) -> float:
        return float(self._before[0, 0] - self._before[0, self.largest + 1])

    @cached_property
    def numbering(self) -> tuple[Any, ...]:
        """The numbering of the states, as the compiled code takes it."""
        bounds: Ints = np.array(self.bounds, dtype=np.int64)
        return self._before.astype(np.int64), bounds, self.largest, self.highest

    def check(self, every_order: bool) -> None:
        """Refuse a space that is too large. Improving a policy tries `every_order` in a state."""
        if self.count > limits.PIPELINE_STATES:
            raise too_many_states(self.count)
        # Each order's expectation takes about half a step for each unit of the position.
        choices = self.largest + 1 if every_order else 1
        steps = self.count * choices * max(1.0, self.highest / (2 * self.largest + 2))
        if steps > limits.SWEEP_STEPS or self.largest > limits.ORDER_SIZE:
            size = (
                f"the problem has {self.count:,.0f} states, with orders of up to {self.largest:,}"
            )
            raise too_large(
                f"{size}, and a sweep takes {apart(steps, limits.SWEEP_STEPS)} steps. The limits "
                f"are orders of {limits.ORDER_SIZE:,}, and {limits.SWEEP_STEPS:g} steps"
            )


def too_many_states(count: float, about: bool = False) -> Exception:
    rounded = apart(count, limits.PIPELINE_STATES, digits=2)
    number = f"{count:,.0f}" if count < 1e15 and not about else f"about {rounded}"
    number = "over 1e+290" if count >= _COUNTLESS else number
    return too_large(
        f"the problem has {number} states, and the limit is {limits.PIPELINE_STATES:,}"
    )
