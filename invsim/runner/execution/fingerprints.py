"""Digests of the code and the parameters behind a result, so that only equal work is reused."""

import json
from collections.abc import Callable
from functools import cache
from hashlib import blake2b
from importlib.metadata import version
from pathlib import Path
from typing import Any

from invsim.core.model import Model
from invsim.runner.execution.own_code import PACKAGE
from invsim.runner.execution.references import reachable_digest
from invsim.runner.optimising.model import Optimised

_ENCODER = json.JSONEncoder(default=reachable_digest, check_circular=False)


def digest(*pieces: Any) -> str:
    try:
        text = _ENCODER.encode(pieces)
    except TypeError:  # a key that JSON lacks
        text = reachable_digest(pieces)
    return blake2b(text.encode(), digest_size=12).hexdigest()


@cache
def package_digest() -> str:
    """Of invsim's source, whatever its line ends."""
    files = sorted(PACKAGE.rglob("*.py"), key=Path.as_posix)
    return digest(*(path.read_text(encoding="utf-8") for path in files))


def libraries() -> dict[str, str]:
    return {name: version(name) for name in ("numpy", "scipy", "numba", "pandas")}


def function_digest(function: Callable[..., Any]) -> str | None:
    """Of a function's code and of all that it refers to; None if some of that cannot be read.

    It is equal in every process for the same code and values. Take it before the function runs,
    which may fill a cache. The files that the function opens are not covered: see `reads.py`.
    """
    try:
        return reachable_digest(function)
    except Exception:  # Users' objects may raise anything when they are read.
        return None


def model_digest(model: Model[Any, Any]) -> str | None:
    """Of the code and the values that a model's results depend on; None if that cannot be told."""
    if isinstance(model, Optimised):
        inner = model_digest(model.inner)
        return inner and digest(inner, repr(model.goal))
    own = [*map(function_digest, model.own_functions)]
    if None in own:
        return None
    return digest(package_digest(), libraries(), model.parameters.__name__, own)
