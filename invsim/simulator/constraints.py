"""The parameters that limit the size of orders."""

from collections.abc import Mapping
from typing import Literal

from pydantic import Field

from invsim.core.errors import InputError
from invsim.core.fields import NonNegative
from invsim.core.parameters import Parameters


class ConstraintParameters(Parameters):
    """A limit on the size of orders."""

    constraint: Literal["none", "forbidden_returns", "moq", "capacity"] = Field(
        default="none", description="No negative orders, a minimum order quantity or a capacity."
    )
    moq: NonNegative | None = Field(
        default=None,
        title="Minimum order quantity",
        description="The least order that is placed, S - s.",
    )
    capacity: NonNegative | None = Field(default=None, description="The largest order.")

    def unused(self) -> Mapping[str, str]:
        names = (name for name in ("moq", "capacity") if name != self.constraint)
        return {name: f"with constraint: {name}" for name in names}

    def check_constraint(self, backlogged_mean: float | None) -> None:
        """Refuse a backlog or a surplus that grows for ever; pass None if neither can."""
        if self.constraint in ("moq", "capacity"):
            self.require(self.constraint, why=f"constraint: {self.constraint} needs it")
        if backlogged_mean is None or self.constraint == "none":
            return
        if self.capacity is not None and self.capacity <= backlogged_mean:
            raise InputError(
                f"capacity: {self.capacity:g} is not above the mean demand of {backlogged_mean:g}, "
                "so the backlog grows for ever and there is no steady state. Raise the capacity or "
                "lower the mean.",
                "capacity",
            )
        if self.capacity is None and backlogged_mean <= 0:
            raise InputError(
                "mean: 0 has no steady state when orders cannot be negative, because returns pile "
                "up. Give a mean above 0.",
                "mean",
            )

    def order_limits(self) -> tuple[float, float]:
        """The smallest order that is placed, and the largest."""
        least = {"forbidden_returns": 0.0, "moq": self.moq}.get(self.constraint)
        return (
            -float("inf") if least is None else least,
            float("inf") if self.capacity is None else self.capacity,
        )
