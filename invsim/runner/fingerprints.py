"""Digests of the code and the parameters behind a result, so that only equal work is reused."""

import json
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, partial
from hashlib import blake2b
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import joblib

from invsim.core.model import Model

_PACKAGE = Path(__file__).resolve().parents[1]
_INSTALLED = (
    _PACKAGE,
    *(Path(sysconfig.get_path(key)) for key in ("stdlib", "purelib", "platlib")),
)
_ENCODER = json.JSONEncoder(default=joblib.hash, check_circular=False)


def digest(*pieces: Any) -> str:
    try:
        text = _ENCODER.encode(pieces)
    except TypeError:  # a key that JSON lacks
        text = joblib.hash(pieces)
    return blake2b(text.encode(), digest_size=12).hexdigest()


@cache
def package_digest() -> str:
    """Of invsim's source, whatever its line ends."""
    files = sorted(_PACKAGE.rglob("*.py"), key=Path.as_posix)
    return digest(*(path.read_text(encoding="utf-8") for path in files))


def libraries() -> dict[str, str]:
    return {name: version(name) for name in ("numpy", "scipy", "numba", "pandas")}


def model_digest(model: Model[Any, Any]) -> str | None:
    """Of everything that a model's results depend on; None if that cannot be told.

    For a user's function that is its code, the values and functions that it refers to, and the
    source of the user's own modules. A file that it reads while it runs is not covered.
    """
    shared = package_digest(), libraries()
    function = getattr(model, "function", None)
    if function is None:
        return digest(*shared, model.parameters.__name__)
    try:
        return digest(*shared, [*_references(function, set())], _own_modules())
    except Exception:  # it refers to something that cannot be hashed
        return None


def _is_own(file: str | None) -> bool:
    if file is None or not Path(file).is_file():
        return False
    return not any(Path(file).resolve().is_relative_to(root.resolve()) for root in _INSTALLED)


def _own_modules() -> list[str]:
    files = {getattr(module, "__file__", None) for module in list(sys.modules.values())}
    return sorted(joblib.hash(Path(file).read_bytes()) for file in files if file and _is_own(file))


def _code(code: CodeType, names: set[str]) -> Iterator[Any]:
    names.update(code.co_names)
    yield code.co_code.hex(), code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _code(constant, names)
        else:
            yield sorted(map(repr, constant)) if isinstance(constant, frozenset) else repr(constant)


def _references(thing: Any, seen: set[int]) -> Iterator[Any]:
    if id(thing) in seen:
        return
    if isinstance(thing, ModuleType):
        yield thing.__name__, str(vars(thing).get("__version__"))
    elif isinstance(thing, partial | MethodType):
        inner = (
            (thing.func, thing.args, thing.keywords)
            if isinstance(thing, partial)
            else (thing.__func__, thing.__self__)
        )
        for piece in inner:
            yield from _references(piece, seen)
    elif isinstance(thing, FunctionType):
        seen.add(id(thing))
        yield from _function(thing, seen)
    elif hasattr(thing, "__wrapped__"):  # lru_cache, numba and the like
        yield from _references(thing.__wrapped__, seen)
    else:
        yield joblib.hash(thing)


def _function(function: FunctionType, seen: set[int]) -> Iterator[Any]:
    names: set[str] = set()
    yield from _code(function.__code__, names)
    file = function.__code__.co_filename
    if Path(file).is_file() and not _is_own(file):  # an installed package's
        yield joblib.hash(Path(file).read_bytes())
        return
    cells = [cell.cell_contents for cell in function.__closure__ or ()]
    for value in (function.__defaults__, function.__kwdefaults__, *cells):
        yield from _references(value, seen)
    for name in sorted(names):
        if name in function.__globals__:
            yield from _references(function.__globals__[name], seen)
        with suppress(ImportError, ValueError):  # a module that it imports as it runs
            spec = find_spec(name) if name.isidentifier() else None
            if spec is not None and _is_own(spec.origin):
                yield joblib.hash(Path(str(spec.origin)).read_bytes())
