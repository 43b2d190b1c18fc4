"""Wang, Disney and Ponte, "On the stationary stochastic response of an order-constrained inventory
system" (European Journal of Operational Research, 2022)."""

from invsim.core.model import Model
from invsim.models.constrained_orders.parameters import ConstrainedOrdersParameters
from invsim.models.constrained_orders.result import ConstrainedOrdersResult
from invsim.models.constrained_orders.solve import group, seconds, solve


def _density_rows(case: ConstrainedOrdersParameters) -> int:
    """The fewest rows of the densities: 200 for demand, and with a level for each inventory."""
    if case.method not in ("exact", "convolution"):
        return 0
    return 600 if case.has_level else 200


MODEL = Model(
    ConstrainedOrdersParameters,
    ConstrainedOrdersResult,
    solve,
    group=group,
    seconds=seconds,
    example={
        "title": "Service under a capacity limit",
        "params": {"constraint": "capacity", "capacity": 3, "sd": 1, "service_level": 0.9},
        "sweep": {
            "mean": [1.5, 2.5],
            "ar": {"from": -0.5, "to": 0.5, "step": 0.25},
            "method": ["exact", "tgc", "ltd"],
        },
        "plot": {"x": "ar", "y": "availability", "series": "method", "panels": "mean"},
    },
    fewest_rows={"density": _density_rows},
)
