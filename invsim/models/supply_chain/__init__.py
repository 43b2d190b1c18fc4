"""Several stages that supply each other: simulated, or exact for base stocks in series."""

from invsim.core.model import Model
from invsim.models.supply_chain.parameters import SupplyChainParameters
from invsim.models.supply_chain.result import SupplyChainResult
from invsim.models.supply_chain.solve import seconds, solve
from invsim.simulator.cases.rule_parameters import ModelWithRules, parameters_with
from invsim.simulator.rules.rule import Own

_EXAMPLE = {
    "title": "How bullwhip grows up a chain",
    "params": {
        "stages": ["shop", "wholesaler", "distributor", "factory"],
        **{"mean": 100, "sd": 10, "forecast": "smoothing", "lead_time": 2, "safety_stock": 50},
    },
    "sweep": {"share_demand": [False, True], "alpha": [0.1, 0.2]},
    "plot": {"table": "stages", "x": "stage", "y": "bullwhip", "kind": "bar"},
    "pivot": {"table": "stages", "columns": "stage", "values": "bullwhip"},
}


def with_rules(own: Own) -> Model[SupplyChainParameters, SupplyChainResult]:
    """The model that also knows these functions of the user's."""
    return ModelWithRules(
        parameters_with(SupplyChainParameters, own),
        SupplyChainResult,
        solve,
        seconds=seconds,
        example=_EXAMPLE,
        shows=("stages", "trace"),
        fewest_rows={"trace": lambda case: case.trace_rows},
        own=own,
        make=with_rules,
    )


MODEL = with_rules(())
