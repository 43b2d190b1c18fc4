"""A forecast or a policy: a function of `now`, and how it gets its other arguments."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np

from invsim.core.arrays import Floats
from invsim.core.errors import InputError

MEMORY_SIZE = 64
Function = Callable[..., Any]
Own = tuple[tuple[str, str, Function], ...]  # each of a user's functions: kind, name and function


class Now(NamedTuple):
    """What a forecast or a policy sees at the end of a period, before the order is placed.

    Attributes:
        period: The period's number, from 1. A random run's warm-up counts.
        demand: The period's demand as seen: the sales, if `censored`.
        inventory: Stock, less backlog.
        position: The inventory, plus what is on order.
        outstanding: What has yet to arrive of the orders placed 1, 2, ... periods ago.
        forecast: A period's forecast. A forecast sees the one that it last gave.
        level: The order-up-to level that the built-in policy would use.
        gap: The level less the position: what the built-in policy would order at a gain of 1.
        memory: An array that is the function's own, all zeros at the start.
    """

    period: int
    demand: float
    inventory: float
    position: float
    outstanding: Floats
    forecast: float
    level: float
    gap: float
    memory: Floats


@dataclass(frozen=True, eq=False)
class Rule:
    """A function of `now`, whose other arguments are found by name.

    Attributes:
        kind: "forecast" or "policy".
        derived: How to work out the arguments that are not parameters, and these traits:
            `lag`, roughly the periods over which it remembers; `memory_size`; `opening`, the
            forecast before any demand; `bias`, its forecast of a steady demand of 1; and
            `stepped`, whether it moves in steps, so that a run may see few of its changes. Each
            is a function whose own arguments are found by name too, and are None if unknown.
        learns: Whether it is a forecast that knows demand only from what it has seen.
        ignores_returns: Whether it takes a negative demand for no demand.
        own: Whether it is a user's. Its indices are then checked, and it may run in Python.
    """

    kind: str
    name: str
    function: Function
    derived: Mapping[str, Function] = field(default_factory=dict)
    learns: bool = False
    ignores_returns: bool = False
    own: bool = False

    @cached_property
    def arguments(self) -> list[inspect.Parameter]:
        """Those after `now`."""
        _, *rest = inspect.signature(self.function).parameters.values()
        return [a for a in rest if a.kind not in (a.VAR_POSITIONAL, a.VAR_KEYWORD)]

    @cached_property
    def parameters(self) -> list[inspect.Parameter]:
        """The arguments that a case gives it, even if it then derives another form of them."""
        if self.own:
            return self.arguments
        derived = {k for k, f in self.derived.items() if k not in _argument_names(f)}
        return [a for a in self.arguments if a.name not in (*derived, "negligible")]

    def takes(self, name: str) -> bool:
        return any(parameter.name == name for parameter in self.parameters)

    def given(self, **known: Any) -> "Part":
        return Part(self, known)


@dataclass(frozen=True, eq=False)
class Part:
    """A rule with its values. What is derived from them is worked out only when it is needed."""

    rule: Rule
    known: Mapping[str, Any]

    def trait(self, name: str, default: Any = None) -> Any:
        if name not in self.rule.derived:
            return default
        function = self.rule.derived[name]
        return function(*map(self.known.get, _argument_names(function)))

    @property
    def lag(self) -> float:
        return float(self.trait("lag", 0.0))

    @property
    def bias(self) -> float:
        return float(self.trait("bias", 1.0))

    @property
    def opening(self) -> float:
        return float(self.trait("opening", self.known.get("mean")) or 0.0)

    @cached_property
    def stepped(self) -> bool:
        return bool(self.trait("stepped", False))

    @property
    def memory_size(self) -> int:
        return int(self.trait("memory_size", self.known.get("memory_size") or MEMORY_SIZE))

    def check(self) -> None:
        rule = self.rule
        for parameter in rule.parameters:
            if (
                self.known.get(name := parameter.name) is None
                and parameter.default is parameter.empty
            ):
                raise InputError(f"{name} is missing: the {rule.kind} {rule.name} needs it.", name)

    def values(self, negligible: float) -> tuple[Any, ...]:
        """The arguments after `now`. A demand up to `negligible` is only rounding."""
        known, found = {"negligible": negligible, **self.known}, []
        for argument in self.rule.arguments:
            value = known.get(argument.name)
            if not self.rule.own:
                value = self.trait(argument.name, value)
            found.append(_typed(argument.default if value is None else value, argument.annotation))
        return tuple(found)


@cache
def _argument_names(function: Function) -> tuple[str, ...]:
    return tuple(inspect.signature(function).parameters)


def _typed(value: Any, annotation: Any) -> Any:
    """A function is compiled anew for each type, so 5 and 5.0 must not differ. Lists are arrays."""
    if isinstance(value, int) and annotation in (float, "float"):
        return float(value)
    if isinstance(value, float) and value.is_integer() and annotation in (int, "int"):
        return int(value)
    if isinstance(value, list) and all(isinstance(item, int | float) for item in value):
        return np.array(value)
    return value


def registry(kind: str, rules: dict[str, Rule]) -> Callable[..., Callable[[Function], Rule]]:
    """A decorator that makes a function a rule, and lists it in `rules` under its own name."""

    def options(
        *, learns: bool = False, ignores_returns: bool = False, **derived: Function
    ) -> Callable[[Function], Rule]:
        def register(function: Function) -> Rule:
            name = function.__name__
            rules[name] = Rule(kind, name, function, derived, learns, ignores_returns)
            return rules[name]

        return register

    return options
