"""Digests of the code and the parameters behind a result, so that only equal work is reused."""

import json
from functools import cache
from hashlib import blake2b
from importlib.metadata import version
from pathlib import Path
from typing import Any

import joblib

import invsim
from invsim.core.model import Model
from invsim.runner.optimising.model import Optimised

_ENCODER = json.JSONEncoder(default=joblib.hash, check_circular=False)


def digest(*pieces: Any) -> str:
    try:
        text = _ENCODER.encode(pieces)
    except TypeError:  # Some key is of a type that JSON lacks.
        text = joblib.hash(pieces)
    return blake2b(text.encode(), digest_size=12).hexdigest()


@cache
def package_digest() -> str:
    """A digest of invsim's source, whatever its line ends."""
    files = sorted(Path(invsim.__file__).resolve().parent.rglob("*.py"), key=Path.as_posix)
    return digest(*(path.read_text(encoding="utf-8") for path in files))


def libraries() -> dict[str, str]:
    return {name: version(name) for name in ("numpy", "scipy", "numba", "pandas")}


def model_digest(model: Model[Any, Any]) -> str:
    """A digest of the code behind a model's results.

    A user's functions count only by their names. They may read anything, so only the user can say
    that they still give the same results.
    """
    if isinstance(model, Optimised):
        return digest(model_digest(model.inner), repr(model.goal))
    own = [getattr(function, "__name__", None) for function in model.own_functions]
    return digest(package_digest(), libraries(), model.parameters.__name__, own)
