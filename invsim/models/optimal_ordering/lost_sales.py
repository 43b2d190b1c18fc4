"""Under lost sales: one number for the state up to a lead time of 2, and the pipeline beyond."""

from collections.abc import Iterator
from contextlib import contextmanager
from math import ceil, inf
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import ndtri

from invsim.core.arrays import Floats, Ints
from invsim.models.optimal_ordering import rules
from invsim.models.optimal_ordering.chain import Chain, Steady, check_chain, check_choices
from invsim.models.optimal_ordering.outcome import Decisions, Outcome
from invsim.models.optimal_ordering.pipeline.space import Space, too_many_states
from invsim.models.optimal_ordering.problem import Numbers, Problem
from invsim.probability.discrete import Discrete
from invsim.probability.sums import convolve

if TYPE_CHECKING:
    from invsim.models.optimal_ordering.pipeline.iteration import Iteration

_OUT_OF_REACH = 1e-14  # the probability of the highest stock, above which a chain is cut


def check_scale(problem: Problem) -> None:
    """Refuse a problem so large that even its bounds would take long to find."""
    demand, periods = problem.demand, problem.lead_time
    if periods > 2 and periods**2 * demand.mean > 1e6 and periods * demand.mean > 2_000:
        largest = max(
            demand.mean + ndtri(problem.critical_ratio) * demand.variance**0.5, demand.mean
        )
        states = (periods - 2) * np.log(largest + 1) + np.log(periods * demand.mean / 2)
        raise too_many_states(float(np.exp(min(states, 690.0))), about=True)


def highest_surplus(problem: Problem, order: int) -> float:
    """About how much a constant order can leave in stock. Its tail is exponential."""
    demand = problem.demand
    return 18 * demand.variance / (demand.mean - order) if demand.variance else 0.0


