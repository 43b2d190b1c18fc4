"""The parameters of optimal ordering, and what they rule out."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field, create_model

from invsim.core import fields, limits
from invsim.core.errors import InputError
from invsim.core.text import apart
from invsim.models.optimal_ordering import backlog
from invsim.models.optimal_ordering.chain import check_chain
from invsim.models.optimal_ordering.lost_sales import LostSales, check_scale, highest_surplus
from invsim.models.optimal_ordering.problem import (
    OrderingProblem,
    PolicyParameters,
    TooLarge,
    too_large,
)
from invsim.models.optimal_ordering.two_suppliers.optimum import TwoSupplierSpace
from invsim.probability.demand.family import FAMILIES, WholeDemand
from invsim.probability.demand_parameters import ChoosesDemand, new_fields
from invsim.simulator.cases.takes_rules import TakesRules
from invsim.simulator.rules.rule import BoundRule
from invsim.simulator.supply import check_faster

Whole = Annotated[int, Field(ge=-int(limits.LARGEST), le=int(limits.LARGEST))]
Units = Annotated[int, Field(ge=0, le=int(limits.LARGEST))]
TWO_SUPPLIERS = ("single_index", "dual_index", "capped_dual_index", "base_surge")
POLICY_NUMBERS = {
    "order_up_to": ("order_up_to", "capped", "s_S", *TWO_SUPPLIERS[:3]),
    "reorder_point": ("s_S",),
    "order_cap": ("capped", "s_S", "constant", *TWO_SUPPLIERS[2:]),
    "expedite_up_to": TWO_SUPPLIERS,
}
_Policy = Literal[
    "optimal", "order_up_to", "capped", "s_S", "vector", "myopic", "constant",
    "single_index", "dual_index", "capped_dual_index", "base_surge",
]  # fmt: skip
_FAMILIES = {name: family for name, family in FAMILIES.items() if issubclass(family, WholeDemand)}
if TYPE_CHECKING:
    _FamilyName = str
    _FamilyFields = ChoosesDemand
else:
    _FamilyName = Literal[tuple(_FAMILIES)]
    _FamilyFields = create_model(
        "FamilyFields", __base__=ChoosesDemand, **new_fields(_FAMILIES.values())
    )


class OptimalOrderingParameters(TakesRules, _FamilyFields):
    """The exact long-run cost of the optimal policy, and any other policy's gap to it.

    Demand is independent and in whole units, and is lost or backlogged. A policy's numbers are
    kept if you give them, and else the best are found. Under lost sales the states multiply with
    each period of lead time.
    """

    demand: _FamilyName = Field(
        default="poisson", description="Demand's distribution. The geometric starts at 0."
    )
    mean: fields.Positive | None = Field(
        default=None, title="Mean demand", description="Mean demand a period."
    )
    sd: fields.Positive | None = Field(
        default=None,
        title="Standard deviation of demand",
        description="The negative binomial's standard deviation.",
    )
    pmf: fields.Pmf = None
    lead_time: fields.LeadTime = 1
    lost_sales: bool = Field(default=False, description="Unmet demand is lost, not backlogged.")
    holding_cost: fields.Positive = Field(
        description="Cost of a unit in stock at the end of a period, h."
    )
    shortage_cost: fields.Positive = Field(
        description="Cost of a unit lost, or of a unit backlogged for a period, p."
    )
    fixed_cost: fields.NonNegative = Field(default=0.0, description=fields.ABOUT_FIXED_COST)
    capacity: Units | None = Field(default=None, description="The largest order, under any policy.")
    moq: Units | None = Field(
        default=None,
        title="Minimum order quantity",
        description="The least order that is placed, under any policy.",
    )
    expedited_lead_time: fields.ExpeditedLeadTime = None
    expedited_cost: fields.ExpeditedCost = None
    policy: _Policy = Field(
        default="optimal",
        description="capped orders up to S, but at most order_cap. s_S orders up to S when the "
        "position is at most s. vector is the largest order within Morton's bounds, and myopic the "
        "one of least cost in the period that it arrives. constant always orders order_cap. The "
        "last four are for two suppliers.",
    )
    order_up_to: Whole | Literal["standard"] | None = Field(
        default=None,
        title="Order-up-to level",
        description="S. standard is the level that would be best under backlog.",
    )
    reorder_point: Whole | None = Field(default=None, description="s, for s_S.")
    order_cap: Units | None = Field(
        default=None, description="The policy's own limit on an order. s_S has none by default."
    )
    expedite_up_to: Whole | None = Field(
        default=None, description="The level that a policy for two suppliers expedites up to."
    )

    def unused(self) -> Mapping[str, str]:
        unused = {
            name: f"with policy: {', '.join(policies)}"
            for name, policies in POLICY_NUMBERS.items()
            if self.policy not in policies and not self.taken_by_own_rule(name)
        }
        if self.rules_in_use:  # A user's rule may read it as now.level.
            unused.pop("order_up_to", None)
        if self.expedited_lead_time is None:
            unused["expedited_cost"] = "with expedited_lead_time"
        return unused | self.unused_by_demand(_FAMILIES) | self.unused_by_rules()

    def as_problem(self) -> OrderingProblem:
        return OrderingProblem(
            *(self.whole_law(), self.lead_time, self.lost_sales),
            *(self.holding_cost, self.shortage_cost, self.fixed_cost),
            capacity=self.capacity,
            least_order=self.moq or 1,
            expedited_lead_time=self.expedited_lead_time,
            expedited_cost=self.expedited_cost or 0.0,
        )

    def given_level(self, problem: OrderingProblem) -> int | None:
        return problem.standard_level if self.order_up_to == "standard" else self.order_up_to

    def own_policy(self, problem: OrderingProblem) -> BoundRule | None:
        """A user's rule, with the values that it would have in a simulation."""
        if (rule := self.named_rule("policy")) is None:
            return None
        known = self.arguments_for(rule)
        known |= {"mean": self.mean or problem.demand.mean, "sd": self.process.moments.sd}
        if self.order_up_to is not None:
            known["order_up_to"] = self.given_level(problem)
        return replace(rule, expedites=bool(self.expedited_lead_time)).given(**known)

    def check(self) -> None:
        self.check_arguments()
        self.process.check()
        ratio = self.shortage_cost / self.holding_cost
        if not 1 / limits.COST_RATIO <= ratio <= limits.COST_RATIO:
            times = apart(ratio, 1 / limits.COST_RATIO, limits.COST_RATIO)
            raise InputError(
                f"shortage_cost: it is {times} times holding_cost, and the limit is "
                f"{limits.COST_RATIO:g} either way.",
                "shortage_cost",
            )
        if self.capacity is not None and (self.moq or 0) > self.capacity:
            message = f"moq: {self.moq} is above the capacity of {self.capacity}. Lower it."
            raise InputError(message, "moq")
        problem = self.as_problem()
        if self.lost_sales:
            check_scale(problem)
        problem.check_size()
        level = self.given_level(problem)
        if level is not None and self.reorder_point is not None and self.reorder_point >= level:
            message = f"reorder_point: {self.reorder_point} must be below order_up_to, {level}."
            raise InputError(message, "reorder_point")
        if self.expedited_lead_time or self.policy in TWO_SUPPLIERS:
            self._check_two_suppliers(problem)
        if own := self.own_policy(problem):
            self._check_own(problem, own)
        elif not (self.expedited_lead_time and self.policy in ("optimal", *TWO_SUPPLIERS)):
            (self._check_lost_sales if self.lost_sales else self._check_backlog)(problem, level)

    def _check_own(self, problem: OrderingProblem, own: BoundRule) -> None:
        """Under lost sales, a sensible rule reaches about as many states as the optimum has."""
        own.check()
        if self.lost_sales and self.lead_time > 2:
            with _judged_by_the_optimum():
                LostSales(problem).morton_space().check(every_order=False)
        elif not (self.lost_sales or self.expedited_lead_time):
            self._check_cap("capacity", problem)

    def _check_two_suppliers(self, problem: OrderingProblem) -> None:
        self.require("expedited_lead_time", why=f"the policy {self.policy} needs a second supplier")
        self.require("expedited_cost", why="give the second supplier's premium, which may be 0")
        check_faster(self.expedited_lead_time, self.lead_time)
        if self.lost_sales and self.expedited_lead_time != 1:
            raise InputError(
                "expedited_lead_time: under lost sales, an exact answer needs it to be 1. Use the "
                "model simulation.",
                "expedited_lead_time",
            )
        if self.policy == "base_surge":
            self._check_constant_order(problem)
        space = TwoSupplierSpace.of(problem, problem.orders_in_lots)
        if self.policy in ("dual_index", "capped_dual_index") or self.rules_in_use:
            with _judged_by_the_optimum():
                space.check()
        elif self.policy == "optimal":
            space.check()

    def _check_constant_order(self, problem: OrderingProblem) -> None:
        cap, mean = problem.limit(self.order_cap), problem.demand.mean
        if self.order_cap is not None and (cap or 0) > problem.largest_constant_order:
            raise InputError(
                f"order_cap: {cap} is not below the mean demand of {mean:g}, so stock grows for "
                "ever and there is no steady state. Lower it.",
                "order_cap",
            )

    def _check_cap(self, name: str, problem: OrderingProblem) -> None:
        limit, mean = getattr(self, name), problem.demand.mean
        if limit is not None and limit < problem.least_backlog_cap:
            low = f"not above the mean demand of {mean:g}"
            low = f"below the moq of {self.moq}" if limit < problem.least_order > 1 else low
            raise InputError(
                f"{name}: {limit} is {low}, so a backlog is never cleared and there is no steady "
                "state. Raise it, or lower the mean.",
                name,
            )

    def _check_backlog(self, problem: OrderingProblem, level: int | None) -> None:
        if self.policy in ("vector", "constant"):
            raise InputError(
                f"policy: {self.policy} is for lost sales. Under backlog a constant order has no "
                "steady state, and Morton's bounds do not apply. Give lost_sales: true.",
                "policy",
            )
        for name in ("capacity", "order_cap"):
            self._check_cap(name, problem)
        gap = problem.economic_order if self.policy in ("optimal", "s_S") else problem.least_order
        if level is not None and self.reorder_point is not None:
            gap = max(level - self.reorder_point, problem.least_order)
        if self.policy == "optimal" and problem.least_order > 1:
            backlog.check_optimum(problem)
        backlog.check_size(problem, gap, problem.limit(self.order_cap))
        searches_both = level is None and self.reorder_point is None
        if self.fixed_cost and self.policy in ("optimal", "s_S") and searches_both:
            backlog.check_size(problem, backlog.first_reach(problem) / 4, None)

    def _check_lost_sales(self, problem: OrderingProblem, level: int | None) -> None:
        solver, cap, mean = LostSales(problem), problem.limit(self.order_cap), problem.demand.mean
        if level is not None and level < 0:
            message = "order_up_to: there is no backlog when sales are lost. Give 0 or more."
            raise InputError(message, "order_up_to")
        if self.policy == "constant":
            if self.order_cap is not None and cap is not None:
                self._check_constant_order(problem)
                check_chain(problem, cap + highest_surplus(problem, cap), "order_cap")
            else:
                first = problem.limit(problem.usual_constant_order) or 0
                check_chain(problem, first + highest_surplus(problem, first), "mean")
        elif self.policy == "optimal":
            # A space is only known to be wide enough once a wider one gives the same answer.
            solver.check(solver.proved_space() or solver.trial_space(1), True)
        elif self.policy in ("vector", "myopic"):
            solver.check(solver.morton_space(), self.policy == "myopic")
        else:
            if level is None and self.reorder_point is None and problem.ordering_never_pays:
                return
            if level is None:
                start = max(problem.standard_level, self.reorder_point or 0)
                level = start + round(
                    problem.economic_order * (self.policy == "s_S" or bool(self.moq))
                )
            if self.policy == "capped" and self.order_cap is None:
                cap = problem.limit(int(mean) + 2 + problem.least_order)
            if level > limits.DEMAND_VALUES:
                size = f"the problem has over {level:,} states for the stock alone"
                raise too_large(f"{size}, and the limit is {limits.DEMAND_VALUES:,}", "order_up_to")
            solver.check(solver.space_of(PolicyParameters(level - 1, level, cap)))


@contextmanager
def _judged_by_the_optimum() -> Iterator[None]:
    try:
        yield
    except TooLarge as refusal:
        reason = "This policy's states cannot be counted beforehand, so those are the optimum's."
        raise TooLarge(f"{refusal} {reason}", refusal.key) from None
