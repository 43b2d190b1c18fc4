"""pydantic's errors in plain words, for a model's parameters, a config and an about.md."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from pydantic import BaseModel, ValidationError

from invsim.core.errors import Place, suggest
from invsim.core.schema import Schema, choices, expected, json_schema, kinds, options
from invsim.core.text import abridge


class Refusal(NamedTuple):
    """What is wrong with some input, and where."""

    place: Place
    message: str


def explain(
    error: ValidationError,
    cls: type[BaseModel],
    values: Mapping[str, Any],
    noun: str = "a key here",
    depth: int | None = None,
) -> Refusal:
    """The first fault in the `values` that `cls` refused. What was expected comes from its schema.

    An unknown key goes first, since a misspelt key also makes the true one missing. `noun` is what
    such a key is said not to be. A fault below `depth` is put as that of the value that holds it.
    """
    problems = error.errors()
    problem = next((p for p in problems if p["type"] == "extra_forbidden"), problems[0])
    location = problem["loc"][:depth]
    place, field = _follow(json_schema(cls), location)
    keys = [step for step in place if isinstance(step, str)]
    if problem["type"] == "extra_forbidden" and place != location:
        key, known = location[-1], [k for one in options(field) for k in one.get("properties", ())]
        return Refusal(location, f"{key!r} is not {noun}. {suggest(key, known)}")
    if problem["type"] == "missing" and place == location:
        section = f" from {keys[-2]}" if len(keys) > 1 else ""
        return Refusal(place, f"{keys[-1]} is missing{section}. Give {expected(field)}.")
    # A validator may have altered what pydantic saw, so a value at the top is shown as given.
    value = values.get(keys[0], problem["input"]) if len(place) == 1 else problem["input"]
    if problem["type"] == "value_error":
        advice = str(problem["ctx"]["error"])
        advice += "" if advice.endswith((".", "?")) else "."
    else:
        advice = f"Expected {expected(field, limits=True)}. {_hint(value, field)}".strip()
    refused = f"{keys[-1]}: {abridge(value)} is not allowed. " if keys else ""
    return Refusal(place, refused + advice)


def _follow(root: Schema, location: Place) -> tuple[Place, Schema]:
    """As much of an error's location as the schema knows, and the schema of the value there.

    What is left over is an unknown key, or pydantic's name for a member of a union.
    """

    def resolved(field: Schema) -> Schema:
        if "anyOf" in field:
            return {"anyOf": [*map(resolved, field["anyOf"])]}
        return root["$defs"][field["$ref"].rpartition("/")[2]] if "$ref" in field else field

    def inside(field: Schema, step: str | int) -> Any:
        if isinstance(step, int):
            return field.get("items")
        return field.get("properties", {}).get(step, field.get("additionalProperties"))

    field = root
    for depth, step in enumerate(location):
        found = [inside(option, step) for option in options(field)]
        inner = next((schema for schema in found if schema and isinstance(schema, Mapping)), None)
        if inner is None:
            return location[:depth], field
        field = resolved(inner)
    return location, field


def _hint(value: object, field: Schema) -> str:
    """The likely cause, where text or a file was given for something else."""
    if isinstance(value, Mapping) and "file" in value:
        if "array" not in kinds(field):
            return "A file gives a list of numbers. To try each in a config, put it under sweep."
        return "Only a config reads a file. Pass the numbers themselves, or use invsim.run."
    if isinstance(value, list | tuple):
        value = next((item for item in value if isinstance(item, str)), None)
    if not isinstance(value, str):
        return ""
    if re.fullmatch(r"[-+]?[\d.]*\d,\d[\d,.e+-]*", value.strip()):
        return "Write a decimal point, not a decimal comma, and no thousands separator."
    if value.strip().endswith("%"):
        return "Write a share as a fraction: 0.95, not 95%."
    if ":" in value and any(option.get("type") == "object" for option in options(field)):
        return "Write 'key: value', with a space after each colon."
    return suggest(value, choices(field), otherwise="")
