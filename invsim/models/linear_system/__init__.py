"""Exact variances, responses and stability of any linear rule, from its code."""

from functools import partial

from invsim.core.model import Model
from invsim.models.linear_system.parameters import LinearSystemParameters
from invsim.models.linear_system.result import LinearSystemResult
from invsim.models.linear_system.solve import seconds, solve
from invsim.simulator.cases.rule_parameters import ModelWithRules, parameters_with
from invsim.simulator.rules.rule import Own

_EXAMPLE = {
    "title": "What a lower gain does to orders and to stock",
    "params": {"mean": 100, "sd": 20, "ar": 0.6, "lead_time": 3, "alpha": 0.2},
    "sweep": {"forecast": ["smoothing", "mmse"], "gain": {"from": 0.2, "to": 1.4, "step": 0.1}},
    "plot": {"x": "gain", "y": ["bullwhip", "inventory_ratio"], "panels": "output"},
}


def with_rules(own: Own) -> Model[LinearSystemParameters, LinearSystemResult]:
    """The model that also knows these functions of the user's."""
    return ModelWithRules(
        parameters_with(LinearSystemParameters, own),
        LinearSystemResult,
        partial(map, solve),
        seconds=seconds,
        example=_EXAMPLE,
        shows=("stages", "impulse_response", "frequency_response"),
        own=own,
        make=with_rules,
    )


MODEL = with_rules(())
