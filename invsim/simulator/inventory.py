"""The state of a system, which runs blocks of demands through its loop."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.simulator import loop
from invsim.simulator.own_loop import OwnLoop
from invsim.simulator.rules import Rule
from invsim.simulator.steps import ring_length
from invsim.simulator.system import System

TIE = 1e-12  # Quantities that differ by this share of a typical demand are equal.


@cache
def _built_in_loop(forecast: Rule, policy: Rule) -> Any:
    from invsim.simulator.linking import Contents, link

    tracked = "outstanding" in Contents(policy.function).words
    return link(loop.advance, forecast=forecast.function, policy=policy.function, TRACKED=tracked)


def _own_loop(forecast: Rule, policy: Rule) -> OwnLoop:
    def parts(functions: Mapping[Rule, Any]) -> dict[str, Any]:
        return {"forecast": functions[forecast], "policy": functions[policy]}

    return OwnLoop(loop.advance, [forecast, policy], parts)


def settings_of(system: System, tie: float, order_delay: int = 0) -> loop.Settings:
    """In a chain, the system's lead time includes an `order_delay`."""
    rule, fixed = system.forecast.rule, system.order_up_to is not None
    # A user's total is over the lead time alone, unless the function is told what adds to that.
    added = {"review_period": system.review_period - 1, "order_delay": order_delay}
    uncovered = sum(periods for name, periods in added.items() if rule.own and not rule.takes(name))
    return loop.Settings(
        base=float(system.level(0.0)),
        cover=0.0 if fixed else float(system.periods_covered + system.safety_factor),
        follows=0.0 if fixed else 1.0,
        beyond=0.0 if fixed else float(system.safety_factor + uncovered),
        minimum_order=float(system.limits.minimum_order),
        capacity=float(system.limits.largest_order),
        censored=bool(system.censored),
        tie=tie,
    )


class Inventory:
    """`scale` is the size of a typical demand."""

    def __init__(self, system: System, scale: float) -> None:
        forecast, policy, limits = system.forecast, system.policy, system.limits
        tie = TIE * float(scale)
        self._settings = settings_of(system, tie)
        self._system = system
        self._options = (
            True if system.lost_sales else None,
            None if limits.pack is None else float(limits.pack),
            None if system.review_period == 1 else system.review_period,
            forecast.values(tie),
            policy.values(tie),
        )
        opening, expected = system.opening_stock, system.first_forecast
        longest = system.lead_time.last
        self._state = loop.State(
            stock=np.array([opening, opening, expected, system.first_level], dtype=float),
            pipeline=np.zeros(ring_length(longest)),
            outstanding=np.zeros(longest - 1),
            outstanding_lead_times=np.zeros(longest - 1, dtype=np.int64),
            forecast_memory=np.zeros(forecast.memory_size),
            policy_memory=np.zeros(policy.memory_size),
        )
        own = forecast.rule.own or policy.rule.own
        self._loop = (_own_loop if own else _built_in_loop)(forecast.rule, policy.rule)
        self._periods = 0
        self._record = np.empty((len(loop.RECORDED), 0))

    @property
    def notes(self) -> tuple[str, ...]:
        return getattr(self._loop, "notes", ())

    def seed_rules(self, rng: np.random.Generator) -> None:
        if isinstance(self._loop, OwnLoop):
            self._loop.seed(rng)

    def advance(self, demands: Floats, lead_times: Ints) -> dict[str, Floats]:
        """Run these periods. The arrays returned are overwritten by the next call."""
        count = len(demands)
        if self._record.shape[1] < count:
            # Rows whose length is a power of two would compete for the same lines of the cache.
            self._record = np.empty((len(self._record), count + 8))
        block = (self._state, self._periods, demands, lead_times, self._record)
        self._loop(self._settings, *self._options, *block)
        self._periods += count
        recorded = zip(loop.RECORDED, self._record[:, :count], strict=True)
        self._block = {"demand": demands, **dict(recorded)}
        return self._block

    @property
    def rounding(self) -> float:
        """What is taken for a tie, plus how far the position has drifted from its parts."""
        inventory, position = stock = self._state.stock[:2]
        drift = abs(position - inventory - self._state.pipeline.sum())
        return float(self._settings.tie + drift + np.spacing(np.abs(stock).max()))

    def add_totals(self, centres: Floats, totals: Floats) -> None:
        """Add the last block's sums, with demand, order and inventory taken about `centres`."""
        from invsim.simulator.totals import accumulate

        block, system = self._block, self._system
        accumulate(
            block["demand"],
            block["sales"],
            block["inventory"],
            block["desired_order"],
            block["order"],
            centres,
            bool(system.lost_sales),
            self._settings.tie,
            float(system.limits.pack or 0.0),
            totals,
        )
