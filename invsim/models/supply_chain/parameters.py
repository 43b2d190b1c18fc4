"""A chain's parameters."""

from collections.abc import Mapping, Sequence, Set
from functools import cached_property
from typing import Annotated, Any, Literal

from pydantic import Field, field_validator, model_validator

from invsim.core import limits
from invsim.core.errors import InputError, suggest
from invsim.core.run_length import RunNeeds
from invsim.models.supply_chain import serial
from invsim.models.supply_chain.layout import ChainLayout, split_key
from invsim.models.supply_chain.resolving import Stages
from invsim.models.supply_chain.simulated import chain_of
from invsim.models.supply_chain.stage import StageFields, StageParameters
from invsim.simulator.cases.rule_parameters import parameters_with
from invsim.simulator.warm_up import periods_needed, warm_up

_Count = Annotated[int, Field(ge=1, le=limits.STAGES)]
_Listed = Annotated[
    Sequence[str | Mapping[Any, Any] | None],
    Field(min_length=1, max_length=limits.STAGES),
    Field(json_schema_extra={"form": "a list of names or mappings"}),
]
_ONLY_SIMULATED = ("periods", "trace_periods", "initial_inventory", "initial_pipeline")


class SupplyChainParameters(StageFields, extra="allow"):
    """Stages in series or in a distribution tree, where a supplier's shortage delays shipments.

    Each stage takes the parameters of simulation. One that stands beside stages is every stage's
    default, and a key such as warehouse.lead_time or 2.lead_time sets one stage's. Stages that
    supply no other meet the end customers. The exact method is for base-stock levels in series.
    """

    stages: _Count | _Listed = Field(
        description="A number of like stages in series; or a list from the customers upstream, of "
        "names or of mappings that hold a stage's name, supplier and own parameters."
    )
    method: Literal["simulation", "exact"] = Field(
        default="simulation", description="exact is for base-stock levels in series, under backlog."
    )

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
        case = validate({key: value for key, value in values.items() if key in cls.model_fields})
        others = {key: value for key, value in values.items() if key not in cls.model_fields}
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
        kind = parameters_with(StageParameters, self.own_rules)
        for name in {"stages", "method", "name", "supplier"} & kind.model_fields.keys():
            raise InputError(f"In a chain, your function's argument cannot be called {name!r}.")
        beside = sorted(self.model_fields_set - {"stages", "method"})
        return Stages(
            kind, ChainLayout.of(self.stages), {key: getattr(self, key) for key in beside}
        )

    @property
    def trace_rows(self) -> int:
        cases = self.resolved_stages.cases
        return 0 if self.method == "exact" else len(cases) * cases[0].traced_periods

    def names_given(self) -> Set[str]:
        stages = self.resolved_stages
        return {*self.model_fields_set, *stages.used, *stages.unused}

    def unused(self) -> Mapping[str, str]:
        simulated = dict.fromkeys(_ONLY_SIMULATED, "with method: simulation")
        return self.resolved_stages.unused | (simulated if self.method == "exact" else {})

    def check(self) -> None:
        stages = self.resolved_stages
        for stage, case in enumerate(stages.cases):
            with stages.at(stage):
                case.check()
        if self.method == "exact":
            serial.check(stages, "method: exact")
        if any(case.is_optimal for case in stages.cases):
            serial.check(stages, "order_up_to: optimal")
            serial.check_costs(stages)
        if self.method == "simulation":
            self._check_size()

    def run_needs(self) -> RunNeeds | None:
        stages = self.resolved_stages
        if self.method == "exact" or stages.cases[0].is_replay:
            return None
        needed = periods_needed(chain_of(stages.layout, stages.cases))
        targets = (case.periods_for_target() for case in stages.cases)
        return RunNeeds(max(needed, *targets), len(stages.cases))

    def _check_size(self) -> None:
        stages = self.resolved_stages
        chain, count = chain_of(stages.layout, stages.cases), len(stages.cases)
        self.planned_periods()
        discarded = warm_up(chain) if chain.processes else 0
        if count * (stages.cases[0].run_periods + discarded) > limits.STAGE_PERIODS:
            raise InputError(
                f"periods: each stage, of {count:,}, would run {self.periods:,} periods, after a "
                f"warm-up of {discarded:,}. The limit is {limits.STAGE_PERIODS:,} in all. Give "
                "fewer periods, and sweep seed.",
                "periods",
            )
        if self.trace_rows > limits.TRACE_ROWS:
            raise InputError(
                f"trace_periods: the trace would have {self.trace_rows:,} rows, one for each stage "
                f"and period, and the limit is {limits.TRACE_ROWS:,}.",
                "trace_periods",
            )
        parts = (p for stage in chain.stages for p in (stage.system.forecast, stage.system.policy))
        if (memory := sum(part.memory_size for part in parts)) > limits.CHAIN_MEMORY:
            raise InputError(
                f"The stages' forecasts and policies would keep {memory:,} numbers, and the limit "
                f"is {limits.CHAIN_MEMORY:,}. Lower window or memory_size.",
                "stages",
            )
