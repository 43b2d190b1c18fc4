"""One stage's parameters: those of `simulation`, and those of its link to its supplier."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field

from invsim.core import fields, limits
from invsim.core.errors import InputError
from invsim.simulator.cases.parameters import SimulationParameters
from invsim.simulator.linear.state_space import StateSpace
from invsim.simulator.linear.supplier_forecast import forecast_of_orders
from invsim.simulator.network import Stage
from invsim.simulator.rules import forecasts
from invsim.simulator.rules.forecasts import Horizon
from invsim.simulator.rules.rule import BoundRule
from invsim.simulator.system import System


class StageFields(SimulationParameters):
    """What a stage may give for itself, or a chain for all its stages."""

    order_up_to: fields.Number | Literal["optimal"] | None = Field(  # type: ignore[assignment]
        default=None,
        title="Order-up-to level",
        description="A stage's own constant level, not its echelon's. optimal is the best, given "
        "the other stages' levels.",
    )
    order_delay: Annotated[int, Field(ge=0, le=limits.LEAD_TIME)] = Field(
        default=0,
        description="Periods that an order takes to reach the supplier. It adds to lead_time, "
        "so the level covers it too.",
    )
    transit_cost: fields.NonNegative | None = Field(
        default=None,
        description="Cost of a unit on its way to the stage, for a period. By default, the "
        "supplier's holding_cost, and 0 from outside.",
    )
    share_demand: bool = Field(
        default=False, description="A supplier sees its end customers' demand, not its orders."
    )
    always_delivers: bool = Field(
        default=False, description="A supplier ships in full, even if its own stock goes negative."
    )


class StageParameters(StageFields):
    """A supplier's demand is that of the end customers downstream of it, which it is given."""

    only_for_shops: ClassVar[tuple[str, ...]] = ("lost_sales", "censored")
    _forecast_of_orders: BoundRule | None = None
    _backlogged_mean: float = 0.0
    _whole_units: bool = False
    _is_optimal: bool = False

    def placed(self, backlogged_mean: float, whole_units: bool) -> "StageParameters":
        """A copy that knows how much of its shops' demand is backlogged, and whether it is whole.

        An optimal level is 0 until it has been found.
        """
        is_optimal = self.order_up_to == "optimal"
        stage = self.model_copy(update={"order_up_to": 0.0} if is_optimal else {})
        stage._backlogged_mean, stage._whole_units = backlogged_mean, whole_units
        stage._is_optimal = is_optimal
        return stage

    @property
    def is_optimal(self) -> bool:
        return self._is_optimal

    @property
    def whole_units(self) -> bool:
        return self._whole_units

    def check(self) -> None:
        super().check()
        if self.supply and self.order_delay:
            message = "order_delay: add it to the lead times that the supply function gives."
            raise InputError(message, "order_delay")

    @property
    def backlogged_mean(self) -> float:
        """Shops that lose sales order less when they get less, so only the others can swamp it."""
        return self._backlogged_mean

    def check_length(self) -> None:
        """The whole chain decides how long its run is."""
        self.periods_for_target()

    def horizon(self) -> Horizon:
        return Horizon.of(self.lead_time, self.review_period, self.order_delay)

    @property
    def constant_level(self) -> float | None:
        """Its level, if that is constant and if its policy is known to follow it."""
        forecast, policy = self.chosen_rules
        given = (self.order_up_to, self.safety_stock, self.safety_factor) != (None, None, None)
        if forecast is not forecasts.constant or (policy.own and not given):
            return None
        return None if (system := self.system()).policy.ignores_level else system.first_level

    def forecasting(self, incoming: StateSpace) -> Self:
        """A copy of a supplier, whose forecast is the conditional mean of these orders."""
        stage = self.model_copy()
        stage._forecast_of_orders = forecast_of_orders(incoming, self.horizon(), self.share_demand)
        return stage

    @property
    def knows_its_orders(self) -> bool:
        return self._forecast_of_orders is not None

    def system(self) -> System:
        system, forecast = super().system(), self._forecast_of_orders
        return system if forecast is None else replace(system, forecast=forecast)

    def as_stage(self, name: str = "1") -> Stage:
        return replace(
            super().as_stage(name),
            order_delay=self.order_delay,
            share_demand=self.share_demand,
            always_delivers=self.always_delivers,
        )


Cases = Sequence[StageParameters]  # one for each stage, in the order in which they are listed
