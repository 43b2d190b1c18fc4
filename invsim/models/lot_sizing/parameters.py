"""The lot-sizing problem's parameters."""

from collections.abc import Mapping, Sequence
from itertools import cycle, islice, pairwise
from math import floor
from typing import Annotated, Any, Literal, TypeVar

from pydantic import Field

from invsim.core import fields, limits, text
from invsim.core.errors import InputError
from invsim.models.lot_sizing.demand import FAMILIES, Extent, Family, extent
from invsim.models.lot_sizing.problem import LotSizingCosts, Pairs, check_grid
from invsim.simulator.cases.takes_rules import TakesRules
from invsim.simulator.rules.rule import BoundRule

_AMPLE = 10_000  # A capacity above this is dropped if it can never bind.

T = TypeVar("T")
Level = Annotated[int, Field(ge=-int(limits.LARGEST), le=int(limits.LARGEST))]
Pair = Annotated[Sequence[Level], Field(min_length=2, max_length=2)]
ByPeriod = Annotated[Sequence[T], Field(min_length=1, max_length=limits.HORIZON)]
_Policy = Annotated[
    ByPeriod[Pair | Sequence[Pair]],
    Field(
        json_schema_extra={
            "form": "a list such as [[5, 20], [8, 30]], with a whole [s, S] for each period"
        }
    ),
]


