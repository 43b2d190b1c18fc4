"""Write a config as YAML, laid out as a person would type it.

PyYAML can write no comments, so the layout is done here, and PyYAML only quotes text.
"""

import re
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import yaml

from invsim.core.text import show

_WORD = r"[A-Za-z][\w.'+-]*"
_PHRASE = rf"{_WORD}( [\w.,'+-]+)*"
_NOT_TEXT = {"null", "true", "false"}


class Quoted(str):
    """Text that is always written in quotes, as suits a name that came from a user's file."""


class Inline(dict[Any, Any]):
    """A mapping that is written on one line."""


@dataclass(frozen=True)
class Commented:
    """A mapping's value, with comment lines above its key, or a comment at the end of that line."""

    value: object
    above: str = ""
    beside: str = ""


def yaml_text(config: Mapping[Any, object], digits: int | None = None) -> str:
    """A line for each key. Numbers have `digits` significant digits, or by default all of them."""
    return "".join(f"{line}\n" for line in _lines(config, digits))


def _lines(mapping: Mapping[Any, object], digits: int | None) -> Iterator[str]:
    for key, value in mapping.items():
        entry = value if isinstance(value, Commented) else Commented(value)
        yield from (f"# {line}" for line in entry.above.splitlines())
        name, comment = _inline(key, digits), f"  # {entry.beside}" if entry.beside else ""
        if isinstance(entry.value, Mapping) and entry.value and not isinstance(entry.value, Inline):
            yield f"{name}:{comment}"
            yield from (f"  {line}" for line in _lines(entry.value, digits))
        else:
            yield f"{name}: {_inline(entry.value, digits, _PHRASE)}{comment}"


def _inline(value: object, digits: int | None, unquoted: str = _WORD) -> str:
    """A value on one line. Text needs no quotes if it matches the pattern `unquoted`."""
    if isinstance(value, Mapping):
        pairs = (f"{_inline(key, digits)}: {_inline(item, digits)}" for key, item in value.items())
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(_inline(item, digits) for item in value) + "]"
    if isinstance(value, str):
        is_plain = re.fullmatch(unquoted, value) and value.lower() not in _NOT_TEXT
        if is_plain and not isinstance(value, Quoted):
            return value
        quoted = yaml.dump(str(value), default_style='"', allow_unicode=True, width=sys.maxsize)
        return quoted.rstrip("\n")
    if isinstance(value, float):
        return repr(float(value)) if digits is None else show(value, digits)
    return "null" if value is None else show(value)
