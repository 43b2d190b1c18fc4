"""Run past decisions through the inventory loop, and set what they achieved beside their
promise."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.planning.ordering.rolling import Decisions
from invsim.planning.ordering.terms import Terms
from invsim.probability.discrete import Discrete
from invsim.probability.streams import stream
from invsim.simulator import forecasts
from invsim.simulator.inventory import Inventory
from invsim.simulator.system import OrderLimits, System

_NOTICEABLE = 0.02  # a smaller gap between promise and result is never reported
_STANDARD_ERRORS = 2.5


@dataclass(frozen=True)
class Replay:
    """By item and held-out period; NaN where a period is not measured. Unmet demand is
    backlogged."""

    leads: Ints
    demand: Floats
    level: Floats
    inventory: Floats
    order: Floats
    met: Floats
    promised_availability: Floats
    promised_fill_rate: Floats

    @property
    def available(self) -> Floats:
        return np.where(np.isnan(self.demand), np.nan, self.inventory >= -1e-9)

    @cached_property
    def _periods(self) -> Ints:
        return (~np.isnan(self.demand)).sum(axis=1)

    def _mean(self, values: Floats) -> Floats:
        return quotient(np.nansum(values, axis=1), self._periods)

    @cached_property
    def _variances(self) -> list[Floats]:
        """Of each item's orders, and of its demand."""
        series = (self.order, self.demand)
        return [np.round(self._mean((x - self._mean(x)[:, None]) ** 2), 18) for x in series]

    @cached_property
    def by_item(self) -> dict[str, Floats | Ints]:
        return {
            "replay_availability": self._mean(self.available),
            "replay_fill_rate": quotient(self._mean(self.met), self._mean(self.demand)),
            "replay_stock": self._mean(np.maximum(self.inventory, 0)),
            "replay_backlog": self._mean(np.maximum(-self.inventory, 0)),
            "replay_bullwhip": quotient(*self._variances),
            "replay_periods": self._periods,
        }

    def totals(self, rows: Ints) -> dict[str, float]:
        """Some items' mean stock together, and their bullwhip as a ratio of sums."""
        orders, demand = (variances[rows].sum() for variances in self._variances)
        stock = float(self.by_item["replay_stock"][rows].sum())
        return {"replay_stock": stock, "replay_bullwhip": orders / demand if demand else np.nan}

    def pooled(self, rows: Ints, measure: str) -> tuple[float, float, float]:
        """For some items: the promise, the result, and the gap that chance could explain.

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
        residual, overlap = (
            result - (promise + achieved - promised) * weight,
            self.leads[rows].mean(),
        )
        variances = [
            (np.nansum(residual, axis=1) ** 2).sum(),
            (np.nansum(residual, axis=0) ** 2).sum() * overlap,
            np.nansum(weight**2) * promised * (1 - promised) * overlap,
        ]
        return (
            promised,
            achieved,
            max(_STANDARD_ERRORS * max(variances) ** 0.5 / total, _NOTICEABLE),
        )


def quotient(top: Floats, bottom: Floats | Ints) -> Floats:
    return np.divide(top, bottom, out=np.full(np.shape(top), np.nan), where=bottom > 0)


def replay(
    demand: Floats, decisions: Mapping[int, Decisions], terms: Terms, periods: int
) -> Replay:
    """Measure the last `periods`. An item starts at its first level with nothing on order, halfway
    through its minimum order, and counts once a lead time has passed."""
    first = min(decisions)
    levels, availability, fill_rate = (
        np.column_stack([getattr(decisions[origin], name) for origin in sorted(decisions)])
        for name in ("level", "availability", "fill_rate")
    )
    demand = demand[:, first:]
    items, count = demand.shape
    found = np.full((7, items, count), np.nan)
    rng, steps = stream(0, "lead time"), np.arange(count)
    for item in np.flatnonzero(~np.isnan(levels[:, :-1]).all(axis=1)):
        start, lead = int(np.isnan(levels[item]).argmin()), int(terms.leads[item])
        law = terms.random or Discrete.of(lead)
        moq = 0.0 if terms.moqs is None else terms.moqs[item]
        ahead = np.nan_to_num(levels[item, start + 1 :])
        opening = max(levels[item, start] - max(moq - 1, 0) // 2, 0.0)
        given = forecasts.given(ahead, 0 * ahead)
        system = System(given, law, limits=OrderLimits(moq), initial_inventory=opening)
        lead_times = law.draw(rng.random(len(ahead))) if terms.random else np.full(len(ahead), lead)
        run = Inventory(system, 1.0).advance(np.nan_to_num(demand[item, start:]), lead_times)
        found[:5, item, start:] = (
            demand[item, start:],
            ahead,
            run["inventory"],
            run["order"],
            run["sales"],
        )
        promised_at = np.maximum(steps - lead + 1, 0)
        found[5:, item] = availability[item, promised_at], fill_rate[item, promised_at]
        found[:, item, np.isnan(demand[item]) | (steps < start + lead - 1)] = np.nan
    return Replay(terms.leads, *found[:, :, count - periods :])
