"""Each model as a function, whose signature and documentation come from its parameters' class."""

import inspect
import textwrap
from collections.abc import Callable
from functools import partial
from typing import Any, ParamSpec, Protocol, TypeVar, get_type_hints, overload

from invsim.core.model import Model
from invsim.core.parameters import Parameters
from invsim.core.results import Result
from invsim.library.own_rules import Rules, by_name
from invsim.models import constrained_orders as constrained
from invsim.models import integer_demand as integer
from invsim.models import lost_sales as lost
from invsim.models import lot_sizing as lots
from invsim.models import optimal_ordering as optimal
from invsim.models import order_crossover as crossover
from invsim.models import simulation as simulated
from invsim.models import supply_chain as chained
from invsim.runner.output.descriptions import about, description
from invsim.simulator.cases.parameters import SimulationParameters
from invsim.simulator.cases.rule_parameters import listed
from invsim.simulator.rules import Own

A = ParamSpec("A")
P = TypeVar("P", bound=Parameters)
R = TypeVar("R", bound=Result)
S = TypeVar("S", bound=Result, covariant=True)


class _Simulator(Protocol[A, S]):
    """With a function of the user's, the arguments are that function's too."""

    @overload
    def __call__(self, *args: A.args, **values: A.kwargs) -> S: ...
    @overload
    def __call__(self, *, policy: Callable[..., Any], **values: Any) -> S: ...
    @overload
    def __call__(self, *, forecast: Callable[..., Any], **values: Any) -> S: ...
    @overload
    def __call__(self, *, damping: float, **values: Any) -> S: ...
    @overload
    def __call__(self, *, supply_line_weight: float, **values: Any) -> S: ...


def _simulate(with_rules: Callable[[Own], Model[Any, R]], /, **values: Any) -> R:
    rules: Rules = {"policy": {}, "forecast": {}}
    named = by_name(values, rules)
    return with_rules(listed(rules["policy"], rules["forecast"]))(**named)


def _with_rules(function: Callable[A, R]) -> _Simulator[A, R]:
    made: Any = function
    known = made.__signature__.parameters.values()
    own = inspect.Parameter("arguments_of_your_rules", inspect.Parameter.VAR_KEYWORD)
    made.__signature__ = made.__signature__.replace(parameters=[*known, own])
    made.__doc__ += (
        "\n\n`policy` and `forecast` also take a function of your own, from `now` to an order or "
        "to a\nforecast. Its other arguments are then parameters too. `help(invsim.Now)` has more."
    )
    return made


def _function(
    name: str, parameters: Callable[A, P], model: Model[P, R], call: Callable[..., R] | None = None
) -> Callable[A, R]:
    """A type checker reads the function's arguments from those of `parameters`."""

    def function(**values: Any) -> R:
        return (call or model)(**values)

    keyword, empty = inspect.Parameter.KEYWORD_ONLY, inspect.Parameter.empty
    arguments = [
        inspect.Parameter(
            key,
            keyword,
            default=empty if field.is_required() else field.default,
            annotation=_bare(field.annotation),
        )
        for key, field in model.parameters.model_fields.items()
    ]
    sections = [about(model)]
    for grid in description(model):
        entries = [f"{row[0].text}: {row[-1].text}" for row in grid.rows]
        wrapped = [
            textwrap.fill(e, 96, initial_indent=" " * 4, subsequent_indent=" " * 8) for e in entries
        ]
        sections.append("\n".join([f"{grid.title}:", *wrapped]))
    sections.append(
        "Raises:\n    InputError: If a value is wrong or ignored, or there is no steady state."
    )
    made: Any = function
    made.__name__ = made.__qualname__ = name
    made.__module__, made.__doc__ = "invsim", "\n\n".join(sections)
    made.__signature__ = inspect.Signature(arguments, return_annotation=model.result)
    made.__annotations__ = {**{a.name: a.annotation for a in arguments}, "return": model.result}
    return made


def _bare(annotation: Any) -> Any:
    """A type without its validators."""

    def holder() -> None: ...

    holder.__annotations__ = {"value": annotation}
    return get_type_hints(holder)["value"]


constrained_orders = _function(
    "constrained_orders", constrained.ConstrainedOrdersParameters, constrained.MODEL
)
integer_demand = _function("integer_demand", integer.IntegerDemandParameters, integer.MODEL)
order_crossover = _function("order_crossover", crossover.OrderCrossoverParameters, crossover.MODEL)
lost_sales = _function("lost_sales", lost.LostSalesParameters, lost.MODEL)
lot_sizing = _function("lot_sizing", lots.LotSizingParameters, lots.MODEL)
optimal_ordering = _function("optimal_ordering", optimal.OptimalOrderingParameters, optimal.MODEL)
simulation = _with_rules(
    _function(
        "simulation",
        SimulationParameters,
        simulated.MODEL,
        partial(_simulate, simulated.with_rules),
    )
)
supply_chain = _with_rules(
    _function(
        "supply_chain",
        chained.SupplyChainParameters,
        chained.MODEL,
        partial(_simulate, chained.with_rules),
    )
)
