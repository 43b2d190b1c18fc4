"""An inventory system: its forecast, its policy, its constraints, its lead time and its supply."""

from dataclasses import dataclass, field
from math import floor, inf

from invsim.probability.discrete import Discrete
from invsim.simulator.period import constrain
from invsim.simulator.rules import policies
from invsim.simulator.rules.rule import BoundRule
from invsim.simulator.supply import RELIABLE, Supply


@dataclass(frozen=True)
class OrderLimits:
    """An order below `minimum_order` is not placed, and none exceeds `capacity`.

    An order is rounded up to whole packs, or down to the most that the capacity allows.
    """

    minimum_order: float = -inf
    capacity: float = inf
    pack: float | None = None

    @property
    def constrained(self) -> bool:
        return self.minimum_order > -inf or self.capacity < inf

    @property
    def largest_order(self) -> float:
        if self.pack is None or self.capacity == inf:
            return self.capacity
        return self.pack * floor(self.capacity / self.pack + 1e-9)  # 0.3 holds three packs of 0.1


@dataclass(frozen=True)
class System:
    """The level is the forecast of the demand to cover, plus `safety_stock`, plus `safety_factor`
    times one period's forecast; or it is `order_up_to`, if that is given.

    Orders are placed in every `review_period`-th period. A `censored` forecast sees only the demand
    that was met from stock. A run starts with `initial_inventory`, or else the level, in stock, and
    `initial_on_order` on its way. Under lost sales stock is never negative.
    """

    forecast: BoundRule
    lead_time: Discrete
    order_up_to: float | None = None
    safety_stock: float = 0.0
    safety_factor: float = 0.0
    policy: BoundRule = field(default_factory=policies.order_up_to.given)
    limits: OrderLimits = field(default_factory=OrderLimits)
    review_period: int = 1
    lost_sales: bool = False
    censored: bool = False
    initial_inventory: float | None = None
    opening_forecast: float | None = None  # by default, the forecast's own
    supply: Supply = RELIABLE
    expedited_lead_time: int | None = None
    initial_on_order: float = 0.0

    @property
    def rules(self) -> list[BoundRule]:
        return [self.forecast, self.policy, *filter(None, [self.supply.function])]

    @property
    def has_own_rule(self) -> bool:
        return any(bound.rule.own for bound in self.rules)

    @property
    def order_divisor(self) -> float:
        """A built-in policy orders more to make up for the yield. A user's decides for itself."""
        return 1.0 if self.policy.rule.own else self.supply.mean_share

    @property
    def gain(self) -> float:
        """The policy's, or 1 if it takes none, or one that a user's means in another sense."""
        gain = self.policy.known.get("gain")
        return float(gain) if isinstance(gain, int | float) and 0 < gain < 2 else 1.0

    @property
    def periods_covered(self) -> float:
        """The demands that an order must last for, on average: until the next order arrives."""
        return self.lead_time.mean + (self.review_period - 1)

    @property
    def supply_rate(self) -> float:
        """The most that can arrive a period, in the long run. A second supplier has no limit."""
        return inf if self.expedited_lead_time else self.regular_rate

    @property
    def regular_rate(self) -> float:
        limits, wanted = self.limits, self.policy.trait("largest_order", inf) / self.order_divisor
        largest = limits.largest_order
        if wanted < inf:
            largest = constrain(
                wanted, limits.minimum_order, largest, limits.pack or 0, 1e-9 * wanted
            )
        return largest * self.supply.delivered_share / self.review_period

    @property
    def smallest_order(self) -> float:
        """The least order that is placed, by the constraints or by the policy's own rule."""
        orders_at = self.policy.trait("orders_at")
        by_policy = -inf if orders_at is None else max(self.first_level - orders_at, 0.0)
        return max(self.limits.minimum_order, by_policy)

    @property
    def first_forecast(self) -> float:
        return self.forecast.opening if self.opening_forecast is None else self.opening_forecast

    @property
    def first_level(self) -> float:
        return self.level(self.first_forecast)

    @property
    def opening_stock(self) -> float:
        given = self.initial_inventory
        stock = self.first_level if given is None else given
        return max(stock, 0.0) if self.lost_sales else stock

    def level(self, forecast: float) -> float:
        """The order-up-to level when every period ahead has this forecast."""
        if self.order_up_to is not None:
            return self.order_up_to
        return self.safety_stock + (self.periods_covered + self.safety_factor) * forecast

    def steady_position(self, demand: float) -> float:
        """The position that a steady demand leaves unchanged, once the forecast has learnt it.

        It is the order-up-to level, unless the forecast is scaled down, as SBA's is. Then a gain
        other than 1 needs a standing gap to make up each order: (1 - gain) / gain times what the
        forecast lacks.
        """
        forecast = self.forecast.bias * demand
        shortfall = self.review_period * (demand - forecast)
        return self.level(forecast) - (1 - self.gain) / self.gain * shortfall
