"""A policy as the exact models use it: its whole orders in many states at once.

A policy has an exact cost only if its order depends on the state alone. So it is shown a `now`
whose other fields raise, and it is refused if it draws random numbers or changes its answer.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from itertools import islice
from typing import Any, NamedTuple, NoReturn

import numpy as np

from invsim.core import limits
from invsim.core.arrays import Floats, Ints
from invsim.core.errors import InputError, MistakeInRule
from invsim.simulator.compiling.hints import read_only, values_in_row
from invsim.simulator.period import both_orders, constrain
from invsim.simulator.rules.dispatch import Kinds
from invsim.simulator.rules.rule import BoundRule, Function, Now
from invsim.simulator.rules.user_rules import (
    as_numbers,
    by_place,
    cause_of,
    failure_message,
    plain_function,
    raised_at,
    slow_note,
    wrong_answer,
)

SIMULATE = "Use the model simulation, which takes the same function."
NOT_OF_THE_STATE = ("period", "demand", "memory")
_ROUNDING = 1e-9
_WORTH_COMPILING = 3_000  # A rule that reaches so many states usually reaches far more.
_FIRST_IN_PYTHON, _ASKED_AGAIN = 500, 100


class _StateNow(NamedTuple):
    """Compiled code sees only these fields, so a rule that names another is left to Python."""

    inventory: float
    position: float
    outstanding: Floats
    forecast: float
    level: float
    gap: float


class _TimedNow(NamedTuple):
    period: int
    inventory: float
    position: float
    outstanding: Floats
    forecast: float
    level: float
    gap: float


def _untimed(period: int, fields: Any) -> Any:
    return _StateNow(*fields)


def _timed(period: int, fields: Any) -> Any:
    return _TimedNow(period, *fields)


# `link` gives each copy of `_apply` its own.
rule: Any = None
now_of: Any = None


def _apply(kinds: Any, setting: Any, states: Floats, orders: Floats) -> None:
    period, forecast, level, minimum_order, capacity = setting
    values = values_in_row(kinds[0], 0)
    for k in range(len(states)):
        position = 0.0
        for j in range(states.shape[1]):
            position += states[k, j]
        fields = states[k, 0], position, read_only(states[k, 1:]), forecast, level, level - position
        regular, orders[k, 1] = both_orders(rule(now_of(period, fields), *values))
        if not abs(regular + orders[k, 1]) < np.inf:
            raise ValueError("the order is not finite")
        orders[k, 0] = constrain(regular, minimum_order, capacity, 0.0, _ROUNDING)


class FieldWasRead(BaseException):
    """A rule read a hidden field of `now`. No `except Exception` in the rule can swallow this."""


@cache
def _hiding(names: tuple[str, ...]) -> type[Now]:
    def hidden(name: str) -> Any:
        def read(now: Now) -> NoReturn:
            raise FieldWasRead(name)

        return property(read)

    class Seen(Now):
        """A field that is taken by its place is read by its name, so that it is hidden too."""

        def __iter__(self) -> Iterator[Any]:
            return (getattr(self, name) for name in self._fields)

        def __getitem__(self, place: Any) -> Any:
            is_one = not isinstance(place, slice)
            return getattr(self, self._fields[place]) if is_one else tuple(self)[place]

    return type("Now", (Seen,), {name: hidden(name) for name in names})


class Setting(NamedTuple):
    """What a rule is told besides the state, and the limits on its regular order."""

    period: int
    forecast: float
    level: float
    minimum_order: float
    capacity: float


class StateRule:
    """A state is a row: the inventory, and then `now.outstanding`.

    A user's rule starts in Python, where it is called once for each state, and is compiled when
    that would pay. Reading one of the `hidden` fields raises FieldWasRead.
    """

    def __init__(self, bound: BoundRule, hidden: tuple[str, ...] = NOT_OF_THE_STATE) -> None:
        self._rule, self._hidden, self._kinds = bound.rule, hidden, Kinds([bound], [_ROUNDING])
        self._call, self._values = (
            by_place(bound.rule, bound.rule.function),
            bound.values(_ROUNDING),
        )
        self._answers: dict[tuple[Setting, bytes], tuple[float, float]] = {}
        self._compiled: Any = None if bound.rule.own else _built_in(bound.rule.function)
        self._may_compile = bound.rule.own and "inventory" not in hidden
        self.notes: tuple[str, ...] = ()

    def orders(self, states: Ints, setting: Setting) -> tuple[Ints, Ints]:
        """Each state's regular order, after the constraints, and its expedited order."""
        rows, orders = states.astype(float), np.empty((len(states), 2))
        if self._may_compile and len(self._answers) + len(rows) > _WORTH_COMPILING:
            self._compile(rows[:_FIRST_IN_PYTHON], setting)
        if not self._ran_compiled(rows, orders, setting):
            orders = self._in_python(rows, setting)
        whole = np.rint(orders)
        is_wrong = (np.abs(orders - whole) > _ROUNDING) | (whole < 0)
        for k in np.flatnonzero(is_wrong.any(axis=1))[:1]:
            order = orders[k][is_wrong[k]][0]
            cause = "Whole orders keep the states countable, so round it."
            cause = cause if order > 0 else "The optimum has no returns, so take max(..., 0)."
            fault = f"orders {order:.12g} {self._where(rows[k], setting)}, so it has no exact cost."
            raise self.refusal(f"{fault} {cause} Or else use the model simulation.")
        if whole.max(initial=0.0) > limits.RULE_ORDER:
            raise self.refusal(
                f"orders {whole.max():.3g} units, and the limit is {limits.RULE_ORDER:,}. It may "
                f"have no steady state. {SIMULATE}"
            )
        return whole[:, 0].astype(np.int64), whole[:, 1].astype(np.int64)

    def refusal(self, fault: str, line: int | None = None) -> InputError:
        return InputError(failure_message(self._rule, line, fault), "policy")

    def _ran_compiled(self, rows: Floats, orders: Floats, setting: Setting) -> bool:
        """Compiled code raises wherever it might part from Python, which then takes over."""
        if self._compiled is None:
            return False
        try:
            self._compiled(self._kinds.columns(locked=True), tuple(setting), rows, orders)
        except Exception as error:
            if isinstance(error.__cause__ or error.__context__, KeyboardInterrupt):
                raise KeyboardInterrupt from None  # numba reports Ctrl-C as another error.
            if not self._rule.own:
                raise
            self._compiled, self.notes = None, (slow_note([self._rule], str(error)),)
        return self._compiled is not None

    def _compile(self, rows: Floats, setting: Setting) -> None:
        """Compile the rule, and keep that only if it gives these states their Python's orders."""
        from invsim.simulator.compiling.linking import link

        self._may_compile, expected = False, self._in_python(rows, setting)
        if (function := plain_function(self._rule.function)) is None:
            self.notes = (slow_note([self._rule], "it is not a plain function"),)
            return
        view = _untimed if "period" in self._hidden else _timed
        self._compiled, found = link(_apply, own=True, rule=function, now_of=view), 0 * expected
        if self._ran_compiled(rows, found, setting) and not np.allclose(found, expected, 1e-9):
            cause = "its compiled code gave other numbers than its Python"
            self._compiled, self.notes = None, (slow_note([self._rule], cause),)

    def _in_python(self, rows: Floats, setting: Setting) -> Floats:
        as_bytes = np.ascontiguousarray(rows).view(f"V{rows[0].nbytes}").ravel()
        distinct, places = np.unique(as_bytes, return_inverse=True)
        answers, keys = self._answers, [(setting, state) for state in distinct.tolist()]
        for key in keys:
            if key not in answers:
                answers[key] = self._answer(*key)
        if len(answers) > limits.PYTHON_STATES:
            raise self.refusal(
                f"runs in Python, and reaches more states than the limit of "
                f"{limits.PYTHON_STATES:,}. {SIMULATE}"
            )
        return np.asarray(np.array([answers[key] for key in keys])[places])

    def _answer(self, setting: Setting, state: bytes) -> tuple[float, float]:
        row, (period, forecast, level, least, most) = np.frombuffer(state), setting
        position = float(row.sum())
        fields = (period, 0.0, float(row[0]), position, row[1:], forecast, level, level - position)
        now = Now(*fields, row[:0])
        try:
            answer = self._call(_hiding(self._hidden)(*now), *self._values)
        except Exception as error:
            line, cause = cause_of(self._rule, now, self._values, error)
        else:
            if (numbers := as_numbers(self._rule, now, answer)) is not None:
                regular, expedited = both_orders(numbers)
                return constrain(regular, least, most, 0.0, _ROUNDING), expedited
            line, cause = None, wrong_answer(self._rule, now, answer)
        message = failure_message(self._rule, line, f"failed {self._where(row, setting)}: {cause}")
        raise MistakeInRule(message, "policy")

    def _where(self, row: Floats, setting: Setting) -> str:
        if "inventory" in self._hidden:
            return f"at a position of {row[0]:g}"
        period = f" in period {setting.period}" * ("period" not in self._hidden)
        outstanding = f" with {row[1:].astype(int).tolist()} outstanding" * (len(row) > 1)
        return f"at an inventory of {row[0]:g}{outstanding}{period}"

    @contextmanager
    def watched(self) -> Iterator[None]:
        """Refuse the rule if, inside this, its orders depend on anything but the state."""
        from invsim.simulator.compiling import generators

        start = generators.for_python(generators.seeded(0))
        with generators.lent_to_python(start):
            try:
                yield
            except FieldWasRead as read:
                if (name := str(read)) not in NOT_OF_THE_STATE:
                    raise
                line, _ = raised_at(self._rule, read)
                raise self._not_of_the_state(f"reads now.{name}", line) from None
            except InputError:
                self._check_chance(generators.all_states() != start)
                raise
            self._check_chance(generators.all_states() != start)

    def _check_chance(self, has_drawn: bool) -> None:
        if has_drawn:
            raise self._not_of_the_state("draws random numbers") from None
        # A generator of its own, or a memory outside it, shows only in its answers.
        step = max(len(self._answers) // _ASKED_AGAIN, 1)
        for key in islice(reversed(self._answers), 0, None, step):
            if not np.allclose(self._answer(*key), self._answers[key], _ROUNDING):
                raise self._not_of_the_state("gave two answers for one state") from None

    def _not_of_the_state(self, cause: str, line: int | None = None) -> MistakeInRule:
        fault = f"{cause}, so its order does not follow from the state, and it has no exact cost."
        return MistakeInRule(failure_message(self._rule, line, f"{fault} {SIMULATE}"), "policy")


@cache
def _built_in(function: Function) -> Any:
    from invsim.simulator.compiling.linking import link

    return link(_apply, rule=function, now_of=_untimed)
