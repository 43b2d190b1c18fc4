"""The general simulator: any mix of the features that the exact models treat one at a time."""

from invsim.core.model import Model
from invsim.models.simulation.result import SimulationResult
from invsim.models.simulation.solve import seconds, solve
from invsim.simulator.cases.parameters import SimulationParameters
from invsim.simulator.cases.rule_parameters import ModelWithRules, parameters_with
from invsim.simulator.rules.rule import Own

_EXAMPLE = {
    "title": "Smoothing orders under correlated demand",
    "params": {"mean": 100, "sd": 20, "forecast": "smoothing", "alpha": 0.2, "lead_time": 3},
    "sweep": {"ar": [0, 0.6], "gain": {"from": 0.2, "to": 1.2, "step": 0.2}},
    "plot": {"x": "gain", "y": ["bullwhip", "inventory_ratio"], "panels": "output"},
}


def with_rules(own: Own) -> Model[SimulationParameters, SimulationResult]:
    """The model that also knows these functions of the user's."""
    return ModelWithRules(
        parameters_with(SimulationParameters, own),
        SimulationResult,
        solve,
        seconds=seconds,
        example=_EXAMPLE,
        fewest_rows={"trace": lambda case: case.traced_periods},
        own=own,
        make=with_rules,
    )


MODEL = with_rules(())
