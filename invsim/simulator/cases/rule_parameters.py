"""A model's parameters for a set of rules, whose arguments join them."""

from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import dataclass
from functools import lru_cache, partial
from inspect import Parameter
from typing import Annotated, Any, Literal, TypeVar, Union, get_args

from pydantic import Field, create_model
from pydantic.fields import FieldInfo

from invsim.core.errors import InputError
from invsim.core.function_model import annotation_of, arguments_of, optional_field
from invsim.core.model import Model, R
from invsim.core.parameters import Parameters
from invsim.simulator.cases.takes_rules import ONLY_FOR_RULES, TakesRules
from invsim.simulator.rules.rule import Function, Own, Rule
from invsim.simulator.rules.user_demand import forget_samples
from invsim.simulator.rules.user_rules import own_rule

P = TypeVar("P", bound=TakesRules)
_CASE_KEYS = ("label", "tags", "part", "output")


class _Arguments(Parameters, defer_build=True):
    """Some arguments of one rule. Few rules are ever chosen, so it is built only when used."""


def listed(functions: Mapping[str, Mapping[str, Function]]) -> Own:
    """A user's functions, from their names by kind. Each call of the library starts here."""
    forget_samples()
    return tuple((kind, name, f) for kind, named in functions.items() for name, f in named.items())


@dataclass(frozen=True, kw_only=True)
class ModelWithRules(Model[P, R]):
    """Its parameters' class is made as the program runs, so a worker makes it again."""

    own: Own
    make: Callable[[Own], Model[P, R]]

    def __post_init__(self) -> None:
        object.__setattr__(self, "own_functions", tuple(function for _, _, function in self.own))

    def __reduce__(self) -> tuple[Any, ...]:
        return self.make, (self.own,)


def with_own_policies(model: Model[P, R], own: Own) -> Model[P, R]:
    """An exact model that also knows a user's policies. It takes no other kind of function."""
    if not (own := tuple(entry for entry in own if entry[0] == "policy")):
        return model
    parts: dict[str, Any] = vars(model) | {"parameters": parameters_with(model.parameters, own)}
    return ModelWithRules(**parts, own=own, make=partial(with_own_policies, model))


def parameters_with(base: type[P], own: Own) -> type[P]:
    """The class takes a while to make, so a function that is used again gets the same one."""
    try:
        # A notebook that reloads a module changes its functions in place.
        return _remembered(base, own, repr([arguments_of(function) for _, _, function in own]))
    except (TypeError, ValueError):  # A callable need not be hashable, or have a signature.
        return _make(base, own)


def _make(base: type[TakesRules], own: Own) -> Any:
    rules = {kind: dict(named) for kind, named in base.built_in_rules.items()}
    for kind, name, function in own:
        rules[kind][name] = own_rule(kind, name, function)
    known = base.model_fields
    fields: dict[str, Any] = {
        kind: (_naming(known[kind], named, bool(base.built_in_rules[kind])), copy(known[kind]))
        for kind, named in rules.items()
        if named
    }
    takers: dict[str, list[tuple[Rule, Any]]] = {}
    for rule in (rule for named in rules.values() for rule in named.values()):
        for parameter in rule.parameters:
            if parameter.name not in known:
                _check_name(base, rule, parameter.name)
            if parameter.name not in known or parameter.name in ONLY_FOR_RULES:
                takers.setdefault(parameter.name, []).append((rule, parameter))
    checks: dict[Rule, dict[str, Any]] = {}
    for name, pairs in takers.items():
        usual = known.get(name)
        kinds = {
            rule: _annotation(usual) if usual and not rule.own else annotation_of(p, rule.function)
            for rule, p in sorted(pairs, key=lambda pair: pair[0].own)
        }
        if any(rule.own for rule in kinds):
            fields[name] = _shared_field(kinds, usual)
            for rule, kind in kinds.items() if len(kinds) > 1 else ():
                checks.setdefault(rule, {})[name] = kind, None
        elif not usual:
            fields[name] = _built_in_field(kinds[pairs[0][0]], [p for _, p in pairs])
    made: Any = create_model(base.__name__, __base__=base, __doc__=base.__doc__, **fields)
    made.known_rules, made.own_rules = rules, own
    made.rule_arguments = tuple(name for name in takers if name not in known)
    made.argument_checks = {
        rule: create_model("Arguments", __base__=_Arguments, **of) for rule, of in checks.items()
    }
    # pickle finds a class by its name, which this one shares.
    made.__reduce__ = lambda case: (
        _rebuild,
        (base, own, {k: getattr(case, k) for k in case.model_fields_set}),
    )
    return made


@lru_cache(maxsize=64)
def _remembered(base: type[TakesRules], own: Own, arguments: str) -> Any:
    return _make(base, own)


def _naming(field: FieldInfo, rules: Mapping[str, Rule], are_all_rules: bool) -> Any:
    """The type of a parameter that names these rules, and may take other values as it did."""
    names: Any = Literal[tuple(rules)]
    if not are_all_rules:
        return names | _annotation(field)
    return names | None if field.default is None else names


def _annotation(field: FieldInfo) -> Any:
    return Annotated[field.annotation, *field.metadata] if field.metadata else field.annotation


def _shared_field(kinds: Mapping[Rule, Any], usual: FieldInfo | None) -> tuple[Any, Any]:
    """The type and default of a parameter that takes what any of these rules would.

    Each function keeps its own default, so the field has none unless it is a `usual` one.
    """
    names = " and ".join(f"the {rule.kind} {rule.name}" for rule in kinds)
    either: Any = Union[(*kinds.values(), None)]
    if usual is None:
        return either, Field(default=None, description=f"An argument of {names}.")
    # A value that the built-in rules take is converted as it is for them, so 1 becomes 1.0.
    order: Any = {"union_mode": "left_to_right"} if len(get_args(either)) > 2 else {}
    return either, Field(default=usual.default, description=usual.description, **order)


def _built_in_field(kind: Any, arguments: list[Parameter]) -> tuple[Any, Any]:
    if len(arguments) == 1 and arguments[0].default is not Parameter.empty:
        return kind, arguments[0].default
    return optional_field(kind)


def _check_name(base: type[TakesRules], rule: Rule, name: str) -> None:
    if hasattr(base, name) or name in (*_CASE_KEYS, *base.__class_vars__) or name[0] == "_":
        message = (
            f"An argument of the {rule.kind} {rule.name} cannot be called {name!r}. Rename it."
        )
        raise InputError(message, rule.kind)


def _rebuild(base: type[P], own: Own, values: Mapping[str, Any]) -> P:
    return parameters_with(base, own).parse(values)
