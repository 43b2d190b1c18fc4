"""The steady state of any policy that is a function of the state, from a start with nothing.

A state is a stock and then orders, the newest first. In the *full* form these are `now.inventory`
and `now.outstanding`. Under backlog the *short* form serves a rule that needs less: its stock
counts all that arrives within the fastest lead time, so with one supplier it is just the position.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from invsim.core import limits
from invsim.core.arrays import Floats, Ints
from invsim.core.errors import InputError
from invsim.core.results import Columns
from invsim.markov.reachable import Endless, ReachedChain
from invsim.markov.state_index import StateIndex
from invsim.models.optimal_ordering.outcome import Decisions, LongRun, Outcome
from invsim.models.optimal_ordering.problem import OrderingProblem, too_large
from invsim.probability.discrete import Discrete
from invsim.probability.sums import added, negated
from invsim.simulator.rules.rule import BoundRule, Function, Rule
from invsim.simulator.rules.state_rule import (
    NOT_OF_THE_STATE,
    SIMULATE,
    FieldWasRead,
    Setting,
    StateRule,
)

Decide = Callable[[Ints], tuple[Ints, Ints]]


def _full_step(problem: OrderingProblem, states: Ints, regular: Ints, expedited: Ints) -> Ints:
    """The stock that meets the next demand, and the orders that are then still outstanding."""
    following = np.empty_like(states)
    following[:, 0] = states[:, 0] + (states[:, -1] if problem.lead_time > 1 else regular)
    following[:, 2:], following[:, 1:2] = states[:, 1:-1], regular[:, None]
    if wait := problem.expedited_lead_time:
        following[:, 0 if wait == 1 else 1 - wait] += expedited
    return following


class _Form:
    """How a policy's orders change a state, in one of the two forms."""

    def __init__(self, problem: OrderingProblem, is_short: bool, decide: Decide) -> None:
        self._problem, self._is_short, self._decide = problem, is_short, decide
        self._far = problem.lead_time - problem.by_expediting.lead_time - 1
        self.width = 1 + max(self._far, 0) if is_short else problem.lead_time
        self._covering = problem.by_expediting if is_short else replace(problem, lead_time=1)

    def _moved(self, states: Ints) -> tuple[Ints, Ints, Ints, Ints]:
        """The two orders, the next state, and the stock on which a period's cost now depends."""
        problem, (regular, expedited) = self._problem, self._decide(states)
        if not self._is_short:
            following = _full_step(problem, states, regular, expedited)
            return regular, expedited, following, following[:, 0]
        shorter = replace(problem, lead_time=self.width, expedited_lead_time=1)
        following = _full_step(shorter, states, regular, expedited)
        covering = states[:, 0] + (expedited if problem.expedited_lead_time else regular)
        return regular, expedited, following, covering

    def step(self, states: Ints) -> tuple[Ints, Floats]:
        regular, expedited, following, covering = self._moved(states)
        stocks = np.arange(lowest := covering.min(), covering.max() + 1)
        costs = self._problem.expected_cost(self._covering.lead_time_demand, stocks)
        return following, costs[covering - lowest] + self._problem.ordering_cost(regular, expedited)

    def outcome(self, rule: Function) -> Outcome:
        """The steady state from empty, and from any other start that might lead elsewhere.

        Where demands differ only by multiples of some number, stock may keep its remainder for
        ever. So a start with one unit is tried too, unless the policy has no answer there.
        """
        first, demand = self._from(0, rule), self._problem.demand
        if np.gcd.reduce(np.flatnonzero(demand.probabilities)) == 1:
            return first
        with suppress(InputError):
            other = self._from(1, rule)
            low, high = zip(first.bounds, other.bounds, strict=True)
            runs = [*first.long_runs, *other.long_runs]
            return replace(first, bounds=(min(low), max(high)), long_runs=runs)
        return first

    def _from(self, stock: int, rule: Function) -> Outcome:
        problem, start = self._problem, np.append(stock, np.zeros(self.width - 1, np.int64))
        solving = problem.demand, problem.lost_sales, problem.tolerance, problem.progress
        chain = ReachedChain(self.step, start, *solving)
        states, chances = chain.decisions()
        regular, expedited, _, covering = self._moved(states)
        law = Discrete.of_masses(
            int(covering.min()), np.bincount(covering - covering.min(), chances).astype(float)
        )
        available = added(law, negated(self._covering.earlier_demand))
        columns = [position := states.sum(axis=1), regular]
        if problem.expedited_lead_time:
            columns += [expedited, position - states[:, 1 : 1 + self._far].sum(axis=1)]
        position, order, *more = columns
        listed = np.argpartition(-chances, min(limits.POLICY_ROWS, len(chances) - 1))
        listed = listed[: limits.POLICY_ROWS]
        each = Decisions(
            position[listed], order[listed], chances[listed], *(c[listed] for c in more)
        )
        table = partial(_table, states[listed], each, self._is_short)
        long_run = LongRun(available, tallied(columns, chances))
        return Outcome(chain.bounds, len(states), [long_run], table, rule, chain.settled)


def tallied(columns: list[Ints], chances: Floats) -> Decisions:
    """The decisions that differ in these columns, in their order."""
    index = StateIndex(len(columns))
    totals = np.bincount(index.numbers(np.column_stack(columns)), chances)
    position, order, *more = index.rows[ranked := np.lexsort(index.rows.T[::-1])].T
    return Decisions(position, order, totals[ranked].astype(float), *more)


def _table(states: Ints, decisions: Decisions, is_short: bool) -> Columns:
    ranked = np.lexsort(states.T)
    columns = {} if is_short else {"inventory": states[:, 0]}
    columns |= {f"outstanding_{age}": states[:, age] for age in range(1, states.shape[1])}
    return {name: column[ranked] for name, column in {**columns, **decisions.table()}.items()}


def of_solved_rule(problem: OrderingProblem, rule: Any) -> Outcome:
    """The outcome of one of `rules` for two suppliers, which all can use the short form."""
    bound = _as_rule(rule.func).given(**rule.keywords)
    decide = partial(StateRule(bound).orders, setting=Setting(0, 0.0, 0.0, *problem.order_limits))
    try:
        return _Form(problem, not problem.lost_sales, decide).outcome(rule)
    except Endless as limit:
        raise too_large(f"the policy is too large to solve, since {limit}") from None


@cache
def _as_rule(function: Function) -> Rule:
    return Rule("policy", function.__name__, function, expedites=True)


def of_own_rule(
    problem: OrderingProblem, bound: BoundRule, level: float
) -> tuple[Outcome, tuple[str, ...]]:
    """The outcome of a user's rule, and any note on its speed."""
    setting = Setting(0, problem.demand.mean, level, *problem.order_limits)
    function = partial(
        bound.rule.function, **{a.name: bound.known[a.name] for a in bound.rule.arguments}
    )

    def solve(is_short: bool) -> tuple[Outcome, tuple[str, ...]]:
        rule = StateRule(bound, NOT_OF_THE_STATE + ("inventory", "outstanding") * is_short)
        with rule.watched():
            try:
                form = _Form(problem, is_short, partial(rule.orders, setting=setting))
                return form.outcome(function), rule.notes
            except Endless as limit:
                fault = f"has no steady state, or too large a one for an exact cost: {limit}."
                raise rule.refusal(f"{fault} {SIMULATE}") from None

    if not (problem.lost_sales or problem.expedited_lead_time or problem.lead_time == 1):
        with suppress(FieldWasRead):
            return solve(is_short=True)
    return solve(is_short=False)
