"""The solver for lost sales.

The state is one number up to a lead time of 2, and holds each outstanding order beyond that. Only
the states within Morton's bounds are kept. Those fail with a fixed cost, a minimum order or a
capacity that binds, so then the optimum is sought in ever wider trial spaces.
"""

from math import ceil, inf
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import ndtri

from invsim.core.arrays import Ints
from invsim.markov.policy_iteration import SteadyState
from invsim.models.optimal_ordering import rules
from invsim.models.optimal_ordering.chain import PositionChain, check_chain, check_choices
from invsim.models.optimal_ordering.outcome import Decisions, LongRun, Outcome
from invsim.models.optimal_ordering.pipeline.space import StateSpace, too_many_states
from invsim.models.optimal_ordering.problem import OrderingProblem, PolicyParameters
from invsim.probability.discrete import Discrete
from invsim.probability.sums import convolve

if TYPE_CHECKING:
    from invsim.models.optimal_ordering.pipeline.iteration import PipelineIteration

_OUT_OF_REACH = 1e-14  # A chain is cut where its highest stocks are less likely than this.
_QUICK = 40_000  # states of the pipeline, or moves between positions


def check_scale(problem: OrderingProblem) -> None:
    """Refuse a problem so large that even its bounds would take long to find."""
    demand, periods = problem.demand, problem.lead_time
    if periods > 2 and periods**2 * demand.mean > 1e6 and periods * demand.mean > 2_000:
        largest = max(
            demand.mean + ndtri(problem.critical_ratio) * demand.variance**0.5, demand.mean
        )
        states = (periods - 2) * np.log(largest + 1) + np.log(periods * demand.mean / 2)
        raise too_many_states(float(np.exp(min(states, 690.0))), about=True)


def highest_surplus(problem: OrderingProblem, order: int) -> float:
    """About how much a constant order can leave in stock. Its tail is exponential."""
    demand = problem.demand
    return 18 * demand.variance / (demand.mean - order) if demand.variance else 0.0


