"""Digest a user's function together with everything that it can reach, without calling it.

The walk follows the user's own functions, classes and modules, and the contents of any value. It
stops at what is installed, which is known by its name and version. Nothing in the digest depends on
where the files are, or on which other modules happen to be loaded, so it is equal in every process.
"""

import copyreg
import dis
import os
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property, partial
from hashlib import blake2b
from importlib import import_module
from importlib.util import find_spec, resolve_name
from pathlib import Path
from types import CodeType, FunctionType, MappingProxyType, MethodType, ModuleType
from typing import Any

import joblib
import numpy as np

from invsim.runner.execution.own_code import is_installed, is_own_module

_PLAIN = (type(None), bool, int, float, complex, str, bytes, type(...))
# Code that uses one of these can reach a value whose name it does not spell out.
_READS_ANY_GLOBAL = {"globals", "eval", "exec"}
_READS_ANY_NAME = {"getattr", "vars", "__dict__", "attrgetter", "getmembers", *_READS_ANY_GLOBAL}
_READS_ENVIRONMENT = {"environ", "getenv"}


def reachable_digest(thing: Any) -> str:
    """Raises an exception if a value cannot be read, as a connection to a database cannot."""
    walk = _Walk()
    return _hash((walk.value(thing), walk.module_attributes(), walk.environment()))


def _hash(pieces: Any) -> str:
    return blake2b(repr(pieces).encode(), digest_size=12).hexdigest()


def _source(namespace: Mapping[str, Any]) -> str | None:
    """Of a module's file, whatever its line ends."""
    file = namespace.get("__file__")
    if not isinstance(file, str) or not Path(file).is_file():
        return None
    return _hash(Path(file).read_bytes().replace(b"\r\n", b"\n"))


def _installed(module: str, name: str = "") -> tuple[str, str, str]:
    package = sys.modules.get(module.partition(".")[0])
    return module, name, str(vars(package).get("__version__") if package else None)


def _library_name(thing: Any) -> tuple[Any, ...] | None:
    """The name, version and source of a function or class that an installed module offers."""
    module, name = getattr(thing, "__module__", None), getattr(thing, "__qualname__", None)
    if not (isinstance(module, str) and isinstance(name, str) and module in sys.modules):
        return None
    home = sys.modules[module]
    if is_own_module(vars(home)):
        return None
    offered: Any = home
    for part in name.split("."):
        offered = getattr(offered, part, None)
    if offered is not thing and not isinstance(thing, type):
        return None  # It was made as the program ran, perhaps around a function of the user's.
    return *_installed(module, name), _source(vars(home))


def _imports(code: CodeType) -> Iterator[str]:
    """The modules that import statements may name, with the dots of a relative import."""
    steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    for level, names, step in zip(steps, steps[1:], steps[2:], strict=False):
        if step.opname == "IMPORT_NAME":
            module = "." * level.argval + step.argval
            yield module
            for name in names.argval or ():
                yield f"{module}.{name}" if step.argval else module + name


