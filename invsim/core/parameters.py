"""The base class of every model's parameters."""

from collections.abc import Mapping, Sequence, Set
from functools import cache
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from invsim.core.errors import InputError
from invsim.core.run_length import RunNeeds, length_for
from invsim.core.schema import choices, kinds, properties
from invsim.core.text import apart
from invsim.core.validation import explain

_SWEEP_IT = " To try several values in a config, put the list under sweep."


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

    @classmethod
    def defaults_for_study(cls, given: Mapping[str, Sequence[Any]]) -> dict[str, Any]:
        """Values for the cases of a config that leave them unset, if those depend on other cases.

        `given` has, for each key, all the values that one part of the config gives it.
        """
        return {}

    def run_needs(self) -> RunNeeds | None:
        """What is known of its random run's length, or None if `periods` sets no such run."""
        return None

    def planned_periods(self) -> int | None:
        """The length at which a random run starts, if `periods` is unset so that it may grow."""
        needs = None if "periods" in self.model_fields_set else self.run_needs()
        return None if needs is None else length_for(needs.periods, needs.stages)

    @classmethod
    def lengthened(cls, values: dict[str, Any], periods: int) -> dict[str, Any]:
        """The values of such a case, with its row measured over these periods."""
        return values | {"periods": periods}

    def names_given(self) -> Set[str]:
        """The names that were set. A model whose `unused` names inner values adds those."""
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
                message = (
                    f"{name}: {apart(value, least)} is too small. Give 0, or at least {least:g}."
                )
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
            place, message = explain(error, cls, values, "a parameter", depth=1)
        name = str(place[0]) if place else None
        if name in cls.model_fields and isinstance(values.get(name), list):
            message += "" if "array" in kinds(properties(cls)[name]) else _SWEEP_IT
        raise InputError(message, name)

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
    taken = kinds(properties(cls).get(name, {}))
    return "boolean" not in taken and bool(taken & {"number", "integer"})
