"""The state of a system, which runs blocks of demands through its loop."""

import warnings
from contextlib import nullcontext
from functools import cache
from typing import Any

import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.simulator import loop
from invsim.simulator.own_rules import guarded, plain_function, slow_note
from invsim.simulator.rules import Rule
from invsim.simulator.system import System


@cache
def _built_in_loop(forecast: Rule, policy: Rule) -> Any:
    from invsim.simulator.linking import Contents, link

    tracked = "outstanding" in Contents(policy.function).words
    return link(loop.advance, forecast=forecast.function, policy=policy.function, TRACKED=tracked)


class _OwnLoop:
    """The loop with a user's rule in it: compiled if it can be, and else in Python.

    Compiled code cannot say where it failed. So a block that fails is run again in Python, from the
    state that it started in, which gives the user's line.
    """

    def __init__(self, forecast: Rule, policy: Rule) -> None:
        from invsim.simulator.linking import Contents, link, with_globals

        rules = {"forecast": forecast, "policy": policy}
        self._own = [rule for rule in rules.values() if rule.own]
        python = {key: guarded(r) if r.own else r.function for key, r in rules.items()}
        self._python = with_globals(loop.advance, {**python, "CHECKED": True, "TRACKED": True})
        plain = {key: plain_function(rule.function) for key, rule in rules.items()}
        words = Contents(*plain.values()).words
        self.draws = "random" in words
        self.notes: tuple[str, ...] = ()
        self._compiled, self._has_run = None, False
        if unfit := [rules[key] for key, function in plain.items() if function is None]:
            self.notes = (slow_note(unfit, None),)
        else:
            tracked = "outstanding" in words
            self._compiled = link(loop.advance, own=True, **plain, CHECKED=True, TRACKED=tracked)

    def __call__(self, *given: Any) -> None:
        if self._compiled is None:
            self._python(*given)
            return
        state = next(value for value in given if isinstance(value, loop.State))
        before = [array.copy() for array in state]
        try:
            # Only a first call compiles, and numba's warnings are about its own workings.
            with nullcontext() if self._has_run else warnings.catch_warnings(action="ignore"):
                self._compiled(*given)
            self._has_run = True
            return
        except Exception as error:
            failure = error
        for array, saved in zip(state, before, strict=True):
            array[:] = saved
        has_compiled = len(self._compiled.signatures) > 0
        self._compiled, self.notes = None, (slow_note(self._own, failure),)
        # Compiled code stops at a division by zero, so Python must too, to find it.
        with np.errstate(divide="raise", invalid="raise") if has_compiled else np.errstate():
            self._python(*given)


class Inventory:
    """`scale` is the size of a typical demand."""

    def __init__(self, system: System, scale: float) -> None:
        forecast, policy, limits = system.forecast, system.policy, system.limits
        fixed, tie = system.order_up_to is not None, 1e-12 * float(scale)
        # A user's total is over the lead time, unless the function is told the review period.
        whole = not forecast.rule.own or forecast.rule.takes("review_period")
        beyond = system.safety_factor + (0 if whole else system.review_period - 1)
        self._settings = loop.Settings(
            base=float(system.level(0.0)),
            cover=0.0 if fixed else float(system.periods_covered + system.safety_factor),
            follows=0.0 if fixed else 1.0,
            beyond=0.0 if fixed else float(beyond),
            minimum_order=float(limits.minimum_order),
            capacity=float(limits.largest_order),
            censored=bool(system.censored),
            tie=tie,
        )
        self._system = system
        self._options = (
            True if system.lost_sales else None,
            None if limits.pack is None else float(limits.pack),
            None if system.review_period == 1 else system.review_period,
            forecast.values(tie),
            policy.values(tie),
        )
        expected = forecast.opening if system.opening_forecast is None else system.opening_forecast
        level = system.level(expected)
        opening = level if system.initial_inventory is None else system.initial_inventory
        opening = max(opening, 0.0) if system.lost_sales else opening
        longest = system.lead_time.last
        self._state = loop.State(
            stock=np.array([opening, opening, expected, level], dtype=float),
            pipeline=np.zeros(1 << longest.bit_length()),
            outstanding=np.zeros(longest - 1),
            outstanding_lead_times=np.zeros(longest - 1, dtype=np.int64),
            forecast_memory=forecast.memory(),
            policy_memory=policy.memory(),
        )
        own = forecast.rule.own or policy.rule.own
        self._loop = (_OwnLoop if own else _built_in_loop)(forecast.rule, policy.rule)
        self._periods = 0
        self._record = np.empty((len(loop.RECORDED), 0))

    @property
    def notes(self) -> tuple[str, ...]:
        return getattr(self._loop, "notes", ())

    def seed_rules(self, rng: np.random.Generator) -> None:
        """A compiled rule that draws random numbers then draws the same ones in every case."""
        if getattr(self._loop, "draws", False):
            from invsim.simulator.linking import seed_compiled_code

            seed_compiled_code(int(rng.integers(2**32)))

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