class LotSizingParameters(TakesRules):
    """Finite-horizon ordering with a fixed cost and a capacity, by dynamic programming.

    Rossi, Chen and Tarim. Each period's order arrives before its demand, which is independent
    between periods and backlogged. Give means, or pmfs, with an entry for each period.
    """

    demand: Literal["poisson", "uniform", "geometric", "normal", "lognormal", "gamma"] = Field(
        default="poisson",
        description="The uniform is on 0 to twice the mean, and the geometric on 0, 1, .... The "
        "last three are rounded to whole units, and the normal's negative demands to 0.",
    )
    means: ByPeriod[fields.NonNegative] | None = Field(
        default=None, description="Mean demand in each period."
    )
    cv: Annotated[float, Field(ge=0, le=limits.DEMAND_CVS[1])] | None = Field(
        default=None, title="Coefficient of variation", description="Demand's sd over its mean."
    )
    pmfs: ByPeriod[fields.UnitShares] | None = Field(
        default=None, description="Each period's own probabilities, instead of demand and means."
    )
    horizon: Annotated[int, Field(ge=1, le=limits.HORIZON)] | None = Field(
        default=None, description="Periods, if means, pmfs and policy are to be repeated or cut."
    )
    fixed_cost: fields.NonNegative = Field(default=0.0, description=fields.ABOUT_FIXED_COST)
    unit_cost: fields.NonNegative = Field(default=0.0, description="Cost of a unit ordered, v.")
    holding_cost: fields.HoldingCost = None
    shortage_cost: fields.ShortageCost = None
    capacity: Annotated[int, Field(ge=0, le=int(limits.LARGEST))] | None = Field(
        default=None, description="The largest order, B."
    )
    capacity_ratio: fields.NonNegative | None = Field(
        default=None, description="The capacity as a multiple of mean demand; halves round up."
    )
    discount: float = Field(default=1.0, gt=0, le=1, description="Today's worth of 1 next period.")
    initial_inventory: Level = Field(
        default=0, description="Opening stock; negative for a backlog."
    )
    policy: _Policy | None = Field(
        default=None,
        description="A policy to cost. For each period [s, S], several such pairs, or [] for no "
        "order. It orders towards S when stock is at most s. Or a function of your own.",
    )
    curve_levels: Pair | None = Field(
        default=None, description="[lowest, highest] level in the curves table. Changes no result."
    )
    method: Literal["exact", "published"] = Field(
        default="exact",
        description="published is our reconstruction of the authors' truncated programme and "
        "simulation, whose code we never ran.",
    )

    def each_period(self, values: Sequence[T]) -> list[T]:
        return list(islice(cycle(values), self.periods))

    @property
    def periods(self) -> int:
        return self.horizon or len(self.means or self.pmfs or ())

    @property
    def family(self) -> Family:
        return FAMILIES[self.demand]

    @property
    def costs(self) -> LotSizingCosts:
        holding, shortage = self.holding_cost or 0.0, self.shortage_cost or 0.0
        return LotSizingCosts(self.fixed_cost, self.unit_cost, holding, shortage, self.discount)

    def extents(self) -> list[Extent]:
        """The extent of each period's demand."""
        if self.pmfs is None:
            return self.each_period(
                [extent(self.family, m, self.cv or 0.0) for m in self.means or ()]
            )
        found = []
        for pmf in self.pmfs:
            mean = sum(units * share for units, share in pmf.items())
            variance = sum((units - mean) ** 2 * share for units, share in pmf.items())
            found.append(Extent(mean, variance**0.5, min(pmf), max(pmf)))
        return self.each_period(found)

    def period_means(self) -> list[float]:
        return self.each_period(self.means) if self.means else [e.mean for e in self.extents()]

    @property
    def largest_order(self) -> int | None:
        if self.capacity_ratio is None:
            return self.capacity
        means = self.period_means()
        return floor(self.capacity_ratio * sum(means) / len(means) + 0.5 + 1e-9)

    @property
    def binding_capacity(self) -> int | None:
        """The capacity, or None if it exceeds all the demand and the opening backlog."""
        capacity = self.largest_order
        if capacity is None or capacity <= _AMPLE:
            return capacity
        backlog = max(0, -self.initial_inventory, -(self.curve_levels or [0])[0])
        return (
            None if capacity >= 2 * sum(e.largest for e in self.extents()) + backlog else capacity
        )

    @property
    def given_policy(self) -> list[Pairs] | None:
        def pairs(entry: Sequence[Any]) -> Pairs:
            listed = [entry] if entry and isinstance(entry[0], int) else entry
            return sorted((s, level) for s, level in listed)

        if self.policy is None or self.rules_in_use:
            return None
        return self.each_period([pairs(entry) for entry in self.policy])

    @property
    def own_policy(self) -> BoundRule | None:
        if (rule := self.named_rule("policy")) is None:
            return None
        implied = {"lead_time": 1, "horizon": self.periods, "capacity": self.largest_order}
        given = self.arguments_for(rule)
        return rule.given(**given | {k: v for k, v in implied.items() if v is not None})

    def unused(self) -> Mapping[str, str]:
        unused = {} if self.family.continuous else {"cv": "to normal, lognormal and gamma demand"}
        if self.pmfs is not None:
            unused = dict.fromkeys(("demand", "cv"), "with means, not with pmfs")
        return unused | self.unused_by_rules()

    def check(self) -> None:
        self.at_most_one("means", "pmfs")
        self.at_most_one("capacity", "capacity_ratio")
        self.require(
            "holding_cost", "shortage_cost", why="the policy balances the two; either may be 0"
        )
        self.zero_or_at_least(limits.SMALLEST, "holding_cost", "shortage_cost")
        if self.pmfs is None:
            self._check_family()
        self.check_arguments()
        if own := self.own_policy:
            own.check()
        elif self.policy is not None:
            self._check_policy()
        if self.curve_levels is not None:
            rows = (self.curve_levels[1] - self.curve_levels[0] + 1) * self.periods
            if not 0 < rows <= limits.CURVE_ROWS:
                message = (
                    "give the lower level first"
                    if rows <= 0
                    else f"the limit is {limits.CURVE_ROWS:,} rows"
                )
                raise InputError(f"curve_levels: {message}.", "curve_levels")
        self._check_size()

    def _check_family(self) -> None:
        self.require("means", why="give each period's mean demand, or pmfs")
        if self.family.continuous:
            self.require("cv", why=f"{self.demand} demand needs its sd over its mean")
        self.zero_or_at_least(limits.DEMAND_CVS[0], "cv")
        step = self.family.mean_step
        for mean in self.means or ():
            if 0 < mean < limits.SMALLEST or (step and mean % step):
                wanted = f"a multiple of {step}" if step else f"0, or at least {limits.SMALLEST:g}"
                raise InputError(f"means: {mean} is not allowed. Give {wanted}.", "means")

    def _check_policy(self) -> None:
        if self.horizon is None and len(self.policy or ()) not in (1, self.periods):
            message = (
                f"policy: it has {len(self.policy or ())} entries, for "
                f"{text.count(self.periods, 'period')}. Give one for each period, or one for all."
            )
            raise InputError(message, "policy")
        for period, pairs in enumerate(self.given_policy or (), start=1):
            if any(s >= level for s, level in pairs) or any(
                a[0] == b[0] for a, b in pairwise(pairs)
            ):
                message = (
                    f"policy: in period {period}, each s must be below its S, and appear once."
                )
                raise InputError(message, "policy")

    def _check_size(self) -> None:
        """Refuse a grid that is too large as first tried. The solver checks again if it grows."""
        extents, costs, capacity = self.extents(), self.costs, self.binding_capacity
        key, count = "means" if self.pmfs is None else "pmfs", self.periods
        largest_total = sum(e.largest for e in extents)
        peak = max(min(e.mean + 3 * e.sd, e.largest) for e in extents)
        usual = costs.usual_top(peak, sum(e.mean for e in extents) / count) + (capacity or 0)
        sizes = {key: min(usual, largest_total) + max(e.largest - e.smallest for e in extents)}
        sizes["initial_inventory"] = max(min(self.initial_inventory, largest_total), 0)
        if capacity is None:
            sizes["fixed_cost"] = max(
                costs.fixed / (f or float("inf")) for f in costs.backlog_slopes(count)
            )
        else:
            opening_backlog = max(-self.initial_inventory, 0)
            behind = sum(max(e.mean - capacity, 0) for e in extents) + opening_backlog
            sizes["capacity"] = min(
                capacity + behind + max(e.largest for e in extents), count * capacity
            )
        if self.curve_levels is not None:
            sizes["curve_levels"] = max(map(abs, self.curve_levels))
        check_grid(sum(sizes.values()), count, max(sizes, key=sizes.__getitem__))
        if self.method == "published":
            self._check_published(largest_total)

    def _check_published(self, largest_total: int) -> None:
        if self.discount != 1:
            message = "discount: the published procedure has none. Use method: exact."
            raise InputError(message, "discount")
        total = self.periods * (abs(self.initial_inventory) + 2 * largest_total)
        if self.periods > limits.PUBLISHED_HORIZON or total > limits.PUBLISHED_UNIT_PERIODS:
            raise InputError(
                f"method: published has limits of {limits.PUBLISHED_HORIZON} periods, and of "
                f"{limits.PUBLISHED_UNIT_PERIODS:,} unit-periods in a run. Use method: exact, "
                "which needs no simulation.",
                "method",
            )
