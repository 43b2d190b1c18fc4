"""Each model as a function, whose signature and documentation come from its parameters' class."""

import inspect
import textwrap
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar, get_type_hints

from invsim.core.model import Model
from invsim.core.parameters import Parameters
from invsim.core.results import Result
from invsim.models import constrained_orders as constrained
from invsim.models import integer_demand as integer
from invsim.models import lost_sales as lost
from invsim.models import lot_sizing as lots
from invsim.models import order_crossover as crossover
from invsim.models import simulation as simulated
from invsim.runner.output.descriptions import about, description

A = ParamSpec("A")
P = TypeVar("P", bound=Parameters)
R = TypeVar("R", bound=Result)


def _function(name: str, parameters: Callable[A, P], model: Model[P, R]) -> Callable[A, R]:
    """A type checker reads the function's arguments from those of `parameters`."""

    def function(**values: Any) -> R:
        return model(**values)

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
simulation = _function("simulation", simulated.SimulationParameters, simulated.MODEL)
