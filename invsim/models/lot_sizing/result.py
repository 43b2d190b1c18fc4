"""What the lot-sizing model returns."""

from collections.abc import Callable
from dataclasses import dataclass, field

from invsim.core import outputs
from invsim.core.results import Result, Table, output
from invsim.simulator.rules.rule import Function, Now


@dataclass(frozen=True)
class _OptimalRule:
    order: Callable[[int, int], int]

    def __call__(self, now: Now) -> int:
        return self.order(round(now.position), now.period)


class LotSizingResult(Result):
    """The optimal policy and its cost, beside the modified (s, S) policy's."""

    method: str = output(*outputs.METHOD)
    optimal_cost: float = output("Expected discounted cost of the optimal policy.")
    first_order: int = output("The optimal order at the opening stock.")
    heuristic_cost: float = output("That of the modified (s, S) policy: each period's last pair.")
    heuristic_cost_se: float | None = output("Its standard error, under method: published.")
    gap_pct: float | None = output(
        "How much more the modified (s, S) policy costs than the optimum, in percent. For a policy "
        "given, see policy_gap_pct.",
        "Gap of the modified (s, S) policy (%)",
    )
    gap_pct_se: float | None = output("Its standard error, under method: published.")
    max_thresholds: int = output("The most (s, S) pairs in any period.")
    continuous_order: bool = output(
        "Whether, in every period, all levels below one that orders do."
    )
    policy_cost: float | None = output("The exact cost of the policy given.")
    policy_gap_pct: float | None = output(
        "How much more the policy given costs than the optimum, in percent.",
        "Gap of the policy given (%)",
        occasional=True,
        since="0.3.0",
    )
    capacity: int | None = output("The largest order.")
    runs: int | None = output("Runs simulated, under method: published.")

    policy = Table(
        "A row for each period and pair: reorder_point (s) and order_up_to (S). Order towards the "
        "S of the first pair whose s is at least the stock, as far as the capacity allows. That is "
        "optimal in a period whose continuous_order is true.",
        x="period",
        y=["order_up_to", "reorder_point"],
        kind="points",
        ylabel="Inventory level",
    )
    curves = Table(
        "A row for each period and level: the optimal order, g (eq. 2), cost (eq. 1), and the "
        "saving from ordering.",
        x="level",
        y="order",
        series="period",
    )
    _order: Callable[[int, int], int] = field(compare=False)

    def order(self, level: int, period: int = 1) -> int:
        """The optimal order at any inventory level. The first period is 1."""
        return self._order(level, period)

    @property
    def rule(self) -> Function:
        """The optimal policy as a function, which another problem can take as its `policy`."""
        return _OptimalRule(self._order)
