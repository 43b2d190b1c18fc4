"""The simulator's parameters, with their ranges and descriptions."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from invsim.core import fields, limits
from invsim.probability.demand_parameters import DemandParameters
from invsim.simulator.cases.constraints import ConstraintParameters, Constraints
from invsim.simulator.cases.supply import SupplyParameters
from invsim.simulator.rules.rule import MEMORY_SIZE

Target = Annotated[float, Field(gt=0, lt=1)] | None
_Arrivals = Annotated[Sequence[fields.NonNegative], Field(max_length=2 * limits.LEAD_TIME)]


class SimulationFields(SupplyParameters, ConstraintParameters, DemandParameters):
    """`SimulationParameters` adds what follows from these."""

    constraint: Constraints = "none"  # type: ignore[assignment]
    pack: fields.Positive | None = Field(
        default=None,
        description="Orders are rounded up to a multiple of this, or down to fit a capacity.",
    )
    review_period: Annotated[int, Field(ge=1, le=limits.LEAD_TIME)] = Field(
        default=1,
        description="Periods between orders, R. A level then covers lead_time + R - 1 demands.",
    )
    forecast: str = Field(
        default="constant", description="constant is the mean; mmse and median know the process."
    )
    policy: str = Field(
        default="order_up_to",
        description="The rule that gives the order, before any constraint. capped, s_S and "
        "constant are as in optimal_ordering, as are the last four, for two suppliers.",
    )
    alpha: fields.Number = Field(
        default=0.2,
        description="The smoothing constant of the level, or of Croston's size. A linear forecast "
        "takes any constants with which it is stable.",
    )
    beta: fields.Number | None = Field(
        default=None,
        description="The smoothing constant of a trend, of Croston's interval or of TSB's chance "
        "of a demand. By default, alpha.",
    )
    window: Annotated[int, Field(ge=1, le=limits.WINDOW)] | None = Field(
        default=None, description="Periods in the moving average."
    )
    memory_size: Annotated[int, Field(ge=1, le=limits.RULE_MEMORY)] = Field(
        default=MEMORY_SIZE, description="The length of now.memory, in a function of your own."
    )
    order_up_to: fields.OrderUpTo = None
    safety_stock: fields.SafetyStock = None
    safety_factor: fields.Number | None = Field(
        default=None, description="Safety stock as a multiple of one period's forecast."
    )
    service_level: Target = Field(
        default=None,
        description="A target for availability. The least stock that meets it is found.",
    )
    fill_rate: Target = Field(default=None, description="A target for the fill rate, likewise.")
    gain: fields.Gain = Field(default=1.0, description=fields.ABOUT_GAIN)
    lead_time: fields.RandomLeadTime = 1
    lost_sales: bool = Field(default=False, description="Unmet demand is lost, not backlogged.")
    censored: bool = Field(
        default=False, description="The forecast sees only demand met from stock."
    )
    initial_inventory: fields.Number | None = Field(
        default=None, description="Opening stock. By default, the order-up-to level."
    )
    initial_pipeline: fields.NonNegative | _Arrivals | None = Field(
        default=None,
        description="On order at the start: what was ordered in every earlier period, or a list "
        "of what is due in periods 1, 2 and so on. It comes out of the opening stock, unless "
        "initial_inventory gives that.",
    )
    holding_cost: fields.HoldingCost = None
    shortage_cost: fields.ShortageCost = None
    fixed_cost: fields.NonNegative | None = Field(default=None, description=fields.ABOUT_FIXED_COST)
    periods: fields.Periods = fields.USUAL_PERIODS
    warm_up: Annotated[int, Field(ge=0, le=limits.WARM_UP)] | None = Field(
        default=None,
        description="The first periods, which the measures leave out. Unset, a random run has as "
        "many as its system needs, and a replay none.",
    )
    trace_periods: fields.TracePeriods = 100
    seed: fields.Seed = 0
