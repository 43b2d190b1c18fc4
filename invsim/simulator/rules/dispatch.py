"""Let each stage of a chain run its own forecast and policy, in one compiled loop.

Stages whose rule takes values of the same types form a kind. The loop has a branch for each kind,
and reads a stage's values from that kind's columns. So the number of stages, and a change to a
stage's numbers, cause no compiling.
"""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from invsim.simulator.compiling.hints import read_only, values_in_row
from invsim.simulator.period import both_orders, forecast_and_level
from invsim.simulator.rules.rule import BoundRule, Function, Now, Rule


def _forecasting(function: Function) -> Function:
    def run(now: Now, stage: Any, kind: int, kinds: Any) -> tuple[float, float]:
        values = values_in_row(kinds[0], stage.forecast_row)
        return forecast_and_level(function(now, *values), stage)

    return run


def _ordering(function: Function) -> Function:
    def run(now: Now, stage: Any, kind: int, kinds: Any) -> tuple[float, float]:
        return float(function(now, *values_in_row(kinds[0], stage.policy_row))), 0.0

    return run


def _ordering_from_two(function: Function) -> Function:
    def run(now: Now, stage: Any, kind: int, kinds: Any) -> tuple[float, float]:
        return both_orders(function(now, *values_in_row(kinds[0], stage.policy_row)))

    return run


def supplying(function: Function) -> Function:
    """A supply as the loop calls it. Only one stage has one, so there is no choice."""

    def run(now: Now, order: float, kinds: Any) -> tuple[float, int]:
        quantity, lead_time = function(now, order, *values_in_row(kinds[0], 0))
        # Compiled code stops here, and Python then says what was wrong with the answer.
        if not (abs(quantity) < np.inf and 1 <= lead_time <= len(now.outstanding) + 1):
            raise ValueError("the supply's answer is out of range")
        if lead_time != int(lead_time):
            raise ValueError("the supply's lead time is not whole")
        return float(quantity), int(lead_time)

    return run


def _either(first: Function, others: Function) -> Function:
    def run(now: Now, stage: Any, kind: int, kinds: Any) -> Any:
        if kind == 0:
            return first(now, stage, kind, kinds)
        return others(now, stage, kind - 1, kinds[1])

    return run


def chooser(rules: Sequence[Rule], functions: Mapping[Rule, Function]) -> Function:
    """One function that runs the rule of whichever kind it is told."""

    def wrapped(rule: Rule) -> Function:
        ordering = _ordering_from_two if rule.expedites else _ordering
        return (ordering if rule.kind == "policy" else _forecasting)(functions[rule])

    chosen = wrapped(rules[-1])
    for rule in reversed(rules[:-1]):
        chosen = _either(wrapped(rule), chosen)
    return chosen


def _stacks(value: Any, rule: Rule) -> bool:
    """Whether stages' values like this one can form an array. A user's tuple must stay a tuple."""
    if isinstance(value, np.ndarray):
        return value.dtype.kind in "biuf" and value.ndim > 0
    return type(value) in (bool, int, float) or (isinstance(value, tuple) and not rule.own)


def _sort_of(value: Any, rule: Rule) -> Hashable:
    if _stacks(value, rule):
        return np.asarray(value).dtype, np.shape(value)
    if type(value) is tuple:  # The repr of an array in it would leave out digits.
        return tuple(repr(x) if type(x) in (bool, int, float, str) else id(x) for x in value)
    return repr(value) if isinstance(value, str | None) else id(value)


class Kinds:
    """The forecasts of a chain's stages, or their policies. A lone stage keeps its values as given.

    Attributes:
        rules: The rule of each kind.
        places: Each stage's kind, and its row among the stages of that kind.
    """

    def __init__(self, by_stage: Sequence[BoundRule], tolerances: Sequence[float]) -> None:
        rows: dict[tuple[Any, ...], list[tuple[Any, ...]]] = {}
        numbers: dict[tuple[Any, ...], int] = {}
        self.places: list[tuple[int, int]] = []
        for bound, tolerance in zip(by_stage, tolerances, strict=True):
            values = bound.values(tolerance)
            sorts = (_sort_of(value, bound.rule) for value in values) if len(by_stage) > 1 else ()
            key = (bound.rule, *sorts)
            self.places.append((numbers.setdefault(key, len(numbers)), len(rows.get(key, ()))))
            rows.setdefault(key, []).append(values)
        self.rules: tuple[Rule, ...] = tuple(key[0] for key in rows)
        self._members, self._is_chain = list(rows.values()), len(by_stage) > 1

    def columns(self, locked: bool = False) -> Any:
        """The first kind's columns, and then the same for the other kinds.

        With a user's arrays `locked`, a rule that would remember things in one is not compiled.
        """
        later: Any = None
        for rule, members in zip(self.rules[::-1], self._members[::-1], strict=True):
            columns = tuple(
                np.array(column) if self._is_chain and _stacks(column[0], rule) else column[:1]
                for column in zip(*members, strict=True)
            )
            later = (_locked(columns) if locked and rule.own else columns, later)
        return later


def _locked(value: Any) -> Any:
    if type(value) is tuple:
        return tuple(map(_locked, value))
    if isinstance(value, tuple) and hasattr(value, "_make"):
        return value._make(map(_locked, value))
    return read_only(value) if isinstance(value, np.ndarray) else value
