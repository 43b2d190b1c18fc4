"""Solve a case: its policy, and the optimum to measure that against."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from invsim.core.minimising import descend
from invsim.core.notes import Note
from invsim.core.results import Columns
from invsim.core.text import joined
from invsim.models.optimal_ordering.backlog import Backlog
from invsim.models.optimal_ordering.lost_sales import LostSales
from invsim.models.optimal_ordering.outcome import Decisions, Outcome, measures
from invsim.models.optimal_ordering.parameters import POLICY_NUMBERS, TWO_SUPPLIERS
from invsim.models.optimal_ordering.parameters import OptimalOrderingParameters as Case
from invsim.models.optimal_ordering.problem import OrderingProblem, TooLarge
from invsim.models.optimal_ordering.result import OptimalOrderingResult
from invsim.models.optimal_ordering.search import PolicySearch
from invsim.models.optimal_ordering.two_suppliers.optimum import TwoSupplierSpace, convex_optimum

_REMEMBERED = 256
_LOOSEST = 100  # A cost is given only if its error is within so many tolerances.
_optima: dict[Hashable, tuple[float, float]] = {}  # each problem's least cost, and its error


class Solved(NamedTuple):
    """A policy's steady state, and its own `numbers` under their outputs' names."""

    outcome: Outcome
    numbers: dict[str, int | None]
    notes: tuple[str, ...] = ()


def group(case: Case) -> Hashable:
    """The problem without its policy, since all policies for it share its optimum."""
    return repr(case.model_dump(exclude={"policy", *POLICY_NUMBERS, *case.rule_arguments}))


def seconds(case: Case) -> float:
    if case.expedited_lead_time:
        states = TwoSupplierSpace.of(case.as_problem(), 0).count
        return min(0.01 + 1e-6 * states, 1e3) * (1 if case.policy == "optimal" else 20)
    if not case.lost_sales or case.lead_time < 3:
        return 0.003
    problem = case.as_problem()
    states = LostSales(problem).morton_space().count
    return min(5e-7 * states * (1 if case.policy in ("optimal", "vector", "myopic") else 10), 1e4)


def solve(case: Case) -> OptimalOrderingResult:
    problem, key = case.as_problem(), group(case)
    notes: tuple[str, ...] = ()
    is_optimal = case.policy == "optimal" and not case.rules_in_use
    if not is_optimal and key not in _optima:
        try:  # The optimum comes first, so that its arrays are gone before the policy's are made.
            _remember(key, problem, _optimum(problem).outcome)
        except TooLarge as refusal:
            text = f"There is no gap_pct, since the optimum is out of reach. {refusal}"
            notes = (Note("optimum_out_of_reach", text),)
    outcome, numbers, own_notes = _optimum(problem) if is_optimal else _policy(case, problem)
    notes += own_notes
    if is_optimal:
        _remember(key, problem, outcome)
    cost = outcome.cost(problem)
    error = outcome.error(cost)
    found, empty = measures(problem, outcome)
    if error > _LOOSEST * problem.tolerance(cost):
        empty = ["cost", "gap_pct", *empty]
    else:
        found |= {"cost": cost, "cost_error": error}
    if empty:
        start = "nothing" if case.rules_in_use or case.expedited_lead_time else "the level"
        text = (
            f"There is no {joined(empty, 'or')}, since the long run depends on the start: under "
            "this policy the system never forgets it, or only very slowly. The tables are for a "
            f"start with {start} in stock. For a start of your own, use the model simulation."
        )
        notes += (Note("depends_on_start", text),)
    optimal, optimal_error = _optima.get(key, (None, 0.0))
    gap = None
    if optimal is not None and cost - optimal <= min(
        error + optimal_error, problem.tolerance(cost)
    ):
        gap = 0.0
    elif optimal is not None and optimal > problem.tolerance(0.0):
        gap = 100 * (cost / optimal - 1)
    return OptimalOrderingResult(
        method="exact",
        gap_pct=gap if "cost" in found else None,
        optimal_cost=optimal,
        **{**numbers, **found},  # type: ignore[arg-type]
        states=outcome.states,
        notes=notes,
        tables={
            "orders": partial(_orders, outcome.long_runs[0].decisions),
            "policy": outcome.table,
        },
        rule=outcome.rule,
    )


def _remember(key: Hashable, problem: OrderingProblem, outcome: Outcome) -> None:
    if len(_optima) >= _REMEMBERED:
        _optima.clear()
    cost = outcome.cost(problem)
    _optima[key] = cost, outcome.error(cost)


def _orders(decisions: Decisions) -> Columns:
    if decisions.expedited is not None and decisions.expedited_position is not None:
        from invsim.models.optimal_ordering.any_rule import tallied

        pairs = (
            [decisions.position, decisions.order],
            [decisions.expedited_position, decisions.expedited],
        )
        parts = [_orders(tallied(pair, decisions.probability)) for pair in pairs]
        suppliers = np.repeat(["regular", "expedited"], [len(part["order"]) for part in parts])
        joint = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        return {"supplier": suppliers, **joint}
    usual = decisions.probability >= 1e-6
    return {name: column[usual] for name, column in decisions.table().items()}


def _optimum(problem: OrderingProblem) -> Solved:
    if problem.expedited_lead_time and problem.orders_in_lots:
        return Solved(
            _widened(problem, lambda more: TwoSupplierSpace.of(problem, more).optimum()), {}
        )
    if problem.expedited_lead_time:
        return Solved(convex_optimum(problem), {})
    if problem.lost_sales:
        lost = LostSales(problem)
        if (space := lost.proved_space()) is not None:
            return Solved(lost.optimum_within(space), {})
        lost.check(lost.trial_space(1), every_order=True)
        return Solved(
            _widened(problem, lambda more: lost.optimum_within(lost.trial_space(more))), {}
        )
    backlog = Backlog(problem)
    best = backlog.best_pair()
    is_too_small = best.order_up_to - best.reorder_point < problem.least_order
    if is_too_small or backlog.binds(problem.capacity, best):
        # With no fixed cost, a level is still optimal (Federgruen and Zipkin, 1986).
        best = PolicySearch(backlog, None).best_level()
        if problem.orders_in_lots:
            return Solved(_widened(problem, partial(backlog.optimum_within, best)), {})
    numbers = {"order_up_to": best.order_up_to, "reorder_point": best.reorder_point}
    return Solved(backlog.outcome(best), dict(numbers))


def _widened(problem: OrderingProblem, within: Callable[[int], Outcome]) -> Outcome:
    """Solve on ever more states, until the cost stops moving. Its last move counts as error."""
    last, widening = within(0).cost(problem), 1
    while True:
        outcome = within(widening)
        cost, (low, high) = outcome.cost(problem), outcome.bounds
        if (move := abs(cost - last)) <= 0.4 * problem.tolerance(cost):
            return replace(outcome, bounds=(low - move, high))
        last, widening = cost, widening + 1
        del outcome  # The next space needs its memory.


def _policy(case: Case, problem: OrderingProblem) -> Solved:
    policy, cap, level = case.policy, case.order_cap, case.given_level(problem)
    if own := case.own_policy(problem):
        from invsim.models.optimal_ordering.any_rule import of_own_rule

        usual = problem.lead_time * (case.mean or problem.demand.mean)
        outcome, notes = of_own_rule(problem, own, float(usual if level is None else level))
        kept = {name: getattr(case, name) for name in POLICY_NUMBERS}
        return Solved(outcome, kept | {"order_up_to": level}, notes)
    if policy in TWO_SUPPLIERS:
        from invsim.models.optimal_ordering.two_suppliers.search import IndexNumbers, IndexSearch

        indices = IndexSearch(problem, policy, IndexNumbers(case.expedite_up_to, level, cap))
        return Solved(indices.outcome(found := indices.best()), found._asdict())
    solver = LostSales(problem) if problem.lost_sales else Backlog(problem)
    if isinstance(solver, LostSales):
        if policy in ("vector", "myopic"):
            return Solved(solver.vector() if policy == "vector" else solver.myopic(), {})
        if policy == "constant":
            highest = problem.limit(problem.largest_constant_order) or 0
            if cap is None:
                start, lowest = problem.usual_constant_order, min(problem.least_order, highest)
                cap = descend(solver.constant_cost, start, problem.tolerance, lowest, highest)
                # Ordering nothing saves the fixed cost.
                cap = min((0, cap), key=solver.constant_cost)
            return Solved(solver.constant(min(cap, highest)), {"order_cap": cap})
    elif policy == "myopic":
        level = problem.standard_level

    search = PolicySearch(solver, level)
    if policy == "s_S" and level is not None and case.reorder_point is not None:
        best = problem.policy(case.reorder_point, level, cap)
    elif (
        policy == "s_S"
        and isinstance(solver, Backlog)
        and {level, case.reorder_point} == {None}
        and not solver.binds(problem.limit(cap), pair := solver.best_pair())
        and pair.order_up_to - pair.reorder_point >= problem.least_order
    ):
        best = pair._replace(cap=problem.limit(cap))
    elif policy == "s_S":
        best = search.best_gap(case.reorder_point, cap)
    elif policy == "capped" and cap is None:
        best = search.best_cap()
        # With no backlog no order exceeds the level, so every larger cap is the same policy.
        cap = solver.space_of(best).largest if isinstance(solver, LostSales) else best.cap
    else:
        best = search.best_level(cap=cap)
    numbers = {"order_up_to": best.order_up_to, "order_cap": cap}
    if policy == "s_S":
        given = case.reorder_point
        numbers["reorder_point"] = best.reorder_point if given is None else given
    return Solved(solver.outcome(best), numbers)
