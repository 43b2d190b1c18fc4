"""The optimal policy with two suppliers, by value iteration.

The states are cut at a largest regular order and at a highest stock, and below some stock the
policy must expedite. If its steady state hardly meets those limits, they cost nothing, since the
problem is convex (Hua, Yu, Zhang and Xu, 2015). With a fixed cost or a minimum order it is not, and
the caller then widens them until the cost stops moving.
"""

from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from math import ceil

import numpy as np

from invsim.core import limits
from invsim.core.text import apart
from invsim.models.optimal_ordering import rules
from invsim.models.optimal_ordering.outcome import Outcome
from invsim.models.optimal_ordering.problem import OrderingProblem, too_large
from invsim.probability.sums import repeated

_SELDOM = 1e-9


@dataclass(frozen=True)
class TwoSupplierSpace:
    """After expediting, the stock due in time is from `floor` to `highest`.

    `far` counts the regular orders that arrive after an expedited one would.
    """

    problem: OrderingProblem
    far: int
    largest: int
    floor: int
    highest: int

    @classmethod
    def of(cls, problem: OrderingProblem, widening: int) -> "TwoSupplierSpace":
        demand, fast, premium = problem.demand, problem.by_expediting, problem.expedited_cost
        holding, shortage, far = problem.holding_cost, problem.shortage_cost, problem.lead_time
        far -= fast.lead_time + 1
        more = (1.4**widening - 1) * (demand.variance**0.5 + problem.economic_order / 2 + 2)
        room = ceil(problem.economic_order + more) + 1
        # A further regular unit saves at most the premium, and is held if it is not needed.
        usual = demand.quantile(min(premium / (premium + holding), 1 - _SELDOM))
        largest = problem.limit(max(usual, ceil(demand.mean)) + room) or 0
        if premium < shortage:  # An expedited unit then pays if it is this likely to be needed.
            floor = fast.lead_time_demand.quantile((shortage - premium) / (shortage + holding))
        else:
            floor = problem.standard_level - repeated(demand, far + 1).quantile(1 - _SELDOM)
            floor = min(floor, fast.lead_time_demand.first)
        floor = 0 if problem.lost_sales else floor - room - ceil(4 * more)
        return cls(problem, far, largest, floor, problem.standard_level + room + ceil(more))

    @property
    def lowest(self) -> int:
        return 0 if self.problem.lost_sales else self.floor - self.problem.demand.last

    @property
    def count(self) -> float:
        rows = np.exp(min(self.far * np.log(self.largest + 1), 600))
        return float(np.rint(rows) * (self.highest - self.lowest + 1))

    def check(self) -> None:
        steps = self.count * (self.problem.demand.last + self.largest)
        steps *= 1 if self.far else self.largest + 1
        if self.count > limits.TWO_SUPPLIER_STATES or steps > limits.SWEEP_STEPS / 10:
            raise too_large(
                f"with two suppliers the problem has {apart(self.count, 0, digits=3)} states, and "
                f"a sweep takes {apart(steps, 0, digits=3)} steps. The limits are "
                f"{limits.TWO_SUPPLIER_STATES:,} and {limits.SWEEP_STEPS / 10:g}"
            )

    def optimum(self) -> Outcome:
        from invsim.markov.value_iteration import ValueIteration
        from invsim.models.optimal_ordering.any_rule import of_solved_rule
        from invsim.models.optimal_ordering.two_suppliers.kernel import improve

        self.check()
        problem, stocks = self.problem, np.arange(self.lowest, self.highest + 1)
        regular, expedited = np.zeros((2, int(self.count) // len(stocks), len(stocks)), np.int32)
        exactly, at_least = problem.demand_probabilities(len(stocks) + 1)
        sweep = partial(
            improve,
            (problem.least_order, self.largest, self.floor - self.lowest, problem.lost_sales),
            (float(problem.fixed_cost), float(problem.expedited_cost)),
            *(exactly[: problem.demand.last + 1], at_least),
            problem.expected_cost(problem.by_expediting.lead_time_demand, stocks),
            *(regular, expedited),
        )
        with ValueIteration(int(self.count), problem.tolerance, problem.progress) as iteration:
            bounds = iteration.optimise(sweep, sweep)
        lookup = regular, expedited, self.lowest, self.far, self.largest
        outcome = of_solved_rule(problem, partial(rules.solved_for_two_suppliers, lookup=lookup))
        return replace(outcome, bounds=(bounds[0], max(bounds[1], outcome.bounds[1])))

    def holds(self, outcome: Outcome) -> bool:
        """Whether a policy found in this space hardly ever meets its limits."""
        position, order, chances, expedited, due = outcome.long_runs[0].decisions
        assert expedited is not None and due is not None
        is_held = (order == self.largest) & (self.largest != self.problem.capacity)
        is_held |= position + order + expedited >= self.highest
        is_held |= (due + expedited == self.floor) & (not self.problem.lost_sales)
        return bool(chances[is_held].sum() < 10 * _SELDOM)


def convex_optimum(problem: OrderingProblem) -> Outcome:
    for widening in count():
        space = TwoSupplierSpace.of(problem, widening)
        if space.holds(outcome := space.optimum()):
            break
    return outcome
