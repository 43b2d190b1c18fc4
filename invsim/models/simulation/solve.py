"""Run the simulator."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from invsim.core.results import Columns
from invsim.models.simulation.parameters import SimulationParameters
from invsim.models.simulation.result import SimulationResult
from invsim.probability.demand import negative_demand_note
from invsim.simulator.runs import SECONDS_A_PERIOD, Measures, replay, simulate, trace


def solve(cases: Sequence[SimulationParameters]) -> Iterator[SimulationResult]:
    return map(_solve, cases)


def seconds(case: SimulationParameters) -> float:
    return 0.005 + SECONDS_A_PERIOD * (case.periods if isinstance(case.demand, str) else 0)


def _solve(case: SimulationParameters) -> SimulationResult:
    traced: Callable[[], Columns]
    policy, notes = case.policy(), tuple[str, ...]()
    if isinstance(case.demand, str):
        demand = case.process
        measures = simulate(policy, demand, case.periods, case.seed)
        traced = partial(_trace, case)
        if case.demand == "normal":
            notes = negative_demand_note(demand.moments.mean, demand.moments.sd)
        has_returns = bool(notes)
    else:
        measures, recorded = replay(policy, np.array(case.demand, dtype=float), case.seed)
        traced = partial(dict, recorded)
        has_returns = min(case.demand) < 0
    if has_returns and policy.forecast.kind == "croston":
        notes += (
            "Croston's method takes a negative demand for no demand, so its forecast leaves out "
            "the returns that go back into stock. To net them off, use forecast: smoothing.",
        )
    notes += case.idle_inputs()
    return SimulationResult(
        method="simulation" if isinstance(case.demand, str) else "replay",
        **{**measures.variances(), "notes": (*notes, *measures.notes, *measures.service_notes)},
        inventory_mean=measures.mean("inventory"),
        fill_rate=measures.fill_rate,
        availability=measures.availability,
        cost=_cost(case, measures),
        tables={"trace": traced},
    )


def _trace(case: SimulationParameters) -> Columns:
    return trace(case.policy(), case.process, min(case.trace_periods, case.periods), case.seed)


def _cost(case: SimulationParameters, measures: Measures) -> float | None:
    costs = (case.holding_cost, case.shortage_cost, case.fixed_cost)
    if costs == (None, None, None):
        return None
    holding, shortage, fixed = (cost or 0.0 for cost in costs)
    return measures.of(lambda m: holding * m.on_hand + shortage * m.short + fixed * m.placed)
