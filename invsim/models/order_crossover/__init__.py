"""Wang and Disney, "Reducing order and inventory variability under stochastic lead-time and
correlated demand" (IESM Conference, 2015)."""

from functools import partial

from invsim.core.model import Model
from invsim.models.order_crossover.parameters import OrderCrossoverParameters
from invsim.models.order_crossover.result import OrderCrossoverResult
from invsim.models.order_crossover.solve import seconds, solve

MODEL = Model(
    OrderCrossoverParameters,
    OrderCrossoverResult,
    partial(map, solve),
    seconds=seconds,
    example={
        "title": "Smoothing orders when they can cross",
        "params": {"mean": 5, "sd": 2, "lead_time": {1: 0.5, 4: 0.5}, "service_level": 0.95},
        "sweep": {"ar": [0, 0.6], "gain": {"from": 0.4, "to": 1.2, "step": 0.1}},
        "plot": {"x": "gain", "y": ["bullwhip", "safety_stock"], "panels": "output"},
    },
    # Demand has 200 rows, and each mode of inventory has 40.
    fewest_rows={"density": lambda case: 240},
)
