"""Plain words for what a parameter accepts, read from its JSON Schema."""

from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel

Schema = Mapping[str, Any]
LIST_IS_AXIS = "x-list-is-axis"  # marks a field that takes a list, but whose list in --set is swept
_PROPERTIES: dict[type, Mapping[str, Schema]] = {}


def properties(cls: type[BaseModel]) -> Mapping[str, Schema]:
    if cls not in _PROPERTIES:
        _PROPERTIES[cls] = cls.model_json_schema()["properties"]
    return _PROPERTIES[cls]


def options(field: Schema) -> list[Schema]:
    """The alternatives of a union, without null."""
    if "anyOf" in field:
        return [inner for option in field["anyOf"] for inner in options(option)]
    return [] if field.get("type") == "null" else [field]


def choices(field: Schema) -> list[str]:
    """The words that a field accepts."""
    words = [w for option in options(field) for w in option.get("enum", [option.get("const")])]
    return [word for word in words if isinstance(word, str)]


def expected(field: Schema) -> str:
    return ", or ".join(_describe(option) for option in options(field))


def _describe(option: Schema) -> str:
    kind = option.get("type")
    if "enum" in option:
        return "one of " + ", ".join(map(str, option["enum"]))
    if "const" in option:
        return str(option["const"])
    if kind in ("number", "integer"):
        return ("a number" if kind == "number" else "a whole number") + _range(option)
    if kind == "array":
        most = f" (up to {option['maxItems']:,})" if "maxItems" in option else ""
        return f"a list{most} with each item {expected(option.get('items', {}))}"
    words = {"boolean": "true or false", "string": "text", "object": "a mapping"}
    return option.get("form") or words.get(str(kind), "anything")


def _range(option: Schema) -> str:
    def number(key: str) -> str:
        return f"{option[key]:,}" if option["type"] == "integer" else f"{option[key]:g}"

    if "minimum" in option and "maximum" in option:
        limit = "the limit of " if option["maximum"] > 2 else ""
        return f" from {number('minimum')} to {limit}{number('maximum')}"
    words = {
        "minimum": "of at least",
        "exclusiveMinimum": "above",
        "maximum": "at most",
        "exclusiveMaximum": "below",
    }
    bounds = [f"{word} {number(key)}" for key, word in words.items() if key in option]
    return " " + " and ".join(bounds) if bounds else ""
