"""Rostami-Tabar and Disney, "On the order-up-to policy with intermittent integer demand and
logically consistent forecasts" (International Journal of Production Economics)."""

from invsim.core.model import Model
from invsim.models.integer_demand.parameters import IntegerDemandParameters
from invsim.models.integer_demand.result import IntegerDemandResult
from invsim.models.integer_demand.solve import group, seconds, solve

MODEL = Model(
    IntegerDemandParameters,
    IntegerDemandResult,
    solve,
    group=group,
    seconds=seconds,
    example={
        "title": "Three forecasts of slow-moving demand",
        "params": {"arrival_rate": 0.4, "lead_time": 2},
        "sweep": {"forecast": ["mean", "median", "sba"], "ar": {"from": 0, "to": 0.9, "step": 0.1}},
        "plot": {"x": "ar", "y": ["bullwhip", "inventory_ratio"], "panels": "output"},
    },
)