class LostSales:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._bounds: dict[Numbers, tuple[float, float]] = {}

    @property
    def _is_short(self) -> bool:
        return self.problem.lead_time <= 2

    def check(self, space: Space, every_order: bool = False) -> None:
        if self._is_short:
            check_chain(self.problem, space.highest + 1, "mean")
            if every_order:
                check_choices(self.problem, space.highest + 1, space.largest)
        else:
            space.check(every_order)

    def space_of(self, numbers: Numbers) -> Space:
        level = max(numbers.order_up_to, 0)
        return Space.of(
            self.problem.lead_time, level if numbers.cap is None else numbers.cap, level
        )

    def morton_space(self) -> Space:
        bounds = self.problem.morton_bounds
        largest = self.problem.limit(bounds[0])
        assert largest is not None
        return Space.of(self.problem.lead_time, largest, bounds[-1], bounds)

    def proved_space(self) -> Space | None:
        """States that are known to hold the optimum, if there are any."""
        problem = self.problem
        if problem.ordering_never_pays:
            return Space.of(problem.lead_time, 0, 0)
        # A capacity that the optimum without it never reaches changes nothing.
        largest = problem.morton_bounds[0]
        morton_holds = not problem.fixed_cost and problem.limit(largest) == largest
        return self.morton_space() if morton_holds else None

    def box(self, widening: int) -> Space:
        """Room for an optimum that Morton's bounds do not hold. Each widening adds more."""
        problem = self.problem
        spread = problem.lead_time_demand.variance**0.5
        highest = problem.standard_level + problem.economic_order + 0.5 * spread + 1
        highest += (0.2 * problem.economic_order + 0.5 * spread + 2) * (1.5**widening - 1) / 0.5
        largest = problem.limit(ceil(highest))
        assert largest is not None
        return Space.of(problem.lead_time, largest, ceil(highest))

    def _chain(self, highest: int, delayed: bool) -> Chain:
        check_chain(self.problem, highest + 1, "mean")
        costs = self.problem.expected_cost(self.problem.demand, np.arange(highest + 1))
        return Chain(self.problem, costs, delayed)

    def _short_chain(self, space: Space) -> Chain:
        return self._chain(space.highest, self.problem.lead_time == 2)

    def _short_outcome(self, steady: Steady) -> Outcome:
        orders, chances = steady.orders, steady.probabilities
        positions = np.arange(len(orders))
        stock = positions + (orders if self.problem.lead_time == 1 else 0)
        decisions = Decisions(positions, orders, chances)
        available = Discrete(0, np.bincount(stock, chances).astype(float))
        rule = rules.by_position(orders, 0, self.problem.capacity)
        return Outcome(steady.bounds, len(orders), available, decisions, decisions.table, rule)

    @contextmanager
    def _iterating(self, space: Space, every_order: bool = False) -> Iterator["Iteration"]:
        from invsim.models.optimal_ordering.pipeline.iteration import iterating

        with iterating(self.problem, space, every_order) as iteration:
            yield iteration

    def _orders_of(self, numbers: Numbers) -> tuple[Space, Ints]:
        space = self.space_of(numbers)
        return space, numbers.orders(np.arange(space.highest + 1))

    def cost(self, numbers: Numbers) -> float:
        space, orders = self._orders_of(numbers)
        if self._is_short:
            return self.outcome(numbers).cost(self.problem)
        if numbers not in self._bounds:
            with self._iterating(space) as iteration:
                iteration.order_by_position(orders)
                low, high = self._bounds[numbers] = iteration.evaluate()
                if high - low > self.problem.negligible(high):  # It depends on the start.
                    return iteration.outcome((low, high)).cost(self.problem)
        return sum(self._bounds[numbers]) / 2

    def outcome(self, numbers: Numbers) -> Outcome:
        space, orders = self._orders_of(numbers)
        return self._following(space, orders, bounds=self._bounds.get(numbers))

    def _following(
        self,
        space: Space,
        orders: Ints,
        sums: list[int] | None = None,
        bounds: tuple[float, float] | None = None,
    ) -> Outcome:
        if self._is_short:
            return self._short_outcome(self._short_chain(space).evaluate(orders, space.highest))
        with self._iterating(space) as iteration:
            iteration.order_by_position(orders, sums)
            return iteration.outcome(bounds or iteration.evaluate())

    def vector(self) -> Outcome:
        """The largest order that keeps all of Morton's bounds."""
        space = self.morton_space()
        orders = np.minimum(space.highest - np.arange(space.highest + 1), space.largest)
        return self._following(space, orders, self.problem.morton_bounds)

    def myopic(self) -> Outcome:
        """The order of least expected cost in the period that it arrives. It keeps Morton's bounds,
        since stock can only add to what the newest orders provide."""
        problem, space = self.problem, self.morton_space()
        if problem.lead_time == 1:
            return self.vector()
        self.check(space, every_order=True)
        count = space.highest + 1
        exactly, at_least = problem.chances(count + space.largest + 1)
        covered = np.empty((count, space.largest + 1))
        for order in range(space.largest + 1):
            cdf = 1 - at_least[order + 1 : order + 1 + count]
            covered[:, order] = convolve(cdf - cdf[0], exactly[:count])[:count] + cdf[0]
        if self._is_short:
            orders = (covered[:, :-1] < problem.critical_ratio).sum(axis=1)
            return self._following(space, np.minimum(orders, space.highest - np.arange(count)))
        with self._iterating(space) as iteration:
            iteration.order_myopically(covered)
            return iteration.outcome(iteration.evaluate())

    def optimum_within(self, space: Space) -> Outcome:
        start = np.minimum(space.highest - np.arange(space.highest + 1), space.largest)
        if self._is_short:
            chain = self._short_chain(space)
            return self._short_outcome(chain.optimise(start, space.largest, space.highest))
        with self._iterating(space, every_order=True) as iteration:
            return iteration.outcome(iteration.optimise())

    def constant(self, order: int) -> Outcome:
        """The same order in every period. Its stock is a queue, whatever the lead time."""
        problem = self.problem
        count = order + ceil(highest_surplus(problem, order)) + 2
        while True:
            orders = np.minimum(order, np.arange(count)[::-1])
            steady = self._chain(count - 1, delayed=False).evaluate(orders, 0)
            if steady.probabilities[count - order - 1 :].sum() < _OUT_OF_REACH:
                break
            count = 3 * count // 2 + 1
        chances: Floats = steady.probabilities[: count - order]
        positions = (problem.lead_time - 1) * order + np.arange(len(chances))
        decisions = Decisions(positions, np.full(len(chances), order), chances)
        rule = rules.by_position(np.array([order]), -1, order, beyond=order)
        available = Discrete(order, chances)
        return Outcome(steady.bounds, len(chances), available, decisions, decisions.table, rule)

    def constant_cost(self, order: int) -> float:
        steady = order <= self.problem.largest_constant_order
        return self.constant(order).cost(self.problem) if steady else inf
