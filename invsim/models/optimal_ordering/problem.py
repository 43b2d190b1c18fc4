"""The problem: demand, the lead time and the costs, and what follows from them alone."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate
from math import ceil, floor, inf
from typing import NamedTuple

import numpy as np

from invsim.core import limits
from invsim.core.arrays import Floats, Ints
from invsim.core.errors import InputError
from invsim.core.notices import Progress
from invsim.probability.discrete import Discrete
from invsim.probability.sums import added, repeated, shortfall, surplus, values_of_sum

TOLERANCE = 1e-6  # A cost's bounds may be this share of it apart.
_ROUNDING = 1e-12  # A probability this near to the critical ratio reaches it.


class TooLarge(InputError):
    """The problem has more states than can be solved."""


def too_large(size: str, key: str = "lead_time") -> TooLarge:
    return TooLarge(
        f"{key}: {size}. Count in larger units or longer periods; or use the model simulation, "
        "with optimise to tune a policy.",
        key,
    )


class PolicyParameters(NamedTuple):
    """A policy that orders up to `order_up_to`, but at most `cap`, from `reorder_point` down."""

    reorder_point: int
    order_up_to: int
    cap: int | None = None

    def orders(self, positions: Ints) -> Ints:
        wanted = np.where(positions <= self.reorder_point, self.order_up_to - positions, 0)
        return wanted if self.cap is None else np.minimum(wanted, self.cap)


@dataclass(frozen=True, eq=False)
class OrderingProblem:
    """One item's demand, lead time, costs and limits on orders, and any second supplier.

    `least_order` is the smallest order above 0 that the regular supplier takes.
    """

    demand: Discrete
    lead_time: int
    lost_sales: bool
    holding_cost: float
    shortage_cost: float
    fixed_cost: float = 0.0
    capacity: int | None = None
    least_order: int = 1
    expedited_lead_time: int | None = None
    expedited_cost: float = 0.0
    progress: Progress = field(default_factory=Progress)

    @property
    def critical_ratio(self) -> float:
        return self.shortage_cost / (self.shortage_cost + self.holding_cost) * (1 - _ROUNDING)

    @property
    def economic_order(self) -> float:
        """About how much larger than a period's demand the best orders are."""
        usual = float(2 * self.fixed_cost * self.demand.mean / self.holding_cost) ** 0.5
        return max(usual, self.least_order) if self.least_order > 1 else usual

    @property
    def orders_in_lots(self) -> bool:
        """Whether small orders are dear or forbidden, so that the problem is not convex."""
        return bool(self.fixed_cost) or self.least_order > 1

    @property
    def order_limits(self) -> tuple[float, float]:
        """The minimum order and the capacity, as the simulator applies them."""
        least = float(self.least_order) if self.least_order > 1 else -inf
        return least, inf if self.capacity is None else float(self.capacity)

    @cached_property
    def by_expediting(self) -> "OrderingProblem":
        """The problem with only the fastest supplier's lead time."""
        return replace(self, lead_time=self.expedited_lead_time or self.lead_time)

    @property
    def least_backlog_cap(self) -> int:
        """The first allowed order above the mean, which rounding may have left just below one."""
        return max(floor(self.demand.mean * (1 + 1e-9)) + 1, self.least_order)

    @property
    def largest_constant_order(self) -> int:
        """The largest order that does not pile up for ever, as the mean does if demand varies."""
        demand = self.demand
        return ceil(demand.mean * (1 - 1e-9)) - 1 if demand.variance else demand.last

    @property
    def usual_constant_order(self) -> int:
        """A first guess at the best constant order."""
        guess = round(self.demand.mean - 0.3 * self.demand.variance**0.5)
        return min(max(guess, 0), self.largest_constant_order)

    @cached_property
    def has_dips(self) -> bool:
        """Whether a policy's cost is apt to have several dips along one of its numbers.

        A fixed cost or a minimum order makes them, and so does demand that is lumpy, or steadier
        than a Poisson's.
        """
        shares = self.demand.probabilities
        peak, changes = shares.argmax(), np.diff(shares)
        is_lumpy = (changes[:peak] < -_ROUNDING).any() or (changes[peak:] > _ROUNDING).any()
        return bool(
            self.orders_in_lots or is_lumpy or self.demand.variance < 0.9 * self.demand.mean
        )

    @property
    def ordering_never_pays(self) -> bool:
        """Whether the fixed cost is more than any order could save in lost sales.

        By Jensen's inequality an order is held least if demand is steady. It then saves most by
        covering each period that it costs less to hold a unit for than to lose the sale.
        """
        periods = ceil(self.shortage_cost / self.holding_cost)
        saved = periods * (self.shortage_cost - self.holding_cost * (periods - 1) / 2)
        return self.lost_sales and self.fixed_cost >= saved * self.demand.mean

    def check_size(self) -> None:
        """Refuse a problem whose tables of demand would be too long."""
        limit = f"and the limit is {limits.LEAD_TIME_DEMAND:,}"
        if not self.lost_sales and self.demand.last > limits.LEAD_TIME_DEMAND:
            raise too_large(f"demand reaches {self.demand.last:,}, {limit}", "mean")
        if (values := values_of_sum(self.demand, self.lead_time)) > limits.LEAD_TIME_DEMAND:
            raise too_large(f"demand over it would take about {ceil(values):,} values, {limit}")

    def limit(self, cap: int | None) -> int | None:
        """The largest order under both a policy's cap and the capacity."""
        return min((size for size in (cap, self.capacity) if size is not None), default=None)

    def policy(self, reorder_point: int, level: int, cap: int | None) -> PolicyParameters:
        """What an (s, S) policy comes to, under the minimum order and the capacity."""
        return PolicyParameters(
            min(reorder_point, level - self.least_order), level, self.limit(cap)
        )

    def allowed(self, orders: Ints) -> Ints:
        """Orders that are below the minimum are not placed."""
        return np.where(orders < self.least_order, 0, orders)

    def tolerance(self, cost: float) -> float:
        """How far apart a cost's bounds may be. A cost of 0 is allowed its rounding."""
        return max(TOLERANCE * abs(cost), 1e-12 * self.shortage_cost * self.demand.mean)

    @cached_property
    def earlier_demand(self) -> Discrete:
        """Demand over the lead time but for its last period."""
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
        """Morton's (1969) bounds: the p/(p + h) quantile of k periods' demand, for k from 1.

        An optimal order and the k - 1 before it come to at most bound k, and the last bounds the
        position. They hold under lost sales, with no fixed cost or capacity.
        """
        # No bound is above the standard level, so all larger demands may count as one value.
        kept, shares = self.standard_level + 1 - self.demand.first, self.demand.probabilities
        law = Discrete(self.demand.first, np.append(shares[:kept], shares[kept:].sum()))
        sums = accumulate([law] * self.lead_time, added)
        return [total.quantile(self.critical_ratio) for total in sums]

    def expected_cost(self, law: Discrete, stocks: Ints) -> Floats:
        """The cost of holding and shortage when these stocks meet a demand of this law."""
        held, short = surplus(law, stocks), shortfall(law, stocks)
        return self.holding_cost * held + self.shortage_cost * short

    def ordering_cost(self, regular: Ints, expedited: Ints | None) -> Floats:
        costs = np.where(regular > 0, float(self.fixed_cost), 0.0)
        if expedited is None:
            return costs
        return costs + self.fixed_cost * (expedited > 0) + self.expedited_cost * expedited

    def demand_probabilities(self, count: int) -> tuple[Floats, Floats]:
        """P(D = k) and P(D >= k), for k = 0, ..., count - 1."""
        law, exactly = self.demand, np.zeros(count)
        exactly[law.first : law.last + 1] = law.probabilities[: max(count - law.first, 0)]
        return exactly, np.append(1.0, law.beyond(count - 1))
