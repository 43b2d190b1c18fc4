"""The constrained system's parameters, and which solver they call for."""

from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import Field

from invsim.core import fields, limits
from invsim.core.errors import InputError
from invsim.core.run_length import RunNeeds, periods_for_target
from invsim.models.constrained_orders.autoregressive.solver import check_autoregressive
from invsim.models.constrained_orders.convolution import check_convolution
from invsim.models.constrained_orders.gamma.solver import check_gamma
from invsim.models.constrained_orders.independent import Gamma, Independent, Normal
from invsim.models.constrained_orders.normal import check_normal
from invsim.models.constrained_orders.system import OrderRule
from invsim.probability.arma import Arma
from invsim.probability.arma_parameters import ArmaParameters, as_tuple
from invsim.probability.demand.family import Demand
from invsim.probability.demand.gamma import GammaDemand, check_shape
from invsim.probability.demand.normal import NormalDemand
from invsim.probability.discrete import Discrete
from invsim.simulator.cases.constraints import ConstraintParameters
from invsim.simulator.network import Chain
from invsim.simulator.rules import forecasts
from invsim.simulator.system import System
from invsim.simulator.warm_up import check_run, periods_needed

APPROXIMATIONS = ("tgc", "td", "ltd", "srk")


class ConstrainedOrdersParameters(ConstraintParameters, ArmaParameters):
    """A constant order-up-to level with forbidden returns, a minimum order or a capacity.

    Wang, Disney and Ponte (2022). The exact method covers i.i.d. normal and gamma demand and AR(1)
    normal demand; tgc and simulation cover any ARMA demand. Without order_up_to or service_level,
    the outputs that depend on the level are empty.
    """

    demand: Literal["normal", "gamma"] = Field(
        default="normal", description="Demand's distribution."
    )
    shape: fields.Positive | None = Field(
        default=None, description="Gamma's shape, instead of mean and sd."
    )
    scale: fields.Positive | None = Field(default=None, description="Gamma's scale, with shape.")
    lead_time: fields.LeadTime = 1
    order_up_to: fields.OrderUpTo = None
    service_level: fields.ServiceLevel = None
    method: Literal["exact", "convolution", "tgc", "td", "ltd", "srk", "simulation"] = Field(
        default="exact",
        description="The paper's approximations are tgc (truncated Gaussian convolution), for "
        "orders and inventory; td (truncated demand) and srk (Schneider, Rinks and Kelle), for "
        "orders; and ltd (lead-time demand), for inventory. tgc and ltd set S to mean lead-time "
        "demand plus a normal quantile times their inventory sd.",
    )
    terms: Annotated[int, Field(ge=1, le=limits.SERIES_TERMS)] | None = Field(
        default=None,
        description="Terms of convolution or tgc. By default, until the rest is negligible.",
    )
    points: int = Field(
        default=16_384,
        ge=limits.CONVOLUTION_POINTS[0],
        le=limits.CONVOLUTION_POINTS[1],
        description="Grid points of the convolution.",
    )
    conditioned: bool = Field(
        default=True,
        description="Whether tgc conditions demand on the latest order that the constraint left "
        "unchanged (eqs. 19-20).",
    )
    periods: fields.Periods = fields.USUAL_PERIODS
    seed: fields.Seed = 0

    @property
    def solvable(self) -> bool:
        """Whether the exact method covers this demand."""
        return not self.constraints or (len(as_tuple(self.ar)) < 2 and not as_tuple(self.ma))

    @property
    def has_level(self) -> bool:
        return self.order_up_to is not None or self.service_level is not None

    @property
    def simulates(self) -> bool:
        """Whether a run is needed, as for an approximation's availability with no exact solver."""
        if self.method in APPROXIMATIONS:
            return self.has_level and not self.solvable
        return self.method == "simulation"

    def unused(self) -> Mapping[str, str]:
        unused = dict(super().unused())
        if self.demand == "normal":
            unused["shape"] = unused["scale"] = "with demand: gamma"
        else:
            unused["noise_sd"] = "to normal demand"
            unused.update(
                {k: "to normal demand" for k in ("ar", "ma") if as_tuple(getattr(self, k))}
            )
        if self.method not in ("convolution", "tgc"):
            unused["terms"] = "with method: convolution or tgc"
        if self.method != "convolution":
            unused["points"] = "with method: convolution"
        if self.method != "tgc":
            unused["conditioned"] = "with method: tgc"
        if self.method in ("td", "srk"):
            unused["service_level"] = (
                "with a method that describes the inventory, unlike td and srk"
            )
        if not self.simulates:
            unused["periods"] = "with method: simulation"
        return unused

    def check(self) -> None:
        self.at_most_one("order_up_to", "service_level")
        self.at_most_one("moq", "capacity")
        self._check_demand()
        self.check_constraint(self.moments.mean)
        if self.method == "srk" and "capacity" in self.constraints:
            message = "method: srk is for a minimum order or forbidden returns. Try tgc or td."
            raise InputError(message, "method")
        if self.method == "exact" and not self.solvable:
            raise InputError(
                "method: exact covers i.i.d. and AR(1) demand under a constraint. For other ARMA "
                "demand, use method: simulation or tgc.",
                "ma" if as_tuple(self.ma) else "ar",
            )
        self._check_size()

    def _check_demand(self) -> None:
        if self.shape is None and self.scale is None:
            self.check_arma()
            if self.demand == "gamma":
                check_shape((self.arma().mean / self.arma().sd) ** 2, "mean")
            return
        self.require("shape", "scale", why="gamma demand takes shape and scale, or mean and sd")
        self.at_most_one("shape", "mean")
        self.at_most_one("shape", "sd")
        check_shape(self.shape or limits.SMALLEST, "shape")

    def _check_size(self) -> None:
        rule, law, moments = self.rule, self.law, self.moments
        if self.simulates:
            self._periods_for_level()
            self.planned_periods()
            check_run(self.simulated(self.order_up_to or 0.0), self.process)
            return
        if self.method == "convolution":
            if not moments.independent:
                message = "method: convolution needs i.i.d. demand. Use method: exact or tgc."
                raise InputError(message, "method")
            if rule is not None:
                check_convolution(rule, law, self.terms, self.points)
        if self.method == "exact" or self.has_level:  # Otherwise the true system is not solved.
            self.check_exact()

    def _periods_for_level(self) -> float:
        finds_level = self.method == "simulation" and self.service_level is not None
        return periods_for_target(self, "service_level") if finds_level else 0.0

    def run_needs(self) -> RunNeeds | None:
        if not self.simulates:
            return None
        needed = periods_needed(Chain.of_one(self.simulated(0.0), self.process))
        return RunNeeds(max(needed, self._periods_for_level()))

    def check_exact(self) -> None:
        """Refuse a system that is past a limit of its exact solver."""
        rule, law, moments = self.rule, self.law, self.moments
        if isinstance(law, Gamma):
            check_gamma(rule, law.shape, law.scale)
        elif rule is not None and moments.independent:
            check_normal(rule, law.mean, law.sd)
        elif rule is not None:
            check_autoregressive(rule, law.mean, law.sd, moments.ar[0])

    @property
    def rule(self) -> OrderRule | None:
        if self.capacity is not None:
            return OrderRule(-1, self.capacity, self.capacity)
        return OrderRule(1, self.moq or 0.0, 0.0) if self.constraints else None

    @property
    def moments(self) -> Arma:
        if self.shape is None or self.scale is None:
            return self.arma()
        return Arma(self.shape * self.scale, self.shape**0.5 * self.scale)

    @property
    def law(self) -> Independent:
        """The distribution of one period's demand."""
        if self.shape is not None and self.scale is not None:
            return Gamma(self.shape, self.scale)
        moments = self.arma()
        if self.demand == "gamma":
            return Gamma((moments.mean / moments.sd) ** 2, moments.sd**2 / moments.mean)
        return Normal(moments.mean, moments.sd)

    @property
    def process(self) -> Demand:
        moments = self.moments
        if self.demand == "gamma":
            return GammaDemand(moments.mean, moments.sd)
        return NormalDemand(moments.mean, moments.sd, ar=self.ar, ma=self.ma)

    def simulated(self, level: float) -> System:
        forecast = forecasts.constant.given(mean=self.moments.mean)
        return System(forecast, Discrete.of(self.lead_time), level, limits=self.order_limits())
