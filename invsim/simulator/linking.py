"""Compile a function together with the plain Python functions that it calls.

numba can call only what is already compiled, and its cache notices a change only in a function's
own file. So each function is copied with compiled callees in place of the plain ones, and the copy
is named after a digest of them all.
"""

import operator
import random
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from hashlib import blake2b
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.core import cgutils
from numba.core.dispatcher import Dispatcher
from numba.extending import intrinsic, overload

from invsim.core.compiled import compiled
from invsim.simulator import loop
from invsim.simulator.chain.choosing import values_in_row

_KNOWN_TO_NUMBA = ("numpy", "numba", "math", "random", "operator", "heapq")
_KEPT = 64  # linked functions with a user's code in them
_linked: dict[str, Any] = {}


def _without_counts(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if isinstance(kind, numba.types.Array):
        array = context.make_array(kind)(context, builder, value)
        array.meminfo = cgutils.get_null_value(array.meminfo.type)
        array.parent = cgutils.get_null_value(array.parent.type)
        return array._getvalue()
    if isinstance(kind, numba.types.BaseTuple):
        items = zip(kind, cgutils.unpack_tuple(builder, value, len(kind)), strict=True)
        lent = [_without_counts(context, builder, *item) for item in items]
        return context.make_tuple(builder, kind, lent)
    context.nrt.incref(builder, kind, value)
    return value


@intrinsic  # type: ignore[untyped-decorator]
def _lend(typing: Any, value: Any) -> Any:
    """The caller of the loop holds every array for as long as the loop runs."""
    return value(value), lambda context, builder, _, given: _without_counts(
        context, builder, value, given[0]
    )


@intrinsic  # type: ignore[untyped-decorator]
def _read_only(typing: Any, array: Any) -> Any:
    signature = array.copy(readonly=True)(array)
    return signature, lambda context, builder, _, given: _without_counts(
        context, builder, array, given[0]
    )


@intrinsic  # type: ignore[untyped-decorator]
def _between(typing: Any, array: Any, start: Any, end: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, given: Any) -> Any:
        lent = _without_counts(context, builder, array, given[0])
        view = context.make_array(array)(context, builder, lent)
        view.data, view.nitems = builder.gep(view.data, [given[1]]), builder.sub(given[2], given[1])
        view.shape = cgutils.pack_array(builder, [view.nitems])
        return view._getvalue()

    return array(array, numba.uintp, numba.uintp), generate


@overload(loop.forecast_and_level, strict=False, jit_options={"forceinline": True})  # type: ignore[untyped-decorator]
def _by_type(answer: Any, settings: Any) -> Any:
    return loop.from_total if isinstance(answer, numba.types.BaseTuple) else loop.from_forecast


@intrinsic  # type: ignore[untyped-decorator]
def _values_in_row(typing: Any, columns: Any, row: Any) -> Any:
    """A tuple whose items differ in type cannot be built by a loop in compiled code."""
    pickers: list[Any] = [
        (lambda column, row: column[row])
        if isinstance(kind, numba.types.Array)
        else (lambda column, row: column[0])
        for kind in columns
    ]
    items = [
        typing.resolve_function_type(operator.getitem, (kind, row), {}).return_type
        if isinstance(kind, numba.types.Array)
        else kind[0]
        for kind in columns
    ]
    result = numba.types.Tuple(items)

    def generate(context: Any, builder: Any, _: Any, given: Any) -> Any:
        values = cgutils.unpack_tuple(builder, given[0], len(columns))
        picked = [
            context.compile_internal(builder, picker, item(kind, row), (value, given[1]))
            for picker, item, kind, value in zip(pickers, items, columns, values, strict=True)
        ]
        return context.make_tuple(builder, result, picked)

    return result(columns, row), generate


_COMPILED_OTHERWISE: dict[Any, Any] = {
    loop.lend: _lend,
    loop.read_only: _read_only,
    loop.between: _between,
    values_in_row: _values_in_row,
    loop.forecast_and_level: loop.forecast_and_level,
}


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)


def _is_plain(value: Any) -> bool:
    if not isinstance(value, FunctionType) or value in _COMPILED_OTHERWISE:
        return False
    return str(value.__module__).partition(".")[0] not in _KNOWN_TO_NUMBA


def _cells(function: FunctionType) -> list[Any]:
    values: list[Any] = []
    for cell in function.__closure__ or ():
        values.append(None)
        with suppress(ValueError):  # The variable has no value yet.
            values[-1] = cell.cell_contents
    return values


def _plain(value: Any) -> Any:
    """A function that the user has compiled is compiled again, to have its indices checked."""
    return value.py_func if isinstance(value, Dispatcher) else value


