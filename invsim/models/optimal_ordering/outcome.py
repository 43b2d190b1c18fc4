"""A policy in its steady state, and the measures that follow."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import isclose, nan
from typing import NamedTuple

import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.core.results import Columns
from invsim.models.optimal_ordering.problem import OrderingProblem
from invsim.probability.discrete import Discrete
from invsim.probability.sums import shortfall, surplus
from invsim.simulator.rules.rule import Function


class Decisions(NamedTuple):
    """How often each order is placed at each inventory position.

    With two suppliers, `order` is the regular one. An `expedited` order goes with it, and answers
    to the `expedited_position`, which counts only what arrives within its lead time.
    """

    position: Ints
    order: Ints
    probability: Floats
    expedited: Ints | None = None
    expedited_position: Ints | None = None

    def table(self) -> Columns:
        return {name: column for name, column in self._asdict().items() if column is not None}

    @property
    def from_both(self) -> Ints:
        return self.order if self.expedited is None else self.order + self.expedited


class LongRun(NamedTuple):
    """The steady state that one start leads to.

    `available` is the law of net stock after a period's receipt and before its demand.
    """

    available: Discrete
    decisions: Decisions


@dataclass(frozen=True)
class Outcome:
    """A policy in its steady state.

    Attributes:
        bounds: The cost from any start is proved to lie between these. The optimum's lower holds
            for every policy.
        long_runs: The steady state from a start with the level in stock, and then, unless it must
            be the same, from a start in a random state.
        table: Gives a row for each state, with its order.
        rule: The policy, as the simulator takes one.
        settled: Whether the steady states were reached.
    """

    bounds: tuple[float, float]
    states: int
    long_runs: Sequence[LongRun]
    table: Callable[[], Columns]
    rule: Function
    settled: bool = True

    def cost(self, problem: OrderingProblem) -> float:
        if not self.settled:
            return sum(self.bounds) / 2
        stock, decisions = self.long_runs[0]
        period = problem.expected_cost(problem.demand, stock.values) @ stock.probabilities
        ordering = problem.ordering_cost(decisions.order, decisions.expedited)
        return float(period + ordering @ decisions.probability)

    def error(self, cost: float) -> float:
        """The most that `cost` can be out by. It allows for rounding even where the bounds meet."""
        return max(cost - self.bounds[0], self.bounds[1] - cost, 1e-12 * cost)


def measures(problem: OrderingProblem, outcome: Outcome) -> tuple[dict[str, float], list[str]]:
    """The measures that are the same from every start, and the names of the others."""
    usual, *others = (_measures(problem, long_run) for long_run in outcome.long_runs)
    shared = {
        name: value
        for name, value in usual.items()
        if (outcome.settled or others)
        and all(
            isclose(value, other.get(name, nan), rel_tol=1e-5, abs_tol=1e-6) for other in others
        )
    }
    return shared, [name for name in usual if name not in shared]


def _measures(problem: OrderingProblem, long_run: LongRun) -> dict[str, float]:
    demand, stock = problem.demand, long_run.available
    stocks, chances = stock.values, stock.probabilities
    mean, variance = stock.mean - demand.mean, stock.variance + demand.variance
    if problem.lost_sales:
        left = surplus(demand, np.arange(stock.last + 2))
        # One more unit of stock adds 2 E(left) + P(D <= stock) to the mean square of what is left.
        squares = np.append(0.0, np.cumsum(left[:-1] + left[1:]))
        mean = float(left[stocks] @ chances)
        variance = max(float(squares[stocks] @ chances) - mean**2, 0.0)
    met = np.append(0.0, demand.cdf).take(stocks - demand.first + 1, mode="clip")
    decisions = long_run.decisions
    orders, shares = decisions.from_both, decisions.probability
    order_var = float((orders - orders @ shares) ** 2 @ shares)
    order_var = order_var if order_var > 1e-12 * demand.mean**2 else 0.0
    unmet = float(shortfall(demand, np.maximum(stocks, 0)) @ chances)
    ratios = {"bullwhip": order_var, "inventory_ratio": variance} if demand.variance else {}
    found = {}
    if problem.expedited_lead_time and (ordered := float(orders @ shares)) > 1e-12 * demand.mean:
        found["expedited_share"] = float((orders - decisions.order) @ shares) / ordered
    return found | {
        "fill_rate": max(1 - unmet / demand.mean, 0.0),
        "availability": float(met @ chances),
        **{name: varies / demand.variance for name, varies in ratios.items()},
        "order_var": order_var,
        "inventory_var": variance,
        "inventory_mean": mean,
    }
