"""The state of a chain, which runs blocks of demands through its loop."""

from collections.abc import Mapping, Sequence
from functools import lru_cache, partial
from types import SimpleNamespace
from typing import Any

import numpy as np

from invsim.core import limits
from invsim.core.arrays import Floats, Ints
from invsim.core.errors import InputError
from invsim.simulator.chain import loop
from invsim.simulator.chain.choosing import Kinds, chooser
from invsim.simulator.chain.network import Stage, Tree
from invsim.simulator.inventory import TIE, settings_of
from invsim.simulator.own_loop import OwnLoop
from invsim.simulator.rules import Function, Rule
from invsim.simulator.steps import ring_length

Rules = tuple[Rule, ...]
_STAGE_PERIODS, _FEWEST_PERIODS = 16_384, 256  # in a block, which then stays in the cache


def _parts(
    forecasts: Rules, policies: Rules, branches: bool, functions: Mapping[Rule, Any]
) -> dict[str, Any]:
    forecast, policy = chooser(forecasts, functions), chooser(policies, functions)
    return {"forecast": forecast, "policy": policy, "BRANCHES": branches}


@lru_cache(maxsize=64)
def _built_in_loop(forecasts: Rules, policies: Rules, branches: bool) -> Any:
    from invsim.simulator.linking import Contents, link

    functions = {rule: rule.function for rule in (*forecasts, *policies)}
    tracked = "outstanding" in Contents(*functions.values()).words
    return link(loop.advance, **_parts(forecasts, policies, branches, functions), TRACKED=tracked)


def _in_python(names: Sequence[str], advance: Function) -> Function:
    """Python reads an object's attributes far faster than a record's. A mistake gets its stage."""

    def naming(run: Function, now: Any, stage: Any, *kinds: Any) -> Any:
        try:
            return run(now, stage, *kinds)
        except InputError as error:
            raise type(error)(f"At stage {stage.name}: {error}", error.key) from error.__cause__

    for part in ("forecast", "policy"):
        advance.__globals__[part] = partial(naming, advance.__globals__[part])
    fields = loop.STAGE.names or ()

    def adapted(forecasts: Any, policies: Any, state: loop.State, *block: Any) -> None:
        stages = [
            SimpleNamespace(name=name, **dict(zip(fields, values, strict=True)))
            for name, values in zip(names, state.stages.tolist(), strict=True)
        ]
        advance(forecasts, policies, state._replace(stages=stages), *block)
        state.stages[:] = [tuple(getattr(stage, field) for field in fields) for stage in stages]

    return adapted


def _opening_state(stages: Sequence[Stage], ties: Sequence[float]) -> loop.State:
    count, longest = len(stages), max(stage.system.lead_time.last for stage in stages)
    delays = (count, ring_length(max(stage.order_delay for stage in stages)))
    sizes = [part.memory_size for s in stages for part in (s.system.forecast, s.system.policy)]
    starts = np.cumsum([0, *sizes])
    state = loop.State(
        stages=np.zeros(count, loop.STAGE),
        pipelines=np.zeros((count, ring_length(longest))),
        delayed_orders=np.zeros(delays),
        delayed_shipping_times=np.zeros(delays, dtype=np.int64),
        queue=np.zeros((count, 1)),
        outstanding=np.zeros((count, longest - 1)),
        outstanding_lead_times=np.zeros((count, longest - 1), dtype=np.int64),
        memory=np.zeros(starts[-1]),
    )
    for k, (stage, tie) in enumerate(zip(stages, ties, strict=True)):
        system, wait = stage.system, round(stage.system.lead_time.mean)
        shipping_time = wait - stage.order_delay
        shipped, delayed = stage.pipeline[:shipping_time], stage.pipeline[shipping_time:]
        state.pipelines[k, 1 : 1 + len(shipped)] = shipped
        state.delayed_orders[k, 1 : 1 + len(delayed)] = delayed
        state.delayed_shipping_times[k], state.outstanding_lead_times[k] = shipping_time, wait
        for period, units in enumerate(stage.pipeline[1:], 2):
            state.outstanding[k, wait - period] = units
        values = settings_of(system, tie, stage.order_delay)._asdict() | {
            "inventory": system.opening_stock,
            "position": system.opening_stock + sum(stage.pipeline),
            "forecast": system.first_forecast,
            "level": system.first_level,
            "pack": system.limits.pack or 0.0,
            "in_transit": sum(shipped),
            "shipping_time": shipping_time,
            "order_delay": stage.order_delay,
            "review_period": system.review_period,
            "forecast_memory": starts[2 * k],
            "policy_memory": starts[2 * k + 1],
            "memory_end": starts[2 * k + 2],
            "open_orders": system.lead_time.last - 1,
            "lost_sales": system.lost_sales,
            "share_demand": stage.share_demand,
        }
        for name, value in values.items():
            state.stages[name][k] = value
    return state


