"""The simulator's parameters for a set of forecasts and policies, whose arguments join them."""

from collections.abc import Mapping
from copy import copy
from functools import lru_cache
from typing import Any, Literal, Union

from pydantic import Field, create_model

from invsim.core.errors import InputError
from invsim.core.wrapping import annotation_of
from invsim.simulator.cases.parameters import SimulationParameters
from invsim.simulator.forecasts import FORECASTS
from invsim.simulator.own_rules import own_rule
from invsim.simulator.policies import POLICIES
from invsim.simulator.rules import Function, Rule

Own = tuple[tuple[str, str, Function], ...]  # each of a user's functions: kind, name and function
_CASE_KEYS = ("label", "tags", "part", "output")


def listed(policies: Mapping[str, Function], forecasts: Mapping[str, Function]) -> Own:
    kinds = {"policy": policies, "forecast": forecasts}
    return tuple((kind, name, f) for kind, named in kinds.items() for name, f in named.items())


def parameters_with(own: Own) -> type[SimulationParameters]:
    """The class takes a while to make, so a function that is used again gets the same one."""
    try:
        return _remembered(own)
    except TypeError:  # A callable object need not be hashable.
        return _make(own)


def _make(own: Own) -> type[SimulationParameters]:
    rules = {"forecast": dict(FORECASTS), "policy": dict(POLICIES)}
    for kind, name, function in own:
        rules[kind][name] = own_rule(kind, name, function)
    known = SimulationParameters.model_fields
    fields: dict[str, Any] = {
        kind: (Literal[tuple(named)], copy(known[kind])) for kind, named in rules.items()
    }
    takers: dict[str, list[tuple[Rule, Any]]] = {}
    for rule in (*rules["forecast"].values(), *rules["policy"].values()):
        for parameter in rule.parameters:
            if parameter.name not in known:
                _check_name(rule, parameter.name)
                takers.setdefault(parameter.name, []).append((rule, parameter))
    fields |= {name: _field(pairs) for name, pairs in takers.items()}
    made: Any = create_model(
        "SimulationParameters",
        __base__=SimulationParameters,
        __doc__=SimulationParameters.__doc__,
        **fields,
    )
    made.known_rules = rules
    # pickle finds a class by its name, which this one shares.
    made.__reduce__ = lambda case: (
        _rebuild,
        (own, {k: getattr(case, k) for k in case.model_fields_set}),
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


def _check_name(rule: Rule, name: str) -> None:
    if (
        hasattr(SimulationParameters, name)
        or name in (*_CASE_KEYS, "known_rules")
        or name[0] == "_"
    ):
        message = (
            f"An argument of the {rule.kind} {rule.name} cannot be called {name!r}. Rename it."
        )
        raise InputError(message, rule.kind)


def _rebuild(own: Own, values: Mapping[str, Any]) -> SimulationParameters:
    return parameters_with(own).parse(values)
