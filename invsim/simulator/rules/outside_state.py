"""Refuse a user's rule that remembers things outside `now.memory`.

A run cannot reset those, so they would carry over between stages and cases, and into the trace's
own run. Compiled code cannot change what lies outside it, so only rules in Python are watched.

No search of objects could see into them all, or tell a cache from a memory. But a rule that keeps
nothing gives the same answer whenever it is asked, so it is asked again.
"""

import inspect
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from types import FunctionType
from typing import Any, NamedTuple

import numpy as np

from invsim.core.errors import InputError, MistakeInRule
from invsim.simulator.rules.rule import Function, Now, Rule
from invsim.simulator.rules.user_rules import USE_MEMORY, place_of

_ALL_ASKED_AGAIN = 50_000  # After so many calls, only one block in `_BLOCKS_APART` is asked again.
_BLOCKS_APART = 10
_MOST_KEPT = 4_000_000  # This many numbers may be kept of one block's calls.
_ROUNDING = 1e-9


def _variables(function: Any, seen: set[int]) -> Iterator[tuple[str, Any]]:
    """Its globals and nonlocals, and those of the functions beside it that it calls."""
    while isinstance(function, partial):
        function = function.func
    if not isinstance(function, FunctionType) or id(function) in seen:
        return
    seen.add(id(function))
    try:
        named = inspect.getclosurevars(function)
    except ValueError:  # A variable around it has no value yet.
        return
    for name, value in (dict(named.globals) | dict(named.nonlocals)).items():
        yield name, value
        if isinstance(value, FunctionType) and value.__module__ == function.__module__:
            yield from _variables(value, seen)


def _lists_and_counters(rule: Rule) -> dict[str, Any]:
    """Enough of them to see a change. One that is written only once would pass any asking."""
    found: dict[str, Any] = {}
    for name, value in _variables(rule.function, set()):
        if isinstance(value, list | deque):
            found[name] = [repr(item) if isinstance(item, int | float) else None for item in value]
        elif isinstance(value, int | float | np.number):
            found[name] = repr(value)
    return found


class _Call(NamedTuple):
    """What a rule was asked, with its memory as it was then, and what came of it."""

    rule: Rule
    function: Function
    now: Now
    values: tuple[Any, ...]
    answer: Any
    memory_after: Any

    def is_repeated(self) -> bool:
        try:
            answer = self.function(self.now, *self.values)
        except InputError:
            return False
        if answer == self.answer and self.now.memory.tobytes() == self.memory_after.tobytes():
            return True
        first, second = np.r_[self.answer, self.memory_after], np.r_[answer, self.now.memory]
        return len(first) == len(second) and np.allclose(first, second, _ROUNDING, equal_nan=True)


class OutsideState:
    """Watches some rules over one run."""

    def __init__(self, rules: Sequence[Rule]) -> None:
        self._before = {rule: _lists_and_counters(rule) for rule in rules}
        self._calls: list[_Call] = []
        self._room, self._asked, self._blocks = _MOST_KEPT, 0, 0

    def watched(self, rule: Rule, function: Function) -> Function:
        """The rule's `function`, keeping its calls for `check`."""

        def keeping(now: Now, *values: Any) -> Any:
            if self._room <= 0:
                return function(now, *values)
            asked = now._replace(outstanding=now.outstanding.copy(), memory=now.memory.copy())
            answer = function(now, *values)
            self._calls.append(_Call(rule, function, asked, values, answer, now.memory.copy()))
            self._room -= 2 * len(now.memory) + len(now.outstanding)
            return answer

        return keeping

    def check(self, rewind: Callable[[], bool]) -> None:
        """Raise MistakeInRule if a rule has kept anything outside during the last block.

        `rewind` puts the random numbers back to the block's start, and says whether any were
        drawn. If none were, the calls are made in reverse, so that each has another past.
        """
        for rule, before in self._before.items():
            for name, value in _lists_and_counters(rule).items():
                if value != before.get(name):
                    raise _refusal(rule, f"changes {name!r}, which lies outside it")
        calls, self._calls = self._calls, []
        self._asked, self._blocks = self._asked + len(calls), self._blocks + 1
        is_due = self._asked < _ALL_ASKED_AGAIN or self._blocks % _BLOCKS_APART == 0
        self._room = _MOST_KEPT if is_due else 0
        for call in calls if rewind() else reversed(calls):
            if not call.is_repeated():
                raise _refusal(
                    call.rule,
                    f"gave another answer when it was shown period {call.now.period} again, so "
                    "it depends on something outside it that changes",
                )


def _refusal(rule: Rule, fault: str) -> MistakeInRule:
    return MistakeInRule(
        f"{place_of(rule.function)}the {rule.kind} {rule.name} {fault}. Every stage and case would "
        f"share that. {USE_MEMORY} Draw random numbers with the functions of numpy.random or "
        "random, which follow the seed.",
        rule.kind,
    )
