"""Problems whose state is one number, solved by policy iteration.

That is the position under backlog, and under lost sales at a lead time of 1 or 2. States count from
0, and demand never takes one below it. Under lost sales that is the truth. Under backlog it cuts
the chain, so the caller makes it long enough for its first state to be out of reach.
"""

from concurrent.futures import Future, wait
from dataclasses import dataclass
from threading import Thread
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import sparse
from scipy.sparse.linalg import splu

from invsim.core import limits
from invsim.core.arrays import Floats, Ints
from invsim.models.optimal_ordering.problem import Problem, too_large
from invsim.probability.sums import convolve

# With this discount the equations have a solution even where some states never reach others.
# Refinement then takes its effect out again.
_DISCOUNT = 1 - 1e-9
_MOST_ITERATIONS = 500
_QUICK_ENTRIES = 500_000
_ROWS = 256  # states whose best orders are found together, since that copies their rows


def check_chain(problem: Problem, states: float, key: str) -> None:
    entries = states * min(len(problem.demand.probabilities), states)
    if entries > limits.CHAIN_ENTRIES:
        size = f"the problem has {states:,.0f} states and {entries:,.0f} moves between them"
        raise too_large(f"{size}, and the limit is {limits.CHAIN_ENTRIES:,} moves", key)


def check_choices(problem: Problem, states: int, largest: int) -> None:
    """Improving a policy tries each order up to the `largest` in each state."""
    if states * (largest + 1) > limits.CHAIN_CHOICES:
        size = f"the problem has {states:,} states, with orders of up to {largest:,}"
        limit = f"the limit is {limits.CHAIN_CHOICES:,} states times orders"
        raise too_large(f"{size}, and {limit}", "fixed_cost" if problem.fixed_cost else "mean")


class Steady(NamedTuple):
    """`values` are the relative costs of starting in each state."""

    orders: Ints
    probabilities: Floats
    values: Floats
    bounds: tuple[float, float]


@dataclass(frozen=True)
class Chain:
    """`costs` are a period's, by the state that meets demand.

    An order is added to the state before demand, or after it if the order is `delayed`.
    """

    problem: Problem
    costs: Floats
    delayed: bool = False

    def _stock(self, orders: Ints) -> Ints:
        return np.arange(len(orders)) + (0 if self.delayed else orders)

    def _moves(self, orders: Ints) -> sparse.csc_matrix:
        count, law = len(orders), self.problem.demand
        # All demands that empty the highest state are the same.
        kept = min(max(count - law.first, 1), len(law.probabilities))
        chances = np.append(law.probabilities[: kept - 1], law.probabilities[kept - 1 :].sum())
        left = np.maximum(self._stock(orders)[:, None] - law.values[:kept], 0)
        after = left + (orders[:, None] if self.delayed else 0)
        places = (np.repeat(np.arange(count), kept), after.ravel())
        return sparse.csc_matrix((np.tile(chances, count), places), shape=(count, count))

    def evaluate(self, orders: Ints, start: int) -> Steady:
        """The steady state that is reached from `start`.

        Nothing can interrupt a factorisation, so a large one has a thread of its own, which leaves
        this one free to report progress and to notice Ctrl-C.
        """
        count = len(orders)
        if count * min(len(self.problem.demand.probabilities), count) < _QUICK_ENTRIES:
            return self._evaluate(orders, start)
        answer: Future[Steady] = Future()

        def work() -> None:
            try:
                answer.set_result(self._evaluate(orders, start))
            except Exception as error:
                answer.set_exception(error)

        Thread(target=work, daemon=True).start()
        while not wait([answer], timeout=0.5).done:
            self.problem.progress(f"Finding the steady state of {count:,} states.")
        return answer.result()

    def _evaluate(self, orders: Ints, start: int) -> Steady:
        moves, count = self._moves(orders), len(orders)
        factors = splu(sparse.identity(count, format="csc") - _DISCOUNT * moves)
        probabilities = np.zeros(count)
        probabilities[start] = 1.0
        for _ in range(3):
            probabilities = np.maximum(factors.solve(probabilities, "T"), 0.0)
            probabilities /= probabilities.sum()
        costs = self.costs[self._stock(orders)] + self.problem.fixed_cost * (orders > 0)
        cost, values, usual = costs @ probabilities, np.zeros(count), probabilities.argmax()
        for _ in range(3):
            values += factors.solve(costs - cost + moves @ values - values)
            values -= values[usual]
        gains = (costs + moves @ values - values)[probabilities > 1e-14]
        return Steady(orders, probabilities, values, (float(gains.min()), float(gains.max())))

    def _by_order(self, values: Floats, largest: int) -> Floats:
        """For each state and order, this period's cost and the value of what follows."""
        count = len(values)
        exactly, at_least = self.problem.chances(count + 1)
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

    def optimise(self, orders: Ints, largest: int | None, start: int) -> Steady:
        """Improve some orders until no state has a better one."""
        count, fixed = len(orders), self.problem.fixed_cost
        largest = count - 1 if largest is None else min(largest, count - 1)
        check_choices(self.problem, count, largest)
        states = np.arange(count)
        for _ in range(_MOST_ITERATIONS):
            steady = self.evaluate(orders, start)
            table = self._by_order(steady.values, largest)
            best = np.zeros(count, dtype=np.int64)
            if largest:
                blocks = (table[row : row + _ROWS, 1:] for row in range(0, count, _ROWS))
                placed = 1 + np.concatenate([block.argmin(axis=1) for block in blocks])
                best = np.where(fixed + table[states, placed] < table[:, 0], placed, 0)
            least, present = (table[states, z] + fixed * (z > 0) for z in (best, orders))
            gains = least - steady.values
            better = present - least > 1e-11 * (np.abs(present) + np.abs(gains))
            self.problem.progress(f"Improving a policy on {count:,} states.")
            if not better.any():
                break
            orders = np.where(better, best, orders)
        return steady._replace(bounds=(float(gains.min()), steady.bounds[1]))
