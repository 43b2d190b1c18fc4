"""A user's policy or forecast, given as the function itself where a config would name it."""

from collections.abc import Callable, Mapping
from typing import Any

from invsim.core.errors import InputError
from invsim.core.results import Result

Rules = Mapping[str, dict[str, Callable[..., Any]]]  # the functions by name, for each parameter


def by_name(value: Any, rules: Rules, key: object = None) -> Any:
    """A copy with a name in place of each such function, which is added to `rules`."""
    if isinstance(value, Mapping):
        return {name: by_name(item, rules, name) for name, item in value.items()}
    key = key.rpartition(".")[2] if isinstance(key, str) else key  # as in warehouse.policy
    if isinstance(value, list | tuple) and key in (*rules, "cases", "stages"):
        return [by_name(item, rules, key) for item in value]
    if key == "policy" and isinstance(value, Result) and hasattr(value, "rule"):
        raise InputError("policy: this is a whole result. Give its rule, as in best.rule.", key)
    if not (callable(value) and isinstance(key, str) and key in rules):
        return value
    named = rules[key]
    inner = getattr(value, "func", value)  # A partial goes by the name of its function.
    name = stem = getattr(inner, "__name__", type(inner).__name__).strip("<>")
    for number in range(2, len(named) + 3):
        if named.setdefault(name, value) is value:
            break
        name = f"{stem}_{number}"
    return name
