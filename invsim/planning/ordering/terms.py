"""What a plan must achieve, and on what terms each item is ordered."""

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
    """Each array has a row for every item, and one that is None was not given.

    Attributes:
        lead_times: With one period of review; the mean if the lead time is `random`.
        goal: "service_level", "fill_rate" or "costs".
        targets: For costs, the newsvendor's p / (h + p).
        packs: 0 for an item that has none.
        on_order: A column for each period's arrivals, the next first; or one, for their total.
        faults: Why an item gets no level.
    """

    lead_times: Ints
    review_periods: Ints
    goal: str
    targets: Floats
    random: Discrete | None = None
    lost_sales: bool = False
    minimum_orders: Floats | None = None
    packs: Floats | None = None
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
    def projects_stock(self) -> bool:
        """Under lost sales it matters when each order arrives, which a random lead time hides."""
        return self.lost_sales and self.random is None

    def sizes(self, name: str) -> Floats:
        """`minimum_orders` or `packs`, with 0 for none."""
        given: Floats | None = getattr(self, name)
        return np.zeros(len(self.targets)) if given is None else given

    @cached_property
    def covered(self) -> tuple[Ints, Floats]:
        """In the period of its arrival, an order covers a number of periods plus k, with
        probability `weights[k]`. With crossover, they are one more than the orders outstanding."""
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
