"""The built-in supplies. Each returns the quantity that will arrive of an order, and its lead time.

To add one, write it here as a user would, under `@supply()`.
"""

from typing import Annotated

from pydantic import Field

from invsim.core.errors import InputError
from invsim.core.fields import LeadTime, Number
from invsim.simulator.rules.rule import Now, Rule, registry

SUPPLIES: dict[str, Rule] = {}
supply = registry("supply", SUPPLIES)

RushBelow = Annotated[
    Number, Field(description="rush hurries an order when inventory is below this.")
]
RushLeadTime = Annotated[LeadTime, Field(description="The lead time of such an order.")]


def _check_rush(rush_lead_time: int, lead_time: int) -> None:
    if rush_lead_time > lead_time:
        message = f"rush_lead_time: {rush_lead_time} is above the longest lead_time, {lead_time}."
        raise InputError(message, "rush_lead_time")


@supply(check=_check_rush)
def rush(
    now: Now, order: float, rush_below: RushBelow, lead_time: int, rush_lead_time: RushLeadTime = 1
) -> tuple[float, int]:
    """A whole order goes faster when stock is low, and so overtakes earlier ones."""
    return order, rush_lead_time if now.inventory < rush_below else lead_time
