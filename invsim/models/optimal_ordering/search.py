"""The best whole numbers for a policy, by exact costs.

The cost is convex in the level under backlog. So is an order-up-to policy's under lost sales with
no fixed cost (Janakiraman and Roundy, 2004). Nothing like that is known for other levels, for a cap
or for S - s. Those are scanned where the cost is apt to have several dips, with the level at its
best for each cap or S - s. That agrees with trying every number in the tests, but it is no proof.
"""

from contextlib import suppress
from functools import cache
from math import ceil, inf

import numpy as np

from invsim.core.minimising import descend, least, spaced
from invsim.models.optimal_ordering.backlog import Backlog
from invsim.models.optimal_ordering.lost_sales import LostSales
from invsim.models.optimal_ordering.problem import PolicyParameters, TooLarge
from invsim.probability.sums import shortfall


class PolicySearch:
    """A search for the parameters of least cost. A `level` that is given is kept."""

    def __init__(self, solver: Backlog | LostSales, level: int | None) -> None:
        problem = solver.problem
        self._solver, self._problem, self._level = solver, problem, level
        self._costs: dict[PolicyParameters, float] = {}
        self._large_demand = problem.demand.quantile(0.999)
        # Lost sales call for a lower level than backlog does, and a lower one has fewer states.
        usual = problem.lead_time * problem.demand.mean
        self._guess = problem.standard_level
        if problem.lost_sales and self._guess > usual:
            self._guess = round((usual + 2 * self._guess) / 3)

    def _cost(self, numbers: PolicyParameters) -> float:
        if self._problem.lost_sales and (numbers.cap or 0) >= numbers.order_up_to:
            numbers = numbers._replace(cap=None)  # No order exceeds the level.
        if numbers not in self._costs:
            level = numbers.order_up_to
            self._problem.progress(f"Searching for the best numbers, now at S = {level:,}.")
            self._costs[numbers] = self._solver.cost(numbers)
        return self._costs[numbers]

    def _is_worth_scanning(self, numbers: PolicyParameters) -> bool:
        """Whether a policy's cost is quick to find, and could be the least so far.

        Sales are at most an order a period, and at most the level over a lead time. Each sale saves
        the shortage cost, less at least its share of a largest order's fixed cost.
        """
        problem, level, demand = self._problem, numbers.order_up_to, self._problem.demand
        if isinstance(self._solver, Backlog):
            return True
        largest = self._solver.space_of(numbers).largest
        unmet = shortfall(problem.lead_time_demand, np.array([level]))[0] / problem.lead_time
        saving = max(problem.shortage_cost - problem.fixed_cost / max(largest, 1), 0)
        bound = problem.shortage_cost * demand.mean - saving * min(demand.mean - unmet, largest)
        return bound < min(self._costs.values()) and self._solver.is_quick(numbers)

    def best_level(self, gap: int = 1, cap: int | None = None, shift: int = 0) -> PolicyParameters:
        """The best S for a given S - s and cap, sought from `shift` above the last one found."""
        problem, is_plain = self._problem, gap <= self._problem.least_order
        gap = max(gap, problem.least_order)

        def numbers(level: int) -> PolicyParameters:
            return PolicyParameters(level - gap, level, problem.limit(cap))

        def cost(level: int) -> float:
            return self._cost(numbers(level))

        if self._level is not None:
            return numbers(self._level)
        if is_plain and problem.ordering_never_pays:
            return numbers(0)
        lowest = (0 if is_plain else gap) if problem.lost_sales else -inf
        look_ahead = 2 if problem.orders_in_lots else 1
        shift = shift or (gap - 1) * 3 // 4
        level = descend(cost, self._guess + shift, problem.tolerance, lowest, inf, look_ahead)
        self._guess = level - shift
        is_convex = not problem.orders_in_lots and problem.limit(cap) is None
        if problem.lost_sales and is_plain and problem.has_dips and not is_convex:
            # A level so low that stock is mostly out is seldom ordered up to, so 0 may be best.
            level = min(level, descend(cost, 0, problem.tolerance, 0, level, 2), key=cost)
            levels = spaced(gap, gap - 1 + problem.standard_level + self._large_demand)
            others = [other for other in levels if self._is_worth_scanning(numbers(other))]
            level = least(cost, [level, *others], problem.tolerance, 0)
        return numbers(level)

    def best_cap(self) -> PolicyParameters:
        problem = self._problem
        with_cap = cache(lambda cap: self.best_level(cap=cap))
        if not problem.lost_sales and self._level is None and problem.least_order == 1:
            # Under backlog a lower cap only delays orders, and splits them into more.
            return with_cap(problem.limit(problem.demand.last + 1))

        def cost(cap: int) -> float:
            return self._cost(with_cap(cap))

        lowest = problem.least_order * (problem.least_order > 1)
        lowest = lowest if problem.lost_sales else problem.least_backlog_cap
        highest = inf if problem.capacity is None else problem.capacity
        cap = descend(cost, int(problem.demand.mean) + 1, problem.tolerance, lowest, highest, 2)
        if not problem.has_dips:
            return with_cap(cap)
        # The family holds ordering nothing, which saves the fixed cost, and having no cap.
        rivals = [with_cap(0)] if problem.lost_sales else []
        ample = problem.demand.last + problem.least_order - 1
        with suppress(TooLarge):
            self._cost(uncapped := with_cap(None if problem.lost_sales else ample))
            rivals.append(uncapped)
        level = problem.standard_level if self._level is None else self._level
        level = max(level, with_cap(cap).order_up_to, self._large_demand)
        caps = spaced(lowest, int(min(self._large_demand + problem.least_order - 1, highest)))
        others = [c for c in caps if self._is_worth_scanning(PolicyParameters(level - 1, level, c))]
        cap = least(cost, [cap, *others], problem.tolerance, lowest, highest)
        return min([with_cap(cap), *rivals], key=self._cost)

    def best_gap(self, reorder_point: int | None, cap: int | None) -> PolicyParameters:
        """The best S - s. It is scanned, as steady demand gives a dip at each multiple of it."""
        problem = self._problem
        never = PolicyParameters(-1, 0, problem.limit(cap))
        may_stop = problem.lost_sales and reorder_point is None and self._level is None
        if may_stop and problem.ordering_never_pays:
            return never

        @cache
        def with_gap(gap: int) -> PolicyParameters:
            if reorder_point is not None:
                return problem.policy(reorder_point, reorder_point + gap, cap)
            return self.best_level(gap, cap, shift=gap * 3 // 4)

        def cost(gap: int) -> float:
            return self._cost(with_gap(gap))

        spare = problem.demand.mean if problem.orders_in_lots else 0
        widest, limit = ceil(1.5 * problem.economic_order + spare) + 2, inf
        if reorder_point is not None:
            widest += max(problem.standard_level - reorder_point, 0)
            widest += self._large_demand * problem.has_dips
        elif self._level is not None and problem.lost_sales:
            widest = limit = self._level + 1
        elif self._level is not None:
            widest += max(self._level - problem.standard_level, 0) + 2 * self._large_demand
        # With a number given, each S - s needs one cost and not a search, so more are scanned.
        least_gap = 1 if reorder_point is not None else int(min(problem.least_order, limit))
        gaps = spaced(
            least_gap, widest, 40 if reorder_point is None and self._level is None else 120
        )
        best = with_gap(least(cost, gaps, problem.tolerance, least_gap, limit))
        return never if may_stop and self._cost(never) < self._cost(best) else best
