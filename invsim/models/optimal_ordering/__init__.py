"""The optimal policy for one item in the long run, and any other policy beside it."""

from functools import partial

from invsim.core.model import Model
from invsim.models.optimal_ordering.parameters import OptimalOrderingParameters
from invsim.models.optimal_ordering.result import OptimalOrderingResult
from invsim.models.optimal_ordering.solve import group, seconds, solve
from invsim.simulator.cases.rule_parameters import with_own_policies

MODEL = Model(
    OptimalOrderingParameters,
    OptimalOrderingResult,
    partial(map, solve),
    group=group,
    seconds=seconds,
    example={
        "title": "How far the standard policies are from the optimum",
        "params": {"mean": 5, "lost_sales": True, "holding_cost": 1, "shortage_cost": 9},
        "sweep": {"policy": ["order_up_to", "capped", "myopic"], "lead_time": {"from": 1, "to": 4}},
        "plot": {"x": "lead_time", "y": ["gap_pct", "bullwhip"], "panels": "output"},
    },
    shows=("orders",),
)
with_rules = partial(with_own_policies, MODEL)
