"""Run the simulator."""

from collections.abc import Iterator, Sequence
from functools import partial

from invsim.models.simulation.parameters import SimulationParameters
from invsim.models.simulation.result import SimulationResult
from invsim.models.simulation.running import measure, trace_of
from invsim.models.simulation.targets import Found, meet_target
from invsim.probability.arma_parameters import as_tuple
from invsim.probability.demand import negative_demand_note
from invsim.simulator import forecasts
from invsim.simulator.runs import SECONDS_A_PERIOD, Measures

_RUNS_FOR_A_TARGET = 10


def solve(cases: Sequence[SimulationParameters]) -> Iterator[SimulationResult]:
    return map(_solve, cases)


def seconds(case: SimulationParameters) -> float:
    run = 0.005 + SECONDS_A_PERIOD * (case.periods if isinstance(case.demand, str) else 0)
    return run * (_RUNS_FOR_A_TARGET if case.service_target else 1)


def _solve(case: SimulationParameters) -> SimulationResult:
    target = case.service_target
    found = meet_target(case, target) if target else Found(case, measure(case), {}, ())
    measures = found.measures
    notes = (*_returns(case), *_idle_inputs(case), *measures.notes, *measures.service_notes)
    return SimulationResult(
        method="simulation" if isinstance(case.demand, str) else "replay",
        **{**measures.variances(), "notes": (*notes, *found.notes)},
        inventory_mean=measures.mean("inventory"),
        fill_rate=measures.fill_rate,
        availability=measures.availability,
        cost=_cost(case, measures),
        **found.outputs,
        tables={"trace": partial(trace_of, found.case)},
    )


def _cost(case: SimulationParameters, measures: Measures) -> float | None:
    costs = (case.holding_cost, case.shortage_cost, case.fixed_cost)
    if costs == (None, None, None):
        return None
    holding, shortage, fixed = (cost or 0.0 for cost in costs)
    return measures.of(lambda m: holding * m.on_hand + shortage * m.short + fixed * m.placed)


def _returns(case: SimulationParameters) -> tuple[str, ...]:
    """Notes on negative demands."""
    notes: tuple[str, ...] = ()
    if case.family == "normal":
        notes = negative_demand_note(case.process.moments.mean, case.process.moments.sd)
    has_returns = bool(notes) if isinstance(case.demand, str) else min(case.demand) < 0
    if has_returns and case.chosen_rules[0].ignores_returns:
        method = "TSB" if case.forecast == "tsb" else "Croston's method"
        notes += (
            f"{method} takes a negative demand for no demand, so its forecast leaves out the "
            "returns that go back into stock. To net them off, use forecast: smoothing.",
        )
    return notes


def _idle_inputs(case: SimulationParameters) -> tuple[str, ...]:
    """A note for each value that is accepted but that changes nothing in this case."""
    notes, (forecast, policy) = [], case.chosen_rules
    if isinstance(case.demand, str):
        if "trace_periods" in case.model_fields_set and case.trace_periods > case.periods:
            notes.append(
                f"trace_periods is longer than the run, so the trace has {case.periods:,} periods."
            )
    elif case.mean is not None and not (forecast.own or policy.own):
        if case.order_up_to is not None and case.gain == 1:
            notes.append("mean changes nothing in a replay with order_up_to and a gain of 1.")
        opens_by_itself = case.initial_inventory is not None and not case.censored
        if (
            opens_by_itself
            and forecast in (forecasts.croston, forecasts.sba)
            and case.demand[0] > 0
        ):
            notes.append(
                "mean changes nothing here: initial_inventory sets the opening stock, and the "
                "forecast starts from the demand in the first period."
            )
    independent = not (as_tuple(case.ar) or as_tuple(case.ma))
    informed = forecast in (forecasts.mmse, forecasts.median)
    if case.censored and informed and independent and not policy.own:
        notes.append(
            f"censored changes nothing: without ar or ma, the {case.forecast} forecast is a "
            "constant. For one that learns from sales, use forecast: smoothing."
        )
    return tuple(notes)