class Inventories:
    """`scales` are the sizes of the stages' typical demands.

    Every array with a row for each stage has them in the order of `tree.upstream`.
    """

    def __init__(self, tree: Tree, stages: Sequence[Stage], scales: Sequence[float]) -> None:
        self._stages = [stages[k] for k in tree.upstream]
        ties = [TIE * scales[k] for k in tree.upstream]
        self._state = _opening_state(self._stages, ties)
        records, rows = self._state.stages, np.argsort(tree.upstream)
        records["customers"][rows] = [len(customers) for customers in tree.customers]
        records["first_customer"][rows] = [rows[c[0]] if c else 0 for c in tree.customers]
        records["market"][rows[tree.shops]] = range(len(tree.shops))
        records["buys_outside"][-1] = True
        records["lag"] = [lag for lag, tier in enumerate(tree.tiers) for _ in tier]
        forecasts = Kinds([stage.system.forecast for stage in self._stages], ties)
        policies = Kinds([stage.system.policy for stage in self._stages], ties)
        for name, kinds in (("forecast", forecasts), ("policy", policies)):
            records[f"{name}_kind"], records[f"{name}_row"] = zip(*kinds.places, strict=True)
        self._columns = forecasts.columns, policies.columns
        self._branches = len(tree.shops) > 1
        self._loop = self._loop_for(forecasts.rules, policies.rules)
        self._for_totals = [records[name].copy() for name in ("lost_sales", "tie", "pack")]
        self._periods = 0
        # Rows whose length is a power of two would compete for the same lines of the cache.
        self.block = max(_STAGE_PERIODS // len(stages), _FEWEST_PERIODS) // 16 * 16 + 8
        self._record = np.empty((len(stages), len(loop.RECORDED), self.block))

    def _loop_for(self, forecasts: Rules, policies: Rules) -> Any:
        if (kinds := max(len(forecasts), len(policies))) > limits.RULE_KINDS:
            raise InputError(
                f"The stages have {kinds} different forecasts or policies, and the limit is "
                f"{limits.RULE_KINDS}. Stages can share one function that has arguments.",
                "stages",
            )
        rules = list(dict.fromkeys([*forecasts, *policies]))
        if not any(rule.own for rule in rules):
            return _built_in_loop(forecasts, policies, self._branches)
        in_python = partial(_in_python, [stage.name for stage in self._stages])
        parts = partial(_parts, forecasts, policies, self._branches)
        return OwnLoop(loop.advance, rules, parts, in_python)

    @property
    def notes(self) -> tuple[str, ...]:
        return getattr(self._loop, "notes", ())

    def seed_rules(self, rng: np.random.Generator) -> None:
        if isinstance(self._loop, OwnLoop):
            self._loop.seed(rng)

    def advance(self, demands: Floats, lead_times: Ints, in_full: bool) -> Floats:
        """Run at most a `block` of periods. The record returned is overwritten by the next call."""
        count = self._count = demands.shape[1]
        if self._branches:
            self._make_room_in_queue(count)
        block = (self._periods, demands, lead_times, self._record, in_full)
        self._state.stages["transit_total"] = 0.0
        self._loop(*self._columns, self._state, *block)
        self._periods += count
        return self._record[:, :, :count]

    def _make_room_in_queue(self, periods: int) -> None:
        """A queue grows by at most one entry a period."""
        records, queue = self._state.stages, self._state.queue
        waiting = records["newest"] - records["oldest"]
        if (needed := int(waiting.max()) + periods) < queue.shape[1]:
            return
        if int(waiting.max()) * len(records) > limits.OWED_ORDERS:
            raise InputError(
                f"Stage {self._stages[waiting.argmax()].name} cannot keep up: it owes the orders "
                f"of {waiting.max():,} periods, which is past the limit. Check its policy."
            )
        # One period's orders are read together, so they lie side by side.
        longer = np.zeros((len(records), ring_length(needed)), order="F")
        for supplier in records[waiting > 0]:
            rows = slice(first := supplier["first_customer"], first + supplier["customers"])
            entries = np.arange(supplier["oldest"], supplier["newest"])
            longer[rows, entries % longer.shape[1]] = queue[rows, entries % queue.shape[1]]
        self._state = self._state._replace(queue=longer)

    def add_totals(self, centres: Floats, totals: Floats, in_transit: Floats) -> None:
        """Add the last block's sums, with demand, order and inventory taken about `centres`."""
        from invsim.simulator.totals import accumulate_stages

        lost, ties, packs = self._for_totals
        accumulate_stages(self._record, self._count, centres, lost, ties, packs, totals)
        in_transit += self._state.stages["transit_total"]

    @property
    def rounding(self) -> Floats:
        """What is taken for a tie, plus how far each position has drifted from its parts."""
        records, state = self._state.stages, self._state
        inventory, position = records["inventory"], records["position"]
        on_order = state.pipelines.sum(axis=1) + records["backordered"]
        for k in np.flatnonzero(records["order_delay"]):
            due = self._periods + 1 + np.arange(records["order_delay"][k])
            on_order[k] += state.delayed_orders[k].take(due, mode="wrap").sum()
        largest = np.maximum(np.abs(inventory), np.abs(position))
        return records["tie"] + np.abs(position - inventory - on_order) + np.spacing(largest)
