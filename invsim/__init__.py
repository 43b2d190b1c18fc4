"""Stochastic inventory models, and a runner for experiments on them.

The names in `__all__` are the public interface. Every module below this one is private.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

__version__ = "0.2.0"

__all__ = [
    "CaseError",
    "ConstrainedOrdersResult",
    "Estimate",
    "InputError",
    "IntegerDemandResult",
    "LeadTimes",
    "LostSalesResult",
    "LotSizingResult",
    "Now",
    "OptimalOrderingResult",
    "OrderCrossoverResult",
    "Plan",
    "Result",
    "SimulationResult",
    "SupplyChainResult",
    "check",
    "constrained_orders",
    "estimate",
    "estimate_mean",
    "estimate_variance",
    "estimate_variance_ratio",
    "integer_demand",
    "inventory_loop",
    "lead_times",
    "lost_sales",
    "lot_sizing",
    "main",
    "optimal_ordering",
    "order_crossover",
    "plan",
    "plot",
    "report",
    "run",
    "simulation",
    "stream",
    "supply_chain",
]

if TYPE_CHECKING:
    from invsim.cli import main
    from invsim.library import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        """Import on first use, so that the command line starts without the numerical libraries."""
        if name not in __all__:
            raise AttributeError(f"module 'invsim' has no attribute {name!r}")
        found = getattr(_import_module("invsim.cli" if name == "main" else "invsim.library"), name)
        globals()[name] = found
        return found

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
