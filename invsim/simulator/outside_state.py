"""Notice a user's rule that remembers things outside `now.memory`.

A run cannot reset those, so they carry over between stages and cases, and into the trace's own run.
"""

import inspect
from collections import deque
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice
from types import FunctionType
from typing import Any

import numpy as np

from invsim.simulator.rules import Rule

_COMPARED = 1000  # items of a container


def _variables(function: Any, seen: set[int]) -> Iterator[tuple[str, Any]]:
    """What it can reach by name, also through the functions beside it that it calls."""
    while isinstance(function, partial):
        function = function.func
    if id(function) in seen:
        return
    seen.add(id(function))
    yield from getattr(getattr(function, "__self__", function), "__dict__", {}).items()
    if isinstance(function, FunctionType):
        try:
            named = inspect.getclosurevars(function)
        except ValueError:  # A variable around it has no value yet.
            return
        for name, value in (dict(named.globals) | dict(named.nonlocals)).items():
            yield name, value
            if isinstance(value, FunctionType) and value.__module__ == function.__module__:
                yield from _variables(value, seen)


def _summary(value: Any, depth: int = 2) -> Any:
    """Enough to see a change. An object of any other kind is taken not to change."""
    if isinstance(value, np.ndarray):
        return value.flat[:_COMPARED].tobytes()
    if isinstance(value, list | deque | set | dict) and depth:
        items = islice(value.values() if isinstance(value, dict) else value, _COMPARED)
        return len(value), [_summary(item, depth - 1) for item in items]
    return repr(value) if isinstance(value, int | float | np.number) else None


class OutsideState:
    def __init__(self, rules: Sequence[Rule]) -> None:
        self._rules, self._before = rules, {rule: self._summaries(rule) for rule in rules}

    @staticmethod
    def _summaries(rule: Rule) -> dict[str, Any]:
        return {name: _summary(value) for name, value in _variables(rule.function, set())}

    @property
    def notes(self) -> tuple[str, ...]:
        notes = []
        for rule in self._rules:
            now, before = self._summaries(rule), self._before[rule]
            notes += [
                f"The {rule.kind} {rule.name} changes {name!r}, which lies outside it. Every stage "
                "and case shares that, and so does the run that makes the trace. If its answers "
                "depend on it, these results are wrong: keep what it remembers in now.memory."
                for name in now
                if now[name] != before.get(name)
            ][:1]
        return tuple(notes)
