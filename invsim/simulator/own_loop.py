"""A loop with a user's rule in it: compiled if it can be, and else in Python."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from typing import Any

import numpy as np

from invsim.simulator.outside_state import OutsideState
from invsim.simulator.own_rules import guarded, plain_function, slow_note
from invsim.simulator.rules import Function, Rule

Parts = Callable[[Mapping[Rule, Any]], Mapping[str, Any]]


class OwnLoop:
    """Compiled code cannot say where it failed. So a block that fails is run again in Python, from
    the state that it started in, which gives the user's line.

    `parts` gives the pattern's `forecast` and `policy`, from a function for each rule. Its state
    is its argument whose class is named State. `adapt` may wrap the loop that Python runs.
    """

    def __init__(
        self,
        pattern: Function,
        rules: Sequence[Rule],
        parts: Parts,
        adapt: Callable[[Function], Function] = lambda loop: loop,
    ) -> None:
        from invsim.simulator.linking import Contents, link, with_globals

        self._own, self._state = [rule for rule in rules if rule.own], pattern.__globals__["State"]
        python = parts({rule: guarded(rule) if rule.own else rule.function for rule in rules})
        self._python = adapt(with_globals(pattern, {**python, "CHECKED": True, "TRACKED": True}))
        plain = {rule: plain_function(rule.function) for rule in rules}
        words = Contents(*plain.values()).words
        self._draws = "random" in words
        self._slow_note, self._outside = "", OutsideState([])
        self._compiled, self._has_run = None, False
        if unfit := [rule for rule, function in plain.items() if function is None]:
            self._fall_back(unfit, None)
        else:
            tracked = "outstanding" in words
            self._compiled = link(pattern, own=True, **parts(plain), CHECKED=True, TRACKED=tracked)

    def _fall_back(self, rules: list[Rule], error: Exception | None) -> None:
        """Compiled code cannot change what lies outside it, so that is watched only from here."""
        self._compiled, self._slow_note = None, slow_note(rules, error)
        self._outside = OutsideState(self._own)

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self._outside.notes, self._slow_note) if self._slow_note else ()

    def seed(self, rng: np.random.Generator) -> None:
        """A compiled rule that draws random numbers then draws the same ones in every case."""
        if self._draws:
            from invsim.simulator.linking import seed_compiled_code

            seed_compiled_code(int(rng.integers(2**32)))

    def __call__(self, *given: Any) -> None:
        if self._compiled is None:
            self._python(*given)
            return
        state = next(value for value in given if isinstance(value, self._state))
        before = [array.copy() for array in state]
        try:
            # Only a first call compiles, and numba's warnings are about its own workings.
            with nullcontext() if self._has_run else warnings.catch_warnings(action="ignore"):
                self._compiled(*given)
            self._has_run = True
            return
        except Exception as error:
            failure = error
        for array, saved in zip(state, before, strict=True):
            array[:] = saved
        has_compiled = len(self._compiled.signatures) > 0
        self._fall_back(self._own, failure)
        # Compiled code stops at a division by zero, so Python must too, to find it.
        with np.errstate(divide="raise", invalid="raise") if has_compiled else np.errstate():
            self._python(*given)
