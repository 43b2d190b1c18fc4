"""The parameters of any model of several stages."""

from collections.abc import Mapping, Sequence, Set
from functools import cached_property
from typing import Annotated, Any, ClassVar

from pydantic import Field, field_validator, model_validator

from invsim.core import limits
from invsim.core.errors import InputError, suggest
from invsim.simulator.cases.chains.layout import ChainLayout, split_key
from invsim.simulator.cases.chains.resolving import Stages
from invsim.simulator.cases.chains.stage import StageFields, StageParameters
from invsim.simulator.cases.rule_parameters import parameters_with

_Count = Annotated[int, Field(ge=1, le=limits.STAGES)]
_Listed = Annotated[
    Sequence[str | Mapping[Any, Any] | None],
    Field(min_length=1, max_length=limits.STAGES),
    Field(json_schema_extra={"form": "a list of names or mappings"}),
]
CountOrList = _Count | _Listed
ABOUT_STAGES = (
    "A number of like stages in series; or a list from the customers upstream, of names or of "
    "mappings that hold a stage's name, supplier and own parameters."
)


class ChainParameters(StageFields, extra="allow"):
    """The stages, and what stands beside them. Each stage's parameters are of `stage_class`."""

    stage_class: ClassVar[type[StageParameters]] = StageParameters

    stages: CountOrList = Field(description=ABOUT_STAGES)

    @classmethod
    def field_named(cls, key: str) -> str | None:
        stage, name = split_key(key)
        is_field = name in cls.model_fields and bool(stage) == ("." in key)
        return name if is_field else None

    @classmethod
    def defaults_for_study(cls, given: Mapping[str, Sequence[Any]]) -> dict[str, Any]:
        """A stage may name a parameter too, by a key such as shop.constraint or in its mapping."""
        named = {split_key(key)[1]: values for key, values in given.items()}
        for stages in given.get("stages", ()):
            for stage in stages if isinstance(stages, Sequence) else ():
                named |= {key: [stage[key]] for key in stage} if isinstance(stage, Mapping) else {}
        return super().defaults_for_study(given) | super().defaults_for_study(named)

    @model_validator(mode="wrap")
    @classmethod
    def _with_stage_keys(cls, values: Mapping[str, Any], validate: Any) -> Any:
        """Keep keys such as shop.gain for their stage to check. None unsets what it would have."""
        fields = cls.model_fields
        case = validate({key: value for key, value in values.items() if key in fields})
        others = {key: value for key, value in values.items() if key not in fields}
        case.model_extra.update(others)
        case.model_fields_set.update(others)
        return case

    @field_validator("stages", mode="before")
    @classmethod
    def _as_a_list(cls, stages: Any) -> Any:
        if isinstance(stages, Mapping):
            raise ValueError("Give a list, as in [{name: shop, lead_time: 1}, {name: depot}].")
        if isinstance(stages, list) and any(isinstance(stage, int) for stage in stages):
            raise ValueError(
                "To try several numbers of stages, put the list under sweep. To use a number as a "
                "name, write {name: 101}."
            )
        return stages

    @cached_property
    def resolved_stages(self) -> Stages:
        for key in self.model_extra or ():
            if not self.field_named(key):
                nearest = suggest(split_key(key)[1], type(self).model_fields)
                raise InputError(f"{key!r} is not a parameter. {nearest}", key)
        kind = parameters_with(self.stage_class, self.own_rules)
        for name in {"stages", "method", "name", "supplier"} & kind.model_fields.keys():
            raise InputError(f"In a chain, your function's argument cannot be called {name!r}.")
        beside = sorted(self.model_fields_set - {"stages", "method"})
        return Stages(
            kind, ChainLayout.of(self.stages), {key: getattr(self, key) for key in beside}
        )

    def names_given(self) -> Set[str]:
        stages = self.resolved_stages
        return {*self.model_fields_set, *stages.used, *stages.unused}

    def unused(self) -> Mapping[str, str]:
        return self.resolved_stages.unused

    def check(self) -> None:
        stages = self.resolved_stages
        for stage, case in enumerate(stages.cases):
            with stages.at(stage):
                case.check()
