"""The target that a plan must achieve, and the terms on which each item is ordered."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.probability.discrete import Discrete
from invsim.probability.outstanding import outstanding_chances, outstanding_counts

_QUANTITIES = ("minimum_orders", "packs", "on_hand", "on_order")


@dataclass(frozen=True)
class Terms:
    """The terms of every item, with a row for each. An array that is None was not given.

    Attributes:
        lead_times: The lead time with one period of review, or its mean if it is `random`.
        goal: "service_level", "fill_rate" or "costs".
        targets: The share to achieve. For costs, it is the newsvendor's p / (h + p).
        packs: The size of a pack. Like a minimum order, it is 0 for an item that has none.
        on_order: A column for each period's arrivals, the next first; or one, for their total.
            NaN is not known, and the item gets no order.
        faults: Why an item gets no level.
    """

    lead_times: Ints
    review_periods: Ints
    goal: str
    targets: Floats
    minimum_orders: Floats
    packs: Floats
    random: Discrete | None = None
    lost_sales: bool = False
    holding_costs: Floats | None = None
    shortage_costs: Floats | None = None
    prices: Floats | None = None
    on_hand: Floats | None = None
    on_order: Floats | None = None
    faults: Mapping[int, str] = field(default_factory=dict)

    @property
    def horizons(self) -> Ints:
        """The periods that an order must last for: until the next one arrives."""
        return self.lead_times + self.review_periods - 1

    @property
    def measure(self) -> str:
        return "fill_rate" if self.goal == "fill_rate" else "availability"

    @property
    def due_in_time(self) -> Floats:
        """`on_order`, without what comes after the periods that today's order must last for."""
        due = np.zeros((len(self.targets), 1)) if self.on_order is None else self.on_order
        return np.where(np.arange(due.shape[1]) < self.horizons[:, None], due, 0.0)

    @property
    def orders_by_cost(self) -> bool:
        """Whether costs decide each order, so that no availability is fixed as the target."""
        return self.lost_sales and self.goal == "costs"

    @cached_property
    def covered(self) -> tuple[Ints, Floats]:
        """The periods that an order covers on arrival: a number plus k, with a weight for each k.

        With crossover, they are one more than the orders outstanding.
        """
        if self.random is None:
            return self.lead_times, np.ones(1)
        weights = outstanding_counts(outstanding_chances(self.random))
        first, last = np.flatnonzero(weights > 1e-7)[[0, -1]]
        kept = weights[first : last + 1]
        return np.full(len(self.lead_times), 1 + first), kept / kept.sum()

    def _arrays(self) -> dict[str, Any]:
        values = {entry.name: getattr(self, entry.name) for entry in fields(self)}
        return {name: value for name, value in values.items() if isinstance(value, np.ndarray)}

    def of(self, rows: Ints) -> "Terms":
        return replace(self, faults={}, **{name: x[rows] for name, x in self._arrays().items()})

    def counted_in(self, units: Floats) -> "Terms":
        arrays = self._arrays()
        return replace(self, **{n: (arrays[n].T / units).T for n in _QUANTITIES if n in arrays})
