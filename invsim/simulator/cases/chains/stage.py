"""One stage's parameters: those of `simulation`, and those of its link to its supplier."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Literal

from pydantic import Field

from invsim.core import fields, limits
from invsim.core.errors import InputError
from invsim.probability.discrete import Discrete
from invsim.simulator.cases.parameters import SimulationParameters
from invsim.simulator.network import Stage
from invsim.simulator.rules.forecasts import Horizon

_Arrivals = Annotated[Sequence[fields.NonNegative], Field(max_length=2 * limits.LEAD_TIME)]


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
    initial_pipeline: fields.NonNegative | _Arrivals | None = Field(
        default=None,
        description="On order at the start: what was ordered in every earlier period, or a list "
        "of what is due in periods 1, 2 and so on. It comes out of the opening stock, unless "
        "initial_inventory gives that.",
    )
    transit_cost: fields.NonNegative | None = Field(
        default=None,
        description="Cost of a unit on its way to the stage, for a period. By default, the "
        "supplier's holding_cost, and 0 from outside.",
    )
    share_demand: bool = Field(
        default=False, description="A supplier sees its end customers' demand, not its orders."
    )


class StageParameters(StageFields):
    """A supplier's demand is that of the end customers downstream of it, which it is given."""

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
        due, longest = self.initial_pipeline, round(self._horizon().lead_time.mean)
        if isinstance(due, Sequence) and len(due) > longest:
            raise InputError(
                f"initial_pipeline: it lists {len(due)} periods, but an order takes {longest}, "
                "with order_delay. Shorten the list.",
                "initial_pipeline",
            )

    @property
    def backlogged_mean(self) -> float:
        """Shops that lose sales order less when they get less, so only the others can swamp it."""
        return self._backlogged_mean

    def check_length(self) -> None:
        """The whole chain decides how long its run is."""
        self.periods_for_target()

    def _horizon(self) -> Horizon:
        given = self.lead_time if isinstance(self.lead_time, Mapping) else {self.lead_time: 1.0}
        waits = {periods + self.order_delay: chance for periods, chance in given.items()}
        return Horizon(Discrete.of(waits), self.review_period)

    def stage(self, name: str) -> Stage:
        """The stage to simulate. What is on order comes out of its default opening stock."""
        system, due = self.opened_system(), self.initial_pipeline or ()
        due = due if isinstance(due, Sequence) else [due] * round(system.lead_time.mean)
        if due and self.initial_inventory is None:
            system = replace(system, initial_inventory=system.opening_stock - sum(due))
        return Stage(name, system, self.order_delay, self.share_demand, tuple(due))


Cases = Sequence[StageParameters]  # one for each stage, in the order in which they are listed
