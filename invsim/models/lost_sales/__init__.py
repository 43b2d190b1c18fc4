"""Disney, Ponte and Wang, "Exploring the nonlinear dynamics of the lost-sales order-up-to policy"
(International Journal of Production Research, 2021)."""

from functools import partial

from invsim.core.model import Model
from invsim.models.lost_sales.parameters import LostSalesParameters
from invsim.models.lost_sales.result import LostSalesResult
from invsim.models.lost_sales.solve import seconds, solve

MODEL = Model(
    LostSalesParameters,
    LostSalesResult,
    partial(map, solve),
    seconds=seconds,
    example={
        "title": "Service and bullwhip when sales are lost",
        "params": {"mean": 100, "sd": 30},
        "sweep": {"alpha": [0, 0.2, 0.5], "safety_factor": {"from": 0, "to": 1, "step": 0.1}},
        "plot": {
            "x": "safety_factor",
            "y": ["fill_rate", "bullwhip"],
            "series": "alpha",
            "panels": "output",
        },
    },
    # Only demand's 200 rows are certain, as the other curves may be cut short.
    fewest_rows={"density": lambda case: 200},
)
