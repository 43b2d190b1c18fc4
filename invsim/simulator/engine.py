"""The engine holds a chain's state, and runs blocks of demands through the loop."""

from collections.abc import Mapping, Sequence
from functools import lru_cache, partial
from itertools import accumulate
from typing import Any

import numpy as np

from invsim.core import limits
from invsim.core.arrays import Floats, Ints
from invsim.core.errors import InputError
from invsim.simulator import loop
from invsim.simulator.network import Stage, Tree
from invsim.simulator.rules.dispatch import Kinds, chooser, supplying
from invsim.simulator.rules.rule import BoundRule, Rule
from invsim.simulator.state import StageState, State, as_records, ring_length
from invsim.simulator.supply import Supply

Rules = tuple[Rule, ...]
Switches = tuple[tuple[str, bool], ...]
TOLERANCE = 1e-12  # Quantities that differ by this share of a typical demand are equal.
NO_LEAD_TIMES = np.empty((0, 0), np.int64)
_STAGE_PERIODS, _FEWEST_PERIODS = 16_384, 256  # A block of this size stays in the cache.


def _switches(
    stages: Sequence[StageState], rules: Rules, is_random: bool, supply: Supply
) -> Switches:
    """What the loop needs for these stages. `loop.py` says what each switch means.

    A chain of several is slow to compile, so it takes all four options or none.
    """
    options = {
        "DELAYS": any(stage.order_delay for stage in stages),
        "LOST_SALES": any(stage.lost_sales for stage in stages),
        "PACKS": any(stage.pack for stage in stages),
        "REVIEWS": any(stage.review_period > 1 for stage in stages),
    }
    if several := len(stages) > 1:
        options = dict.fromkeys(options, any(options.values()))
    return (
        *options.items(),
        ("SUPPLIERS", several),
        ("BRANCHES", any(stage.customers > 1 for stage in stages)),
        ("RANDOM_LEAD_TIMES", is_random),
        ("UNRELIABLE", not supply.is_reliable),
        ("SUPPLY_RULE", supply.function is not None),
        ("EXPEDITES", stages[-1].expedited_lead_time > 0),
        ("OUTSTANDING", supply.function is not None or any(r.reads_outstanding for r in rules)),
    )


def _loop_globals(
    forecasts: Rules, policies: Rules, switches: Switches, functions: Mapping[Rule, Any]
) -> dict[str, Any]:
    forecast, policy = chooser(forecasts, functions), chooser(policies, functions)
    supply = next((supplying(f) for rule, f in functions.items() if rule.kind == "supply"), None)
    return {"forecast": forecast, "policy": policy, "supply": supply, **dict(switches)}


@lru_cache(maxsize=64)
def _built_in_loop(forecasts: Rules, policies: Rules, switches: Switches, *supplies: Rule) -> Any:
    from invsim.simulator.compiling.linking import link

    functions = {rule: rule.function for rule in (*forecasts, *policies, *supplies)}
    return link(loop.advance, **_loop_globals(forecasts, policies, switches, functions))


class LoopWithRules:
    """The loop for some stages' rules. `advance` is `loop.advance`, with their values filled in."""

    def __init__(
        self,
        forecasts: Kinds,
        policies: Kinds,
        supply: BoundRule | None,
        switches: Switches,
        names: Sequence[str],
    ) -> None:
        from numba import config

        if (kinds := max(len(forecasts.rules), len(policies.rules))) > limits.RULE_KINDS:
            raise InputError(
                f"The stages have {kinds} different forecasts or policies, and the limit is "
                f"{limits.RULE_KINDS}. Stages can share one function that has arguments.",
                "stages",
            )
        supplies = Kinds([supply], [0.0]) if supply else Kinds([], [])
        mix, parts = (forecasts.rules, policies.rules, switches), (forecasts, policies, supplies)
        rules = [rule for part in parts for rule in part.rules]
        # With numba's compiler off, the built-in rules run in Python as a user's would.
        self._may_use_python = any(rule.own for rule in rules) or config.DISABLE_JIT
        if self._may_use_python:
            from invsim.simulator.compiling.user_rule_loop import UserRuleLoop

            loop_globals = partial(_loop_globals, *mix)
            self.advance: Any = UserRuleLoop(parts, loop_globals, names)
        else:
            values = (part.columns() for part in parts)
            self.advance = partial(_built_in_loop(*mix, *supplies.rules), *values)

    @property
    def notes(self) -> tuple[str, ...]:
        return self.advance.notes if self._may_use_python else ()

    @property
    def is_compiled(self) -> bool:
        return not self._may_use_python or self.advance.is_compiled

    def seed_rules(self, rng: np.random.Generator) -> None:
        if self._may_use_python:
            self.advance.seed(rng)


