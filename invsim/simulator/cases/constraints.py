"""The parameters that limit the size of orders."""

from collections.abc import Mapping, Sequence
from math import inf
from typing import Annotated, Any, Literal

from pydantic import Field

from invsim.core.errors import InputError
from invsim.core.fields import NonNegative
from invsim.core.parameters import Parameters
from invsim.core.schema import LIST_IS_AXIS
from invsim.simulator.system import OrderLimits

Constraint = Literal["none", "forbidden_returns", "moq", "capacity"]
_IMPLIED = "Unless the call or the config names one, a given moq or capacity applies."
Constraints = Annotated[
    Constraint | Annotated[Sequence[Constraint], Field(max_length=4)],
    Field(
        description="No negative orders, a minimum order quantity, a capacity, or several of them. "
        + _IMPLIED,
        json_schema_extra={LIST_IS_AXIS: True},
    ),
]


class ConstraintParameters(Parameters):
    """A limit on the size of orders."""

    constraint: Constraint = Field(
        default="none",
        description="No negative orders, a minimum order quantity or a capacity. " + _IMPLIED,
    )
    moq: NonNegative | None = Field(
        default=None,
        title="Minimum order quantity",
        description="The least order that is placed, S - s.",
    )
    capacity: NonNegative | None = Field(default=None, description="The largest order.")

    @classmethod
    def defaults_for_study(cls, given: Mapping[str, Sequence[Any]]) -> dict[str, Any]:
        """A config that names a constraint compares it with the cases that name none."""
        is_named = any(value is not None for value in given.get("constraint", ()))
        return {"constraint": "none"} if is_named else {}

    @property
    def constraints(self) -> set[str]:
        """Those in force: the ones that `constraint` lists or, without it, that have a value."""
        if "constraint" not in self.model_fields_set:
            return {name for name in ("moq", "capacity") if getattr(self, name) is not None}
        given: str | Sequence[str] = self.constraint
        return set([given] if isinstance(given, str) else given) - {"none"}

    def unused(self) -> Mapping[str, str]:
        names = (name for name in ("moq", "capacity") if name not in self.constraints)
        return {name: f"with constraint: {name}" for name in names}

    def order_limits(self) -> OrderLimits:
        given = self.constraints
        minimum_order = 0.0 if "forbidden_returns" in given else -inf
        if "moq" in given and self.moq is not None:
            minimum_order = self.moq
        capacity = self.capacity if "capacity" in given and self.capacity is not None else inf
        return OrderLimits(minimum_order, capacity)

    def check_constraint(
        self, mean: float | None, lost_sales: bool = False, review_period: int = 1
    ) -> None:
        """Refuse limits that conflict, or under which a backlog or a surplus grows for ever.

        A replay ends, so it has no `mean` to check.
        """
        for name in ("moq", "capacity"):
            if name in self.constraints:
                self.require(name, why=f"constraint: {name} needs it")
        limits = self.order_limits()
        largest = limits.largest_order
        packed = f", or {largest:.15g} in whole packs," if largest < limits.capacity else ""
        if largest == 0 < limits.capacity:
            message = f"pack: {limits.pack:.15g} is above the capacity of {limits.capacity:.15g}"
            raise InputError(f"{message}, so no order can be placed.", "pack")
        if largest < limits.minimum_order:
            raise InputError(
                f"moq: {limits.minimum_order:.15g} is above the capacity of "
                f"{limits.capacity:.15g}{packed or ','} so no order can keep to both. Lower it, or "
                "write the rule as a policy of your own.",
                "moq",
            )
        if mean is None or not limits.constrained:
            return
        if not lost_sales and largest <= mean * review_period:
            span = " between two orders" if review_period > 1 else ""
            raise InputError(
                f"capacity: {limits.capacity:.15g}{packed} is not above the mean demand of "
                f"{mean * review_period:.15g}{span}, so the backlog grows for ever and there is "
                "no steady state. Raise the capacity or lower the mean.",
                "capacity",
            )
        if limits.minimum_order > -inf and mean <= 0:
            raise InputError(
                "mean: 0 has no steady state when orders cannot be negative, because returns pile "
                "up. Give a mean above 0.",
                "mean",
            )