class Contents:
    """All that a function's compiled form depends on.

    numba freezes the values that a function refers to, so they belong in the digest. `words` are
    the names and strings in its code, and in the code that it calls.
    """

    def __init__(self, *values: Any) -> None:
        self.words: set[str] = set()
        self._seen: list[Any] = []
        self._hash = blake2b(digest_size=10)
        for value in values:
            self._add(value, ())
        self.digest = self._hash.hexdigest()

    def _add(self, value: Any, names: Any) -> None:
        value = _plain(value)
        if isinstance(value, ModuleType) and value.__name__.partition(".")[0] in _KNOWN_TO_NUMBA:
            self._hash.update(value.__name__.encode())
        elif isinstance(value, FunctionType | ModuleType):
            self._add_named(value, names)
        elif isinstance(value, np.ndarray) and not value.dtype.hasobject:
            self._hash.update(repr((value.dtype, value.shape)).encode() + value.tobytes())
        elif isinstance(value, tuple):
            self._hash.update(f"{len(value)} items".encode())
            for item in value:
                self._add(item, names)
        elif isinstance(value, frozenset):
            self._add(tuple(sorted(map(repr, value))), ())
        elif isinstance(value, int | float | complex | str | np.generic | None):
            self._hash.update(f"{value!r};".encode())
        else:  # numba compiles anything else by its identity, or not at all.
            name = getattr(value, "__qualname__", None) or getattr(value, "__name__", id(value))
            self._hash.update(f"{name} {getattr(value, '_fields', '')};".encode())

    def _add_named(self, value: Any, names: Any) -> None:
        visit = value if isinstance(value, FunctionType) else (value, names)
        if visit in self._seen:
            self._hash.update(f"again {self._seen.index(visit)};".encode())
            return
        self._seen.append(visit)
        if isinstance(value, FunctionType):
            self._hash.update(value.__qualname__.encode())
            if not _is_plain(value) and value not in _COMPILED_OTHERWISE:
                return
            codes = list(_codes(value.__code__))
            names = tuple(name for code in codes for name in code.co_names)
            for code in codes:
                constants = tuple(c for c in code.co_consts if not isinstance(c, CodeType))
                self._hash.update(code.co_code + repr((code.co_names, code.co_varnames)).encode())
                self._add(constants, ())
                self.words.update(code.co_names, (c for c in constants if isinstance(c, str)))
            self._add((value.__defaults__, *_cells(value)), names)
        namespace = value.__globals__ if isinstance(value, FunctionType) else vars(value)
        for name in names:
            if name in namespace:
                self._add(namespace[name], names)


def with_globals(function: Any, replaced: Mapping[str, Any], cells: Any = None) -> Any:
    """A copy in which some globals have other values, and every argument can be given by place."""
    code = function.__code__
    code = code.replace(co_argcount=code.co_argcount + code.co_kwonlyargcount, co_kwonlyargcount=0)
    closure = function.__closure__ if cells is None else tuple(map(CellType, cells))
    defaults = None if function.__code__.co_kwonlyargcount else function.__defaults__
    namespace = {**function.__globals__, **replaced}
    return FunctionType(code, namespace, function.__name__, defaults, closure)


def _with_compiled_callees(function: Any, parts: Mapping[str, Any], calling: Any = ()) -> Any:
    def callee(value: Any) -> Any:
        value = _plain(value)
        if isinstance(value, FunctionType) and value in _COMPILED_OTHERWISE:
            return _COMPILED_OTHERWISE[value]
        if not _is_plain(value) or value in (function, *calling):
            return value
        inner = _with_compiled_callees(value, {}, (function, *calling))
        if str(value.__module__).startswith("invsim."):
            return numba.njit(inner, forceinline=True, error_model="numpy")
        return numba.njit(inner, forceinline=True, boundscheck=True)

    known = {**function.__globals__, **parts}
    names = {name for code in _codes(function.__code__) for name in code.co_names if name in known}
    replaced = {name: callee(known[name]) for name in names}
    return with_globals(function, replaced, [callee(value) for value in _cells(function)])


@cache
def _pattern_digest(function: Callable[..., Any]) -> str:
    """invsim's own code does not change while it runs, so it is read once."""
    return Contents(function).digest


def link(function: Callable[..., Any], own: bool = False, **parts: Any) -> Any:
    """Compile `function`, with `parts` in place of its globals of those names.

    The result is kept on disk, unless some of the code is a user's `own`.
    """
    key = Contents(_pattern_digest(function), *parts.items()).digest
    if key not in _linked:
        if own and len(_linked) > _KEPT:
            del _linked[next(iter(_linked))]
        copy = _with_compiled_callees(function, parts)
        copy.__qualname__ = f"{function.__name__}_{key}"
        _linked[key] = compiled(own=own)(copy)
    return _linked[key]


@compiled()
def seed_compiled_code(seed: int) -> None:
    """Compiled code has generators of its own, apart from Python's."""
    np.random.seed(seed)  # noqa: NPY002
    random.seed(seed)
