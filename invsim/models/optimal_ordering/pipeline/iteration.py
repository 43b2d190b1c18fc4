"""Value iteration on the states of the pipeline, and what a policy's steady state gives."""

from functools import partial

import numpy as np

from invsim.core import limits
from invsim.core.arrays import Floats, Ints
from invsim.core.results import Columns
from invsim.markov.value_iteration import ValueIteration
from invsim.models.optimal_ordering import rules
from invsim.models.optimal_ordering.outcome import Decisions, LongRun, Outcome
from invsim.models.optimal_ordering.pipeline import kernels
from invsim.models.optimal_ordering.pipeline.space import StateSpace
from invsim.models.optimal_ordering.problem import OrderingProblem
from invsim.probability.discrete import Discrete


class PipelineIteration(ValueIteration):
    """The orders and values of one space's states, at 18 bytes each."""

    def __init__(self, problem: OrderingProblem, space: StateSpace) -> None:
        super().__init__(int(space.count), problem.tolerance, problem.progress)
        self.problem, self.space = problem, space
        self.orders = np.zeros(self.count, np.uint16)
        self._exactly, self._at_least = problem.demand_probabilities(space.highest + 2)
        costs = problem.expected_cost(problem.demand, np.arange(space.highest + 1))
        given = (space.numbering, self._at_least, costs, float(problem.fixed_cost), self.orders)
        self._improve = partial(kernels.improve, problem.least_order, *given)
        self._follow = partial(kernels.evaluate, *given)

    def order_by_position(self, orders: Ints, sums: list[int] | None = None) -> None:
        """Set the orders by position. With the k newest, an order comes to at most `sums[k]`."""
        bounds = np.array(sums or [self.space.highest] * self.problem.lead_time, dtype=np.int64)
        given = (self.space.numbering, orders, bounds, self.orders)
        self.over_states(partial(kernels.order_by_position, *given))
        self.orders[self.orders < self.problem.least_order] = 0

    def order_myopically(self, covered: Floats) -> None:
        given = (self._exactly, self._at_least, covered, self.problem.critical_ratio, self.orders)
        self.over_states(partial(kernels.order_myopically, self.space.numbering, *given))
        self.orders[self.orders < self.problem.least_order] = 0

    def order_optimally(self) -> tuple[float, float]:
        """Set the best orders, and return bounds on their cost."""
        return self.optimise(self._improve, self._follow)

    def cost_bounds(self) -> tuple[float, float]:
        """Bounds on the cost of the present orders."""
        return self.evaluate(self._follow)

    def outcome(self, bounds: tuple[float, float]) -> Outcome:
        """The present orders' steady state, from the highest stock with nothing on order."""
        space = self.space
        # Demands of 0 empty the pipeline and demands of 1 then take any stock to the same state, so
        # where both are common, no other start need be tried.
        starts = [space.highest] if self._exactly[:2].min() > 1e-3 else [None, space.highest]
        advance = partial(
            kernels.advance, space.numbering, self._exactly, self._at_least, self.orders
        )
        runs, all_settled = [], True
        for start in starts:
            chances, settled = self.steady_state(advance, start)
            runs.append(self._long_run(chances))
            all_settled &= settled
        listed = self.likeliest(limits.POLICY_ROWS)
        table = partial(
            _table, space, listed, self.orders[listed].astype(np.int64), chances[listed]
        )
        rule = partial(rules.solved_by_pipeline, lookup=(self.orders, *space.numbering))
        return Outcome(bounds, self.count, runs[::-1], table, rule, all_settled)

    def _long_run(self, chances: Floats) -> LongRun:
        space = self.space
        stocks = np.zeros(space.highest + 1)
        joint = np.zeros((space.highest + 1, space.largest + 1))
        kernels.tally(space.numbering, self.orders, chances, stocks, joint)
        positions, orders = np.nonzero(joint)
        decisions = Decisions(positions, orders, joint[positions, orders] / joint.sum())
        return LongRun(Discrete.of_masses(0, stocks), decisions)


def _table(space: StateSpace, states: Ints, orders: Ints, chances: Floats) -> Columns:
    before, used, rest = space.numbering[0], np.zeros(len(states), np.int64), states.copy()
    outstanding = {}
    for age, counts in enumerate(before, start=1):
        total = np.searchsorted(-counts, rest - counts[used], side="right") - 1
        rest -= counts[used] - counts[total]
        outstanding[f"outstanding_{age}"], used = total - used, total
    decided = {"position": used + rest, "order": orders, "probability": chances}
    return {"stock": rest, **outstanding, **decided}