class _Walk:
    def __init__(self) -> None:
        # Each object is kept beside its digest, so that no other can take its id.
        self._seen: dict[int, tuple[Any, str]] = {}
        self._modules: list[Mapping[str, Any]] = []
        self._names: set[str] = set()  # the globals and attributes that the code names
        self._words: set[str] = set()  # the strings in the code

    def value(self, thing: Any) -> str:
        if type(thing) in _PLAIN:
            return repr(thing)
        if id(thing) not in self._seen:
            self._seen[id(thing)] = thing, f"cycle to a {type(thing).__name__}"
            try:
                self._seen[id(thing)] = thing, _hash(self._contents(thing))
            except Exception:
                del self._seen[id(thing)]
                raise
        return self._seen[id(thing)][1]

    def module_attributes(self) -> list[tuple[int, str, str]]:
        """What the code can take from the user's modules, wherever those were passed to.

        An attribute may lead to more code, which names more attributes, so this repeats.
        """
        found: dict[tuple[int, str], str] = {}
        while pending := [
            (position, name)
            for position, namespace in enumerate(self._modules)
            for name in sorted(namespace)
            if (position, name) not in found and self._is_reachable(name)
        ]:
            for position, name in pending:
                found[position, name] = self.value(self._modules[position][name])
        return [(*place, digest) for place, digest in found.items()]

    def environment(self) -> list[tuple[str, str]]:
        """The environment variables that the code names."""
        if not self._names & _READS_ENVIRONMENT:
            return []
        return sorted((name, text) for name, text in os.environ.items() if name in self._words)

    def _is_reachable(self, name: str) -> bool:
        if name.startswith("__"):
            return name == "__getattr__"
        return name in self._names or not self._names.isdisjoint(_READS_ANY_NAME)

    def _contents(self, thing: Any) -> Any:
        if type(thing) in (list, tuple):
            return type(thing).__name__, [*map(self.value, thing)]
        if type(thing) in (set, frozenset):
            return "set", sorted(map(self.value, thing))
        if type(thing) in (dict, MappingProxyType):
            return "dict", [(self.value(key), self.value(item)) for key, item in thing.items()]
        if isinstance(thing, np.ndarray | np.generic) and not thing.dtype.hasobject:
            return joblib.hash(thing)
        if isinstance(thing, ModuleType):
            return self._module(thing)
        # scipy's distributions hold numpy's shared generator, which differs in every process.
        if thing is os.environ or thing is np.random.random.__self__:  # type: ignore[attr-defined]
            return type(thing).__name__
        if callable(thing) and (name := _library_name(thing)):
            return name
        if isinstance(thing, FunctionType):
            return self._function(thing)
        if isinstance(thing, type):
            return self._class(thing)
        if isinstance(thing, MethodType):
            return self.value(thing.__func__), self.value(thing.__self__)
        if isinstance(thing, property):
            return self.value(thing.fget)
        if isinstance(thing, cached_property):
            return self.value(thing.func)
        if isinstance(thing, partial):
            return self.value([thing.func, thing.args, thing.keywords])
        if hasattr(thing, "__wrapped__") and _library_name(type(thing)):
            return self.value(thing.__wrapped__)  # lru_cache, staticmethod, numba and the like
        return self._instance(thing)

    def _instance(self, thing: Any) -> Any:
        """Any other value is what pickle would save of it."""
        reducer: Callable[[Any], Any] | None = copyreg.dispatch_table.get(type(thing))
        recipe = reducer(thing) if reducer else thing.__reduce_ex__(4)
        if isinstance(recipe, str):
            return recipe
        pieces = [list(piece) if isinstance(piece, Iterator) else piece for piece in recipe]
        return self.value(type(thing)), self.value(pieces)

    def _machinery(self, thing: Any) -> str:
        """What a library put into a user's class or around a function may be a lock or the like."""
        try:
            return self.value(thing)
        except Exception:
            return type(thing).__name__

    def _module(self, module: ModuleType) -> Any:
        if not is_own_module(vars(module)):
            return _installed(module.__name__)
        self._modules.append(vars(module))
        return _source(vars(module))

    def _class(self, kind: type) -> Any:
        members = [
            (name, self._machinery(member) if name.startswith("_") else self.value(member))
            for name, member in list(vars(kind).items())
            # Python keeps its own records under such names, and adds some as the class is used.
            if not name.startswith("__")
            or isinstance(member, FunctionType | classmethod | staticmethod)
            or name == "__pydantic_fields__"  # pydantic moves the fields' defaults here.
        ]
        home = sys.modules.get(kind.__module__)
        return kind.__name__, self.value(kind.__bases__), members, home and _source(vars(home))

    def _function(self, function: FunctionType) -> Any:
        cells = []
        for cell in function.__closure__ or ():
            with suppress(ValueError):  # The variable has no value yet.
                cells.append(cell.cell_contents)
        held = [function.__defaults__, function.__kwdefaults__, *cells, vars(function)]
        namespace = function.__globals__
        if not is_own_module(namespace):
            return function.__code__.co_name, _source(namespace), [*map(self._machinery, held)]
        names: set[str] = set()
        code = self._code(function.__code__, names, namespace.get("__package__"))
        self._names |= names
        if names & _READS_ANY_GLOBAL:
            self._modules.append(namespace)
        used = [
            (name, self.value(namespace[name]))
            for name in sorted(names)
            if name in namespace and not name.startswith("__")
        ]
        annotations = self._machinery(function.__annotations__)
        return code, _source(namespace), self.value(held), annotations, used

    def _code(self, code: CodeType, names: set[str], package: str | None) -> Any:
        names.update(code.co_names)
        self._words.update(constant for constant in code.co_consts if isinstance(constant, str))
        constants = [
            self._code(item, names, package) if isinstance(item, CodeType) else self.value(item)
            for item in code.co_consts
        ]
        imported = [self._imported(module, package) for module in _imports(code)]
        return code.co_code, code.co_names, code.co_varnames, constants, imported

    def _imported(self, module: str, package: str | None) -> str | None:
        """A user's module that a function imports is imported now, to see the values it loads."""
        try:
            name = resolve_name(module, package)
            top = name.partition(".")[0]
            spec = find_spec(top)
        except (ImportError, ValueError):
            return None
        if spec is None or top in sys.stdlib_module_names:
            return None
        places = spec.submodule_search_locations or [spec.origin or ""]
        if any(is_installed(place) for place in places if place):
            return None
        try:
            return self.value([import_module(name), sys.modules[top]])
        except ImportError:  # `from data import PRICE` names a value, and not a module.
            return None
        except SystemExit:
            raise RuntimeError(f"{name} stops the program when it is imported") from None
