"""The models and derive functions that configs can name."""

from typing import Any

from invsim.core.model import Model
from invsim.models import constrained_orders, simulation
from invsim.papers import ejor
from invsim.runner.experiment import Catalog, Derive

MODELS: dict[str, Model[Any, Any]] = {
    "constrained_orders": constrained_orders.MODEL,
    "simulation": simulation.MODEL,
}
DERIVE: dict[str, Derive] = {
    f"{paper}.{function.__name__}": function
    for paper, functions in {"ejor": ejor.DERIVE}.items()
    for function in functions
}


def catalog() -> Catalog:
    return Catalog(MODELS, DERIVE)
