"""A policy in its steady state, and the measures that follow."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.core.results import Columns
from invsim.models.optimal_ordering.problem import Problem
from invsim.probability.discrete import Discrete
from invsim.probability.sums import shortfall, surplus
from invsim.simulator.rules import Function


class Decisions(NamedTuple):
    """How often each order is placed at each inventory position."""

    position: Ints
    order: Ints
    probability: Floats

    def table(self) -> Columns:
        return {"position": self.position, "order": self.order, "probability": self.probability}


@dataclass(frozen=True)
class Outcome:
    """`available` is the law of net stock after a period's receipt and before its demand.

    Attributes:
        bounds: Between which the cost is proved to lie. For the optimum, the lower holds for every
            policy.
        table: Gives a row for each state, with its order.
        rule: The policy, as the simulator takes one.
    """

    bounds: tuple[float, float]
    states: int
    available: Discrete
    decisions: Decisions
    table: Callable[[], Columns]
    rule: Function
    notes: tuple[str, ...] = ()

    def cost(self, problem: Problem) -> float:
        stock, decisions = self.available, self.decisions
        period = problem.expected_cost(problem.demand, stock.values) @ stock.probabilities
        return float(period + problem.fixed_cost * decisions.probability[decisions.order > 0].sum())

    def error(self, cost: float) -> float:
        """No less than rounding, even where the bounds meet."""
        return max(cost - self.bounds[0], self.bounds[1] - cost, 1e-12 * cost)


def _variance(values: Ints | Floats, probabilities: Floats) -> float:
    return float((values - values @ probabilities) ** 2 @ probabilities)


def measures(problem: Problem, outcome: Outcome) -> dict[str, float | None]:
    demand, stock = problem.demand, outcome.available
    stocks, chances = stock.values, stock.probabilities
    mean, variance = stock.mean - demand.mean, stock.variance + demand.variance
    if problem.lost_sales:
        left = surplus(demand, np.arange(stock.last + 2))
        # One more unit of stock adds 2 E(left) + P(D <= stock) to the mean square of what is left.
        squares = np.append(0.0, np.cumsum(left[:-1] + left[1:]))
        mean = float(left[stocks] @ chances)
        variance = max(float(squares[stocks] @ chances) - mean**2, 0.0)
    met = np.where(
        stocks < demand.first,
        0.0,
        demand.cdf[np.clip(stocks - demand.first, 0, len(demand.cdf) - 1)],
    )
    order_var = _variance(outcome.decisions.order, outcome.decisions.probability)
    order_var = order_var if order_var > 1e-12 * demand.mean**2 else 0.0
    unmet = float(shortfall(demand, np.maximum(stocks, 0)) @ chances)
    return {
        "fill_rate": max(1 - unmet / demand.mean, 0.0),
        "availability": float(met @ chances),
        "bullwhip": order_var / demand.variance if demand.variance else None,
        "inventory_ratio": variance / demand.variance if demand.variance else None,
        "order_var": order_var,
        "inventory_var": variance,
        "inventory_mean": mean,
    }
