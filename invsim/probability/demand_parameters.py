"""The parameters that choose a demand process to simulate, or a list of demands to replay."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, cached_property, lru_cache
from inspect import Parameter, signature
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field, create_model

from invsim.core import fields, limits
from invsim.core.function_model import annotation_of, optional_field
from invsim.core.parameters import Parameters
from invsim.core.text import joined
from invsim.probability.arma_parameters import ArmaParameters, as_tuple
from invsim.probability.demand.counts import TabledDemand
from invsim.probability.demand.family import FAMILIES, VARIANTS, Demand, Variant
from invsim.probability.discrete import Discrete

Recorded = Annotated[Sequence[fields.Number], Field(min_length=1, max_length=limits.TRACE_PERIODS)]


@cache
def parameters_of(maker: Callable[..., Demand]) -> Mapping[str, Parameter]:
    """The parameters of a family, or of a variant, whose first argument is the process."""
    return dict(list(signature(maker).parameters.items())[maker in VARIANTS :])


@cache
def _variants_of(family: type[Demand]) -> list[Variant]:
    return [variant for variant, families in VARIANTS.items() if family.name in families]


@cache
def _names_of(family: type[Demand]) -> set[str]:
    return {name for maker in (family, *_variants_of(family)) for name in parameters_of(maker)}


@lru_cache(maxsize=8)
def _shared(family: type[Demand], **values: float) -> Demand:
    """Most cases of a sweep have the same demand, so they share what is worked out about it."""
    return family(**values)


def new_fields(makers: Iterable[Callable[..., Demand]]) -> dict[str, Any]:
    """A field for each parameter that only these families or variants declare."""
    return {
        name: optional_field(annotation_of(parameter, maker))
        for maker in makers
        for name, parameter in parameters_of(maker).items()
        if name not in ArmaParameters.model_fields
    }


class ChoosesDemand(Parameters):
    """The methods of a model whose `demand` names a family, unless `pmf` gives a table."""

    if TYPE_CHECKING:
        demand: Any
        pmf: fields.Pmf

    @property
    def family(self) -> type[Demand] | None:
        """The class of the random demand. A replay has none."""
        if self.pmf is not None:
            return TabledDemand
        return FAMILIES[self.demand] if isinstance(self.demand, str) else None

    @cached_property
    def process(self) -> Demand:
        """The random demand."""
        return self._made_process()

    def _made_process(self) -> Demand:
        family = self.family
        assert family is not None
        for name, parameter in parameters_of(family).items():
            if parameter.default is parameter.empty:
                self.require(name, why=f"{family.name} demand needs it")
        values = self._values_for(family)
        is_plain = all(type(value) is float for value in values.values())
        process = _shared(family, **values) if is_plain else family(**values)
        for variant in _variants_of(family):
            process = variant(process, **self._values_for(variant))
        return process

    def _values_for(self, maker: Callable[..., Demand]) -> dict[str, Any]:
        values = {name: vars(self).get(name) for name in parameters_of(maker)}
        return {name: value for name, value in values.items() if value is not None}

    def whole_law(self) -> Discrete:
        """One period's probabilities, where demands are known to be independent and whole."""
        law = self.process.law()
        assert law is not None
        return law

    def unused_by_demand(self, families: Mapping[str, type[Demand]]) -> dict[str, str]:
        """The other families' parameters, each with when it does apply."""
        own = _names_of(self.family) if self.family else {"mean"}
        unused = {"demand": "without pmf", "mean": "without pmf"} if self.pmf is not None else {}
        for name in self.model_fields_set - {*own, *unused}:
            takers = [key for key, family in families.items() if name in _names_of(family)]
            # Coefficients of 0 say that demand is independent, which suits any family.
            if takers and (name not in ("ar", "ma") or as_tuple(getattr(self, name))):
                unused[name] = f"to {joined(takers, 'and')} demand"
        return unused


if TYPE_CHECKING:
    FamilyName = str
    _FamilyFields = ArmaParameters
else:
    FamilyName = Literal[tuple(FAMILIES)]
    _FamilyFields = create_model(
        "FamilyFields", __base__=ArmaParameters, **new_fields([*FAMILIES.values(), *VARIANTS])
    )


class DemandParameters(_FamilyFields, ChoosesDemand):
    """Demand's law, or the demands themselves."""

    demand: FamilyName | Recorded = Field(
        default="normal",
        description="The process, or a list to replay. The geometric starts at 0.",
    )
    pmf: fields.Pmf = None
    sd: fields.NonNegative | None = Field(
        default=None,
        title="Standard deviation of demand",
        description="Demand's standard deviation. 0 makes normal or gamma demand constant.",
    )
    noise_sd: fields.NonNegative | None = Field(
        default=None,
        title="Noise sd",
        description="The innovation's standard deviation, instead of sd.",
    )

    @cached_property
    def is_replay(self) -> bool:
        return self.family is None

    @property
    def whole_units(self) -> bool:
        if self.family is not None:
            return bool(self.process.whole_units)
        return all(float(demand).is_integer() for demand in self.demand)

    @property
    def mean_demand(self) -> float | None:
        """The mean a period. Only a replay that is given no mean has none."""
        return self.process.moments.mean if self.family else self.mean

    def check_demand(self) -> None:
        self.zero_or_at_least(limits.SMALLEST, "sd", "noise_sd")
        if self.is_replay:
            self.check_stationary()
        else:
            self.process.check()
