"""A user's function: whether it can be a rule of its kind, and what to say when it goes wrong."""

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

import numpy as np

from invsim.core.errors import InputError, MistakeInRule, Unbounded, suggest
from invsim.core.function_model import arguments_of, quote_unknown_annotations
from invsim.core.notes import IN_PYTHON, Note
from invsim.core.text import abridge, joined
from invsim.simulator.rules.rule import LEADING, Function, Now, Rule

USE_MEMORY = "Keep what a rule remembers in now.memory."
_UNBOUNDED = 1e100
_MEMORY_SEEN = 1024  # So much of a memory is copied before each call, to see if it was huge then.
_WANTED = {
    "policy": "an order",
    "forecast": "a forecast, or that and the total",
    "supply": "the quantity that will arrive and a whole lead time from 1 to lead_time, {}",
}


def _lag(alpha: Any, window: Any) -> float:
    """A function that takes a built-in forecast's parameter is taken to remember as that does."""
    alpha, window = (x if isinstance(x, int | float) and x > 0 else 0.0 for x in (alpha, window))
    return max(1 / alpha if alpha else 0.0, window)


def own_rule(kind: str, name: str, function: Function) -> Rule:
    if not callable(function):
        raise InputError(f"The {kind} {name} must be a function, not {abridge(function)}.", kind)
    function = getattr(function, "py_func", function)  # It may be compiled already.
    quote_unknown_annotations(function)
    leading = LEADING[kind]
    try:
        first = list(arguments_of(function).values())[: len(leading)]
    except ValueError:
        first = []
    by_place = [each for each in first if each.kind not in (each.KEYWORD_ONLY, each.VAR_KEYWORD)]
    if len(by_place) < len(leading):
        names, plural = joined([f"`{word}`" for word in leading], "and"), "s" * (len(leading) > 1)
        raise InputError(
            f"{place_of(function)}the {kind} {name} must take {names} as its first argument"
            f"{plural}, as in 'def {name}({', '.join(leading)}, level: float)'.",
            kind,
        )
    return Rule(kind, name, function, {"lag": _lag}, reads_outstanding=True, own=True)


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


def place_of(function: Any, line: int | None = None) -> str:
    code = _code(function)
    return f"{code.co_filename}, line {line or code.co_firstlineno}: " if code else ""


def by_place(rule: Rule, function: Function) -> Function:
    """The rule's `function`, taking all its arguments by place, though some be keywords."""
    names = [each.name for each in rule.arguments if each.kind is not each.POSITIONAL_ONLY]

    def call(*values: Any) -> Any:
        first = len(values) - len(names)
        return function(*values[:first], **dict(zip(names, values[first:], strict=True)))

    return call


def guarded(rule: Rule, function: Function) -> Function:
    """The rule's `function` as Python runs it, with a mistake's line in its message."""
    call = by_place(rule, function)

    def checked(now: Now, *values: Any) -> Any:
        # The loop's numbers are numpy's, which would divide by zero without an error.
        now = Now._make([float(x) if type(x) is np.float64 else x for x in now])
        values = (float(values[0]), *values[1:]) if rule.kind == "supply" else values
        remembered = now.memory[:_MEMORY_SEEN].copy()
        try:
            answer = call(now, *values)
        except Exception as error:
            raise _fault(rule, now, remembered, *cause_of(rule, now, values, error)) from error
        if (numbers := as_numbers(rule, now, answer)) is not None:
            return numbers
        cause = wrong_answer(rule, now, answer)
        try:
            line = _return_line(rule, now._replace(memory=now.memory.copy()), call, values)
        except FloatingPointError as error:
            line, cause = cause_of(rule, now, values, error)[0], f"numpy says {error}, and {cause}"
        raise _fault(rule, now, remembered, line, cause)

    return checked


def wrong_answer(rule: Rule, now: Now, answer: Any) -> str:
    wanted = _WANTED[rule.kind].format(len(now.outstanding) + 1)
    is_pair = isinstance(answer, tuple) and len(answer) == 2
    if rule.kind == "policy" and (rule.expedites or is_pair):
        wanted += ", or (regular, expedited)" + " with expedited_lead_time" * (not rule.expedites)
    shown = answer if is_pair else abridge(answer)
    return f"it returned {shown}. It must return {wanted}, in finite numbers."


