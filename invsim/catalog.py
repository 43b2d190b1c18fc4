"""The models and derive functions that configs can name."""

from collections.abc import Callable, Mapping
from typing import Any

from invsim.core.model import Model
from invsim.core.wrapping import as_model
from invsim.models import (
    constrained_orders,
    integer_demand,
    lost_sales,
    lot_sizing,
    optimal_ordering,
    order_crossover,
    simulation,
    supply_chain,
)
from invsim.papers import capacitated, ejor, iesm, inar
from invsim.papers import lost_sales as lost_sales_paper
from invsim.runner.configs.experiment import Catalog, Derive
from invsim.simulator.cases.rule_parameters import listed

MODELS: dict[str, Model[Any, Any]] = {
    "constrained_orders": constrained_orders.MODEL,
    "integer_demand": integer_demand.MODEL,
    "lost_sales": lost_sales.MODEL,
    "lot_sizing": lot_sizing.MODEL,
    "optimal_ordering": optimal_ordering.MODEL,
    "order_crossover": order_crossover.MODEL,
    "simulation": simulation.MODEL,
    "supply_chain": supply_chain.MODEL,
}
DERIVE: dict[str, Derive] = {
    f"{paper}.{function.__name__}": function
    for paper, functions in {
        "capacitated": capacitated.DERIVE,
        "ejor": ejor.DERIVE,
        "iesm": iesm.DERIVE,
        "inar": inar.DERIVE,
        "lost_sales": lost_sales_paper.DERIVE,
    }.items()
    for function in functions
}


def catalog(
    models: Mapping[str, Callable[..., Any]] | None = None,
    derive: Mapping[str, Derive] | None = None,
    policies: Mapping[str, Callable[..., Any]] | None = None,
    forecasts: Mapping[str, Callable[..., Any]] | None = None,
) -> Catalog:
    """The built-in names, with a user's own added."""
    own = {name: as_model(function) for name, function in (models or {}).items()}
    if policies or forecasts:
        rules = listed(policies or {}, forecasts or {})
        simulators = {"simulation": simulation, "supply_chain": supply_chain}
        own = {name: module.with_rules(rules) for name, module in simulators.items()} | own
    return Catalog({**MODELS, **own}, {**DERIVE, **(derive or {})})
