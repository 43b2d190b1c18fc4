"""A forecast, a policy or another such function, and how it gets its arguments."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np

from invsim.core.arrays import Floats
from invsim.core.errors import InputError
from invsim.core.function_model import arguments_of

MEMORY_SIZE = 64
Function = Callable[..., Any]
Own = tuple[tuple[str, str, Function], ...]  # each of a user's functions: kind, name and function
# The simulator gives each kind of function these first arguments. The others are found by name.
LEADING = {
    "forecast": ("now",),
    "policy": ("now",),
    "supply": ("now", "order"),
    "demand": ("rng", "periods"),
}


class Now(NamedTuple):
    """What a forecast or a policy sees at the end of a period, before the order is placed.

    Attributes:
        period: The period's number, from 1. A random run's warm-up counts.
        demand: The period's demand as seen: the sales, if `censored`.
        inventory: Stock, less backlog.
        position: The inventory, plus what is on order.
        outstanding: What has yet to arrive of the orders placed 1, 2, ... periods ago. Here and in
            the position, an order counts at `yield_mean` times its size until it is received. Under
            a fixed lead time, an expedited order counts with the regular one that arrives with it.
        forecast: The forecast for the period that this order serves, in which it arrives. A
            forecast sees the one that it last gave.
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
    """A function whose arguments, after the LEADING ones, are found by name.

    Attributes:
        kind: The parameter that names it, such as "forecast" or "policy".
        derived: How to work out the arguments that are not parameters, and the traits below. Each
            is a function whose own arguments are found by name too, and are None if unknown.
            `lag`: roughly the periods over which it remembers. It raises InputError if the
                rule is unstable.
            `cycle`: the periods after which it treats its memory in the same way again.
            `memory_size`: the length of its `now.memory`.
            `instead`: another rule, with its values, that serves this case in its place.
            `check`: raises InputError if the rule cannot serve this case.
            `opening`: a forecast's value before any demand.
            `bias`: its forecast of a steady demand of 1.
            `stepped`: whether it moves in steps, so that a run may see few of its changes.
            `largest_order`: the most that a policy orders.
            `orders_at`: the highest position at which it orders, if it never returns stock.
            `ignores_level`: whether it orders whatever the level is.
        learns: Whether it is a forecast that knows demand only from what it has seen.
        ignores_returns: Whether it takes a negative demand for no demand.
        reads_outstanding: Whether it may read `now.outstanding`, as a user's always may. Unless
            some rule says so, that is None, and a rule that reads it fails to compile.
        linear: Whether it is a linear function of the demands and the position.
        expedites: Whether it is a policy for two suppliers, which returns (regular, expedited).
        own: Whether it is a user's. Its indices are then checked, and it may run in Python.
    """

    kind: str
    name: str
    function: Function
    derived: Mapping[str, Function] = field(default_factory=dict)
    learns: bool = False
    ignores_returns: bool = False
    reads_outstanding: bool = False
    linear: bool = False
    expedites: bool = False
    own: bool = False

    @cached_property
    def arguments(self) -> list[inspect.Parameter]:
        """The function's arguments after the leading ones."""
        rest = list(arguments_of(self.function).values())[len(LEADING[self.kind]) :]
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

    def given(self, **known: Any) -> "BoundRule":
        return BoundRule(self, known)


@dataclass(frozen=True, eq=False)
class BoundRule:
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
    def ignores_level(self) -> bool:
        return bool(self.trait("ignores_level", False))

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
        self.trait("check")

    def values(self, negligible: float) -> tuple[Any, ...]:
        """The values of its `arguments`. A demand up to `negligible` is only rounding."""
        known, found = {"negligible": negligible, **self.known}, []
        for argument in self.rule.arguments:
            value = known.get(argument.name)
            if not self.rule.own:
                value = self.trait(argument.name, value)
            found.append(_typed(argument.default if value is None else value, argument))
        return tuple(found)


@cache
def _argument_names(function: Function) -> tuple[str, ...]:
    return tuple(inspect.signature(function).parameters)


def _is_numbers(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, int | float) for item in value)


def _typed(value: Any, argument: inspect.Parameter) -> Any:
    """A value in its argument's type, so that 5 and 5.0 compile once.

    A list of numbers becomes an array, and so do rows of one length. An empty default does not,
    since it is there to be filled, and the rule is then refused for that.
    """
    annotation = argument.annotation
    if isinstance(value, int) and annotation in (float, "float"):
        return float(value)
    if isinstance(value, float) and value.is_integer() and annotation in (int, "int"):
        return int(value)
    if not isinstance(value, list) or (value is argument.default and not value):
        return value
    is_matrix = all(_is_numbers(row) and len(row) == len(value[0]) for row in value)
    return np.array(value) if is_matrix or _is_numbers(value) else value


def registry(kind: str, rules: dict[str, Rule]) -> Callable[..., Callable[[Function], Rule]]:
    """A decorator that makes a function a rule, and lists it in `rules` under its own name."""

    def options(
        *,
        learns: bool = False,
        ignores_returns: bool = False,
        reads_outstanding: bool = False,
        linear: bool = False,
        expedites: bool = False,
        **derived: Function,
    ) -> Callable[[Function], Rule]:
        def register(function: Function) -> Rule:
            name = function.__name__
            traits = learns, ignores_returns, reads_outstanding, linear, expedites
            rules[name] = Rule(kind, name, function, derived, *traits)
            return rules[name]

        return register

    return options
