"""The parameters of a supplier who can fail, and of a second one."""

from collections.abc import Mapping
from math import inf
from typing import Annotated

from pydantic import Field

from invsim.core import fields, limits
from invsim.core.errors import InputError
from invsim.core.parameters import Parameters
from invsim.simulator.supply import check_faster
from invsim.simulator.system import System


class SupplyParameters(Parameters):
    """What the supplier outside does with an order."""

    yield_mean: Annotated[float, Field(ge=limits.SMALLEST_YIELD, le=2)] | None = Field(
        default=None,
        title="Mean yield",
        description="The mean share of an order that arrives, 1 by default. The position counts "
        "an open order at this share, and a built-in policy divides its order by it.",
    )
    yield_cv: Annotated[float, Field(ge=0, le=limits.GAMMA_SHAPES[0] ** -0.5)] | None = Field(
        default=None,
        title="Yield's coefficient of variation",
        description="That share's sd over its mean. It is gamma, and is seen on receipt.",
    )
    disruption_probability: fields.Probability | None = Field(
        default=None,
        description="The chance that a supplier who is up is down a period later. No order can be "
        "placed while it is down, and what is on its way arrives.",
    )
    recovery_probability: Annotated[float, Field(gt=0, le=1)] | None = Field(
        default=None, description="The chance that a supplier who is down is up a period later."
    )
    supply: str | None = Field(
        default=None,
        description="The rule that gives each order's quantity and lead time, which is at most "
        "lead_time. rush hurries an order when stock is low.",
    )
    expedited_lead_time: fields.ExpeditedLeadTime = None
    expedited_cost: fields.ExpeditedCost = None

    def unused(self) -> Mapping[str, str]:
        unused = dict(super().unused())
        if self.disruption_probability is None:
            unused["recovery_probability"] = "with disruption_probability"
        if self.expedited_lead_time is None:
            unused["expedited_cost"] = "with expedited_lead_time"
        return unused

    def check_supply(self, system: System) -> None:
        self.zero_or_at_least(limits.GAMMA_SHAPES[1] ** -0.5, "yield_cv")
        if system.policy.rule.expedites:
            why = f"the policy {system.policy.rule.name} needs a second supplier"
            self.require("expedited_lead_time", why=why)
        check_faster(system.expedited_lead_time, system.lead_time.last)
        pair, function = ("disruption_probability", "recovery_probability"), system.supply.function
        if function and self.recovery_probability and len(set(map(function.rule.takes, pair))) > 1:
            raise InputError(
                f"supply: {function.rule.name} takes only one of {pair[0]} and {pair[1]}. Let it "
                "take both, to make the disruptions itself, or neither.",
                "supply",
            )
        if system.supply.disruption_probability:
            self.require("recovery_probability", why="disruption_probability needs it")


def check_keeps_up(system: System, backlogged_mean: float) -> None:
    """Refuse a supply under which the backlog, or the swing of the orders, grows for ever."""
    supply, capacity = system.supply, system.limits.largest_order
    delivered = capacity * supply.delivered_share / system.review_period
    if backlogged_mean and delivered <= backlogged_mean:
        raise InputError(
            f"capacity: after the yield and any disruptions, orders of {capacity:g} bring "
            f"{delivered:.6g} a period. That is not above the mean demand of {backlogged_mean:g}, "
            "so the backlog grows for ever and there is no steady state. Raise the capacity.",
            "capacity",
        )
    # Each order makes up for the error in an earlier one's yield, and that has an error of its own.
    largest_cv = (2 / system.gain - 1) ** 0.5
    is_linear = system.policy.rule.linear and not (system.limits.constrained or system.lost_sales)
    if supply.yield_cv >= (largest_cv if is_linear else inf):
        raise InputError(
            f"yield_cv: at a gain of {system.gain:g} it must be below {largest_cv:.4g}, or the "
            "orders swing ever wider and have no variance. Lower either, or give constraint: "
            "forbidden_returns.",
            "yield_cv",
        )
