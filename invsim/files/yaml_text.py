"""Write a config as YAML, laid out as a person would type it."""

import io
import re
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap, CommentedSeq
from ruamel.yaml.scalarstring import DoubleQuotedScalarString as Quoted

from invsim.core.text import show

__all__ = ["Commented", "Inline", "Quoted", "yaml_line", "yaml_text"]

# The reader of configs is more lenient than YAML, and takes "nULL" and "−5" for values. So only
# text that starts with a letter and has no unusual character may go without quotes.
_PLAIN = re.compile(r"(?i)(?!(null|true|false)$)[^\W\d_][\w .,'+/()-]*(?<! )")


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
    writer, text = YAML(), io.StringIO()
    writer.width = sys.maxsize
    writer.indent(sequence=4, offset=2)
    writer.dump(_styled(config, digits, 0), text)
    return text.getvalue()


def yaml_line(key: str, value: object) -> str:
    """A key and its value, on one line."""
    return yaml_text(Inline({key: value})).strip()[1:-1]


def _styled(value: object, digits: int | None, indent: int) -> object:
    """A value in the types by which ruamel.yaml knows its comments, quotes and brackets."""
    if isinstance(value, Mapping):
        mapping = CommentedMap()
        for name, item in value.items():
            key = _styled(name, digits, indent)
            entry = item if isinstance(item, Commented) else Commented(item)
            mapping[key] = _styled(entry.value, digits, indent + 2)
            if entry.above:
                mapping.yaml_set_comment_before_after_key(key, entry.above, indent)
            if entry.beside:
                mapping.yaml_add_eol_comment(entry.beside, key, indent + len(f"{key}:  "))
        if isinstance(value, Inline):
            mapping.fa.set_flow_style()
        return mapping
    if isinstance(value, list | tuple):
        items = CommentedSeq(_styled(item, digits, indent + 2) for item in value)
        if not any(isinstance(item, Mapping) for item in value):
            items.fa.set_flow_style()
        return items
    if isinstance(value, str):
        return value if _PLAIN.fullmatch(value) else Quoted(value)
    if isinstance(value, float) and digits:
        rounded = show(value, digits)
        return int(rounded) if rounded.lstrip("-").isdigit() else float(rounded)
    return float(value) if isinstance(value, float) else value
