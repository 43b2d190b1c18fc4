"""The solver for backlog, where the position is the whole state at any lead time.

Under a cap on orders the backlog has no floor, so its chain goes down until it is out of reach.
"""

from math import ceil, inf

import numpy as np

from invsim.core import limits
from invsim.core.arrays import Floats, Ints
from invsim.models.optimal_ordering import rules
from invsim.models.optimal_ordering.chain import PositionChain, check_chain, check_choices
from invsim.models.optimal_ordering.outcome import Decisions, LongRun, Outcome
from invsim.models.optimal_ordering.problem import (
    OrderingProblem,
    PolicyParameters,
    too_large,
)
from invsim.probability.discrete import Discrete
from invsim.probability.sums import added, convolve, negated

_OUT_OF_REACH = 1e-14  # The chain is cut where its lowest position is less likely than this.


def deepest_backlog(problem: OrderingProblem, cap: int | None) -> float:
    """About how far below s the position can fall. Under a cap its tail is exponential."""
    demand = problem.demand
    if cap is None or cap >= demand.last:
        return demand.last
    return demand.last + 18 * demand.variance / (cap - demand.mean)


def first_reach(problem: OrderingProblem) -> int:
    """How far either side of the standard level the best (s, S) is first sought."""
    spread = (problem.lead_time * problem.demand.variance) ** 0.5
    return ceil(1.5 * problem.economic_order + 4 * spread) + 8


def _binds(problem: OrderingProblem, gap: float, cap: int | None) -> bool:
    return cap is not None and cap < gap + problem.demand.last


def check_size(problem: OrderingProblem, gap: float, cap: int | None) -> None:
    """Refuse a policy with too many states. `gap` is S - s."""
    if gap > limits.ORDER_SIZE:
        size = f"an order cycle has {ceil(gap):,} states, and the limit is {limits.ORDER_SIZE:,}"
        raise too_large(size, "moq" if gap <= problem.least_order else "fixed_cost")
    if _binds(problem, gap, cap):
        key = "capacity" if cap == problem.capacity else "order_cap"
        check_chain(problem, gap + deepest_backlog(problem, cap), key)


def check_optimum(problem: OrderingProblem) -> None:
    """Refuse a minimum order under which trying every order at every position takes too long."""
    positions = ceil(4 * problem.economic_order + 4 * problem.demand.last)
    check_chain(problem, positions, "moq")
    check_choices(problem, positions, problem.limit(positions) or 0)


def _outcome(
    problem: OrderingProblem,
    lowest: int,
    orders: Ints,
    laws: list[Floats],
    cap: int | None,
    bounds: tuple[float, float],
) -> Outcome:
    positions = lowest + np.arange(len(orders))
    runs = []
    for chances in laws:
        after = Discrete(lowest, np.bincount(positions + orders - lowest, chances).astype(float))
        available = added(after, negated(problem.earlier_demand))
        runs.append(LongRun(available, Decisions(positions, orders, chances)))
    rule = rules.by_position(orders, lowest, cap)
    return Outcome(bounds, len(orders), runs, runs[0].decisions.table, rule)