def _level_terms(stage: Stage) -> dict[str, Any]:
    """How a stage's level follows from its forecast, as StageState describes."""
    system, rule = stage.system, stage.system.forecast.rule
    follows = float(system.order_up_to is None)
    # A user's total is over the lead time alone, unless the function is told what adds to that.
    added = {"review_period": system.review_period - 1, "order_delay": stage.order_delay}
    uncovered = sum(periods for name, periods in added.items() if rule.own and not rule.takes(name))
    return {
        "safety_stock": system.level(0.0),
        "periods_covered": follows * (system.periods_covered + system.safety_factor),
        "weight_on_total": follows,
        "extra_periods": follows * (system.safety_factor + uncovered),
    }


def opening_stages(
    tree: Tree,
    stages: Sequence[Stage],
    tolerances: Sequence[float],
    forecasts: Kinds,
    policies: Kinds,
) -> list[StageState]:
    sizes = [rule.memory_size for s in stages for rule in (s.system.forecast, s.system.policy)]
    memory = list(accumulate(sizes, initial=0))
    tiers = [number for number, tier in enumerate(tree.tiers) for _ in tier]
    markets = {shop: market for market, shop in enumerate(tree.shops)}
    states = []
    for row, (stage, listed) in enumerate(zip(stages, tree.upstream, strict=True)):
        system, customers = stage.system, tree.customers[listed]
        opening, forecast = system.opening_stock, system.first_forecast
        state = StageState(
            row=row,
            inventory=opening,
            position=opening + sum(stage.pipeline),
            forecast=forecast,
            level=system.level(forecast),
            **_level_terms(stage),
            minimum_order=system.limits.minimum_order,
            capacity=system.limits.largest_order,
            pack=system.limits.pack or 0.0,
            tolerance=tolerances[row],
            review_period=system.review_period,
            lost_sales=system.lost_sales,
            censored=system.censored,
            share_demand=stage.share_demand,
            always_delivers=stage.always_delivers,
            forecast_kind=forecasts.places[row][0],
            forecast_row=forecasts.places[row][1],
            policy_kind=policies.places[row][0],
            policy_row=policies.places[row][1],
            forecast_memory=memory[2 * row],
            policy_memory=memory[2 * row + 1],
            memory_end=memory[2 * row + 2],
            open_orders=system.lead_time.last - 1,
            tier=tiers[row],
            first_customer=tree.rows[customers[0]] if customers else 0,
            customers=len(customers),
            market=markets.get(listed, 0),
            buys_outside=listed == tree.last,
            order_delay=stage.order_delay,
            shipping_time=stage.shipping_time,
            mean_share=system.supply.mean_share,
            order_divisor=system.order_divisor,
            expedited_lead_time=system.expedited_lead_time or 0,
            merges_orders=not (system.lead_time.varies or system.supply.function),
            in_transit=sum(stage.pipeline[: stage.shipping_time]),
            due_next=sum(stage.pipeline[:1]) if system.lead_time.last == stage.usual_wait else 0.0,
        )
        states.append(state)
    return states


