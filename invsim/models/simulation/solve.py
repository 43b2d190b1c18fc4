"""Run the simulator on a chain of one stage."""

from collections.abc import Iterator, Sequence
from functools import partial

from invsim.core.results import Columns
from invsim.core.run_length import run_long_enough
from invsim.models.simulation.result import SimulationResult
from invsim.simulator.cases.findings import (
    cost_of,
    idle_input_notes,
    is_priced,
    return_notes,
    service_notes,
)
from invsim.simulator.cases.parameters import SimulationParameters
from invsim.simulator.cases.targets import TargetMet, meet_target
from invsim.simulator.measures import Measures
from invsim.simulator.runs import SECONDS_A_PERIOD, measure, trace

_RUNS_FOR_A_TARGET = 10


def solve(cases: Sequence[SimulationParameters]) -> Iterator[SimulationResult]:
    return (run_long_enough(case, partial(_solve, case)) for case in cases)


def seconds(case: SimulationParameters) -> float:
    run = 0.005 + SECONDS_A_PERIOD * (case.planned_periods() or case.run_periods)
    return run * (_RUNS_FOR_A_TARGET if case.service_target else 1)


def _measure(case: SimulationParameters) -> Measures:
    return measure(case.as_chain(), case.run_periods, case.seed).only_stage


def _trace(case: SimulationParameters) -> Columns:
    return trace(case.as_chain(), case.traced_periods, case.seed, whole_run=case.run_periods)


def _solve(given: SimulationParameters, periods: int) -> SimulationResult:
    case = given.at_length(periods)
    if case.service_target:
        found = meet_target(case, _measure)
    else:
        found = TargetMet(case, _measure(case), {}, ())
    measures = found.measures.settled
    notes = (
        *return_notes(case),
        *idle_input_notes(case),
        *measures.notes,
        *service_notes(case, measures),
    )
    return SimulationResult(
        method="simulation" if isinstance(case.demand, str) else "replay",
        **{**measures.variances(), "notes": (*notes, *found.notes)},
        inventory_mean=measures.mean("inventory"),
        fill_rate=measures.fill_rate,
        availability=measures.availability,
        cost=cost_of(case, measures) if is_priced(case) else None,
        expedited_share=measures.expedited_share if case.expedited_lead_time else None,
        lead_time_mean=measures.of(lambda m: m.waiting / m.ordered) if case.supply else None,
        **found.outputs,
        tables={"trace": partial(_trace, found.case)},
    )
