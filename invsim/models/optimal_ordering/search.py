"""The best whole numbers for a policy, by exact costs.

An order-up-to policy's cost is convex in its level, with backlog or lost sales (Janakiraman and
Roundy, 2004). Nothing like that is known for a cap or for S - s, so each of those is scanned, with
the level at its best for each value.
"""

from collections.abc import Callable
from functools import cache
from math import ceil, inf

from invsim.models.optimal_ordering.problem import Numbers, Problem

_SCANNED = 40  # values, at most, before the best few are refined
_REFINED = 3


def descend(
    cost: Callable[[int], float],
    start: int,
    negligible: Callable[[float], float],
    low: float = -inf,
    high: float = inf,
    look_ahead: int = 1,
) -> int:
    """A whole number with no better one within `look_ahead`. Steps double while they succeed."""
    best, step = int(min(max(start, low), high)), 1

    def gains(other: int) -> bool:
        if not low <= other <= high:
            return False
        return cost(other) < cost(best) - negligible(min(cost(best), cost(other)))

    side = -1
    while True:
        moves = [side * step, -side * step]
        if step == 1:
            moves += [sign * far for far in range(2, look_ahead + 1) for sign in (side, -side)]
        move = next((move for move in moves if gains(best + move)), None)
        if move is None and step == 1:
            return best
        if move is None:
            step //= 2
        else:
            repeated = move == side * step
            best, side = best + move, 1 if move > 0 else -1
            step = 2 * step if repeated and abs(best - start) > 2 * step else step


class Search:
    """The `level` is kept, if it is given."""

    def __init__(
        self, problem: Problem, cost: Callable[[Numbers], float], level: int | None
    ) -> None:
        def reported(numbers: Numbers) -> float:
            problem.progress(f"Searching for the best numbers, now at S = {numbers.order_up_to:,}.")
            return cost(numbers)

        self._problem, self._cost, self._level = problem, cache(reported), level
        self._lowest = 0 if problem.lost_sales else -inf
        # Lost sales call for a lower level than backlog does, and a lower one has fewer states.
        usual = problem.lead_time * problem.demand.mean
        self._guess = problem.standard_level
        if problem.lost_sales and self._guess > usual:
            self._guess = round((usual + 2 * self._guess) / 3)

    def best_level(self, gap: int = 1, cap: int | None = None, shift: int = 0) -> Numbers:
        """With S - s and the cap fixed. The search starts `shift` above the last one's answer."""

        def numbers(level: int) -> Numbers:
            return Numbers(level - gap, level, self._problem.limit(cap))

        if self._level is not None:
            return numbers(self._level)
        if gap == 1 and self._problem.ordering_never_pays:
            return numbers(0)
        problem, lowest = self._problem, self._lowest + (gap if gap > 1 else 0)
        look_ahead = 2 if problem.fixed_cost else 1
        start = self._guess + shift

        def cost(level: int) -> float:
            return self._cost(numbers(level))

        level = descend(cost, start, problem.negligible, lowest, inf, look_ahead)
        self._guess = level - shift
        if problem.lost_sales and problem.fixed_cost and gap == 1:
            # A level so low that stock is mostly out is seldom ordered up to, so the cost has a
            # second dip at or near 0.
            level = min(level, descend(cost, 0, problem.negligible, 0, level, 2), key=cost)
        return numbers(level)

    def best_cap(self) -> Numbers:
        problem, mean = self._problem, self._problem.demand.mean
        with_cap = cache(lambda cap: self.best_level(cap=cap))
        if not problem.lost_sales and self._level is None:
            # Under backlog a lower cap only delays orders, and splits them into more.
            return with_cap(problem.limit(problem.demand.last + 1))
        lowest = 0 if problem.lost_sales else problem.least_backlog_cap
        highest = inf if problem.capacity is None else problem.capacity
        cap = descend(
            lambda cap: self._cost(with_cap(cap)),
            int(mean) + 1,
            problem.negligible,
            lowest,
            highest,
            2,
        )
        # Ordering nothing saves the fixed cost.
        caps = (cap, 0) if problem.lost_sales and problem.fixed_cost else (cap,)
        return min(map(with_cap, caps), key=self._cost)

    def best_gap(self, reorder_point: int | None, cap: int | None) -> Numbers:
        """Where demand hardly varies, the cost dips near each multiple of its mean."""
        problem = self._problem
        never = Numbers(-1, 0, problem.limit(cap))
        may_stop = problem.lost_sales and reorder_point is None and self._level is None
        if may_stop and problem.ordering_never_pays:
            return never

        @cache
        def with_gap(gap: int) -> Numbers:
            if reorder_point is not None:
                return Numbers(reorder_point, reorder_point + gap, problem.limit(cap))
            return self.best_level(gap, cap, shift=gap * 3 // 4)

        def cost(gap: int) -> float:
            return self._cost(with_gap(gap))

        spare = problem.demand.mean if problem.fixed_cost else 0
        widest = ceil(1.5 * problem.economic_order + spare) + 2
        if reorder_point is not None:
            widest += max(problem.standard_level - reorder_point, 0)
        if self._level is not None:
            widest += max(self._level - problem.standard_level, 0)
        limit = self._level + 1 if self._level is not None and problem.lost_sales else inf
        scanned = sorted(range(1, int(min(widest, limit)) + 1, ceil(widest / _SCANNED)), key=cost)
        gaps = [descend(cost, gap, problem.negligible, 1, limit, 2) for gap in scanned[:_REFINED]]
        best = with_gap(min(gaps, key=lambda gap: (cost(gap), gap)))
        return never if may_stop and self._cost(never) < self._cost(best) else best