def _opening_state(stages: Sequence[Stage], states: list[StageState]) -> State:
    count, ring = len(stages), ring_length(max(stage.system.lead_time.last for stage in stages))
    delays = (count, ring_length(max(stage.order_delay for stage in stages)))
    supply = stages[-1].system.supply.function
    state = State(
        stages=as_records(states),
        pipelines=np.zeros((count, ring)),
        delayed_orders=np.zeros(delays),
        delayed_shipping_times=np.zeros(delays, dtype=np.int64),
        queue=np.zeros((count, 1)),
        recent_orders=np.zeros((count, 2 * ring)),
        due_periods=np.zeros((count, 2 * ring), dtype=np.int64),
        surprises=np.zeros(ring),
        memory=np.zeros(states[-1].memory_end + (supply.memory_size if supply else 0)),
    )
    for row, stage in enumerate(stages):
        shipping_time = state.delayed_shipping_times[row] = stage.shipping_time
        for period, units in enumerate(stage.pipeline, 1):
            if period <= shipping_time:
                state.pipelines[row, period] = units
            else:
                state.delayed_orders[row, period - shipping_time] = units
            age = stage.usual_wait - period
            state.recent_orders[row, age::ring], state.due_periods[row, age::ring] = units, period
    return state


class Engine:
    """A chain's state. Every array with a row for each stage has them as `tree.upstream` does.

    Args:
        scales: The size of each stage's typical demand.
        block: The most periods that one call will run. By default, what fits the processor's cache.
    """

    def __init__(
        self, tree: Tree, stages: Sequence[Stage], scales: Sequence[float], block: int = 0
    ) -> None:
        stages = self._stages = [stages[k] for k in tree.upstream]
        tolerances = [TOLERANCE * float(scales[k]) for k in tree.upstream]
        forecasts = Kinds([stage.system.forecast for stage in stages], tolerances)
        policies = Kinds([stage.system.policy for stage in stages], tolerances)
        states = opening_stages(tree, stages, tolerances, forecasts, policies)
        self._state = _opening_state(stages, states)
        self._tolerances = np.array(tolerances)
        self._has_queue = len(tree.shops) > 1
        supply, names = stages[-1].system.supply, [stage.name for stage in stages]
        self.has_random_lead_times = supply.function is not None or any(
            stage.system.lead_time.varies for stage in stages
        )
        rules = (*forecasts.rules, *policies.rules)
        switches = _switches(states, rules, self.has_random_lead_times, supply)
        self.loop = LoopWithRules(forecasts, policies, supply.function, switches, names)
        self._periods = 0
        # Rows whose length is a power of two would compete for the same lines of the cache.
        self.block = block or max(_STAGE_PERIODS // len(stages), _FEWEST_PERIODS) // 16 * 16 + 8
        self._record = np.empty((len(stages), len(loop.RECORDED), self.block))

    def advance(self, demands: Floats, lead_times: Ints, in_full: bool) -> Floats:
        """Run at most a `block` of periods, and return their record until the next call."""
        count = self._count = demands.shape[1]
        if self._has_queue:
            self._make_room_in_queue(count)
        self.loop.advance(self._state, self._periods, demands, lead_times, self._record, in_full)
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

    def add_totals(self, centres: Floats, totals: Floats, repeats: bool) -> None:
        """Add the last block's sums, with demand, order and inventory taken about `centres`.

        If demand `repeats`, so does each rounding error, and stock drifts past any fixed tolerance.
        """
        from invsim.simulator.totals import add_block

        tolerances = 2 * self.rounding - self._tolerances if repeats else self._tolerances
        add_block(self._record, self._count, self._state.stages, centres, tolerances, totals)

    @property
    def rounding(self) -> Floats:
        """Each stage's tolerance, plus how far its position has drifted from its parts."""
        records, state = self._state.stages, self._state
        inventory, position = records["inventory"], records["position"]
        on_order = state.pipelines.sum(axis=1) + records["backordered"]
        for k in np.flatnonzero(records["order_delay"]):
            due = self._periods + 1 + np.arange(records["order_delay"][k])
            on_order[k] += state.delayed_orders[k].take(due, mode="wrap").sum()
        largest = np.maximum(np.abs(inventory), np.abs(position))
        return records["tolerance"] + np.abs(position - inventory - on_order) + np.spacing(largest)
