"""Plain words for what a parameter accepts, read from its JSON Schema."""

import re
from collections.abc import Mapping
from functools import cache
from typing import Any

from pydantic import BaseModel

Schema = Mapping[str, Any]
LIST_IS_AXIS = "x-list-is-axis"  # marks a field that takes a list, but whose list in --set is swept
_BOUNDS = {
    "minimum": "of at least",
    "exclusiveMinimum": "above",
    "maximum": "at most",
    "exclusiveMaximum": "below",
}


@cache
def json_schema(cls: type[BaseModel]) -> Schema:
    return cls.model_json_schema()


def properties(cls: type[BaseModel]) -> Mapping[str, Schema]:
    """The schema of each field."""
    return json_schema(cls)["properties"]


def options(field: Schema) -> list[Schema]:
    """The alternatives of a union, without null."""
    if "anyOf" in field:
        return [inner for option in field["anyOf"] for inner in options(option)]
    return [] if field.get("type") == "null" else [field]


def kinds(field: Schema) -> set[str | None]:
    """The JSON types that a field accepts. None stands for any type."""
    return {option.get("type") for option in options(field)}


def choices(field: Schema) -> list[str]:
    """The words that a field accepts."""
    words = [w for option in options(field) for w in option.get("enum", [option.get("const")])]
    return [word for word in words if isinstance(word, str)]


def expected(field: Schema, limits: bool = False) -> str:
    """What a field takes. Only an error needs the `limits`, which no sensible value comes near."""
    return ", or ".join(dict.fromkeys(_describe(option, limits) for option in options(field)))


def _describe(option: Schema, limits: bool) -> str:
    kind = option.get("type")
    if "enum" in option:
        return "one of " + ", ".join(map(str, option["enum"]))
    if "const" in option:
        return str(option["const"])
    if kind in ("number", "integer"):
        bounds = _range(option if limits else _without_limits(option), limits)
        return ("a number" if kind == "number" else "a whole number") + bounds
    if kind == "array":
        item = expected(option.get("items", {}), limits)
        bounded = limits and option.get("maxItems") not in (None, option.get("minItems"))
        most = f" (up to {option['maxItems']:,})" if bounded else ""
        if "form" in option:
            return f"{option['form']}{most}"
        if limits:
            return f"a list{most} with each item {item}"
        plural = re.sub(r"(^|, or )a ((whole )?number|list)", r"\1\2s", item)
        return "a list of " + re.sub(r"^one of .*", "those", plural)
    if "form" in option:
        return option["form"] + (option.get("form_limit", "") if limits else "")
    words = {"boolean": "true or false", "string": "text", "object": "a mapping"}
    return words.get(str(kind), "anything")


def _without_limits(option: Schema) -> Schema:
    """The schema less the ends that no sensible value comes near.

    A probability's 1 and a gain's 2 belong to their meaning. Larger ends are only limits.
    """
    bounds = {key: value for key, value in option.items() if key not in _BOUNDS or abs(value) <= 2}
    if option.get("minimum", 0) > 2:
        bounds["minimum"] = option["minimum"]
    if 0 < bounds.get("minimum", 0) < 1e-3:
        del bounds["minimum"]
        bounds["exclusiveMinimum"] = 0
    return bounds


def _range(option: Schema, limits: bool) -> str:
    def number(key: str) -> str:
        return f"{option[key]:,}" if option["type"] == "integer" else f"{option[key]:g}"

    if "minimum" in option and "maximum" in option:
        limit = "the limit of " if limits and option["maximum"] > 2 else ""
        return f" from {number('minimum')} to {limit}{number('maximum')}"
    bounds = [f"{word} {number(key)}" for key, word in _BOUNDS.items() if key in option]
    return " " + " and ".join(bounds) if bounds else ""
