"""One digest of all that a function's compiled form depends on."""

from collections.abc import Iterator
from contextlib import suppress
from hashlib import blake2b
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba.core.dispatcher import Dispatcher

_KNOWN_TO_NUMBA = ("numpy", "numba", "math", "random", "operator", "heapq")
_SHOWN_WHOLE = (bool, int, float, complex, str, bytes, type(None), type(...))


def codes_in(code: CodeType) -> Iterator[CodeType]:
    """A function's code, and that of the functions inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from codes_in(constant)


def names_in(function: FunctionType) -> tuple[str, ...]:
    """The globals and attributes that a function names."""
    return tuple(name for code in codes_in(function.__code__) for name in code.co_names)


def cells_of(function: FunctionType) -> list[Any]:
    values: list[Any] = []
    for cell in function.__closure__ or ():
        values.append(None)
        with suppress(ValueError):  # The variable has no value yet.
            values[-1] = cell.cell_contents
    return values


def uncompiled(value: Any) -> Any:
    return value.py_func if isinstance(value, Dispatcher) else value


def package_of(value: FunctionType | ModuleType) -> str:
    name = value.__name__ if isinstance(value, ModuleType) else value.__module__
    return str(name).partition(".")[0]


def is_known_to_numba(value: FunctionType | ModuleType) -> bool:
    return package_of(value) in _KNOWN_TO_NUMBA


class Contents:
    """A digest of some values, and of all that the functions among them refer to.

    numba freezes those. Code, numbers, arrays and modules count by what they hold. Anything else
    counts as that one object, so that a class or a ufunc that is defined again is compiled afresh.

    Args:
        own: Whether any is a user's. invsim defines nothing twice, so its classes count by name,
            which is the same in the next process.

    Attributes:
        objects: Those that count by their identity. The digest holds only while they are alive.
    """

    def __init__(self, *values: Any, own: bool = False) -> None:
        self.objects: list[Any] = []
        self._own, self._seen, self._hash = own, list[Any](), blake2b(digest_size=10)
        self._add(values, ())
        self.digest = self._hash.hexdigest()

    def _note(self, *facts: Any) -> None:
        self._hash.update(repr(facts).encode())

    def _add(self, value: Any, names: Any) -> None:
        value = uncompiled(value)
        if type(value) in _SHOWN_WHOLE:
            self._note(value)
        elif isinstance(value, FunctionType | ModuleType):
            self._add_named(value, names)
        elif isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
            self._note(type(value), value.dtype, value.shape)
            self._hash.update(value.tobytes())
        elif isinstance(value, tuple):
            self._note(len(value))
            for item in value if type(value) is tuple else (type(value), *value):
                self._add(item, names)
        elif isinstance(value, slice):
            self._add(("slice", value.start, value.stop, value.step), names)
        elif isinstance(value, frozenset):
            self._note(sorted(map(repr, value)))
        elif not self._own and hasattr(value, "__name__"):
            self._note(value.__name__, getattr(value, "_fields", ()))
        else:
            self.objects.append(value)
            self._note("object", id(value))

    def _add_named(self, value: Any, names: Any) -> None:
        visit = value if isinstance(value, FunctionType) else (value, names)
        if visit in self._seen:
            self._note("again", self._seen.index(visit))
            return
        self._seen.append(visit)
        self._note(package_of(value), value.__name__)
        if isinstance(value, FunctionType):
            if is_known_to_numba(value):
                return
            names = names_in(value)
            for code in codes_in(value.__code__):
                self._note(code.co_code, code.co_names, code.co_varnames, code.co_argcount)
                self._add(tuple(c for c in code.co_consts if not isinstance(c, CodeType)), ())
            self._add((value.__defaults__, *cells_of(value)), names)
        elif is_known_to_numba(value) and not self._own:
            return  # What it holds depends on which of its parts have been imported.
        namespace = value.__globals__ if isinstance(value, FunctionType) else vars(value)
        for name in names:
            if name in namespace:
                self._add((name, namespace[name]), names)
