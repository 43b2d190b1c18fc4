"""Solve a case exactly, or simulate it. The cases of a group share one Markov chain."""

from collections.abc import Hashable, Iterator, Sequence
from functools import partial
from typing import Any

from invsim.core.results import Columns
from invsim.core.run_length import run_long_enough
from invsim.models.integer_demand import economics, variances
from invsim.models.integer_demand.parameters import IntegerDemandParameters as Case
from invsim.models.integer_demand.result import IntegerDemandResult
from invsim.probability.demand.inar import Inar, check_chain
from invsim.probability.discrete import poisson
from invsim.simulator.network import Chain
from invsim.simulator.runs import SECONDS_A_PERIOD, measure, trace

_TAIL = 1e-6  # This much is left out of the pmf table, at each end.


def group(case: Case) -> Hashable:
    return case.process if case.forecast == "median" and not case.simulates else None


def seconds(case: Case) -> float:
    if case.simulates:
        return 0.005 + 2 * SECONDS_A_PERIOD * (case.planned_periods() or case.periods)
    return 2e-5 * (30 + case.process.mean) * case.lead_time if case.forecast == "median" else 3e-5


def solve(cases: Sequence[Case]) -> Iterator[IntegerDemandResult]:
    process = cases[0].process
    for case in cases:
        found = _simulated(case, process) if case.simulates else _exact(case, process)
        rate = case.arrival_rate
        if case.holding_cost is not None and case.shortage_cost is not None:
            found |= economics.best_stock(
                rate, case.lead_time, case.holding_cost, case.shortage_cost
            )
        if case.unit_cost is not None and case.overtime_multiplier is not None:
            found |= economics.best_capacity(rate, case.unit_cost, case.overtime_multiplier)
        tables = {"pmf": partial(_pmf, process), "trace": partial(_trace, case)}
        yield IntegerDemandResult(**found, tables=tables)


def _exact(case: Case, process: Inar) -> dict[str, Any]:
    if case.forecast == "median" and case.ar:
        bullwhip, ratio = variances.conditional_median(process, case.lead_time)
    else:  # For i.i.d. demand the median is a constant too (Section 5.1).
        bullwhip, ratio = variances.conditional_mean(case.ar, case.lead_time)
    return {
        "method": "exact",
        "bullwhip": bullwhip,
        "inventory_ratio": ratio,
        "order_var": bullwhip * process.mean,
        "inventory_var": ratio * process.mean,
    }


def _simulated(case: Case, process: Inar) -> dict[str, Any]:
    chain = Chain.of_one(case.system(), process)
    measures = run_long_enough(case, lambda n: measure(chain, n, case.seed).only_stage)
    return {"method": "simulation", **measures.settled.variances()}


def _pmf(process: Inar) -> Columns:
    law = poisson(process.mean)
    law.check_size("arrival_rate")
    first, last = law.span(_TAIL)
    return {"value": range(first, last + 1), "probability": law.masses(first, last)}


def _trace(case: Case) -> Columns:
    check_chain(case.process.mean, "arrival_rate", case.lead_time * (case.forecast == "median"))
    return trace(Chain.of_one(case.system(), case.process), case.trace_periods, case.seed)
