"""Under backlog the position is the whole state, at any lead time."""

from math import ceil, inf

import numpy as np

from invsim.core import limits
from invsim.core.arrays import Floats, Ints
from invsim.models.optimal_ordering import rules
from invsim.models.optimal_ordering.chain import Chain, check_chain
from invsim.models.optimal_ordering.outcome import Decisions, Outcome
from invsim.models.optimal_ordering.problem import (
    Numbers,
    Problem,
    too_large,
)
from invsim.probability.discrete import Discrete
from invsim.probability.sums import added, convolve, negated

_OUT_OF_REACH = 1e-14  # the probability of the lowest position, below which the chain is cut


def deepest_backlog(problem: Problem, cap: int | None) -> float:
    """About how far below s the position can fall. Under a cap its tail is exponential."""
    demand = problem.demand
    if cap is None or cap >= demand.last:
        return demand.last
    return demand.last + 18 * demand.variance / (cap - demand.mean)


def _binds(problem: Problem, gap: float, cap: int | None) -> bool:
    return cap is not None and cap < gap + problem.demand.last


def check_size(problem: Problem, gap: float, cap: int | None) -> None:
    """`gap` is S - s."""
    if gap > limits.ORDER_SIZE:
        size = f"an order cycle has {gap:,.0f} states, and the limit is {limits.ORDER_SIZE:,}"
        raise too_large(size, "fixed_cost")
    if _binds(problem, gap, cap):
        key = "capacity" if cap == problem.capacity else "order_cap"
        check_chain(problem, gap + deepest_backlog(problem, cap), key)


def _outcome(
    problem: Problem,
    lowest: int,
    orders: Ints,
    chances: Floats,
    cap: int | None,
    bounds: tuple[float, float],
) -> Outcome:
    positions = lowest + np.arange(len(orders))
    after = Discrete(lowest, np.bincount(positions + orders - lowest, chances).astype(float))
    decisions = Decisions(positions, orders, chances)
    available = added(after, negated(problem.earlier_demand))
    rule = rules.by_position(orders, lowest, cap)
    return Outcome(bounds, len(orders), available, decisions, decisions.table, rule)


class Backlog:
    """How far the position is below S does not depend on S, so one solve serves every level."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._spreads: dict[tuple[int, int | None], Floats] = {}

    def _spread(self, gap: int, cap: int | None) -> Floats:
        """The law of the position before ordering, from its lowest up to S."""
        if (gap, cap) not in self._spreads:
            check_size(self.problem, gap, cap)
            free = not _binds(self.problem, gap, cap)
            self._spreads[gap, cap] = self._renewed(gap) if free else self._capped(gap, cap)
        return self._spreads[gap, cap]

    def _renewed(self, gap: int) -> Floats:
        from invsim.models.optimal_ordering.renewal import cycle_visits

        exactly, _ = self.problem.chances(self.problem.demand.last + 1)
        visits = cycle_visits(exactly, gap)
        return np.maximum(convolve(visits / visits.sum(), exactly)[::-1], 0.0)

    def _capped(self, gap: int, cap: int | None) -> Floats:
        count = gap + ceil(deepest_backlog(self.problem, cap)) + 1
        while True:
            check_chain(self.problem, count, "capacity")
            orders = Numbers(count - 1 - gap, count - 1, cap).orders(np.arange(count))
            chances = Chain(self.problem, np.zeros(count)).evaluate(orders, count - 1).probabilities
            if chances[0] < _OUT_OF_REACH:
                return chances
            count = 3 * count // 2 + 1

    def cost(self, numbers: Numbers) -> float:
        problem = self.problem
        if numbers.cap is not None and numbers.cap < problem.least_backlog_cap:
            return inf
        chances = self._spread(numbers.order_up_to - numbers.reorder_point, numbers.cap)
        positions = numbers.order_up_to - np.arange(len(chances))[::-1]
        orders = numbers.orders(positions)
        costs = problem.expected_cost(problem.lead_time_demand, positions + orders)
        return float((costs + problem.fixed_cost * (orders > 0)) @ chances)

    def outcome(self, numbers: Numbers) -> Outcome:
        cost = self.cost(numbers)
        chances = self._spread(numbers.order_up_to - numbers.reorder_point, numbers.cap)
        lowest = numbers.order_up_to + 1 - len(chances)
        orders = numbers.orders(lowest + np.arange(len(chances)))
        # The law is exact but for rounding and a tail too thin to count.
        bounds = (cost * (1 - 1e-10), cost * (1 + 1e-10))
        return _outcome(self.problem, lowest, orders, chances, numbers.cap, bounds)

    def best_pair(self) -> Numbers:
        """The optimum if orders have no limit (Iglehart, 1963)."""
        from invsim.models.optimal_ordering.renewal import best_pair, cycle_visits

        problem, level = self.problem, self.problem.standard_level
        if not problem.fixed_cost:
            return Numbers(level - 1, level)
        exactly, _ = problem.chances(problem.demand.last + 1)
        reach = ceil(1.5 * problem.economic_order + 4 * problem.lead_time_demand.variance**0.5) + 8
        while True:
            check_size(problem, reach / 4, None)
            positions = np.arange(level - reach, level + reach + 1)
            costs = problem.expected_cost(problem.lead_time_demand, positions)
            visits = cycle_visits(exactly, len(costs))
            reorder, top = best_pair(costs, visits, float(problem.fixed_cost), reach)
            if top >= 0:
                return Numbers(int(positions[reorder]), int(positions[top]))
            reach *= 2

    def binds(self, cap: int | None, numbers: Numbers) -> bool:
        """Whether the cap could ever cut an order of this policy."""
        return _binds(self.problem, numbers.order_up_to - numbers.reorder_point, cap)

    def optimum_within(self, start: Numbers, widening: int) -> Outcome:
        """Under a capacity and a fixed cost, where the optimum need not be (s, S).

        The positions reach some way beyond those of the policy that it starts from.
        """
        problem, capacity = self.problem, self.problem.capacity
        assert capacity is not None
        spread = len(self._spread(start.order_up_to - start.reorder_point, capacity))
        margin = ceil((problem.economic_order + min(capacity, problem.demand.last)) * 1.5**widening)
        positions = np.arange(start.order_up_to - spread - margin, start.order_up_to + margin + 1)
        check_chain(problem, len(positions), "capacity")
        chain = Chain(problem, problem.expected_cost(problem.lead_time_demand, positions))
        steady = chain.optimise(start.orders(positions), capacity, spread + margin)
        return _outcome(
            problem, int(positions[0]), steady.orders, steady.probabilities, capacity, steady.bounds
        )
