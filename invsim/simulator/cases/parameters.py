"""The system that the simulator's parameters describe, and what they rule out."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from math import inf
from typing import ClassVar, Self

import numpy as np

from invsim.core.arrays import Floats
from invsim.core.errors import InputError
from invsim.core.run_length import RunNeeds, periods_for_target
from invsim.probability.demand.family import FAMILIES, Demand
from invsim.probability.demand.normal import NormalDemand
from invsim.probability.discrete import Discrete
from invsim.simulator.cases.fields import SimulationFields
from invsim.simulator.cases.initial_stock import opened
from invsim.simulator.cases.supply import check_keeps_up
from invsim.simulator.cases.takes_rules import TakesRules
from invsim.simulator.network import ONE_STAGE, Chain, Stage
from invsim.simulator.rules import forecasts
from invsim.simulator.rules.policies import POLICIES
from invsim.simulator.rules.rule import BoundRule, Rule
from invsim.simulator.rules.supplies import SUPPLIES
from invsim.simulator.rules.user_demand import OwnDemand
from invsim.simulator.supply import RELIABLE, Supply
from invsim.simulator.system import OrderLimits, System
from invsim.simulator.warm_up import SHARED_WARM_UP, check_held, check_run, periods_needed

TARGETS = {"service_level": "availability", "fill_rate": "fill_rate"}  # and the output for each
ONLY_SIMULATED = ("periods", "trace_periods", "warm_up", "initial_inventory", "initial_pipeline")


class SimulationParameters(TakesRules, SimulationFields):
    """Simulate any mix of demand, forecast, policy, order constraints, supply and lost sales.

    In each period: receive, meet demand, observe, order. The order-up-to level is the forecast of
    lead-time demand plus the safety stock. With no constraint, orders may be negative. A random run
    discards a warm-up and gives standard errors; a list of demands is replayed as it stands.
    """

    built_in_rules: ClassVar[Mapping[str, Mapping[str, Rule]]] = {
        "forecast": forecasts.FORECASTS,
        "policy": POLICIES,
        "supply": SUPPLIES,
        "demand": {},
    }
    _is_lengthened: bool = False

    @property
    def chosen_rules(self) -> tuple[Rule, Rule]:
        """The forecast and the policy. A normal law's median is its mean."""
        forecast = self.known_rules["forecast"][self.forecast]
        if forecast is forecasts.median and self.family and self.family.is_normal:
            forecast = forecasts.mmse
        return forecast, self.known_rules["policy"][self.policy]

    @property
    def _demand_function(self) -> Rule | None:
        return self.named_rule("demand") if self.pmf is None else None

    @cached_property
    def rules_in_use(self) -> Sequence[Rule]:
        return [
            *self.chosen_rules,
            *filter(None, [self._demand_function, self.named_rule("supply")]),
        ]

    @cached_property
    def family(self) -> type[Demand] | None:
        return OwnDemand if self._demand_function else super().family

    def _made_process(self) -> Demand:
        if (rule := self._demand_function) is None:
            return super()._made_process()
        length = self.periods + (SHARED_WARM_UP if self.warm_up is None else self.warm_up)
        return OwnDemand(rule.given(**self.arguments_for(rule)), length, self.mean, self.sd)

    @property
    def run_periods(self) -> int:
        return self.periods if isinstance(self.demand, str) else len(self.demand)

    @property
    def traced_periods(self) -> int:
        """A replay is traced whole."""
        return self.run_periods if self.is_replay else min(self.trace_periods, self.periods)

    @property
    def service_target(self) -> str | None:
        """The target to search for. One that a user's function takes is left to that function."""
        given = (name for name in TARGETS if getattr(self, name) is not None)
        return next((name for name in given if not self.taken_by_own_rule(name)), None)

    @property
    def searched_stock(self) -> str:
        """The parameter that a search for a target sets."""
        steady = self.chosen_rules[0] is forecasts.constant and self.safety_factor is None
        if self.taken_by_own_rule("order_up_to"):
            return "order_up_to"
        return (
            "order_up_to"
            if steady and not self.taken_by_own_rule("safety_stock")
            else "safety_stock"
        )

    def unused(self) -> Mapping[str, str]:
        unused, (forecast, policy) = dict(super().unused()), self.chosen_rules
        by_demand = self.unused_by_demand(FAMILIES)
        if function := self._demand_function:
            by_demand = {name: when for name, when in by_demand.items() if not function.takes(name)}
        if self.is_replay:
            unused["periods"] = unused["trace_periods"] = "to random demand"
            # The demands are given, so these can only describe them to the forecast.
            unused, by_demand = unused | by_demand, {}
            if forecast is forecasts.mmse:
                unused = {name: when for name, when in unused.items() if name not in ("ar", "ma")}
        unused |= self.unused_by_rules()
        if not any(rule.own and rule.kind != "demand" for rule in self.rules_in_use):
            unused["memory_size"] = "to a forecast, a policy or a supply of your own"
        if not (policy.own or policy.expedites):
            two = "with a policy for two suppliers, such as dual_index"
            unused |= dict.fromkeys(("expedited_lead_time", "expedited_cost"), two)
        if policy.given().ignores_level:
            stocks = ("order_up_to", "safety_stock", "safety_factor", *TARGETS)
            unused |= dict.fromkeys(stocks, "with a policy that follows a level")
        if forecast is not forecasts.constant:
            unused["order_up_to"] = "with forecast: constant (other forecasts take safety_stock)"
        elif self.censored and not policy.own:
            unused["censored"] = "with a forecast that learns, such as forecast: smoothing"
        return {k: when for k, when in unused.items() if not self.taken_by_own_rule(k)} | by_demand

    def check(self) -> None:
        self.check_arguments()
        self.at_most_one("order_up_to", "safety_stock")
        self.at_most_one("order_up_to", "safety_factor")
        forecast = self.chosen_rules[0]
        if forecast is forecasts.mmse:
            self.check_invertible()
        if self.lost_sales and (self.initial_inventory or 0) < 0:
            message = "initial_inventory: there is no backlog when sales are lost. Give 0 or more."
            raise InputError(message, "initial_inventory")
        if self.is_replay and forecast is forecasts.median:
            message = "forecast: median needs a demand process, not a list. Choose another."
            raise InputError(message, "forecast")
        self.check_demand()
        mean, backlogged = None if self.is_replay else self.mean_demand, self._regular_need
        # A yield above 1 can make up for a capacity, so that is checked with the supply.
        may_be_low = not backlogged or (self.yield_mean or 1) > 1
        self.check_constraint(mean and (backlogged or mean), may_be_low, self.review_period)
        if target := self.service_target:
            self._check_target(target)
        system = self.without_target.system()
        for bound in system.rules:
            bound.check()
        self.check_supply(system)
        self._check_start(system)
        self.check_steady_state(system)

    def _check_start(self, system: System) -> None:
        due, longest = self.initial_pipeline, round(system.lead_time.mean)
        if isinstance(due, Sequence) and len(due) > longest:
            raise InputError(
                f"initial_pipeline: it lists {len(due)} periods, but an order usually takes "
                f"{longest}. Shorten the list.",
                "initial_pipeline",
            )
        if self.is_replay and (self.warm_up or 0) >= self.run_periods:
            raise InputError(
                f"warm_up: {self.warm_up:,} periods leave none of the {self.run_periods:,} demands "
                "to measure. Lower it.",
                "warm_up",
            )

    def check_steady_state(self, system: System) -> None:
        """Refuse a system that is unstable, or too slow to simulate."""
        system.forecast.trait("lag")
        if not self.is_replay:
            check_keeps_up(system, self._regular_need)
        self._check_policy(system)
        if not self.is_replay:
            self.check_length()
            check_run(system, self.process)

    def check_length(self) -> None:
        """Refuse a run that is too short for its target, or that cannot be made long enough."""
        self.periods_for_target()
        periods = self.planned_periods() or self.periods
        if self.process.is_opaque:
            check_held(self.without_target.as_chain(), periods)

    def at_length(self, periods: int) -> Self:
        case = self.model_copy(update={"periods": periods})
        case._is_lengthened = periods > self.periods
        return case

    @property
    def is_lengthened(self) -> bool:
        """Whether its run is longer than usual, because its system needs that."""
        return self._is_lengthened

    @property
    def without_target(self) -> Self:
        """The case with no stock in place of a target, so that its system can be built."""
        return self.model_copy(update={self.searched_stock: 0.0}) if self.service_target else self

    def periods_for_target(self) -> float:
        return periods_for_target(self, self.service_target) if self.service_target else 0.0

    def run_needs(self) -> RunNeeds | None:
        if self.is_replay:
            return None
        chain = self.without_target.as_chain()
        return RunNeeds(max(periods_needed(chain), self.periods_for_target()), chain.weight)

    @property
    def backlogged_mean(self) -> float:
        """The mean demand that must all be supplied in the end, since none of it is lost."""
        return 0.0 if self.lost_sales else self.mean_demand or 0.0

    @property
    def _regular_need(self) -> float:
        """What the regular supplier must keep up with. A second one can make up any shortfall."""
        return 0.0 if self.expedited_lead_time else self.backlogged_mean

    def _check_policy(self, system: System) -> None:
        """Refuse a policy's own numbers if they conflict, or leave it no steady state."""
        orders_at, level = system.policy.trait("orders_at", inf), self.order_up_to
        if level is not None and level <= orders_at < inf:
            message = f"reorder_point: {orders_at:g} must be below order_up_to, {level:g}."
            raise InputError(message, "reorder_point")
        if self.is_replay:
            return
        supply, mean, need = system.regular_rate, self.mean_demand or 0.0, self._regular_need
        opening = f"order_cap: it supplies {supply:g} a period, which is"
        if system.policy.ignores_level and need:
            message = f"policy: {self.policy} has no steady state under backlog."
            raise InputError(f"{message} Give lost_sales: true.", "policy")
        if system.policy.ignores_level and supply >= mean:
            raise InputError(
                f"{opening} not below the mean demand of {mean:g}, so stock grows for ever and "
                "there is no steady state. Lower it.",
                "order_cap",
            )
        if need and supply <= need:
            raise InputError(
                f"{opening} not above the mean demand of {need:g}, so the backlog "
                "grows for ever and there is no steady state. Raise it, or lower the mean.",
                "order_cap",
            )

    def _check_target(self, target: str) -> None:
        for other in (*TARGETS, "order_up_to", "safety_stock"):
            if other != target and not (other in TARGETS and self.taken_by_own_rule(other)):
                self.at_most_one(target, other)
        supply = self.order_limits().largest_order / self.review_period
        supply *= self._supply(None).delivered_share
        supply = inf if self.expedited_lead_time else supply
        # With returns from customers, more can be sold than is supplied.
        if target == "fill_rate" and self.family and self.process.smallest >= 0:
            mean = self.mean_demand
            assert mean is not None and self.fill_rate is not None
            if self.fill_rate * mean >= supply:
                raise InputError(
                    f"fill_rate: {self.fill_rate:g} cannot be reached. The capacity supplies "
                    f"{supply / mean:.4g} of the demand. Raise it, or lower the target.",
                    "fill_rate",
                )

    def order_limits(self) -> OrderLimits:
        return replace(super().order_limits(), pack=self.pack)

    def horizon(self) -> forecasts.Horizon:
        return forecasts.Horizon.of(self.lead_time, self.review_period)

    def system(self) -> System:
        horizon, function = self.horizon(), self.named_rule("supply")
        forecast, policy = (self._with_values(rule, horizon) for rule in self.chosen_rules)
        if self.expedited_lead_time and policy.rule.own:
            policy = replace(policy, rule=replace(policy.rule, expedites=True))
        return System(
            forecast,
            horizon.lead_time,
            order_up_to=self.order_up_to,
            safety_stock=self.safety_stock or 0.0,
            safety_factor=self.safety_factor or 0.0,
            policy=policy,
            limits=self.order_limits(),
            review_period=self.review_period,
            lost_sales=self.lost_sales,
            censored=self.censored,
            initial_inventory=self.initial_inventory,
            expedited_lead_time=self.expedited_lead_time,
            supply=self._supply(self._with_values(function, horizon) if function else None),
        )

    def _supply(self, function: BoundRule | None) -> Supply:
        """What a user's supply function takes as an argument is left to that function."""
        names = ("yield_mean", "yield_cv", "disruption_probability", "recovery_probability")
        given = {name: getattr(self, name) for name in names if getattr(self, name) is not None}
        if not (given or function):
            return RELIABLE
        own = {k: v for k, v in given.items() if not (function and function.rule.takes(k))}
        if not own.get("disruption_probability"):
            own.pop("recovery_probability", None)
        return Supply(given.get("yield_mean", 1.0), function=function, **own)

    def opened_system(self) -> System:
        """The system as a run starts with it. That of a replay depends on its first demand."""
        if isinstance(self.demand, str):
            return self.system()
        return opened(self.system(), float(self.demand[0]), self.mean)

    def as_stage(self, name: str = "1") -> Stage:
        """The stage to simulate. What is on order comes out of its default opening stock."""
        system, due = self.opened_system(), self.initial_pipeline
        if not due:
            return Stage(name, system)
        if not isinstance(due, Sequence):
            due = [due] * round(system.lead_time.mean)
        if self.initial_inventory is None:
            system = replace(system, initial_inventory=system.opening_stock - sum(due))
        return Stage(name, replace(system, initial_on_order=sum(due)), pipeline=tuple(due))

    def as_chain(self) -> Chain:
        return Chain(ONE_STAGE, [self.as_stage()], [self.demand_to_meet], self.warm_up)

    @property
    def demand_to_meet(self) -> Demand | Floats:
        return self.process if isinstance(self.demand, str) else np.array(self.demand, float)

    @property
    def forecast_process(self) -> Demand:
        """The process that a forecast may rely on. In a replay, `ar` and `ma` describe it."""
        return NormalDemand(0.0, 1.0, ar=self.ar, ma=self.ma) if self.is_replay else self.process

    def _with_values(self, rule: Rule, horizon: forecasts.Horizon) -> BoundRule:
        """A rule with its arguments, and with what it may derive."""
        known, random = self.arguments_for(rule), not self.is_replay
        # Under seasons, the mean and the sd that were given are not those of the whole cycle.
        known["mean"] = self.mean if rule.own and self.mean is not None else self.mean_demand
        if isinstance(self.lead_time, Mapping):
            law = Discrete.of(self.lead_time)
            known["lead_time"] = law.last if rule.kind == "supply" else law.mean
        if random and rule.takes("sd") and self.sd is None:
            known["sd"] = self.process.moments.sd
        if rule.own:
            return BoundRule(rule, known | {"memory_size": self.memory_size})
        if known["mean"] is None and rule.takes("mean") and not rule.learns:
            assert not isinstance(self.demand, str)
            known["mean"] = sum(self.demand) / len(self.demand)  # It stands for the known mean.
        known |= {"beta": self.alpha if self.beta is None else self.beta, "replay": not random}
        bound = rule.given(**known, horizon=horizon, process=self.forecast_process)
        return bound.trait("instead") or bound
