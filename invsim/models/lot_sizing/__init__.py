"""Rossi, Chen and Tarim, "On the stochastic inventory problem under order capacity constraints"."""

from functools import partial

from invsim.core.model import Model
from invsim.models.lot_sizing.parameters import LotSizingParameters
from invsim.models.lot_sizing.result import LotSizingResult
from invsim.models.lot_sizing.solve import group, seconds, solve
from invsim.simulator.cases.rule_parameters import with_own_policies


def _curve_rows(case: LotSizingParameters) -> int:
    """The fewest rows of curves. Without `curve_levels`, the range depends on the policy found."""
    lowest, highest = case.curve_levels or (0, 0)
    return case.periods * (highest - lowest + 1)


MODEL = Model(
    LotSizingParameters,
    LotSizingResult,
    solve,
    group=group,
    seconds=seconds,
    example={
        "title": "Ordering for a seasonal item",
        "params": {
            "demand": "normal",
            "means": [30, 45, 80, 110, 60, 25],
            "cv": 0.2,
            "fixed_cost": 150,
            "holding_cost": 1,
            "shortage_cost": 12,
            "capacity": 120,
        },
    },
    shows=("policy",),
    fewest_rows={"curves": _curve_rows},
)
with_rules = partial(with_own_policies, MODEL)
