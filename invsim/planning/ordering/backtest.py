"""The backtest, which replays held-out demand against the decisions that were made before it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from invsim.core.arrays import Floats, Ints, quotient
from invsim.planning.ordering.lead_time_demand import LeadTimeDemand
from invsim.planning.ordering.rules import rule_for
from invsim.planning.ordering.terms import Terms
from invsim.probability.discrete import Discrete
from invsim.probability.streams import stream
from invsim.simulator.rules import forecasts
from invsim.simulator.runs import replay
from invsim.simulator.system import OrderLimits, System

_NOTICEABLE = 0.02  # A smaller gap between promise and result is never reported.
_STANDARD_ERRORS = 2.5


@dataclass(frozen=True)
class Backtest:
    """What was promised and achieved, by item and held-out period. NaN is not measured."""

    horizons: Ints
    lost_sales: bool
    demand: Floats
    level: Floats
    inventory: Floats
    order: Floats
    met: Floats
    promised_availability: Floats
    promised_fill_rate: Floats

    @property
    def available(self) -> Floats:
        spare = self.met - self.demand if self.lost_sales else self.inventory
        return np.where(np.isnan(self.demand), np.nan, spare >= -1e-9)

    @cached_property
    def _periods(self) -> Ints:
        return (~np.isnan(self.demand)).sum(axis=1)

    def _mean(self, values: Floats) -> Floats:
        return quotient(np.nansum(values, axis=1), self._periods)

    @cached_property
    def _variances(self) -> list[Floats]:
        """The variances of each item's orders and of its demand."""
        series = (self.order, self.demand)
        return [np.round(self._mean((x - self._mean(x)[:, None]) ** 2), 18) for x in series]

    @cached_property
    def by_item(self) -> dict[str, Floats | Ints]:
        lost = {"replay_lost": self._mean(self.demand - self.met)} if self.lost_sales else {}
        return {
            "replay_availability": self._mean(self.available),
            "replay_fill_rate": quotient(self._mean(self.met), self._mean(self.demand)),
            "replay_stock": self._mean(np.maximum(self.inventory, 0)),
            "replay_backlog": self._mean(np.maximum(-self.inventory, 0)),
            **lost,
            "replay_bullwhip": quotient(self._variances[0], self._variances[1]),
            "replay_periods": self._periods,
        }

    def totals(self, rows: Ints) -> dict[str, float]:
        """Return some items' mean stock together, and their bullwhip as a ratio of sums."""
        orders, demand = (variances[rows].sum() for variances in self._variances)
        stock = float(self.by_item["replay_stock"][rows].sum())
        return {"replay_stock": stock, "replay_bullwhip": orders / demand if demand else np.nan}

    def pooled(self, rows: Ints, measure: str) -> tuple[float, float, float]:
        """Return some items' promise, their result, and the gap that chance could explain.

        Items share good and bad periods, so that gap is the larger of those across items and across
        periods, and at least what independent periods would give.
        """
        promise = getattr(self, f"promised_{measure}")[rows]
        weight = self.demand[rows] if measure == "fill_rate" else 0 * self.demand[rows] + 1
        result = self.met[rows] if measure == "fill_rate" else self.available[rows]
        total = float(np.nansum(weight))
        if total == 0:
            return np.nan, np.nan, np.nan
        promised, achieved = np.nansum(promise * weight) / total, np.nansum(result) / total
        residual = result - (promise + achieved - promised) * weight
        overlap = self.horizons[rows].mean()
        variances = [
            (np.nansum(residual, axis=1) ** 2).sum(),
            (np.nansum(residual, axis=0) ** 2).sum() * overlap,
            np.nansum(weight**2) * promised * (1 - promised) * overlap,
        ]
        chance = _STANDARD_ERRORS * max(variances) ** 0.5 / total
        return promised, achieved, max(chance, _NOTICEABLE)


def run_backtest(
    demand: Floats, forecast: LeadTimeDemand, terms: Terms, periods: int, units: Floats
) -> Backtest:
    """Replay each item's demand, and measure the last `periods`.

    An item starts with its first level in stock and nothing on order, and counts once an order has
    arrived. Quantities are given in `units` of each item, and returned unscaled.
    """
    demand, rates = demand[:, forecast.first :], forecast.expected.rate
    rule, count = rule_for(forecast, terms), demand.shape[1]
    inventory, order, met = np.full((3, *demand.shape), np.nan)
    promised_at, rng = np.full(demand.shape, -1), stream(0, "lead time")
    levels = rule.levels.level
    # Where demand was not seen, the forecast stands in for it, and the period is not measured.
    stand_ins = np.diff(np.round(np.nancumsum(rates[:, :-1], axis=1)), prepend=0)
    demands = np.where(np.isnan(demand), stand_ins, demand)
    for item in np.flatnonzero(~np.isnan(rates[:, :-1]).all(axis=1)).tolist():
        start, lead_time = int(np.isnan(rates[item]).argmin()), int(terms.lead_times[item])
        law, review = terms.random or Discrete.of(lead_time), int(terms.review_periods[item])
        ahead = np.nan_to_num(levels[item, start + 1 :])
        system = System(
            forecasts.given(ahead, 0 * ahead),
            law,
            policy=rule.policy(item, start),
            limits=OrderLimits(terms.minimum_orders[item], pack=terms.packs[item] or None),
            review_period=review,
            lost_sales=terms.lost_sales,
            initial_inventory=rule.opening_stock(item, start),
        )
        lead_times = (
            law.draw(rng.random(len(ahead))) if terms.random else np.full(len(ahead), lead_time)
        )
        run = replay(system, demands[item, start:], lead_times, 1.0)
        inventory[item, start:], order[item, start:] = run["inventory"], run["order"]
        met[item, start:] = run["sales"]
        # Each period is served by the last order to have arrived.
        since = np.arange(count - start) - lead_time + 1
        promised_at[item, start:] = np.where(since < 0, -1, start + since // review * review)

    measured = np.where((promised_at >= 0) & ~np.isnan(demand), 1.0, np.nan)
    level, availability, fill_rate = rule.levels

    def kept(values: Floats, scale: Floats | float) -> Floats:
        return (values * measured * scale)[:, count - periods :]

    quantities = (demand, level[:, 1:], inventory, order, met)
    promises = (np.take_along_axis(x, promised_at, axis=1) for x in (availability, fill_rate))
    return Backtest(
        terms.horizons,
        terms.lost_sales,
        *(kept(values, units[:, None]) for values in quantities),
        *(kept(values, 1.0) for values in promises),
    )
