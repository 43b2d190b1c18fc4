"""Choose the notes that say how far one stage's run can be trusted."""

from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.core.notes import Absence, noted
from invsim.core.run_length import Doubt
from invsim.probability.demand.family import Demand
from invsim.simulator.diagnostics import (
    excursion_note,
    rare_event_note,
    rare_lead_time_note,
    rounding_note,
    short_run_note,
    unrepresentative_note,
)
from invsim.simulator.measures import Measures
from invsim.simulator.rules import forecasts
from invsim.simulator.steady_state import Verdict, drift, runaway, spiral
from invsim.simulator.system import System
from invsim.simulator.warm_up import backlog_time

_CONSTANT_DEMAND = Absence(
    "constant demand", "Demand never varies, so there are no ratios to its variance."
)


class StageRun(NamedTuple):
    """What a stage ran on, and how far rounding has blurred its stock.

    Only a shop's `demand` is drawn. A supplier meets the orders of the stages that it supplies.
    """

    system: System
    demand: Demand
    rounding: float
    is_shop: bool


def with_notes(
    measures: Measures, stage: StageRun, needed: float, longest: int, revised: Floats
) -> Measures:
    """Say how far a random run can be trusted, and which of its measures do not exist.

    `needed` is the shortest run that can be trusted, and `longest` the longest that is made
    unasked. `revised` counts each batch's changes of level.
    """
    system, demand, rounding, _ = stage
    sizes, periods = measures.sizes, int(measures.sizes.sum())
    # In a run that is known to be short, what looks like growth may be on its way to a steady
    # state. Nothing is known of a user's rule.
    is_judged = periods >= needed or system.has_own_rule
    verdict = spiral(measures, system, rounding)
    verdict = verdict or (runaway(measures, rounding) if is_judged else None)
    if verdict is None and periods < needed:
        verdict = Verdict(short_run_note(needed))
    # With no chance in demand, orders may repeat in a cycle. Batches then differ only by the part
    # of a cycle that each cuts off, which lasts about as long as the system takes to settle.
    is_certain = demand.is_certain and not (demand.is_opaque and measures.variance("demand"))
    cut_off = min(needed / periods, 1.0) / 10 if is_certain else 0.0
    verdict = verdict or drift(measures, rounding, longest, cut_off) or Verdict(())
    if verdict.unsettled:
        return replace(measures, notes=verdict.notes, unsettled=verdict.unsettled)
    if is_certain and not demand.moments.sd and stage.is_shop:
        verdict = Verdict((*verdict.notes, _CONSTANT_DEMAND))
    if is_certain and system.supply.is_certain and not system.lead_time.varies:
        return replace(measures, notes=verdict.notes)
    notes = verdict.notes + (_rare_input_notes(measures, stage) if periods >= needed else ())
    variance, backlog = measures.variance("inventory"), backlog_time(system, demand)
    if not any(isinstance(note, Doubt) for note in notes):
        notes += excursion_note(variance, periods, backlog, longest // 10)
    if _can_bind(system, demand):
        constrained = measures.by_batch("constrained")
        rare = rare_event_note(constrained, sizes, "an order that the constraint changed")
        # A constraint that seldom binds hardly moves the usual measures, but one that nearly
        # always does leaves them resting on a few periods.
        if 2 * constrained.sum() > periods:
            notes += rare
        else:
            measures = replace(measures, constraint_notes=rare)
    if system.forecast.stepped:
        notes += rare_event_note(revised, sizes, "a change in the forecast")
    notable = 0.3 * demand.scale / periods**0.5  # This much shows beside a standard error.
    notes += rounding_note(rounding, notable)
    rare = rare_event_note(sizes - measures.by_batch("available"), sizes, "a stock-out")
    return replace(measures, notes=notes, service_notes=demand.notes + rare)


def _rare_input_notes(measures: Measures, stage: StageRun) -> tuple[str, ...]:
    """Notes on a run that is too short to draw all the demands and lead times that matter."""
    periods, notes = int(measures.sizes.sum()), tuple[str, ...]()
    if stage.is_shop:
        sampled = measures.variance("demand") or 0.0
        is_known = not (stage.demand.is_opaque or stage.demand.is_certain)
        known = stage.demand.moments.sd**2 if is_known else float(sampled)
        notes = unrepresentative_note(sampled, known, periods)
    if not stage.system.lead_time.varies:
        return notes
    # The mean square of an order that is placed says how much one late order weighs.
    orders = max(measures.by_batch("placed").sum(), 1.0)
    square = (measures.variance("order") or 0.0) + (measures.mean("order") or 0.0) ** 2
    square, variance = square * periods / orders, measures.variance("inventory")
    return notes + rare_lead_time_note(stage.system.lead_time, periods, orders, square, variance)


def _can_bind(system: System, demand: Demand) -> bool:
    """False if there is no constraint, or if no order can ever reach it."""
    varies = system.forecast.rule is not forecasts.constant or system.policy.rule.own
    varies = varies or not system.supply.is_reliable or system.policy.rule.expedites
    if varies or system.gain != 1 or system.review_period > 1 or not system.limits.constrained:
        return system.limits.constrained
    # Each order now replaces a period's demand, or under lost sales its sales.
    bounded = system.lost_sales and demand.smallest >= 0  # customers' returns can lift stock higher
    largest = system.level(system.forecast.opening) if bounded else inf
    return system.limits.minimum_order > demand.smallest or system.supply_rate < largest


def replay_notes(demands: Floats, rounding: float, sizes: Ints) -> tuple[str, ...]:
    """Notes on a replay, whose start-up and other periods have these `sizes`."""
    # It must resolve its smallest demand, and their range.
    scales = np.append(np.abs(demands), np.ptp(demands))
    notes = rounding_note(rounding, 1e-3 * float(scales[scales > 0].min(initial=inf)))
    if sizes[0] and sizes[1] < 2:
        notes += noted(
            "short replay",
            "The variances are empty, since they need two periods after the pipeline has first "
            "filled. Give a longer list of demands.",
        )
    return notes
