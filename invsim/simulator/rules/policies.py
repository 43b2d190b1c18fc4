"""The built-in policies. Each returns the order that it wants, and the constraints then apply.

A policy for two suppliers returns that and an expedited order, to which none applies.
To add one, write it here as a user would, under `@policy()`.
"""

from math import inf
from typing import Annotated

from pydantic import Field

from invsim.core.fields import NonNegative, Number
from invsim.simulator.rules.forecasts import Horizon
from invsim.simulator.rules.rule import Now, Rule, registry

POLICIES: dict[str, Rule] = {}
policy = registry("policy", POLICIES)


@policy(linear=True, gain=lambda gain: None if gain == 1 else gain)
def order_up_to(now: Now, gain: float | None = None, review_period: float = 1.0) -> float:
    """Close a share of the gap to the level, and make up the rest of the expected demand.

    A gain of 1 is passed as None, so that its loop is compiled without the extra arithmetic.
    """
    if gain is None:
        return now.gap
    return gain * now.gap + (1.0 - gain) * review_period * now.forecast


OrderCap = Annotated[
    NonNegative, Field(description="The policy's own limit on an order. s_S has none by default.")
]
ReorderPoint = Annotated[
    Number, Field(description="s: s_S orders when the position is at most this.")
]


@policy(largest_order=lambda order_cap: order_cap, orders_at=lambda: inf)
def capped(now: Now, order_cap: OrderCap) -> float:
    """Order up to the level, but no more than the cap."""
    return min(max(now.gap, 0.0), order_cap)


@policy(largest_order=lambda order_cap: order_cap, orders_at=lambda reorder_point: reorder_point)
def s_S(
    now: Now, reorder_point: ReorderPoint, negligible: float, order_cap: OrderCap = inf
) -> float:
    """Order up to the level S when the position is at most s, but no more than any cap."""
    return min(max(now.gap, 0.0), order_cap) if now.position <= reorder_point + negligible else 0.0


@policy(
    largest_order=lambda order_cap: order_cap, orders_at=lambda: inf, ignores_level=lambda: True
)
def constant(now: Now, order_cap: OrderCap) -> float:
    """Order the same at every review. Only lost sales can keep the stock steady under it."""
    return order_cap


SupplyLineWeight = Annotated[
    float, Field(ge=0, le=1, description="The share of what is on order that the policy counts, β.")
]


def _usual_supply_line(horizon: Horizon) -> float:
    """The periods' demand that is on order at a review, if every review orders its share."""
    law, review = horizon.lead_time, horizon.review_period
    return float(law.probabilities @ ((law.values - 1) // review) * review)


@policy(usual_supply_line=_usual_supply_line)
def anchor_and_adjust(
    now: Now,
    usual_supply_line: float,
    gain: float = 1.0,
    supply_line_weight: SupplyLineWeight = 1.0,
    review_period: float = 1.0,
) -> float:
    """Sterman (1989): the expected demand, adjusted for the stock and for the supply line.

    At a weight of 1 it is the order-up-to policy without returns. People in the beer game weigh
    the supply line less, and so order again what is already on its way.
    """
    expected = review_period * now.forecast
    supply_line_gap = usual_supply_line * now.forecast - (now.position - now.inventory)
    stock_gap = now.gap - expected - supply_line_gap
    return max(expected + gain * (stock_gap + supply_line_weight * supply_line_gap), 0.0)


ExpediteUpTo = Annotated[
    Number, Field(description="The level that a policy for two suppliers expedites up to.")
]


def _expedited(now: Now, expedite_up_to: float, expedited_lead_time: int) -> float:
    """What brings the stock, with all that is certain to arrive in time, up to that level."""
    position = now.position
    for age in range(len(now.outstanding) - expedited_lead_time):
        position -= now.outstanding[age]
    return max(expedite_up_to - position, 0.0)


@policy(expedites=True, orders_at=lambda: inf)
def single_index(now: Now, expedite_up_to: ExpediteUpTo) -> tuple[float, float]:
    """Scheller-Wolf, Veeraraghavan and van Houtum (2007): both levels are on the whole position."""
    expedited = max(expedite_up_to - now.position, 0.0)
    return max(now.gap - expedited, 0.0), expedited


@policy(expedites=True, reads_outstanding=True, orders_at=lambda: inf)
def dual_index(
    now: Now, expedite_up_to: ExpediteUpTo, expedited_lead_time: int
) -> tuple[float, float]:
    """Veeraraghavan and Scheller-Wolf (2008): expedite, and then order up to the level."""
    expedited = _expedited(now, expedite_up_to, expedited_lead_time)
    return max(now.gap - expedited, 0.0), expedited


@policy(expedites=True, reads_outstanding=True, orders_at=lambda: inf)
def capped_dual_index(
    now: Now, expedite_up_to: ExpediteUpTo, expedited_lead_time: int, order_cap: OrderCap
) -> tuple[float, float]:
    """Sun and Van Mieghem (2019): the dual index, with a cap on the regular order."""
    expedited = _expedited(now, expedite_up_to, expedited_lead_time)
    return min(max(now.gap - expedited, 0.0), order_cap), expedited


@policy(
    expedites=True,
    reads_outstanding=True,
    largest_order=lambda order_cap: order_cap,
    orders_at=lambda: inf,
    ignores_level=lambda: True,
)
def base_surge(
    now: Now, expedite_up_to: ExpediteUpTo, expedited_lead_time: int, order_cap: OrderCap
) -> tuple[float, float]:
    """Allon and Van Mieghem (2010): a standing regular order, and the rest is expedited."""
    return order_cap, _expedited(now, expedite_up_to, expedited_lead_time)
