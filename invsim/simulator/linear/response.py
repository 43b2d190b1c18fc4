"""How one stage's orders and stock respond to its demand, read off the simulator's own period.

The stage is run for one cycle from its steady state, and again with each number of that state, and
each demand, changed in turn. The differences are the columns of its matrices.
"""

from math import lcm
from typing import NamedTuple

import numpy as np

from invsim.core.errors import Unbounded
from invsim.simulator.linear import linearity
from invsim.simulator.linear.stability import Stability, analysed
from invsim.simulator.linear.state_space import StateSpace, check_size
from invsim.simulator.linear.warm_stage import HUGE, WarmStage
from invsim.simulator.network import Stage
from invsim.simulator.system import System
from invsim.simulator.warm_up import LEAST_WARM_UP


class Response(NamedTuple):
    """A stage's orders, and its inventory if every order took the longest lead time.

    Its inputs are the demand that it meets and, if it shares that, the end customers' demand.
    """

    stage: Stage
    system: StateSpace
    is_stable: bool
    radius: float | None
    notes: tuple[str, ...]


def declared_cycle(system: System) -> int:
    cycles = (rule.trait("cycle", 1) for rule in (system.forecast, system.policy))
    return lcm(system.review_period, *cycles)


def declared_states(system: System) -> int:
    """The numbers that a stage remembers, but for what a user's rule keeps in its memory."""
    rules = (system.forecast, system.policy)
    memories = sum(rule.trait("memory_size", 0) for rule in rules if not rule.rule.own)
    return int(system.lead_time.last * (1 + any(rule.rule.own for rule in rules)) + memories)


def response_of(stage: Stage, mean: float, sd: float, may_wait: bool = False) -> Response:
    """Measure a stage whose demand has about this mean and sd, or raise NotLinear.

    It `may_wait` if its supplier can be short.
    """
    system = stage.system
    linearity.check_declared(system)
    cycle, states = declared_cycle(system), declared_states(system)
    check_size(states, cycle, "lead_time")
    warm = WarmStage(stage, mean, sd)
    if warm.own_rules:
        cycle = _tested_cycle(warm, may_wait)
    # Periods are numbered from 1, and so is every cycle, so that the stages' cycles line up.
    periods = warm.done or states + 2
    warm.advance(periods + -periods % cycle - warm.done)
    return Response(stage, *_measured(warm, cycle), warm.copies.loop.notes)


def _tested_cycle(warm: WarmStage, may_wait: bool) -> int:
    lead_time = warm.system.lead_time
    memory = len(warm.copies.opening) - warm.copies.memory_start
    try:
        warm.advance(LEAST_WARM_UP + min(memory, 10 * LEAST_WARM_UP) + lead_time.last)
    except Unbounded as error:
        raise linearity.refusal(warm, "grows faster than any linear rule.") from error
    check_size(int(warm.moving.sum()), 1, "memory_size")
    linearity.check_superposition(warm, linearity.TESTED_PERIODS + lead_time.last)
    cycle = linearity.cycle_of(warm)
    if 2 * cycle > linearity.TESTED_PERIODS:
        linearity.check_superposition(warm, 2 * cycle + lead_time.last)
    latest = lead_time.last + may_wait
    if lead_time.first < latest and linearity.heeds_arrivals(warm, lead_time.first, latest):
        raise linearity.refusal(
            warm,
            "is not linear under a random lead time, since its orders depend on which others have "
            "arrived. One that reads only now.position and the demands would be.",
            "lead_time",
        )
    return cycle


def _measured(warm: WarmStage, cycle: int) -> Stability:
    moving, inputs = np.flatnonzero(warm.moving), warm.copies.inputs
    count, changed = len(moving), np.arange(cycle * inputs)
    states = np.tile(warm.states[0], (1 + count + len(changed), 1))
    states[np.arange(1, count + 1), moving] += HUGE
    demands = np.full((len(states), inputs, cycle), warm.mean, float)
    demands[1 + count + changed, changed % inputs, changed // inputs] += HUGE
    try:
        runs = warm.copies.run(states, warm.done, demands)
    except Unbounded:
        nothing = np.full((cycle, 2, len(changed)), np.nan)
        return Stability(
            StateSpace(np.zeros((0, len(changed))), nothing, nothing[..., 0]), False, None
        )
    after, outputs = runs.states[:, moving].T, np.stack((runs.orders.T, runs.inventory.T), axis=1)
    with np.errstate(all="ignore"):  # A wildly unstable system overflows, which `analysed` sees.
        step, rows = ((x[..., 1:] - x[..., :1]) / HUGE for x in (after, outputs))
        scale = max(warm.scale, np.abs(states[0, : warm.copies.memory_start]).max())
        drift = after[:, 0] - states[0, moving]
        return analysed(StateSpace(step, rows, outputs[..., 0]), drift, scale)
