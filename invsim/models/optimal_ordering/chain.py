"""Problems whose state is one number, solved by policy iteration.

That is the position under backlog, and under lost sales at a lead time of 1 or 2. States count from
0, and demand never takes one below it. Under lost sales that is the truth. Under backlog it cuts
the chain, so the caller makes it long enough for its first state to be out of reach.
"""

from dataclasses import dataclass, replace
from math import ceil

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import sparse

from invsim.core import limits
from invsim.core.arrays import Floats, Ints
from invsim.markov import policy_iteration
from invsim.markov.policy_iteration import SteadyState
from invsim.models.optimal_ordering.problem import OrderingProblem, too_large
from invsim.probability.sums import convolve

_ROWS = 256  # Best orders are found for this many states at a time, since that copies their rows.


def check_chain(problem: OrderingProblem, states: float, key: str) -> None:
    entries = states * min(len(problem.demand.probabilities), states)
    if entries > limits.CHAIN_ENTRIES:
        size = f"the problem has {ceil(states):,} states and {ceil(entries):,} moves between them"
        raise too_large(f"{size}, and the limit is {limits.CHAIN_ENTRIES:,} moves", key)


def check_choices(problem: OrderingProblem, states: int, largest: int) -> None:
    """Refuse a problem in which trying each order up to `largest` in each state takes too long."""
    if states * (largest + 1) > limits.CHAIN_CHOICES:
        size = f"the problem has {states:,} states, with orders of up to {largest:,}"
        limit = f"the limit is {limits.CHAIN_CHOICES:,} states times orders"
        raise too_large(f"{size}, and {limit}", "fixed_cost" if problem.fixed_cost else "mean")


@dataclass(frozen=True)
class PositionChain:
    """A decision process whose state is one number, and whose actions are orders up to `largest`.

    `costs` are a period's, by the state that meets demand. An order is added to the state before
    demand, or after it if the order is `delayed`.
    """

    problem: OrderingProblem
    costs: Floats
    delayed: bool = False
    largest: int = 0

    def _stock(self, orders: Ints) -> Ints:
        return np.arange(len(orders)) + (0 if self.delayed else orders)

    def transitions(self, orders: Ints) -> sparse.csc_matrix:
        count, law = len(orders), self.problem.demand
        # All demands that empty the highest state are the same.
        kept = min(max(count - law.first, 1), len(law.probabilities))
        chances = np.append(law.probabilities[: kept - 1], law.probabilities[kept - 1 :].sum())
        left = np.maximum(self._stock(orders)[:, None] - law.values[:kept], 0)
        after = left + (orders[:, None] if self.delayed else 0)
        places = (np.repeat(np.arange(count), kept), after.ravel())
        return sparse.csc_matrix((np.tile(chances, count), places), shape=(count, count))

    def period_costs(self, orders: Ints) -> Floats:
        return self.costs[self._stock(orders)] + self.problem.fixed_cost * (orders > 0)

    def _by_order(self, values: Floats) -> Floats:
        """For each state and order, this period's cost and the value of what follows."""
        count, largest = len(values), self.largest
        exactly, at_least = self.problem.demand_probabilities(count + 1)
        if not self.delayed:
            reach = exactly[: min(self.problem.demand.last + 1, count)]
            after = convolve(values - values[0], reach)[:count] + values[0]
            padded = np.append(self.costs + after, np.full(largest, np.inf))
            return sliding_window_view(padded, largest + 1)
        # Moving a unit from the order to the stock matters only if demand takes all the stock.
        table, by_total = np.full((count, largest + 1), np.inf), values.copy()
        for order in range(count - 1, -1, -1):
            if order <= largest:
                table[: count - order, order] = self.costs[: count - order] + by_total[order:]
            by_total[order:] += at_least[1 : count - order + 1] * (
                values[order - 1] - values[order]
            )
        return table

    def improve(self, values: Floats, orders: Ints) -> tuple[Ints, Floats, Floats]:
        count, fixed, table = len(orders), self.problem.fixed_cost, self._by_order(values)
        states, best = np.arange(count), np.zeros(count, dtype=np.int64)
        if self.largest >= (smallest := self.problem.least_order):
            blocks = (table[row : row + _ROWS, smallest:] for row in range(0, count, _ROWS))
            placed = smallest + np.concatenate([block.argmin(axis=1) for block in blocks])
            best = np.where(fixed + table[states, placed] < table[:, 0], placed, 0)
        least, present = (table[states, z] + fixed * (z > 0) for z in (best, orders))
        return best, least, present

    def evaluate(self, orders: Ints, start: int) -> SteadyState:
        """The steady state that these orders reach from the state `start`."""
        return policy_iteration.evaluate(self, orders, start, self.problem.progress)

    def optimise(self, orders: Ints, largest: int, start: int) -> SteadyState:
        """The steady state of the best orders up to `largest`, found by improving `orders`."""
        process = replace(self, largest=min(largest, len(orders) - 1))
        check_choices(self.problem, len(orders), process.largest)
        return policy_iteration.optimise(process, orders, start, self.problem.progress)
