"""The base class of every model's parameters, and its error messages."""

import re
from collections.abc import Mapping, Set
from functools import cache
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from invsim.core.errors import InputError, suggest
from invsim.core.schema import choices, expected, options, properties
from invsim.core.text import abridge


class Parameters(BaseModel):
    """A case's parameters. Fields give the names, types, ranges, defaults and documentation.

    A subclass overrides `unused` and `check` for what depends on more than one field.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def unused(self) -> Mapping[str, str]:
        """The parameters that this case ignores, each with when it does apply."""
        return {}

    def check(self) -> None:
        """Raise InputError if the values contradict each other or have no steady state."""

    @classmethod
    def field_named(cls, key: str) -> str | None:
        """The field that a key sets. A model with parts may take keys such as PART.FIELD."""
        return key if key in cls.model_fields else None

    def names_given(self) -> Set[str]:
        """With the values inside a parameter, in a model whose `unused` can name those."""
        return self.model_fields_set

    def require(self, *names: str, why: str) -> None:
        for name in names:
            if getattr(self, name) is None:
                raise InputError(f"{name} is missing: {why}.", name)

    def at_most_one(self, *names: str) -> None:
        given = [name for name in names if getattr(self, name) is not None]
        if len(given) > 1:
            raise InputError(f"Give {given[0]} or {given[1]}, not both.", given[1])

    def zero_or_at_least(self, least: float, *names: str) -> None:
        for name in names:
            if 0 < (value := getattr(self, name) or 0) < least:
                message = f"{name}: {value:g} is too small. Give 0, or at least {least:g}."
                raise InputError(message, name)

    @classmethod
    def build(cls, values: Mapping[str, Any]) -> Self:
        """Validate one case. A parameter that the case would ignore is an error."""
        case, ignored = cls.build_blanking(values)
        for name, applies in ignored.items():
            raise InputError(f"{name} would be ignored: it applies only {applies}.", name)
        return case

    @classmethod
    def build_blanking(cls, values: Mapping[str, Any]) -> tuple[Self, dict[str, str]]:
        """Validate one case of a sweep. Return it without the parameters it ignores, and those."""
        case = cls.parse(values)
        given = case.names_given()
        ignored = {name: when for name, when in case.unused().items() if name in given}
        if ignored:
            case = cls.parse({k: v for k, v in values.items() if k not in ignored})
        case.check()
        return case, ignored

    @classmethod
    def parse(cls, values: Mapping[str, Any]) -> Self:
        """Check names, types and ranges only."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            raise _explain(cls, values, error) from None

    @model_validator(mode="before")
    @classmethod
    def _as_typed(cls, values: Mapping[str, Any]) -> dict[str, Any]:
        """Drop what is unset, and accept arrays and a choice in any capitals."""
        clean: dict[str, Any] = {}
        for name, value in values.items():
            if type(value) is float or type(value) is int:
                clean[name] = value
            elif isinstance(value, str):
                clean[name] = _spellings(cls).get((name, _plain(value)), value)
            elif type(value) is list and value and isinstance(value[0], str):
                words = _spellings(cls)
                clean[name] = [words.get((name, _plain(str(word))), word) for word in value]
            elif isinstance(value, bool) and _is_numeric(cls, name):
                clean[name] = ""  # pydantic would take true for 1
            elif value is not None:
                clean[name] = value.tolist() if hasattr(value, "tolist") else value
        return clean


def _plain(word: str) -> str:
    return word.strip().lower().replace("-", "_").replace(" ", "_")


@cache
def _spellings(cls: type[Parameters]) -> dict[tuple[str, str], str]:
    fields = properties(cls)
    return {(name, _plain(word)): word for name in fields for word in choices(fields[name])}


def _is_numeric(cls: type[Parameters], name: str) -> bool:
    kinds = {option.get("type") for option in options(properties(cls).get(name, {}))}
    return "boolean" not in kinds and bool(kinds & {"number", "integer"})


def _explain(
    cls: type[Parameters], values: Mapping[str, Any], error: ValidationError
) -> InputError:
    problems = error.errors()
    problem = next((p for p in problems if p["type"] == "extra_forbidden"), problems[0])
    if not problem["loc"]:
        return InputError(problem["msg"])
    name, fields = str(problem["loc"][0]), properties(cls)
    if name not in fields:
        return InputError(f"{name!r} is not a parameter. {suggest(name, fields)}", name)
    if problem["type"] == "missing":
        return InputError(f"{name} is missing. Give {expected(fields[name])}.", name)
    value = values[name]
    if problem["type"] == "value_error":
        advice = str(problem["ctx"]["error"])
    else:
        advice = f"Expected {expected(fields[name], limits=True)}.{_hint(value, fields[name])}"
    return InputError(f"{name}: {abridge(value)} is not allowed. {advice}", name)


def _hint(value: object, field: Mapping[str, Any]) -> str:
    if isinstance(value, list) and "array" not in str(field):
        return " To try several values in a config, put the list under sweep."
    if isinstance(value, list | tuple):
        value = next((item for item in value if isinstance(item, str)), None)
    if not isinstance(value, str):
        return ""
    if re.fullmatch(r"[-+]?[\d.]*\d,\d[\d,.e+-]*", value.strip()):
        return " Write a decimal point, not a decimal comma, and no thousands separator."
    if value.strip().endswith("%"):
        return " Write a share as a fraction: 0.95, not 95%."
    nearest = suggest(value, choices(field))
    return f" {nearest}" if nearest.startswith("Did") else ""
