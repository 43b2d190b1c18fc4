"""The lost-sales system's parameters."""

from math import inf
from typing import Literal

from pydantic import Field

from invsim.core import fields, limits
from invsim.core.errors import InputError
from invsim.core.parameters import Parameters
from invsim.models.lost_sales.costs import CostRates
from invsim.models.lost_sales.optimum import best_margin


class LostSalesParameters(Parameters):
    """The order-up-to policy with lost sales, i.i.d. normal demand and a lead time of 1.

    The order-up-to level is (1 + safety_factor) times the forecast, which is the mean, a share of
    it, or exponential smoothing. Demands and orders may be negative. Give holding_cost and
    shortage_cost for a retailer's cost, and also unit_cost and overtime_cost for a manufacturer's.
    """

    mean: fields.Positive = Field(title="Mean demand", description="Mean demand a period.")
    sd: fields.Positive = Field(
        title="Standard deviation of demand", description="Demand's standard deviation."
    )
    safety_factor: fields.Number | Literal["optimal"] = Field(
        default=0.0,
        description="Safety stock as a multiple of the forecast, delta. optimal is the one of "
        "least cost, from -1 up.",
    )
    forecast_ratio: fields.Positive = Field(
        default=1.0,
        description="The forecast's mean over demand's, eta/mu: below 1 if lost sales go unseen.",
    )
    alpha: fields.Probability = Field(
        default=0.0, description="The forecast's smoothing constant; 0 keeps it constant."
    )
    holding_cost: fields.HoldingCost = None
    shortage_cost: fields.ShortageCost = None
    unit_cost: fields.NonNegative | None = Field(
        default=None, description="Cost of a unit of capacity for a period, used or not, u."
    )
    overtime_cost: fields.NonNegative | None = Field(
        default=None, description="Cost of a unit ordered beyond the capacity, w."
    )

    @property
    def costs(self) -> CostRates | None:
        """The cost rates, or None if none is given. One that is left out is 0."""
        h, p, u = self.holding_cost, self.shortage_cost, self.unit_cost
        if h is None and p is None and u is None:
            return None
        return CostRates(h or 0.0, p or 0.0, u or 0.0, self.overtime_cost or 0.0)

    def check(self) -> None:
        if self.unit_cost is not None or self.overtime_cost is not None:
            self._check_production()
        if self.safety_factor == "optimal":
            self._check_optimum()

    def _check_production(self) -> None:
        self.require("unit_cost", "overtime_cost", why="the best capacity depends on both costs")
        self._check_alpha("a best capacity")
        if self.alpha and (self.overtime_cost or 0) > limits.COST_RATIO * (self.unit_cost or 0):
            raise InputError(
                f"unit_cost: {self.unit_cost} is too small. Smoothed orders have no upper limit, "
                f"so free capacity has no best size. "
                f"Give at least overtime_cost / {limits.COST_RATIO:g}.",
                "unit_cost",
            )

    def _check_alpha(self, wanted: str) -> None:
        if 0 < self.alpha < limits.SMALLEST_OPTIMISED_ALPHA:
            raise InputError(
                f"alpha: {self.alpha} is too small for {wanted}. Give 0, or at least "
                f"{limits.SMALLEST_OPTIMISED_ALPHA:g}.",
                "alpha",
            )

    def _check_optimum(self) -> None:
        self._check_alpha("safety_factor: optimal")
        self.require("holding_cost", "shortage_cost", why="safety_factor: optimal needs it")
        costs = self.costs
        assert costs is not None
        if not self.alpha:
            if best_margin(costs) == inf:
                raise InputError(
                    f"holding_cost: {costs.holding:g} leaves no optimal safety factor, because "
                    "more stock is always cheaper. Give a larger holding_cost.",
                    "holding_cost",
                )
        elif costs.holding < max(max(costs) / limits.COST_RATIO, limits.SMALLEST):
            raise InputError(
                f"holding_cost: {costs.holding} is too small for safety_factor: optimal under "
                f"smoothing. Give at least {limits.SMALLEST:g}, and at least the largest cost / "
                f"{limits.COST_RATIO:g}.",
                "holding_cost",
            )
