"""The simulator's parameters for a set of forecasts and policies, whose arguments join them."""

from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal, TypeVar, Union

from pydantic import Field, create_model

from invsim.core.errors import InputError
from invsim.core.model import Model, R
from invsim.core.wrapping import annotation_of
from invsim.simulator.cases.parameters import SimulationParameters
from invsim.simulator.forecasts import FORECASTS
from invsim.simulator.own_rules import own_rule
from invsim.simulator.policies import POLICIES
from invsim.simulator.rules import Function, Own, Rule

P = TypeVar("P", bound=SimulationParameters)
_CASE_KEYS = ("label", "tags", "part", "output")


def listed(policies: Mapping[str, Function], forecasts: Mapping[str, Function]) -> Own:
    kinds = {"policy": policies, "forecast": forecasts}
    return tuple((kind, name, f) for kind, named in kinds.items() for name, f in named.items())


@dataclass(frozen=True, kw_only=True)
class ModelWithRules(Model[P, R]):
    """Its parameters' class is made as the program runs, so a worker makes it again."""

    own: Own
    make: Callable[[Own], Model[P, R]]

    def __post_init__(self) -> None:
        object.__setattr__(self, "own_functions", tuple(function for _, _, function in self.own))

    def __reduce__(self) -> tuple[Any, ...]:
        return self.make, (self.own,)


def parameters_with(base: type[P], own: Own) -> type[P]:
    """The class takes a while to make, so a function that is used again gets the same one."""
    try:
        return _remembered(base, own)
    except TypeError:  # A callable object need not be hashable.
        return _make(base, own)


def _make(base: type[SimulationParameters], own: Own) -> Any:
    rules = {"forecast": dict(FORECASTS), "policy": dict(POLICIES)}
    for kind, name, function in own:
        rules[kind][name] = own_rule(kind, name, function)
    known = base.model_fields
    fields: dict[str, Any] = {
        kind: (Literal[tuple(named)], copy(known[kind])) for kind, named in rules.items()
    }
    takers: dict[str, list[tuple[Rule, Any]]] = {}
    for rule in (*rules["forecast"].values(), *rules["policy"].values()):
        for parameter in rule.parameters:
            if parameter.name not in known:
                _check_name(base, rule, parameter.name)
                takers.setdefault(parameter.name, []).append((rule, parameter))
    fields |= {name: _field(pairs) for name, pairs in takers.items()}
    made: Any = create_model(base.__name__, __base__=base, __doc__=base.__doc__, **fields)
    made.known_rules, made.own_rules, made.rule_arguments = rules, own, tuple(takers)
    # pickle finds a class by its name, which this one shares.
    made.__reduce__ = lambda case: (
        _rebuild,
        (base, own, {k: getattr(case, k) for k in case.model_fields_set}),
    )
    return made


_remembered = lru_cache(maxsize=64)(_make)


def _field(pairs: list[tuple[Rule, Any]]) -> tuple[Any, Any]:
    """Functions that share an argument's name keep their own defaults, so the field has none."""
    kinds = [annotation_of(parameter, rule.function) for rule, parameter in pairs]
    if len(pairs) == 1 and not pairs[0][0].own:
        return kinds[0], pairs[0][1].default
    names = " and ".join(f"the {rule.kind} {rule.name}" for rule, _ in pairs)
    return Union[(*kinds, None)], Field(default=None, description=f"An argument of {names}.")


def _check_name(base: type[SimulationParameters], rule: Rule, name: str) -> None:
    if hasattr(base, name) or name in (*_CASE_KEYS, *base.__class_vars__) or name[0] == "_":
        message = (
            f"An argument of the {rule.kind} {rule.name} cannot be called {name!r}. Rename it."
        )
        raise InputError(message, rule.kind)


def _rebuild(base: type[P], own: Own, values: Mapping[str, Any]) -> P:
    return parameters_with(base, own).parse(values)
