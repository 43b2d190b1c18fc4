"""Run the simulator."""

from collections.abc import Iterator, Sequence
from functools import partial

from invsim.models.simulation.result import SimulationResult
from invsim.models.simulation.running import measure, trace_of
from invsim.simulator.cases.findings import cost_of, idle_input_notes, is_priced, return_notes
from invsim.simulator.cases.parameters import SimulationParameters
from invsim.simulator.cases.targets import Found, meet_target
from invsim.simulator.runs import SECONDS_A_PERIOD

_RUNS_FOR_A_TARGET = 10


def solve(cases: Sequence[SimulationParameters]) -> Iterator[SimulationResult]:
    return map(_solve, cases)


def seconds(case: SimulationParameters) -> float:
    run = 0.005 + SECONDS_A_PERIOD * (case.periods if isinstance(case.demand, str) else 0)
    return run * (_RUNS_FOR_A_TARGET if case.service_target else 1)


def _solve(case: SimulationParameters) -> SimulationResult:
    found = (
        meet_target(case, measure) if case.service_target else Found(case, measure(case), {}, ())
    )
    measures = found.measures
    notes = (*return_notes(case), *idle_input_notes(case), *measures.notes, *measures.service_notes)
    return SimulationResult(
        method="simulation" if isinstance(case.demand, str) else "replay",
        **{**measures.variances(), "notes": (*notes, *found.notes)},
        inventory_mean=measures.mean("inventory"),
        fill_rate=measures.fill_rate,
        availability=measures.availability,
        cost=cost_of(case, measures) if is_priced(case) else None,
        **found.outputs,
        tables={"trace": partial(trace_of, found.case)},
    )
