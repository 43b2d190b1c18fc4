"""The simulator's parameters, and the system that they describe."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Annotated, Literal

from pydantic import Field
from scipy.special import gammaincinv

from invsim.core import fields, limits
from invsim.core.errors import InputError
from invsim.probability import discrete
from invsim.probability.arma import Arma
from invsim.probability.arma_parameters import ArmaParameters, as_tuple
from invsim.probability.demand import Demand, discrete_demand, gamma_demand, normal_demand
from invsim.probability.discrete import Counts, Discrete
from invsim.probability.inar import Inar, check_chain
from invsim.simulator import forecasts
from invsim.simulator.constraints import ConstraintParameters
from invsim.simulator.forecasts import Forecast
from invsim.simulator.inventory import Policy
from invsim.simulator.settling import check_run

LONGEST_WINDOW = 100_000
Family = Literal["normal", "gamma", "poisson", "geometric", "negative_binomial", "inar"]
Recorded = Annotated[Sequence[fields.Number], Field(min_length=1, max_length=limits.TRACE_PERIODS)]


class SimulationParameters(ConstraintParameters, ArmaParameters):
    """Simulate any mix of demand, forecast, gain, order constraint, lead time and lost sales.

    In each period: receive, meet demand, observe, order. The order-up-to level is the forecast of
    lead-time demand plus the safety stock. With no constraint, orders may be negative. A random run
    discards a warm-up and gives standard errors; a list of demands is replayed as it stands.
    """

    demand: Family | Recorded = Field(
        default="normal",
        description="The process, or a list to replay. The geometric starts at 0.",
    )
    forecast: Literal[
        "constant", "mmse", "smoothing", "moving_average", "median", "croston", "sba"
    ] = Field(
        default="constant", description="constant is the mean; mmse and median know the process."
    )
    alpha: fields.Alpha = 0.2
    beta: fields.Beta = None
    window: Annotated[int, Field(ge=1, le=LONGEST_WINDOW)] | None = Field(
        default=None, description="Periods in the moving average."
    )
    order_up_to: fields.OrderUpTo = None
    safety_stock: fields.SafetyStock = None
    safety_factor: fields.Number | None = Field(
        default=None, description="Safety stock as a multiple of one period's forecast."
    )
    gain: fields.Gain = Field(default=1.0, description=fields.ABOUT_GAIN)
    lead_time: fields.RandomLeadTime = 1
    lost_sales: bool = Field(default=False, description="Unmet demand is lost, not backlogged.")
    censored: bool = Field(
        default=False, description="The forecast sees only demand met from stock."
    )
    initial_inventory: fields.Number | None = Field(
        default=None, description="Opening stock. By default, the order-up-to level."
    )
    holding_cost: fields.HoldingCost = None
    shortage_cost: fields.ShortageCost = None
    fixed_cost: fields.NonNegative | None = Field(default=None, description=fields.ABOUT_FIXED_COST)
    periods: fields.Periods = 1_000_000
    trace_periods: fields.TracePeriods = 100
    seed: fields.Seed = 0

    @property
    def family(self) -> str:
        return self.demand if isinstance(self.demand, str) else "replay"

    def unused(self) -> Mapping[str, str]:
        unused, family, forecast = dict(super().unused()), self.family, self.forecast
        correlated = family == "normal" or (family, forecast) == ("replay", "mmse")
        if family not in ("normal", "gamma", "negative_binomial"):
            unused["sd"] = "to normal, gamma and negative_binomial demand"
        if family != "normal":
            unused["noise_sd"] = "to normal demand"
        if not correlated and as_tuple(self.ma):
            unused["ma"] = "to normal demand"
        if not correlated and family != "inar" and as_tuple(self.ar):
            unused["ar"] = "to normal and inar demand"
        if family == "replay":
            unused["periods"] = unused["trace_periods"] = "to random demand"
        if forecast not in ("smoothing", "croston", "sba"):
            unused["alpha"] = "with forecast: smoothing, croston or sba"
        if forecast not in ("croston", "sba"):
            unused["beta"] = "with forecast: croston or sba"
        if forecast != "moving_average":
            unused["window"] = "with forecast: moving_average"
        if forecast != "constant":
            unused["order_up_to"] = "with forecast: constant (other forecasts take safety_stock)"
        elif self.censored:
            unused["censored"] = "with a forecast that learns, such as forecast: smoothing"
        return unused

    def check(self) -> None:
        self.at_most_one("order_up_to", "safety_stock")
        self.at_most_one("order_up_to", "safety_factor")
        if self.forecast == "moving_average":
            self.require("window", why="a moving average needs its number of periods")
        if self.forecast == "mmse" or (self.forecast, self.family) == ("median", "normal"):
            self.check_invertible()
        if self.lost_sales and (self.initial_inventory or 0) < 0:
            message = "initial_inventory: there is no backlog when sales are lost. Give 0 or more."
            raise InputError(message, "initial_inventory")
        if self.family == "replay":
            self.check_constraint(None)
            self.check_stationary()
            if self.forecast == "median":
                message = "forecast: median needs a demand process, not a list. Choose another."
                raise InputError(message, "forecast")
            return
        self._check_demand()
        self.check_constraint(None if self.lost_sales and self.capacity is not None else self.mean)
        assert self.mean is not None
        process = self.process
        learns_slowly = self._learning_forecast() or forecasts.constant(self.mean)
        check_run(self._policy(learns_slowly), process)

    def idle_inputs(self) -> tuple[str, ...]:
        """A note for each value that is accepted but that changes nothing in this case."""
        notes = []
        if self.family == "replay":
            if self.mean is not None and self.order_up_to is not None and self.gain == 1:
                notes.append("mean changes nothing in a replay with order_up_to and a gain of 1.")
            opens_by_itself = self.initial_inventory is not None and not self.censored
            at_once = self.forecast in ("croston", "sba") and float(self.demand[0]) > 0
            if self.mean is not None and opens_by_itself and at_once:
                notes.append(
                    "mean changes nothing here: initial_inventory sets the opening stock, and "
                    "the forecast starts from the demand in the first period."
                )
        elif "trace_periods" in self.model_fields_set and self.trace_periods > self.periods:
            notes.append(
                f"trace_periods is longer than the run, so the trace has {self.periods:,} periods."
            )
        independent = not (as_tuple(self.ar) or as_tuple(self.ma))
        if self.censored and self.forecast in ("mmse", "median") and independent:
            notes.append(
                f"censored changes nothing: without ar or ma, the {self.forecast} forecast is a "
                "constant. For one that learns from sales, use forecast: smoothing."
            )
        return tuple(notes)

    def _check_demand(self) -> None:
        family = self.family
        self.require("mean", why="give the mean demand a period")
        assert self.mean is not None
        if family in ("normal", "gamma", "negative_binomial"):
            self.check_arma()
        if family != "normal" and self.mean < limits.SMALLEST:
            raise InputError(f"mean: {family} demand needs a mean above 0.", "mean")
        if family == "gamma":
            self.check_gamma((self.mean / self.arma().sd) ** 2, "sd")
        if family == "negative_binomial" and self.arma().sd ** 2 <= self.mean * (1 + 1e-9):
            raise InputError(
                f"sd: {self.sd:g} is too small. A negative binomial's variance exceeds its mean, "
                f"so give an sd above {self.mean**0.5:.6g}, or use demand: poisson.",
                "sd",
            )
        if family == "inar":
            ar = as_tuple(self.ar)
            if len(ar) > 1 or not 0 <= sum(ar) <= limits.SLOWEST_DECAY:
                message = f"ar: {self.ar} is not allowed. inar takes one number from 0 to below 1."
                raise InputError(message, "ar")
            horizon = Discrete.of(self.lead_time).last if self.forecast == "median" else 0
            check_chain(self.mean, "mean", horizon)
        elif (counts := self._counts()) is not None:
            counts.check_size("mean")

    def _counts(self) -> Counts | None:
        assert self.mean is not None
        if self.family == "negative_binomial":
            return discrete.negative_binomial(self.mean, self.arma().sd ** 2)
        law = {"poisson": discrete.poisson, "geometric": discrete.geometric}.get(self.family)
        return law(self.mean) if law else None

    @cached_property
    def _inar(self) -> Inar:
        assert self.mean is not None
        return Inar(self.mean, sum(as_tuple(self.ar)))

    @property
    def process(self) -> Demand:
        """The random demand."""
        if self.family == "inar":
            return self._inar.demand()
        if (counts := self._counts()) is not None:
            return discrete_demand(counts)
        moments = self.arma()
        if self.family == "gamma":
            return gamma_demand((moments.mean / moments.sd) ** 2, moments.sd**2 / moments.mean)
        return normal_demand(moments)

    def _learning_forecast(self) -> Forecast | None:
        """The forecast, if it is one that knows nothing of the process."""
        if self.forecast == "smoothing":
            return forecasts.smoothing(self.alpha, self.mean)
        if self.forecast == "moving_average":
            return forecasts.moving_average(self.window or 1, self.mean)
        if self.forecast in ("croston", "sba"):
            beta, debiased = self.beta or self.alpha, self.forecast == "sba"
            opening = (self.mean or 0.0) if self.family == "replay" else 0.0
            return forecasts.croston(self.alpha, beta, debiased, self.mean, opening)
        return None

    def _informed_forecast(self, lead_time: Discrete) -> Forecast:
        mean = self.mean
        if mean is None:  # a replay: its own average stands for the known mean
            assert not isinstance(self.demand, str)
            mean = sum(self.demand) / len(self.demand)
        if self.forecast == "median" and self.family == "inar":
            return forecasts.inar_median(self._inar, lead_time)
        if self.forecast == "median" and self.family == "gamma":
            shape = (mean / self.arma().sd) ** 2
            return forecasts.constant(float(gammaincinv(shape, 0.5)) * mean / shape)
        if self.forecast == "median" and (counts := self._counts()) is not None:
            return forecasts.constant(counts.tabulate().median)
        if self.forecast == "constant":
            return forecasts.constant(mean)
        return forecasts.mmse(Arma(mean, 1.0, as_tuple(self.ar), as_tuple(self.ma)), lead_time)

    def policy(self) -> Policy:
        learning = self._learning_forecast()
        policy = self._policy(learning or self._informed_forecast(Discrete.of(self.lead_time)))
        if isinstance(self.demand, str) or learning is None or self.initial_inventory is not None:
            return policy
        # A replay has no warm-up, so it opens as if demand had been steady until now.
        first = max(self.demand[0], 0.0) if learning.kind == "croston" else self.demand[0]
        opening = policy.steady_position(first if self.mean is None else self.mean)
        return replace(policy, initial_inventory=opening)

    def _policy(self, forecast: Forecast) -> Policy:
        least, most = self.order_limits()
        return Policy(
            forecast,
            Discrete.of(self.lead_time),
            order_up_to=self.order_up_to,
            safety_stock=self.safety_stock or 0.0,
            safety_factor=self.safety_factor or 0.0,
            gain=self.gain,
            least=least,
            most=most,
            lost_sales=self.lost_sales,
            censored=self.censored,
            initial_inventory=self.initial_inventory,
        )
