"""What a case's parameters add to a run's measures: the cost, and notes on the inputs."""

from invsim.core.notes import Note, noted
from invsim.core.run_length import Doubt
from invsim.probability.demand.normal import negative_demand_note
from invsim.simulator.cases.parameters import SimulationParameters
from invsim.simulator.measures import Measures
from invsim.simulator.rules import forecasts

_COSTS = ("holding_cost", "shortage_cost", "fixed_cost", "expedited_cost")
_NOTABLE_SHARE_OF_COST = 1e-4


def is_priced(case: SimulationParameters) -> bool:
    return any(getattr(case, name) is not None for name in _COSTS)


def cost_of(case: SimulationParameters, measures: Measures) -> float | None:
    holding, shortage, fixed, premium = (getattr(case, name) or 0.0 for name in _COSTS)
    return measures.of(
        lambda m: (
            holding * m.on_hand
            + shortage * m.short
            + fixed * (m.placed + m.twice)
            + premium * m.expedited
        )
    )


def service_notes(case: SimulationParameters, measures: Measures) -> tuple[str, ...]:
    """The notes on a run's service. Rare stock-outs ask for a longer run only where they matter.

    They hardly move availability. But a target rests on them, and so may a cost, whether or not any
    was seen.
    """
    periods, needed = int(measures.sizes.sum()), 0.0
    if not case.is_replay and (cost := cost_of(case, measures)):
        one_stock_out = (case.shortage_cost or 0.0) * case.process.scale
        needed = one_stock_out / (_NOTABLE_SHARE_OF_COST * cost)
    return tuple(
        Doubt(note.kind, note, min(needed, note.periods or 10 * periods), decisive=False)
        if isinstance(note, Doubt) and not case.service_target
        else note
        for note in measures.service_notes
    )


def return_notes(case: SimulationParameters) -> tuple[str, ...]:
    """Notes on negative demands."""
    notes: tuple[str, ...] = ()
    if case.family and case.process.is_normal:
        notes = negative_demand_note(*case.process.seasons)
    has_returns = bool(notes) if isinstance(case.demand, str) else min(case.demand) < 0
    if has_returns and case.chosen_rules[0].ignores_returns:
        method = "TSB" if case.forecast == "tsb" else "Croston's method"
        notes += noted(
            "ignored returns",
            f"{method} takes a negative demand for no demand, so its forecast leaves out the "
            "returns that go back into stock. To net them off, use forecast: smoothing.",
        )
    return notes


def idle_input_notes(case: SimulationParameters) -> tuple[str, ...]:
    """A note for each value that is accepted but that changes nothing in this case."""
    notes, (forecast, policy) = [], case.chosen_rules
    if isinstance(case.demand, str):
        if "trace_periods" in case.model_fields_set and case.trace_periods > case.periods:
            notes.append(
                Note(
                    "short trace",
                    f"trace_periods is longer than the run, so the trace has {case.periods:,} "
                    "periods.",
                )
            )
    elif case.mean is not None and not (forecast.own or policy.own):
        if case.order_up_to is not None and case.gain == 1:
            notes.append(
                Note(
                    "idle mean",
                    "mean changes nothing in a replay with order_up_to and a gain of 1.",
                )
            )
        opens_by_itself = case.initial_inventory is not None and not case.censored
        if (
            opens_by_itself
            and forecast in (forecasts.croston, forecasts.sba)
            and case.demand[0] > 0
        ):
            notes.append(
                Note(
                    "idle mean",
                    "mean changes nothing here: initial_inventory sets the opening stock, and the "
                    "forecast starts from the demand in the first period.",
                )
            )
    process = case.forecast_process
    independent = process.moments.independent and len(process.seasons) == 1
    informed = forecast in (forecasts.mmse, forecasts.median)
    if case.censored and informed and independent and not policy.own:
        notes.append(
            Note(
                "idle censored",
                f"censored changes nothing: without ar or ma, the {case.forecast} forecast is a "
                "constant. For one that learns from sales, use forecast: smoothing.",
            )
        )
    return (*notes, *_estimated_mean_note(case))


def _estimated_mean_note(case: SimulationParameters) -> tuple[str, ...]:
    """A note if the orders rest on a mean that is only an estimate."""
    if case.is_replay or not case.process.is_opaque or case.mean is not None:
        return ()
    forecast, policy = case.chosen_rules
    has_level = policy.own or (case.order_up_to is not None and case.gain == 1)
    # A forecast that learns opens with the mean, and a default warm-up makes it forget that.
    rests_on_it = not has_level if forecast is forecasts.constant else case.warm_up is not None
    if not (rests_on_it or case.taken_by_own_rule("mean")):
        return ()
    return noted(
        "estimated mean",
        f"The rules take the mean demand to be {case.mean_demand:.6g}, from other "
        "draws of your function. Give mean, if you know it.",
    )
