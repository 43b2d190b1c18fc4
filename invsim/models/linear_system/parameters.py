"""A linear system's parameters: those of a chain, with ARIMA demand and with any gain."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import lcm
from typing import Annotated

import numpy as np
from pydantic import Field

from invsim.core import fields, limits
from invsim.core.errors import InputError
from invsim.models.linear_system.service import count_patterns
from invsim.probability.arma import Arma
from invsim.probability.demand.family import Demand
from invsim.probability.demand.normal import NormalDemand
from invsim.simulator.cases.chains.parameters import ABOUT_STAGES, ChainParameters, CountOrList
from invsim.simulator.cases.chains.stage import StageFields, StageParameters
from invsim.simulator.cases.parameters import ONLY_SIMULATED
from invsim.simulator.linear.linearity import NotLinear, check_declared
from invsim.simulator.linear.response import declared_cycle, declared_states
from invsim.simulator.linear.state_space import StateSpace, check_size
from invsim.simulator.system import System

_NEED_SERVICE = ("service_level", "fill_rate", "holding_cost", "shortage_cost", "fixed_cost")


@dataclass(frozen=True)
class _IntegratedDemand(NormalDemand):
    """ARIMA demand, which starts from its mean. Its `moments` are those of its differences."""

    def conditional_mean(self) -> Arma:
        differenced = np.convolve([1.0, *(-c for c in self.moments.ar)], [1.0, -1.0])
        return replace(self.moments, ar=tuple((-differenced[1:]).tolist()))


class LinearFields(StageFields):
    """What differs from a simulated stage."""

    differences: Annotated[int, Field(ge=0, le=1)] = Field(
        default=0,
        description="1 makes demand ARIMA: ar, ma and noise_sd then describe its changes.",
    )
    gain: fields.Number = Field(default=1.0, description=fields.ABOUT_GAIN)
    always_delivers: bool = Field(default=True, description="Every supplier ships in full.")


class LinearStage(LinearFields, StageParameters):
    only_for_shops = (*StageParameters.only_for_shops, "differences")

    @property
    def forecast_process(self) -> Demand:
        if not self.differences:
            return super().forecast_process
        return _IntegratedDemand(self.mean or 0.0, None, self.noise_sd, self.ar, self.ma)

    def shocks_to_demand(self, noise_sd: float | None = None) -> StateSpace:
        """A shop's demand, from innovations with this sd, or else with their own."""
        process = self.forecast_process
        if self.differences:
            form = replace(process.conditional_mean(), sd=noise_sd or process.moments.noise_sd)
            return StateSpace.of_demand([form], wanders=True)
        if noise_sd is None:
            return StateSpace.of_demand(process.seasons)
        moments = process.moments
        return StateSpace.of_demand([replace(moments, sd=noise_sd * moments.sd / moments.noise_sd)])

    @property
    def wanted_service(self) -> tuple[str, float] | None:
        """The target to meet. The level of least cost is the newsvendor's."""
        if self.is_optimal and self.holding_cost and self.shortage_cost:
            return "service_level", self.shortage_cost / (self.shortage_cost + self.holding_cost)
        return (target, getattr(self, target)) if (target := self.service_target) else None

    def unused(self) -> Mapping[str, str]:
        simulated = (name for name in ONLY_SIMULATED if not self.taken_by_own_rule(name))
        return {**super().unused(), **dict.fromkeys(simulated, "to a simulation")}

    def check_demand(self) -> None:
        if self.family is None:
            message = "demand: a list has no steady state. Replay it with the model simulation."
            raise InputError(message, "demand")
        if self.differences:
            if not isinstance(self.process, NormalDemand):
                message = "differences: only normal demand with no seasons can be ARIMA."
                raise InputError(message, "differences")
            self.require("noise_sd", why="ARIMA demand has no sd, so give its innovation's")
        if self.family.is_opaque:
            message = "demand: a function's correlations are not known. Use the model simulation."
            raise InputError(message, "demand")
        super().check_demand()
        if self.process.is_certain:
            message = "An exact answer needs demand that is random. Use the model simulation."
            raise InputError(message, "sd")

    def check_steady_state(self, system: System) -> None:
        """An unstable system is an answer here, so only one that is not linear is refused."""
        check_declared(system)
        if not self.always_delivers:
            raise NotLinear(
                "always_delivers: the system is not linear if a supplier that is short holds "
                "shipments back. Use the model supply_chain.",
                "always_delivers",
            )
        if self.is_optimal and not self.wanted_service:
            message = "order_up_to: optimal needs a holding_cost and a shortage_cost above 0."
            raise InputError(message, "order_up_to")
        key = "window" if (self.window or 0) > system.lead_time.last else "lead_time"
        check_size(declared_states(system), declared_cycle(system), key)


class LinearSystemParameters(LinearFields, ChainParameters, extra="allow"):
    """Exact variances, responses and stability of any linear forecast and policy, yours included.

    It takes the parameters of simulation and supply_chain, and refuses those that are not linear:
    constraints, packs and lost sales. An unstable case is a row with no variances. Under normal
    demand it also gives service, cost and the stock for a target.
    """

    stage_class = LinearStage

    stages: CountOrList = Field(default=1, description=ABOUT_STAGES)

    def run_needs(self) -> None:
        return None

    def check(self) -> None:
        count = self.stages if isinstance(self.stages, int) else len(self.stages)
        if count > limits.LINEAR_STAGES:
            raise InputError(
                f"stages: there are {count:,}, and the limit for an exact answer is "
                f"{limits.LINEAR_STAGES}. Use supply_chain, with always_delivers.",
                "stages",
            )
        super().check()
        stages, cycles = self.resolved_stages, [1] * count
        for stage in stages.layout.tree.upstream:
            case, shops = stages.cases[stage], stages.shops_of(stage)
            seasons = len(case.process.seasons)
            below = (cycles[k] for k in stages.layout.tree.customers[stage])
            cycle = cycles[stage] = lcm(
                declared_cycle(case.without_target.system()), seasons, *below
            )
            lead_time = case.horizon().lead_time
            with stages.at(stage):
                key = "lead_time" if lead_time.varies else "review_period"
                check_size(0, len(shops) * (cycle + lead_time.varies * lead_time.last), key)
                _check_service(case, shops, count_patterns(lead_time, cycle))


def _check_service(case: StageParameters, shops: list[StageParameters], patterns: int) -> None:
    """Refuse a cost or a target where the law of the inventory is not known."""
    is_normal = all(shop.process.is_normal for shop in shops)
    for name in _NEED_SERVICE:
        if getattr(case, name) is None or case.taken_by_own_rule(name):
            continue
        if not is_normal:
            cause = "normal demand"
        elif patterns > limits.ARRIVAL_PATTERNS:
            cause = (
                f"a narrower lead_time, which leaves at most {limits.ARRIVAL_PATTERNS:,} sets of "
                "orders outstanding"
            )
        elif name == "fill_rate" and any(getattr(shop, "differences", 0) for shop in shops):
            cause = "demand that has a long-run mean, which ARIMA has not"
        else:
            continue
        raise InputError(
            f"{name}: an exact answer needs {cause}. Leave it out to get the variances, or use "
            "the model simulation.",
            name,
        )