class Backlog:
    """Costs and steady states of policies under backlog.

    How far the position is below S does not depend on S, so one solve serves every level.
    """

    def __init__(self, problem: OrderingProblem) -> None:
        self.problem = problem
        self._position_laws: dict[tuple[int, int | None], list[Floats]] = {}

    def _position_law(self, gap: int, cap: int | None) -> list[Floats]:
        """The position's law before ordering, from its lowest up to S, for each of the starts.

        With no cap every order leads to S, so one start stands for all.
        """
        if (gap, cap) not in self._position_laws:
            check_size(self.problem, gap, cap)
            free = not _binds(self.problem, gap, cap)
            self._position_laws[gap, cap] = (
                [self._by_renewal(gap)] if free else self._capped(gap, cap)
            )
        return self._position_laws[gap, cap]

    def _by_renewal(self, gap: int) -> Floats:
        from invsim.models.optimal_ordering.renewal import cycle_visits

        exactly, _ = self.problem.demand_probabilities(self.problem.demand.last + 1)
        visits = cycle_visits(exactly, gap)
        return np.maximum(convolve(visits / visits.sum(), exactly)[::-1], 0.0)

    def _capped(self, gap: int, cap: int | None) -> list[Floats]:
        count = gap + ceil(deepest_backlog(self.problem, cap)) + 1
        while True:
            check_chain(self.problem, count, "capacity")
            orders = PolicyParameters(count - 1 - gap, count - 1, cap).orders(np.arange(count))
            steady = PositionChain(self.problem, np.zeros(count)).evaluate(orders, count - 1)
            if steady.probabilities[0] < _OUT_OF_REACH:
                return [steady.probabilities, steady.from_anywhere]
            count = 3 * count // 2 + 1

    def cost(self, numbers: PolicyParameters) -> float:
        """The cost from the dearer of the starts."""
        is_stable = numbers.cap is None or numbers.cap >= self.problem.least_backlog_cap
        return max(self._costs(numbers)) if is_stable else inf

    def _costs(self, numbers: PolicyParameters) -> list[float]:
        problem = self.problem
        laws = self._position_law(numbers.order_up_to - numbers.reorder_point, numbers.cap)
        positions = numbers.order_up_to - np.arange(len(laws[0]))[::-1]
        orders = numbers.orders(positions)
        costs = problem.expected_cost(problem.lead_time_demand, positions + orders)
        return [float((costs + problem.fixed_cost * (orders > 0)) @ law) for law in laws]

    def outcome(self, numbers: PolicyParameters) -> Outcome:
        costs = self._costs(numbers)
        laws = self._position_law(numbers.order_up_to - numbers.reorder_point, numbers.cap)
        lowest = numbers.order_up_to + 1 - len(laws[0])
        orders = numbers.orders(lowest + np.arange(len(laws[0])))
        # The law is exact but for rounding and a tail too thin to count.
        bounds = (min(costs) * (1 - 1e-10), max(costs) * (1 + 1e-10))
        return _outcome(self.problem, lowest, orders, laws, numbers.cap, bounds)

    def best_pair(self) -> PolicyParameters:
        """The best (s, S), which is the optimum if orders have no limit (Iglehart, 1963)."""
        from invsim.models.optimal_ordering.renewal import best_pair, cycle_visits

        problem, level = self.problem, self.problem.standard_level
        if not problem.fixed_cost:
            return PolicyParameters(level - 1, level)
        exactly, _ = problem.demand_probabilities(problem.demand.last + 1)
        reach = first_reach(problem)
        while True:
            check_size(problem, reach / 4, None)
            positions = np.arange(level - reach, level + reach + 1)
            costs = problem.expected_cost(problem.lead_time_demand, positions)
            visits = cycle_visits(exactly, len(costs))
            reorder, top = best_pair(costs, visits, float(problem.fixed_cost), reach)
            if top >= 0:
                return PolicyParameters(int(positions[reorder]), int(positions[top]))
            reach *= 2

    def binds(self, cap: int | None, numbers: PolicyParameters) -> bool:
        """Whether the cap could ever cut an order of this policy."""
        return _binds(self.problem, numbers.order_up_to - numbers.reorder_point, cap)

    def optimum_within(self, start: PolicyParameters, widening: int) -> Outcome:
        """The optimum under a minimum order, or a capacity and a fixed cost. It need not be (s, S).

        The positions reach some way beyond those of the policy that it starts from.
        """
        problem, capacity = self.problem, self.problem.capacity
        spread = len(self._position_law(start.order_up_to - start.reorder_point, capacity)[0])
        margin = ceil(
            (problem.economic_order + (problem.limit(problem.demand.last) or 0)) * 1.5**widening
        )
        positions = np.arange(start.order_up_to - spread - margin, start.order_up_to + margin + 1)
        check_chain(problem, len(positions), "moq" if capacity is None else "capacity")
        chain = PositionChain(problem, problem.expected_cost(problem.lead_time_demand, positions))
        steady = chain.optimise(
            start.orders(positions), capacity or len(positions), spread + margin
        )
        return _outcome(
            problem,
            int(positions[0]),
            steady.actions,
            [steady.probabilities, steady.from_anywhere],
            capacity,
            steady.bounds,
        )
