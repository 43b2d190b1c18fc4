"""Compile a function together with the plain Python functions that it calls.

numba can call only what is already compiled, and its cache notices a change only in a function's
own file. So each function is copied with compiled callees in place of the plain ones, and the copy
is named after a digest of them all.
"""

from collections.abc import Callable, Mapping
from functools import cache
from types import CellType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np

from invsim.core.compiled import compiled
from invsim.simulator.compiling.digest import (
    Contents,
    cells_of,
    is_known_to_numba,
    names_in,
    package_of,
    uncompiled,
)
from invsim.simulator.compiling.intrinsics import COMPILED_FORMS, INLINED

_KEPT = 64  # linked functions with a user's code in them
_linked: dict[str, Any] = {}


def with_globals(function: Any, replaced: Mapping[str, Any], cells: Any = None) -> Any:
    """A copy in which some globals have other values, and every argument can be given by place."""
    code = function.__code__
    code = code.replace(co_argcount=code.co_argcount + code.co_kwonlyargcount, co_kwonlyargcount=0)
    closure = function.__closure__ if cells is None else tuple(map(CellType, cells))
    defaults = None if function.__code__.co_kwonlyargcount else function.__defaults__
    namespace = {**function.__globals__, **replaced}
    return FunctionType(code, namespace, function.__name__, defaults, closure)


class _Copier:
    """Copies a function and all that it calls, as they are now.

    A function that the user has compiled is taken as its Python, so that it gets the guards too.
    """

    def __init__(self) -> None:
        self._made: dict[Any, Any] = {}

    def copy(self, function: Any, parts: Mapping[str, Any]) -> Any:
        known, names = {**function.__globals__, **parts}, names_in(function)
        replaced = {name: self._value(known[name], names) for name in names if name in known}
        return with_globals(function, replaced, [self._value(v, names) for v in cells_of(function)])

    def _callee(self, function: FunctionType) -> Any:
        return self.copy(function, {})

    def _value(self, value: Any, names: tuple[str, ...]) -> Any:
        value = uncompiled(value)
        if isinstance(value, np.ndarray):
            return value.copy()  # numba would keep only the address of a large one.
        if not isinstance(value, FunctionType | ModuleType) or is_known_to_numba(value):
            return value
        if isinstance(value, FunctionType):
            if value not in self._made:
                self._made[value] = value  # A function that calls itself is not compiled.
                self._made[value] = self._callee(value)
            return self._made[value]
        if package_of(value) == "invsim":  # What is compiled there is called as it is.
            return value
        if (value, names) not in self._made:
            module = self._made[value, names] = ModuleType(value.__name__)
            held = vars(value)
            vars(module).update({n: self._value(held[n], names) for n in names if n in held})
        return self._made[value, names]


class _Compiler(_Copier):
    def _callee(self, function: FunctionType) -> Any:
        if function in COMPILED_FORMS:
            return COMPILED_FORMS[function]
        if package_of(function) != "invsim":
            from invsim.simulator.compiling.guards import GuardedCompiler

            guarded = {"boundscheck": True, "error_model": "python"}
            copy = self.copy(function, {})
            return numba.njit(copy, **INLINED, **guarded, pipeline_class=GuardedCompiler)
        if function.__closure__:
            return numba.njit(self.copy(function, {}), **INLINED, error_model="numpy")
        return _built_in_callee(function)


@cache
def _built_in_callee(function: FunctionType) -> Any:
    """invsim's own steps and rules never change, so every loop shares one compiled form of each."""
    return numba.njit(_Compiler().copy(function, {}), **INLINED, error_model="numpy")


@cache
def _pattern_digest(function: Callable[..., Any]) -> str:
    """invsim's own code does not change while it runs, so it is read once."""
    return Contents(function).digest


def in_python(function: FunctionType) -> Any:
    """The very code that `link` would compile, for Python to run."""
    return _Copier().copy(function, {})


def link(function: Callable[..., Any], own: bool = False, **parts: Any) -> Any:
    """Compile `function`, with `parts` in place of its globals of those names.

    The result is kept on disk, unless some of the code is a user's `own`.
    """
    if numba.config.DISABLE_JIT:
        return with_globals(function, parts)
    contents = Contents(_pattern_digest(function), *parts.items(), own=own)
    if (key := contents.digest) not in _linked:
        if own and len(_linked) > _KEPT:
            del _linked[next(iter(_linked))]
        copy = _Compiler().copy(function, parts)
        copy.__qualname__, copy.depends_on = f"{function.__name__}_{key}", contents.objects
        _linked[key] = compiled(own=own or bool(contents.objects))(copy)
    return _linked[key]
