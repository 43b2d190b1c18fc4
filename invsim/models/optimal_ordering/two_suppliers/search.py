"""The best numbers of the four standard policies for two suppliers.

Under backlog, moving both levels together only shifts the stock. So one steady state serves every
expedited level, and the best is a newsvendor's (Veeraraghavan and Scheller-Wolf, 2008). The gap
between the levels and the cap are searched, which agrees with trying every number in the tests but
is no proof.
"""

from dataclasses import replace
from functools import cache, partial
from math import inf
from typing import NamedTuple

from invsim.core import limits
from invsim.core.minimising import descend, least, spaced
from invsim.models.optimal_ordering import rules
from invsim.models.optimal_ordering.any_rule import of_solved_rule
from invsim.models.optimal_ordering.outcome import Outcome
from invsim.models.optimal_ordering.problem import OrderingProblem

_SCANNED = 8


class IndexNumbers(NamedTuple):
    """A policy's numbers, under their outputs' names. Those that it has not are None."""

    expedite_up_to: int | None
    order_up_to: int | None
    order_cap: int | None


class IndexSearch:
    """A search for one policy's numbers. Those that are `given` are kept."""

    def __init__(self, problem: OrderingProblem, policy: str, given: IndexNumbers) -> None:
        self._problem, self._policy, self._given = problem, policy, given
        self._longer = problem.lead_time - problem.by_expediting.lead_time
        self._solved, self._best_level = cache(self.outcome), cache(self._with_best_level)

    def outcome(self, numbers: IndexNumbers) -> Outcome:
        numbers = numbers._replace(order_cap=self._problem.limit(numbers.order_cap))
        fast, level, cap = (inf if number is None else float(number) for number in numbers)
        far = 0 if self._policy == "single_index" else self._longer - 1
        rule = partial(rules.solved_by_indices, lookup=(level, fast, cap, far))
        return of_solved_rule(self._problem, rule)

    def _cost(self, fast: int, gap: int | None, cap: int | None) -> float:
        """The cost at an expedited level, with the other level a `gap` above it."""
        problem, shift = self._problem, 0 if self._problem.lost_sales else fast
        level = None if gap is None else fast - shift + gap
        outcome = self._solved(IndexNumbers(fast - shift, level, cap))
        stock = outcome.long_runs[0].available
        moved = outcome.long_runs[0]._replace(available=replace(stock, first=stock.first + shift))
        return replace(outcome, long_runs=[moved], settled=True).cost(problem)

    def _with_best_level(self, gap: int | None, cap: int | None) -> tuple[float, IndexNumbers]:
        problem, (fast, level, _) = self._problem, self._given
        if fast is None and level is not None and gap is not None:
            fast = level - gap
        if fast is None:
            start, lowest = problem.by_expediting.standard_level, 0 if problem.lost_sales else -inf
            cost = partial(self._cost, gap=gap, cap=cap)
            fast = descend(cache(cost), start, problem.tolerance, lowest, inf, 1 + problem.has_dips)
        numbers = IndexNumbers(fast, None if gap is None else fast + gap, cap)
        return self._cost(fast, gap, cap), numbers

    def _with_best_gap(self, cap: int | None) -> tuple[float, IndexNumbers]:
        problem, (fast, level, _) = self._problem, self._given
        if self._policy == "base_surge":
            return self._best_level(None, cap)
        if fast is not None and level is not None:
            return self._best_level(level - fast, cap)

        def cost(gap: int) -> float:
            return self._best_level(gap, cap)[0]

        periods = 1 if self._policy == "single_index" else self._longer
        usual = periods * min(problem.demand.mean, inf if cap is None else cap)
        starts = [round(usual + problem.economic_order)]
        # Below a level that is given, it may be best to expedite everything.
        lowest = 0 if level is None else -int(limits.LARGEST)
        if fast is not None or level is not None:
            standard = problem.standard_level, problem.by_expediting.standard_level
            high, low = (
                usual if given is None else given
                for given, usual in zip((level, fast), standard, strict=True)
            )
            starts.append(max(high - low, lowest))
        if problem.has_dips:
            starts += spaced(0, 2 * max(starts) + problem.demand.quantile(0.99), 2 * _SCANNED)
        return self._best_level(least(cost, starts, problem.tolerance, lowest), cap)

    def best(self) -> IndexNumbers:
        problem, with_cap = self._problem, cache(self._with_best_gap)
        if self._given.order_cap is not None or self._policy in ("single_index", "dual_index"):
            return with_cap(self._given.order_cap)[1]
        if self._policy == "base_surge":
            # A standing order near the mean leaves a surplus that is slow to solve for, and dear:
            # its mean is about the variance over twice the spare demand (Kingman, 1962).
            rate = min(problem.holding_cost, problem.shortage_cost)
            spare = rate * problem.demand.variance / (4 * with_cap(0)[0] or inf)
            highest = min(problem.largest_constant_order, max(int(problem.demand.mean - spare), 0))
        else:
            # No order exceeds the gap, so this cap gives the best dual index policy.
            fast, level, _ = with_cap(None)[1]
            highest = max((level or 0) - (fast or 0), problem.demand.quantile(0.9))
        highest = problem.limit(highest) or 0
        lowest = min(problem.least_order, highest)
        usual = min(max(round(problem.demand.mean), lowest), highest)
        caps = [0, usual, highest, *(spaced(lowest, highest, _SCANNED) if problem.has_dips else ())]
        cap = least(lambda cap: with_cap(cap)[0], caps, problem.tolerance, 0, highest)
        return with_cap(cap)[1]
