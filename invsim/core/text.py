"""Values as text, the same way in files, labels and messages."""

import re
from collections.abc import Mapping

import numpy as np

_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def show(value: object, digits: int = 10) -> str:
    """A value as a config would spell it, with numbers to `digits` significant digits."""
    if isinstance(value, float):
        return "" if value != value else f"{value + 0.0:.{digits}g}"  # + 0.0 turns -0 into 0
    if isinstance(value, str):
        return value
    if value is None:
        return ""
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, Mapping):
        pairs = (f"{show(key, digits)}: {_item(item, digits)}" for key, item in value.items())
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(_item(item, digits) for item in value) + "]"
    return str(value)


def _item(value: object, digits: int) -> str:
    return "null" if value is None else show(value, digits)


def shorten(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 3] + "..."


def abridge(value: object, width: int = 60) -> str:
    """A value short enough for a message, with text in quotes."""
    text = repr(value) if isinstance(value, str) else show(value) or str(value)
    return shorten(text, width)


def printable(text: str) -> str:
    """With a space for each control character, which a page or terminal would obey or refuse."""
    return _UNPRINTABLE.sub(" ", text)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")
