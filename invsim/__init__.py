"""Stochastic inventory models, and a runner for experiments on them.

The names in `__all__` are the public interface. Every module below this one is private.
"""

import ast as _ast
from importlib import import_module as _import_module
from pathlib import Path as _Path

__version__ = "0.3.0"

# The stub lists each public name with its module, for type checkers and for this file alike.
_HOMES = {
    name.name: statement.module
    for statement in _ast.parse(_Path(__file__).with_suffix(".pyi").read_bytes()).body
    if isinstance(statement, _ast.ImportFrom)
    for name in statement.names
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> object:
    """Import a name on its first use, so that a program loads only what it needs."""
    if name not in _HOMES:
        raise AttributeError(f"module 'invsim' has no attribute {name!r}")
    if _HOMES[name] == "invsim.library.signatures":  # That stub only gives the models' types.
        found = _import_module("invsim.library.models").model_function(name)
    else:
        found = getattr(_import_module(_HOMES[name]), name)
    return globals().setdefault(name, found)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
