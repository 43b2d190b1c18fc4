"""The loop with a user's rule in it: compiled while it gives what Python gives, then in Python."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext, redirect_stdout
from functools import partial
from io import StringIO
from time import process_time
from typing import Any
from weakref import WeakKeyDictionary

import numba
import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.core.errors import InputError
from invsim.simulator import loop
from invsim.simulator.compiling import generators
from invsim.simulator.compiling.linking import in_python, link, with_globals
from invsim.simulator.rules.dispatch import Kinds
from invsim.simulator.rules.outside_state import OutsideState
from invsim.simulator.rules.rule import Function, Rule
from invsim.simulator.rules.user_rules import guarded, plain_function, slow_note
from invsim.simulator.state import StageState, State, as_objects, as_records

# This gives the loop's `forecast`, `policy` and switches, from a function for each rule.
LoopGlobals = Callable[[Mapping[Rule, Any]], Mapping[str, Any]]

_TRIAL_PERIODS, _TRIAL_SECONDS = 500, 0.25  # A loop's trial ends when it reaches either.
_DIFFERS = "its compiled code gave other numbers than its Python"
_trial_left: WeakKeyDictionary[Any, int | None] = WeakKeyDictionary()  # None, once one has failed


class UserRuleLoop:
    """A callable like `loop.advance`, with the values of these `kinds`, for stages so named.

    Compiled code raises wherever it might part from Python, and cannot say what Python would do.
    So that block is run again in Python, from the state and the random numbers that it started
    with, which gives the user's answer or the line of the mistake. The run then stays in Python.
    """

    def __init__(
        self, kinds: Sequence[Kinds], loop_globals: LoopGlobals, names: Sequence[str]
    ) -> None:
        self._kinds, self._loop_globals, self._names = kinds, loop_globals, names
        self._rules = list(dict.fromkeys(rule for each in kinds for rule in each.rules))
        self._own = [rule for rule in self._rules if rule.own]
        self._plain = {rule: plain_function(rule.function) for rule in self._rules}
        self._values = [each.columns(locked=True) for each in kinds]
        self._draws: Any = generators.seeded(0)
        self.notes: tuple[str, ...] = ()
        self._compiled, self._has_run = None, False
        if numba.config.DISABLE_JIT:
            self._fall_back([], "")
        elif unfit := [rule for rule, function in self._plain.items() if function is None]:
            self._fall_back(unfit, "it is not a plain function")
        else:
            self._compiled = link(loop.advance, own=True, **loop_globals(self._plain), CHECKED=True)
            self._may_draw = any(map(generators.may_draw, self._compiled.py_func.depends_on))

    @property
    def is_compiled(self) -> bool:
        return self._compiled is not None

    def seed(self, rng: np.random.Generator) -> None:
        """Make a rule that draws random numbers draw the same ones in every case."""
        states = generators.seeded(int(rng.integers(2**32)))
        self._draws = states if self.is_compiled else generators.for_python(states)

    def __call__(self, state: State, *block: Any) -> None:
        if self._compiled is not None:
            before = [array.tobytes() for array in state]  # A copy of records is far slower.
            try:
                if self._passes_trial(state, *block):
                    self._draws = self._run_compiled(state, self._draws, *block)
                    return
                reason = _DIFFERS
            except Exception as error:
                if isinstance(error.__cause__ or error.__context__, KeyboardInterrupt):
                    raise KeyboardInterrupt from None  # numba reports Ctrl-C as another error.
                reason = str(error)
            for array, saved in zip(state, before, strict=True):
                array[:] = np.frombuffer(saved, array.dtype).reshape(array.shape)
            self._fall_back(self._own, reason)
        self._run_watched(state, *block)

    def _run_compiled(self, state: State, draws: Any, *block: Any) -> Any:
        """Run a block from these states of the generators, and return their states after it."""
        assert self._compiled is not None
        if self._has_run and not self._may_draw:  # Lending them would take a tenth of the time.
            self._compiled(*self._values, state, *block)
            return draws
        callers = generators.compiled_states()
        generators.set_compiled_states(draws)
        try:
            # Only a first call compiles, and numba's warnings are about its own workings.
            with nullcontext() if self._has_run else warnings.catch_warnings(action="ignore"):
                self._compiled(*self._values, state, *block)
            self._has_run = True
            return generators.compiled_states()
        finally:
            generators.set_compiled_states(callers)

    def _passes_trial(
        self, state: State, done: int, demands: Floats, lead_times: Ints, *_: Any
    ) -> bool:
        """Run a new loop's first periods both ways, on copies, as a net under the guards."""
        left = _trial_left.get(self._compiled, _TRIAL_PERIODS // len(state.stages) + 1)
        if not left:
            return left is not None
        ours, theirs = (State._make(array.copy("K") for array in state) for _ in range(2))
        draws, start, spent, python = self._draws, 0, 0.0, None
        while start < (end := min(2 * start + 1, left, demands.shape[1])):
            block = (done + start, demands[:, start:end].copy(), lead_times[:, start:end].copy())
            records = np.zeros((2, len(state.stages), len(loop.RECORDED), end - start))
            with (
                generators.lent_to_python(generators.for_python(draws)),
                redirect_stdout(StringIO()),
            ):
                after = self._run_compiled(ours, draws, *block, records[0], True)
                python, started = python or self._python_loop(None), process_time()
                python(theirs, *block, records[1], True)
                drew_alike = generators.all_states()[:2] == generators.for_python(after)[:2]
            spent += process_time() - started
            # numba draws some laws by another method, and two such runs cannot be compared.
            if drew_alike and not (_agree(*records) and _agree(ours.memory, theirs.memory)):
                _trial_left[self._compiled] = None
                return False
            draws, start = after, end
            if spent > _TRIAL_SECONDS or not drew_alike:
                left = start
        _trial_left[self._compiled] = left - start
        return True

    def _fall_back(self, rules: list[Rule], reason: str) -> None:
        self._outside = OutsideState(self._own)
        self._python = self._python_loop(self._outside)
        self._compiled, self._draws = None, generators.for_python(self._draws)
        self.notes = (slow_note(rules, reason),) if rules else ()

    def _python_loop(self, outside: OutsideState | None) -> Callable[..., None]:
        """The loop for Python to run. If it has compiled, that is the very code that did."""
        has_compiled = self._compiled is not None and len(self._compiled.signatures) > 0
        functions = {rule: rule.function for rule in self._rules}
        for rule in self._own:
            plain = self._plain[rule]
            function = guarded(rule, in_python(plain) if plain and has_compiled else rule.function)
            functions[rule] = outside.watched(rule, function) if outside else function
        parts = dict(self._loop_globals(functions))
        for kind in ("forecast", "policy") if len(self._names) > 1 else ():
            parts[kind] = partial(_naming_the_stage, self._names, parts[kind])
        advance = with_globals(loop.advance, {**parts, "CHECKED": True})
        return partial(_on_objects, advance, [each.columns() for each in self._kinds])

    def _run_watched(self, state: State, *block: Any) -> None:
        start = self._draws

        def rewind() -> bool:
            self._draws = generators.all_states()
            generators.set_all_states(start)
            return self._draws != start

        with generators.lent_to_python(start):
            mistake = None
            try:
                self._python(state, *block)
            except InputError as error:  # What a rule keeps outside may be its cause.
                mistake = error
            with redirect_stdout(StringIO()), np.errstate(all="ignore"):
                self._outside.check(rewind)
        if mistake is not None:
            raise mistake


def _on_objects(advance: Function, values: Sequence[Any], state: State, *block: Any) -> None:
    """Python reads an object's attributes far faster than a record's."""
    stages = as_objects(state.stages)
    with np.errstate(over="ignore"):  # The loop itself stops a system that overflows.
        advance(*values, state._replace(stages=stages), *block)
    state.stages[:] = as_records(stages)


def _agree(compiled: Floats, python: Floats) -> bool:
    """numpy and numba add up an array in different orders, so the last digits may differ."""
    scale = np.abs(python[np.isfinite(python)]).max(initial=0.0)
    return np.allclose(compiled, python, rtol=1e-9, atol=1e-12 * scale, equal_nan=True)


def _naming_the_stage(
    names: Sequence[str], rule: Function, now: Any, stage: StageState, *values: Any
) -> Any:
    try:
        return rule(now, stage, *values)
    except InputError as error:
        message = f"At stage {names[stage.row]}: {error}"
        raise type(error)(message, error.key) from error.__cause__
