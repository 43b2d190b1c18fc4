"""The Monte Carlo simulation behind Rossi, Chen and Tarim's Tables 5 to 10, run for run.

Their generator is MRG32k3a with all six seeds 12345, restarted for each instance. A run takes one
uniform a period and inverts that period's cdf. The runs stop at the first one after 1,000 where
the 95% half-width is at most 0.01% of the mean cost, or at ten million.

Instances that face the same laws therefore face the same demands, which are drawn once for all of
them, a block of runs at a time.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from invsim.core import limits
from invsim.core.arrays import Ints
from invsim.core.errors import InputError
from invsim.models.lot_sizing.problem import LotSizingCosts
from invsim.models.lot_sizing.published.inversion import Inversion
from invsim.models.lot_sizing.published.mrg32k3a import blocks
from invsim.models.lot_sizing.published.runs import LANES, TALLY, Ints32, add_block, scratch_for
from invsim.probability.discrete import Discrete

NEVER = -(2**31)  # the reorder point of a period that never orders

_BLOCK_DEMANDS = 160 * LANES  # This many stay in the processor's cache.
_MOST_ROUNDS = 16
_STEPS_PER_CALL = 50_000_000  # Ctrl-C is heard only between compiled calls.


@dataclass(frozen=True)
class Instance:
    """A modified (s, S) policy, which orders min(S - x, capacity) at a level x <= s, and its costs.

    There is one s and one S for each period, with s < S. No cost may be negative.
    """

    reorder_points: Ints
    order_up_to: Ints
    capacity: int | None
    costs: LotSizingCosts
    initial_inventory: int


@dataclass(frozen=True)
class SimulatedCost:
    """The mean cost over the horizon, its standard error and the number of runs behind them."""

    mean: float
    se: float
    runs: int


def simulate(demands: Sequence[Discrete], instances: Sequence[Instance]) -> list[SimulatedCost]:
    """Simulate each instance on one law a period. No result depends on the other instances."""
    periods = len(demands)
    swing = sum(max(abs(law.first), abs(law.last)) for law in demands)
    rules = np.array([_rules(instance, swing) for instance in instances])
    openings = np.array([instance.initial_inventory for instance in instances], np.int64)
    costs = (instance.costs for instance in instances)
    rates = np.array([(c.fixed, c.unit, c.holding, c.shortage) for c in costs], float)
    tallies = np.zeros(len(instances), TALLY)
    inversion = Inversion(demands)
    rounds = max(1, min(_MOST_ROUNDS, _BLOCK_DEMANDS // (periods * LANES)))
    stream, scratch = blocks(rounds, periods, LANES), scratch_for(rounds)
    while len(running := (~tallies["stopped"]).nonzero()[0]):
        block = inversion.apply(next(stream))
        together = max(1, _STEPS_PER_CALL // block.size)
        for start in range(0, len(running), together):
            chosen = running[start : start + together]
            add_block(block, chosen, rules, openings, rates, tallies, scratch)
    return [_summary(tally) for tally in tallies]


def _rules(instance: Instance, swing: int) -> Ints32:
    """Each period's s, S and capacity, given that demand moves the level by at most `swing`."""
    reorder_points = np.maximum(instance.reorder_points, NEVER)
    order_up_to = np.where(reorder_points > NEVER, instance.order_up_to, 0)
    periods, opening = len(reorder_points), abs(instance.initial_inventory)
    if periods * max(opening + swing, int(order_up_to.max())) > limits.PUBLISHED_UNIT_PERIODS:
        raise InputError("Stock and demand are too large to simulate. Count in larger units.")
    unlimited = 2 * limits.PUBLISHED_UNIT_PERIODS
    capacity = unlimited if instance.capacity is None else min(instance.capacity, unlimited)
    columns = [reorder_points, order_up_to, np.full(periods, capacity)]
    return np.column_stack(columns).astype(np.int32)


def _summary(tally: np.void) -> SimulatedCost:
    runs, total = int(tally["runs"]), float(tally["total"])
    variance = max(float(tally["squares"]) - total * total / runs, 0.0) / (runs - 1)
    return SimulatedCost(float(tally["origin"]) + total / runs, math.sqrt(variance / runs), runs)
