"""The problem: demand, the lead time and the costs, and what follows from them alone."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from math import ceil, floor
from typing import NamedTuple

import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.core.errors import InputError
from invsim.core.notices import Progress
from invsim.probability.discrete import Discrete
from invsim.probability.sums import added, repeated, shortfall, surplus

TOLERANCE = 1e-6  # the widest that a cost's bounds may be, as a share of it
_TIE = 1e-12  # A probability this near to the critical ratio reaches it.


class TooLarge(InputError):
    """The problem has more states than can be solved."""


def too_large(size: str, key: str = "lead_time") -> TooLarge:
    return TooLarge(
        f"{key}: {size}. Count in larger units or longer periods; or use the model simulation, "
        "with optimise to tune a policy.",
        key,
    )


class Numbers(NamedTuple):
    """At a position of `reorder_point` or less, order up to `order_up_to`, but at most `cap`."""

    reorder_point: int
    order_up_to: int
    cap: int | None = None

    def orders(self, positions: Ints) -> Ints:
        wanted = np.where(positions <= self.reorder_point, self.order_up_to - positions, 0)
        return wanted if self.cap is None else np.minimum(wanted, self.cap)


@dataclass(frozen=True, eq=False)
class Problem:
    demand: Discrete
    lead_time: int
    lost_sales: bool
    holding_cost: float
    shortage_cost: float
    fixed_cost: float = 0.0
    capacity: int | None = None
    progress: Progress = field(default_factory=Progress)

    @property
    def critical_ratio(self) -> float:
        return self.shortage_cost / (self.shortage_cost + self.holding_cost) * (1 - _TIE)

    @property
    def economic_order(self) -> float:
        return float(2 * self.fixed_cost * self.demand.mean / self.holding_cost) ** 0.5

    @property
    def least_backlog_cap(self) -> int:
        """The first whole number above the mean, which rounding may have left just below one."""
        return floor(self.demand.mean * (1 + 1e-9)) + 1

    @property
    def largest_constant_order(self) -> int:
        """Any more would pile up for ever. So would the mean itself, if demand varies."""
        demand = self.demand
        return ceil(demand.mean * (1 - 1e-9)) - 1 if demand.variance else demand.last

    @property
    def ordering_never_pays(self) -> bool:
        """Whether the fixed cost is more than any order could save in lost sales.

        By Jensen's inequality an order is held least if demand is steady. It then saves most by
        covering each period that it costs less to hold a unit for than to lose the sale.
        """
        periods = ceil(self.shortage_cost / self.holding_cost)
        saved = periods * (self.shortage_cost - self.holding_cost * (periods - 1) / 2)
        return self.lost_sales and self.fixed_cost >= saved * self.demand.mean

    def limit(self, cap: int | None) -> int | None:
        """The largest order under both a policy's cap and the capacity."""
        return min((size for size in (cap, self.capacity) if size is not None), default=None)

    def negligible(self, cost: float) -> float:
        """How far apart a cost's bounds may be. A cost of 0 is allowed its rounding."""
        return max(TOLERANCE * abs(cost), 1e-12 * self.shortage_cost * self.demand.mean)

    def _sums(self) -> Iterator[Discrete]:
        total = self.demand
        while True:
            yield total
            total = added(total, self.demand)

    @cached_property
    def earlier_demand(self) -> Discrete:
        """Over the lead time but for its last period."""
        return repeated(self.demand, self.lead_time - 1)

    @cached_property
    def lead_time_demand(self) -> Discrete:
        return added(self.earlier_demand, self.demand)

    @cached_property
    def standard_level(self) -> int:
        """The best level under backlog with no other cost or limit: Zipkin's standard one."""
        return self.lead_time_demand.quantile(self.critical_ratio)

    @cached_property
    def morton_bounds(self) -> list[int]:
        """Morton (1969): an optimal order and the k - 1 before it come to at most entry k - 1.

        The last bounds the position. They hold under lost sales, with no fixed cost or capacity.
        """
        sums = self._sums()
        return [next(sums).quantile(self.critical_ratio) for _ in range(self.lead_time)]

    def expected_cost(self, law: Discrete, stocks: Ints) -> Floats:
        """Of holding and shortage, when these stocks meet a demand of this law."""
        held, short = surplus(law, stocks), shortfall(law, stocks)
        return self.holding_cost * held + self.shortage_cost * short

    def chances(self, count: int) -> tuple[Floats, Floats]:
        """P(D = k) and P(D >= k), for k = 0, ..., count - 1."""
        law, exactly = self.demand, np.zeros(count)
        exactly[law.first : law.last + 1] = law.probabilities[: max(count - law.first, 0)]
        return exactly, np.append(1.0, law.beyond(count - 1))
