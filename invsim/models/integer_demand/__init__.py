"""Rostami-Tabar and Disney, "On the order-up-to policy with intermittent integer demand and
logically consistent forecasts" (International Journal of Production Economics)."""

from invsim.core.limits import INAR_MEAN
from invsim.core.model import Model
from invsim.models.integer_demand.parameters import IntegerDemandParameters
from invsim.models.integer_demand.result import IntegerDemandResult
from invsim.models.integer_demand.solve import group, seconds, solve
from invsim.probability.demand.inar import check_chain
from invsim.probability.discrete import poisson


def _pmf_rows(case: IntegerDemandParameters) -> int:
    """The fewest rows of the pmf table, which spans over nine standard deviations."""
    if case.process.mean > INAR_MEAN:  # The check is slow, and a smaller mean always passes.
        poisson(case.process.mean).check_size("arrival_rate")
    return max(1, int(9 * case.process.mean**0.5))


def _trace_rows(case: IntegerDemandParameters) -> int:
    """The rows of the trace. Even an exact case is simulated for it, under the same limits."""
    check_chain(case.process.mean, "arrival_rate", case.lead_time * (case.forecast == "median"))
    return case.trace_periods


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
    fewest_rows={"pmf": _pmf_rows, "trace": _trace_rows},
)
