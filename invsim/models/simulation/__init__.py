"""The general simulator: any mix of the features that the exact models treat one at a time."""

from collections.abc import Mapping
from typing import Any

from invsim.core.model import Model
from invsim.models.simulation.result import SimulationResult
from invsim.models.simulation.solve import seconds, solve
from invsim.simulator.cases.parameters import SimulationParameters
from invsim.simulator.cases.rule_parameters import Own, listed, parameters_with
from invsim.simulator.rules import Function

_EXAMPLE = {
    "title": "Smoothing orders under correlated demand",
    "params": {"mean": 100, "sd": 20, "forecast": "smoothing", "alpha": 0.2, "lead_time": 3},
    "sweep": {"ar": [0, 0.6], "gain": {"from": 0.2, "to": 1.2, "step": 0.2}},
    "plot": {"x": "gain", "y": ["bullwhip", "inventory_ratio"], "panels": "output"},
}


def _trace_rows(case: SimulationParameters) -> int:
    is_random = isinstance(case.demand, str)
    return min(case.trace_periods, case.periods) if is_random else len(case.demand)


class _Simulation(Model[SimulationParameters, SimulationResult]):
    """Its parameters' class is made as the program runs, so a worker makes it again."""

    def __reduce__(self) -> tuple[Any, ...]:
        rules = [rule for named in self.parameters.known_rules.values() for rule in named.values()]
        return _model, (tuple((r.kind, r.name, r.function) for r in rules if r.own),)


def _model(own: Own) -> Model[SimulationParameters, SimulationResult]:
    return _Simulation(
        parameters_with(own),
        SimulationResult,
        solve,
        seconds=seconds,
        example=_EXAMPLE,
        fewest_rows={"trace": _trace_rows},
        own_functions=tuple(function for _, _, function in own),
    )


def with_rules(
    policies: Mapping[str, Function], forecasts: Mapping[str, Function]
) -> Model[SimulationParameters, SimulationResult]:
    """The model that also knows these functions of the user's, by these names."""
    return _model(listed(policies, forecasts))


MODEL = _model(())
