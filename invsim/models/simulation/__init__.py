"""The general simulator: any mix of the features that the exact models treat one at a time."""

from invsim.core.model import Model
from invsim.models.simulation.parameters import SimulationParameters
from invsim.models.simulation.result import SimulationResult
from invsim.models.simulation.solve import seconds, solve


def _trace_rows(case: SimulationParameters) -> int:
    is_random = isinstance(case.demand, str)
    return min(case.trace_periods, case.periods) if is_random else len(case.demand)


MODEL = Model(
    SimulationParameters,
    SimulationResult,
    solve,
    seconds=seconds,
    example={
        "title": "Smoothing orders under correlated demand",
        "params": {"mean": 100, "sd": 20, "forecast": "smoothing", "alpha": 0.2, "lead_time": 3},
        "sweep": {"ar": [0, 0.6], "gain": {"from": 0.2, "to": 1.2, "step": 0.2}},
        "plot": {"x": "gain", "y": ["bullwhip", "inventory_ratio"], "panels": "output"},
    },
    fewest_rows={"trace": _trace_rows},
)
