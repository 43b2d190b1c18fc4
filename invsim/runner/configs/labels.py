"""A label in a config: words, {math: ...}, or a list of both. It is read into one string."""

from typing import Annotated, Any

from pydantic import PlainSerializer, PlainValidator, WithJsonSchema

from invsim.core.errors import InputError
from invsim.core.text import is_real
from invsim.files.mathematics import marked, unmarked


class _Joined(str):
    """A label that remembers how the config wrote it, for the record of the run."""

    written: Any


def _is_words(value: Any) -> bool:
    return isinstance(value, str) or is_real(value)


def _piece(value: Any) -> str:
    if _is_words(value):
        return unmarked(str(value))
    if not (isinstance(value, dict) and list(value) == ["math"] and _is_words(value["math"])):
        raise ValueError("Expected text, {math: '...'}, or a list of them")
    try:
        return marked(str(value["math"]))
    except InputError as error:
        raise ValueError(str(error)) from None


def _read(value: Any) -> str:
    if _is_words(value):
        return _piece(value)
    label = _Joined("".join(map(_piece, value if isinstance(value, list | tuple) else [value])))
    label.written = value
    return label


_PIECES = [
    {"type": ["string", "number"]},
    {
        "type": "object",
        "properties": {"math": {"type": ["string", "number"], "description": "TeX, with no $."}},
        "required": ["math"],
        "additionalProperties": False,
    },
]
Label = Annotated[
    str,
    PlainValidator(_read),
    PlainSerializer(lambda label: getattr(label, "written", label)),
    WithJsonSchema({"anyOf": [*_PIECES, {"type": "array", "items": {"anyOf": _PIECES}}]}),
]
