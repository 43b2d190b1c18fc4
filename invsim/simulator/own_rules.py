"""A user's forecast or policy: whether it can be one, and what to say when it goes wrong."""

import inspect
import linecache
import re
import sys
import traceback
from functools import partial
from math import isfinite
from pathlib import PurePath
from types import FunctionType
from typing import Any

from invsim.core.errors import InputError, MistakeInRule, suggest
from invsim.core.text import abridge
from invsim.simulator.rules import Function, Now, Rule

_UNBOUNDED = 1e100


def _lag(alpha: float | None, window: int | None) -> float:
    """A function that takes a built-in forecast's parameter is taken to remember as that does."""
    return max(1 / alpha if alpha else 0.0, window or 0.0)


def own_rule(kind: str, name: str, function: Function) -> Rule:
    if not callable(function):
        raise InputError(f"The {kind} {name} must be a function, not {abridge(function)}.", kind)
    function = getattr(function, "py_func", function)  # It may be compiled already.
    try:
        first = next(iter(inspect.signature(function).parameters.values()), None)
    except ValueError:
        first = None
    if first is None or first.kind in (first.KEYWORD_ONLY, first.VAR_KEYWORD):
        raise InputError(
            f"{_place(function)}the {kind} {name} must take `now` as its first argument, as in "
            f"'def {name}(now, level: float) -> float'.",
            kind,
        )
    return Rule(kind, name, function, {"lag": _lag}, own=True)


def plain_function(function: Any) -> FunctionType | None:
    """The function that numba could compile, if there is one. A partial only gives defaults."""
    while isinstance(function, partial) and not function.args:
        function = function.func
    is_plain = isinstance(function, FunctionType) and not hasattr(function, "__wrapped__")
    return function if is_plain else None


def _code(function: Any) -> Any:
    while isinstance(function, partial):
        function = function.func
    function = inspect.unwrap(function)
    return getattr(function, "__code__", None) or getattr(type(function).__call__, "__code__", None)


def _place(function: Any, line: int | None = None) -> str:
    code = _code(function)
    return f"{code.co_filename}, line {line or code.co_firstlineno}: " if code else ""


def guarded(rule: Rule) -> Function:
    """The rule as Python runs it, turning a mistake into a message that points at its line."""
    function, names = rule.function, [argument.name for argument in rule.arguments]
    by_place = sum(argument.kind is argument.POSITIONAL_ONLY for argument in rule.arguments)

    def call(now: Now, values: tuple[Any, ...]) -> Any:
        named = zip(names[by_place:], values[by_place:], strict=True)
        return function(now, *values[:by_place], **dict(named))

    def checked(now: Now, *values: Any) -> Any:
        try:
            answer = call(now, values)
        except Exception as error:
            raise _failure(rule, now, error) from error
        if (numbers := _as_numbers(rule, answer)) is not None:
            return numbers
        wanted = "an order" if rule.kind == "policy" else "a forecast, or that and the total"
        cause = f"it returned {abridge(answer)}. It must return {wanted}, in finite numbers."
        if abs(now.position) > _UNBOUNDED:
            cause += " The position has grown without bound, so the system is unstable."
        raise _fault(rule, now, _return_line(rule, partial(call, now, values)), cause)

    return checked


def _as_numbers(rule: Rule, answer: Any) -> float | tuple[float, ...] | None:
    is_pair = rule.kind == "forecast" and isinstance(answer, tuple | list) and len(answer) == 2
    try:
        # An array or a tensor that holds one number gives it by `item`.
        numbers = [x.item() if hasattr(x, "item") else x for x in (answer if is_pair else [answer])]
        if all(map(isfinite, numbers)):
            return tuple(map(float, numbers)) if is_pair else float(numbers[0])
    except (RuntimeError, TypeError, ValueError):
        pass
    return None


def _return_line(rule: Rule, call: Function) -> int | None:
    """Call it again, to see which line returns the faulty answer."""
    code, lines = _code(rule.function), []

    def watch(frame: Any, event: str, answer: Any) -> None:
        if event == "return" and frame.f_code is code and _as_numbers(rule, answer) is None:
            lines.append(frame.f_lineno)

    before = sys.getprofile()
    sys.setprofile(watch)
    try:
        call()
    except Exception:  # The first call may have changed its memory.
        lines.clear()
    finally:
        sys.setprofile(before)
    return lines[-1] if lines else None


def _failure(rule: Rule, now: Now, error: Exception) -> InputError:
    code, frames = _code(rule.function), traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if code and frame.filename == code.co_filename]
    cause = f"{type(error).__name__}: {str(error).rstrip('.')}."
    if isinstance(error, AttributeError) and error.obj is now:
        cause = f"`now` has no {error.name!r}. {suggest(error.name, Now._fields)}"
    elif isinstance(error, IndexError):
        cause += (
            f" Here now.outstanding has {len(now.outstanding)} entries, one less than the longest "
            f"lead time, and now.memory has {len(now.memory)}, which memory_size sets."
        )
    return _fault(rule, now, lines[-1] if lines else None, cause)


def _fault(rule: Rule, now: Now, line: int | None, cause: str) -> InputError:
    code = _code(rule.function)
    source = linecache.getline(code.co_filename, line).strip() if code and line else ""
    return (InputError if abs(now.position) > _UNBOUNDED else MistakeInRule)(
        f"{_place(rule.function, line)}the {rule.kind} {rule.name} failed in period {now.period}: "
        f"{cause}" + (f"\n    {source}" if source else ""),
        rule.kind,
    )


def slow_note(rules: list[Rule], error: Exception | None) -> str:
    """Why some rules run in Python. Of numba's long message, its reason and line are kept."""
    reason = "it is not a plain function"
    if error is not None:
        text = re.sub(r"\x1b\[[\d;]*m", "", str(error))
        said = (line.strip() for line in text.splitlines())
        reason = next((s for s in said if s and not s.startswith("Failed in")), repr(error))
        reason = reason[:160].rstrip(".:")
        # numba may shorten a path, so a file is known by its name.
        files = {PurePath(c.co_filename).name for rule in rules if (c := _code(rule.function))}
        places = re.findall(r'File "(.+)", line (\d+)', text)
        for file, line in [place for place in places if PurePath(place[0]).name in files][:1]:
            reason += f", at line {line} of {PurePath(file).name}"
    names = " or ".join(f"the {rule.kind} {rule.name}" for rule in rules)
    return (
        f"The run is in Python, which is several hundred times slower, because numba cannot "
        f"compile {names}: {reason}. That changes only the speed."
    )