def as_numbers(rule: Rule, now: Now, answer: Any) -> float | tuple[float, ...] | None:
    may_be_pair = rule.kind != "policy" or rule.expedites
    answer = (
        answer.ravel().tolist() if isinstance(answer, np.ndarray) and answer.size == 2 else answer
    )
    is_pair = may_be_pair and isinstance(answer, tuple | list) and len(answer) == 2
    try:
        # An array or a tensor that holds one number gives it by `item`.
        numbers = [x.item() if hasattr(x, "item") else x for x in (answer if is_pair else [answer])]
        if rule.kind == "supply":
            is_in_time = is_pair and 1 <= numbers[1] <= len(now.outstanding) + 1
            if not is_in_time or numbers[1] % 1:
                return None
        if all(map(isfinite, numbers)):
            return tuple(map(float, numbers)) if is_pair else float(numbers[0])
    except (OverflowError, RuntimeError, TypeError, ValueError):
        pass
    return None


def _return_line(rule: Rule, now: Now, call: Function, values: tuple[Any, ...]) -> int | None:
    """Call it again, to see which line returns the faulty answer, or where numpy first makes it."""
    code, lines = _code(rule.function), []

    def watch(frame: Any, event: str, answer: Any) -> None:
        is_rule = code and frame.f_code.co_code == code.co_code  # It may be a copy that runs.
        if event == "return" and is_rule and as_numbers(rule, now, answer) is None:
            lines.append(frame.f_lineno)

    before = sys.getprofile()
    sys.setprofile(watch)
    try:
        with np.errstate(all="raise", under="ignore"):
            call(now, *values)
    except FloatingPointError:
        raise
    except Exception:  # The first call may have changed its memory.
        lines.clear()
    finally:
        sys.setprofile(before)
    return lines[-1] if lines else None


def raised_at(rule: Rule, error: BaseException) -> tuple[int | None, str]:
    """The line of the rule's file that raised an error, and the error in words."""
    code, frames = _code(rule.function), traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if code and frame.filename == code.co_filename]
    return lines[-1] if lines else None, f"{type(error).__name__}: {str(error).rstrip('.')}."


def cause_of(rule: Rule, now: Now, values: Any, error: Exception) -> tuple[int | None, str]:
    """The same, with what is known of the usual mistakes."""
    line, cause = raised_at(rule, error)
    arrays = [value for value in values if isinstance(value, np.ndarray)]
    if isinstance(error, AttributeError) and isinstance(error.obj, Now):
        cause = f"`now` has no {error.name!r}. {suggest(error.name, Now._fields)}"
    elif isinstance(error, AttributeError) and any(error.obj is array for array in arrays):
        cause += f" A list of numbers arrives as an array. {USE_MEMORY}"
    elif isinstance(error, IndexError):
        cause += (
            f" Here now.outstanding has length {len(now.outstanding)}, one less than the longest "
            f"lead time, and now.memory has {len(now.memory)}, which memory_size sets."
        )
    return line, cause


def _fault(rule: Rule, now: Now, remembered: Any, line: int | None, cause: str) -> InputError:
    memory = np.r_[remembered, now.memory]  # A rule may keep inf there on purpose.
    sizes = np.abs(np.r_[now[1:4], now.outstanding, now[5:8], memory[np.isfinite(memory)]])
    if has_grown := (sizes > _UNBOUNDED).any():
        cause += " The system has grown without bound, so it is unstable."
    message = failure_message(rule, line, f"failed in period {now.period}: {cause}")
    return (Unbounded if has_grown else MistakeInRule)(message, rule.kind)


def failure_message(rule: Rule, line: int | None, fault: str) -> str:
    """The place and the name of a rule, its fault, and the text of that line."""
    code = _code(rule.function)
    source = linecache.getline(code.co_filename, line).strip() if code and line else ""
    message = f"{place_of(rule.function, line)}the {rule.kind} {rule.name} {fault}"
    return message + (f"\n    {source}" if source else "")


def slow_note(rules: list[Rule], message: str) -> str:
    """Why some rules run in Python. Of numba's long message, its reason and line are kept."""
    text = re.sub(r"\x1b\[[\d;]*m", "", message)
    said = (line.strip() for line in text.splitlines())
    reason = next((s for s in said if s and not s.startswith("Failed in")), "it raised an error")
    reason = reason[:160].rstrip(".:")
    # numba may shorten a path, so a file is known by its name.
    files = {PurePath(c.co_filename).name for rule in rules if (c := _code(rule.function))}
    places = re.findall(r'File "(.+)", line (\d+)', text)
    for file, line in [place for place in places if PurePath(place[0]).name in files][:1]:
        reason += f", at line {line} of {PurePath(file).name}"
    names = " or ".join(f"the {rule.kind} {rule.name}" for rule in rules)
    return Note(
        IN_PYTHON,
        f"The run is in Python, which is several hundred times slower, because numba cannot "
        f"compile {names}: {reason}. That changes only the speed.",
    )
