"""The parameters of the order-up-to policy under INAR(1) demand."""

from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import Field

from invsim.core import fields, limits
from invsim.core.errors import InputError
from invsim.core.parameters import Parameters
from invsim.core.run_length import RunNeeds
from invsim.core.text import apart
from invsim.probability.demand.inar import Inar, check_chain
from invsim.probability.discrete import Discrete, poisson
from invsim.simulator.network import Chain
from invsim.simulator.rules.forecasts import FORECASTS, Horizon
from invsim.simulator.system import System
from invsim.simulator.warm_up import check_run, periods_needed

COSTS = ("holding_cost", "shortage_cost", "unit_cost", "overtime_multiplier")


class IntegerDemandParameters(Parameters):
    """The order-up-to policy under whole-number INAR(1) demand, with four forecasts.

    Rostami-Tabar and Disney. The mean and the median are exact; Croston and SBA are simulated.
    Given costs, it finds the best safety stock and capacity of Section 7, for i.i.d. demand.
    """

    arrival_rate: fields.Positive = Field(description="Mean of the new Poisson demand, lambda.")
    ar: float = Field(
        default=0.0,
        ge=0,
        le=limits.SLOWEST_DECAY,
        title="Thinning probability",
        description="The chance that a unit of demand recurs in the next period, phi.",
    )
    lead_time: fields.LeadTime = 1
    forecast: Literal["mean", "median", "croston", "sba"] = Field(
        default="mean", description="The conditional mean or median, or a smoothing method."
    )
    alpha: fields.Alpha = 0.2
    beta: fields.Beta = None
    method: Literal["exact", "simulation"] | None = Field(
        default=None, description="By default, exact wherever the forecast allows."
    )
    holding_cost: fields.HoldingCost = None
    shortage_cost: fields.ShortageCost = None
    unit_cost: fields.Positive | None = Field(
        default=None, description="Cost of a unit of regular capacity, u."
    )
    overtime_multiplier: Annotated[float, Field(ge=1, le=limits.LARGEST)] | None = Field(
        default=None, description="What a unit of overtime costs, as a multiple of unit_cost, m."
    )
    periods: fields.Periods = fields.USUAL_PERIODS
    trace_periods: fields.TracePeriods = 100
    seed: fields.Seed = 0

    @property
    def smooths(self) -> bool:
        return self.forecast in ("croston", "sba")

    @property
    def simulates(self) -> bool:
        return self.smooths or self.method == "simulation"

    @property
    def process(self) -> Inar:
        return Inar(self.arrival_rate / (1 - self.ar), self.ar)

    def unused(self) -> Mapping[str, str]:
        unused = {}
        if not self.smooths:
            unused["alpha"] = unused["beta"] = "with forecast: croston or sba"
        if not self.simulates:
            unused["periods"] = "with forecast: croston or sba, or method: simulation"
        if self.smooths or self.ar:
            unused.update(dict.fromkeys(COSTS, "with ar: 0, and forecast: mean or median"))
        return unused

    def check(self) -> None:
        if self.smooths and self.method == "exact":
            message = f"method: {self.forecast} has no exact solution. Use method: simulation."
            raise InputError(message, "method")
        if self.holding_cost is not None or self.shortage_cost is not None:
            self.require(*COSTS[:2], why="the best safety stock balances both costs")
            poisson(self.lead_time * self.arrival_rate).check_size("arrival_rate")
            if (holding := self.holding_cost or 0) < limits.SMALLEST:
                raise InputError(
                    f"holding_cost: {apart(holding, limits.SMALLEST)} has no best safety stock. "
                    f"Give a cost above 0, of at least {limits.SMALLEST:g}.",
                    "holding_cost",
                )
        if self.unit_cost is not None or self.overtime_multiplier is not None:
            self.require(*COSTS[2:], why="the best capacity balances regular time and overtime")
            poisson(self.arrival_rate).check_size("arrival_rate")
        median = self.forecast == "median"
        if self.simulates or (median and self.ar):
            check_chain(self.process.mean, "arrival_rate", self.lead_time if median else 0)
        if self.simulates:
            self.planned_periods()
            check_run(self.system(), self.process)

    def run_needs(self) -> RunNeeds | None:
        if not self.simulates:
            return None
        return RunNeeds(periods_needed(Chain.of_one(self.system(), self.process)))

    def system(self) -> System:
        """The system of eqs. 8 and 9, with no safety stock: it changes neither variance."""
        lead_time, process = Discrete.of(self.lead_time), self.process
        forecast = FORECASTS["mmse" if self.forecast == "mean" else self.forecast].given(
            mean=process.mean,
            alpha=self.alpha,
            beta=self.beta or self.alpha,
            horizon=Horizon(lead_time),
            process=process,
        )
        return System(forecast, lead_time)
