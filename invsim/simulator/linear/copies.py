"""One stage, run by the simulator's loop from many states at once."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.simulator.engine import NO_LEAD_TIMES, TOLERANCE, LoopWithRules, opening_stages
from invsim.simulator.loop import MEASURED
from invsim.simulator.network import ONE_STAGE, Stage
from invsim.simulator.rules.dispatch import Kinds
from invsim.simulator.state import State, as_records, ring_length

_FIELDS = ("inventory", "position", "forecast", "level")
# The two orders are the same, but that one which has overflowed is not placed.
_ORDER, _INVENTORY = MEASURED.index("desired_order"), MEASURED.index("inventory")


class Runs(NamedTuple):
    """Each copy's orders and inventory by period, and its state at the end."""

    orders: Floats
    inventory: Floats
    states: Floats


class Copies:
    """A stage whose supplier delivers in full, always after the longest lead time.

    A state is a row of numbers: the stock, the position, the last forecast and level, what arrives
    in each period to come, the orders that a user's rule may read, and then the rules' memories.

    Attributes:
        opening: The state with which the simulator starts.
        memory_start: The place in a state of the rules' memories.
        inputs: The demands of one period: that which the stage meets, and any other that it sees.
    """

    def __init__(self, stage: Stage, scale: float) -> None:
        system, tolerances = stage.system, [TOLERANCE * scale]
        kinds = Kinds([system.forecast], tolerances), Kinds([system.policy], tolerances)
        (record,) = opening_stages(ONE_STAGE, [replace(stage, pipeline=())], tolerances, *kinds)
        self.lead_time, self.inputs = system.lead_time.last, 1 + stage.share_demand
        record.order_delay, record.shipping_time = 0, self.lead_time
        self._record, self._memory = as_records([record]), int(record.memory_end)
        self._policy_memory = int(record.policy_memory)
        self._reads_orders = system.forecast.rule.own or system.policy.rule.own
        self._ages = np.arange(self.lead_time - 1 if self._reads_orders else 0)
        self._waits, self._ring = np.arange(1, self.lead_time + 1), ring_length(self.lead_time)
        self.memory_start = len(_FIELDS) + self.lead_time + len(self._ages)
        self.opening = np.zeros(self.memory_start + self._memory)
        self.opening[: len(_FIELDS)] = [getattr(record, name) for name in _FIELDS]
        for_own_rules = dict.fromkeys(("OUTSTANDING", "RANDOM_LEAD_TIMES"), self._reads_orders)
        switches = {"SUPPLIERS": True, "REVIEWS": True, "COPIES": True, **for_own_rules}
        self.loop = LoopWithRules(*kinds, None, tuple(switches.items()), [stage.name])

    def run(
        self, states: Floats, done: int, demands: Floats, lead_times: Ints | None = None
    ) -> Runs:
        """Run each state on from period `done`. `demands` are by copy, input and period.

        Only a user's rule can be given other `lead_times`, by copy and period.
        """
        count, _, periods = demands.shape
        state, record = self._state(states, done), np.empty((count, len(MEASURED), periods))
        if lead_times is None:
            usual = (count, periods), self.lead_time
            lead_times = np.full(*usual) if self._reads_orders else NO_LEAD_TIMES
        demands = np.ascontiguousarray(demands).reshape(-1, periods)
        self.loop.advance(state, done, demands, lead_times, record, False)
        after, done, start = np.empty_like(states), done + periods, len(_FIELDS) + self.lead_time
        for place, name in enumerate(_FIELDS):
            after[:, place] = state.stages[name]
        after[:, len(_FIELDS) : start] = state.pipelines[:, (done + self._waits) % self._ring]
        if self._reads_orders:
            slots = (self._ages - done) % self._ring
            after[:, start : self.memory_start] = state.recent_orders[:, slots]
        after[:, self.memory_start :] = state.memory.reshape(count, -1)
        return Runs(record[:, _ORDER], record[:, _INVENTORY], after)

    def _state(self, states: Floats, done: int) -> State:
        count, ring, start = len(states), self._ring, len(_FIELDS) + self.lead_time
        stages, copies = self._record.repeat(count), np.arange(count)
        for place, name in enumerate(_FIELDS):
            stages[name] = states[:, place]
        stages["market"], stages["forecast_memory"] = self.inputs * copies, self._memory * copies
        stages["policy_memory"] = self._memory * copies + self._policy_memory
        stages["memory_end"] = self._memory * (copies + 1)
        pipelines = np.zeros((count, ring))
        pipelines[:, (done + self._waits) % ring] = states[:, len(_FIELDS) : start]
        shape = (count, 2 * ring if self._reads_orders else 0)
        recent, due = np.zeros(shape), np.zeros(shape, np.int64)
        for half in (0, ring) if self._reads_orders else ():
            slots = (self._ages - done) % ring + half
            recent[:, slots] = states[:, start : self.memory_start]
            due[:, slots] = done - self._ages + self.lead_time
        unused, memory = np.empty((0, 0)), states[:, self.memory_start :].flatten()
        return State(
            stages, pipelines, unused, NO_LEAD_TIMES, unused, recent, due, np.empty(0), memory
        )