class LostSales:
    """Costs and steady states of policies under lost sales."""

    def __init__(self, problem: OrderingProblem) -> None:
        self.problem = problem
        self._bounds: dict[PolicyParameters, tuple[float, float]] = {}

    @property
    def _has_one_number(self) -> bool:
        return self.problem.lead_time <= 2

    def check(self, space: StateSpace, every_order: bool = False) -> None:
        if self._has_one_number:
            check_chain(self.problem, space.highest + 1, "mean")
            if every_order:
                check_choices(self.problem, space.highest + 1, space.largest)
        else:
            space.check(every_order)

    def space_of(self, numbers: PolicyParameters) -> StateSpace:
        level = max(numbers.order_up_to, 0)
        return StateSpace.of(
            self.problem.lead_time, level if numbers.cap is None else numbers.cap, level
        )

    def morton_space(self) -> StateSpace:
        bounds = self.problem.morton_bounds
        largest = self.problem.limit(bounds[0])
        assert largest is not None
        return StateSpace.of(self.problem.lead_time, largest, bounds[-1], bounds)

    def proved_space(self) -> StateSpace | None:
        """States that are known to hold the optimum, if there are any."""
        problem = self.problem
        if problem.ordering_never_pays:
            return StateSpace.of(problem.lead_time, 0, 0)
        # A capacity that the optimum without it never reaches changes nothing.
        largest = problem.morton_bounds[0]
        morton_holds = not problem.orders_in_lots and problem.limit(largest) == largest
        return self.morton_space() if morton_holds else None

    def trial_space(self, widening: int) -> StateSpace:
        """Room for an optimum that Morton's bounds do not hold. Each widening adds more."""
        problem = self.problem
        spread = problem.lead_time_demand.variance**0.5
        highest = problem.standard_level + problem.economic_order + 0.5 * spread + 1
        highest += (0.2 * problem.economic_order + 0.5 * spread + 2) * (1.5**widening - 1) / 0.5
        largest = problem.limit(ceil(highest))
        assert largest is not None
        return StateSpace.of(problem.lead_time, largest, ceil(highest))

    def _chain(self, highest: int, delayed: bool) -> PositionChain:
        check_chain(self.problem, highest + 1, "mean")
        costs = self.problem.expected_cost(self.problem.demand, np.arange(highest + 1))
        return PositionChain(self.problem, costs, delayed)

    def _short_chain(self, space: StateSpace) -> PositionChain:
        return self._chain(space.highest, self.problem.lead_time == 2)

    def _short_outcome(self, steady: SteadyState) -> Outcome:
        orders, positions = steady.actions, np.arange(len(steady.actions))
        stock = positions + (orders if self.problem.lead_time == 1 else 0)
        runs = [
            LongRun(
                Discrete(0, np.bincount(stock, chances).astype(float)),
                Decisions(positions, orders, chances),
            )
            for chances in (steady.probabilities, steady.from_anywhere)
        ]
        rule = rules.by_position(orders, 0, self.problem.capacity)
        return Outcome(steady.bounds, len(orders), runs, runs[0].decisions.table, rule)

    def _iterating(self, space: StateSpace, every_order: bool = False) -> "PipelineIteration":
        from invsim.models.optimal_ordering.pipeline.iteration import PipelineIteration

        space.check(every_order)
        return PipelineIteration(self.problem, space)

    def _orders_of(self, numbers: PolicyParameters) -> tuple[StateSpace, Ints]:
        self.check(space := self.space_of(numbers))
        return space, self.problem.allowed(numbers.orders(np.arange(space.highest + 1)))

    def cost(self, numbers: PolicyParameters) -> float:
        """The cost, or where that depends on the start, the most that it can be."""
        space, orders = self._orders_of(numbers)
        if self._has_one_number:
            low, high = self._short_chain(space).evaluate(orders, space.highest).bounds
        else:
            with self._iterating(space) as iteration:
                iteration.order_by_position(orders)
                low, high = self._bounds[numbers] = iteration.cost_bounds()
        return high if high - low > self.problem.tolerance(high) else (low + high) / 2

    def is_quick(self, numbers: PolicyParameters) -> bool:
        """Whether a search can afford hundreds of costs like this one."""
        space = self.space_of(numbers)
        return ((space.highest + 1) ** 2 if self._has_one_number else space.count) <= _QUICK

    def outcome(self, numbers: PolicyParameters) -> Outcome:
        space, orders = self._orders_of(numbers)
        return self._following(space, orders, bounds=self._bounds.get(numbers))

    def _following(
        self,
        space: StateSpace,
        orders: Ints,
        sums: list[int] | None = None,
        bounds: tuple[float, float] | None = None,
    ) -> Outcome:
        if self._has_one_number:
            orders = self.problem.allowed(orders)
            return self._short_outcome(self._short_chain(space).evaluate(orders, space.highest))
        with self._iterating(space) as iteration:
            iteration.order_by_position(orders, sums)
            return iteration.outcome(bounds or iteration.cost_bounds())

    def vector(self) -> Outcome:
        """The largest order that keeps all of Morton's bounds."""
        space = self.morton_space()
        orders = np.minimum(space.highest - np.arange(space.highest + 1), space.largest)
        return self._following(space, orders, self.problem.morton_bounds)

    def myopic(self) -> Outcome:
        """The order of least expected cost in the period that it arrives.

        It keeps Morton's bounds, since stock can only add to what the newest orders provide.
        """
        problem, space = self.problem, self.morton_space()
        if problem.lead_time == 1:
            return self.vector()
        self.check(space, every_order=True)
        count = space.highest + 1
        exactly, at_least = problem.demand_probabilities(count + space.largest + 1)
        covered = np.empty((count, space.largest + 1))
        for order in range(space.largest + 1):
            cdf = 1 - at_least[order + 1 : order + 1 + count]
            covered[:, order] = convolve(cdf - cdf[0], exactly[:count])[:count] + cdf[0]
        if self._has_one_number:
            orders = (covered[:, :-1] < problem.critical_ratio).sum(axis=1)
            return self._following(space, np.minimum(orders, space.highest - np.arange(count)))
        with self._iterating(space) as iteration:
            iteration.order_myopically(covered)
            return iteration.outcome(iteration.cost_bounds())

    def optimum_within(self, space: StateSpace) -> Outcome:
        start = np.minimum(space.highest - np.arange(space.highest + 1), space.largest)
        if self._has_one_number:
            chain, start = self._short_chain(space), self.problem.allowed(start)
            return self._short_outcome(chain.optimise(start, space.largest, space.highest))
        with self._iterating(space, every_order=True) as iteration:
            return iteration.outcome(iteration.order_optimally())

    def constant(self, order: int) -> Outcome:
        """The same order in every period. Its stock is a queue, whatever the lead time."""
        problem, order = self.problem, order * (order >= self.problem.least_order)
        count = order + ceil(highest_surplus(problem, order)) + 2
        while True:
            chain = self._chain(count - 1, delayed=False)
            steady = chain.evaluate(np.minimum(order, np.arange(count)[::-1]), 0)
            if steady.probabilities[count - order - 1 :].sum() < _OUT_OF_REACH:
                break
            count = 3 * count // 2 + 1
        states = count - order
        positions = (problem.lead_time - 1) * order + np.arange(states)
        runs = [
            LongRun(Discrete(order, chances), Decisions(positions, np.full(states, order), chances))
            for chances in (steady.probabilities[:states], steady.from_anywhere[:states])
        ]
        rule = rules.by_position(np.array([order]), -1, order, beyond=order)
        return Outcome(steady.bounds, states, runs, runs[0].decisions.table, rule)

    def constant_cost(self, order: int) -> float:
        steady = order <= self.problem.largest_constant_order
        return self.constant(order).cost(self.problem) if steady else inf
