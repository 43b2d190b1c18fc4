"""Solve a chain by its method."""

from collections.abc import Iterator, Sequence
from functools import partial

from invsim.core.run_length import run_long_enough
from invsim.models.supply_chain import serial
from invsim.models.supply_chain.parameters import SupplyChainParameters
from invsim.models.supply_chain.result import SupplyChainResult
from invsim.models.supply_chain.simulated import simulate
from invsim.simulator.cases.chains.informed import with_informed_suppliers
from invsim.simulator.runs import SECONDS_A_PERIOD

_SECONDS_A_STAGE, _RUNS_FOR_A_TARGET = 0.002, 10


def solve(cases: Sequence[SupplyChainParameters]) -> Iterator[SupplyChainResult]:
    for case in cases:
        stages = case.resolved_stages
        with_levels = serial.with_optimal_levels(stages)
        if case.method == "exact":
            yield serial.evaluate(stages, with_levels)
        else:
            informed = with_informed_suppliers(stages, with_levels)
            yield run_long_enough(case, partial(simulate, stages, informed))


def seconds(case: SupplyChainParameters) -> float:
    stages, tiers = case.resolved_stages.cases, case.resolved_stages.layout.tree.tiers
    runs = 1 + _RUNS_FOR_A_TARGET * sum(any(stages[k].service_target for k in t) for t in tiers)
    periods = (
        runs * (case.planned_periods() or stages[0].run_periods) * (case.method == "simulation")
    )
    return len(stages) * (_SECONDS_A_STAGE + SECONDS_A_PERIOD * periods)
