"""Let each stage of a chain run its own forecast and policy, in one compiled loop.

Stages whose rule takes values of the same types form a kind. The loop has a branch for each kind,
and reads a stage's values from that kind's columns. So the number of stages, and a change to a
stage's numbers, cause no compiling.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from invsim.simulator.loop import forecast_and_level
from invsim.simulator.rules import Function, Now, Part, Rule


def values_in_row(columns: tuple[Any, ...], row: int) -> tuple[Any, ...]:
    """A column is an array with a row for each stage, or a tuple of one value that they share."""
    return tuple(
        column[0]
        if isinstance(column, tuple)
        else column[row]
        if column.ndim > 1
        else column.item(row)
        for column in columns
    )


def _forecasting(function: Function) -> Function:
    def run(now: Now, stage: Any, kind: int, kinds: Any) -> tuple[float, float]:
        values = values_in_row(kinds[0], stage.forecast_row)
        return forecast_and_level(function(now, *values), stage)

    return run


def _ordering(function: Function) -> Function:
    def run(now: Now, stage: Any, kind: int, kinds: Any) -> float:
        return float(function(now, *values_in_row(kinds[0], stage.policy_row)))

    return run


def _either(first: Function, others: Function) -> Function:
    def run(now: Now, stage: Any, kind: int, kinds: Any) -> Any:
        if kind == 0:
            return first(now, stage, kind, kinds)
        return others(now, stage, kind - 1, kinds[1])

    return run


def chooser(rules: Sequence[Rule], functions: Mapping[Rule, Function]) -> Function:
    """One function that runs the rule of whichever kind it is told."""
    wrap: Callable[[Function], Function] = _ordering if rules[0].kind == "policy" else _forecasting
    chosen = wrap(functions[rules[-1]])
    for rule in reversed(rules[:-1]):
        chosen = _either(wrap(functions[rule]), chosen)
    return chosen


def _stacks(value: Any, rule: Rule) -> bool:
    """A user's tuple must stay a tuple, but a built-in rule reads an array as well."""
    if isinstance(value, np.ndarray):
        return value.dtype.kind in "biuf" and value.ndim > 0
    return type(value) in (bool, int, float) or (isinstance(value, tuple) and not rule.own)


def _sort_of(value: Any, rule: Rule) -> Hashable:
    if _stacks(value, rule):
        return np.asarray(value).dtype, np.shape(value)
    return repr(value) if isinstance(value, str | tuple | None) else id(value)


class Kinds:
    """The forecasts of a chain's stages, or their policies.

    Attributes:
        rules: The rule of each kind.
        places: Each stage's kind, and its row among the stages of that kind.
        columns: The first kind's columns, and then the same for the other kinds.
    """

    def __init__(self, parts: Sequence[Part], ties: Sequence[float]) -> None:
        rows: dict[tuple[Any, ...], list[tuple[Any, ...]]] = {}
        numbers: dict[tuple[Any, ...], int] = {}
        self.places: list[tuple[int, int]] = []
        for part, tie in zip(parts, ties, strict=True):
            values = part.values(tie)
            key = (part.rule, *(_sort_of(value, part.rule) for value in values))
            self.places.append((numbers.setdefault(key, len(numbers)), len(rows.get(key, ()))))
            rows.setdefault(key, []).append(values)
        self.rules: tuple[Rule, ...] = tuple(key[0] for key in rows)
        self.columns: Any = None
        for (rule, *_), members in reversed(rows.items()):
            columns = (
                np.array(column) if _stacks(column[0], rule) else column[:1]
                for column in zip(*members, strict=True)
            )
            self.columns = (tuple(columns), self.columns)
