"""Solve a case: its policy, and the optimum to measure that against."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import count
from typing import NamedTuple

from invsim.core.results import Columns
from invsim.models.optimal_ordering.backlog import Backlog
from invsim.models.optimal_ordering.lost_sales import LostSales
from invsim.models.optimal_ordering.outcome import Decisions, Outcome, measures
from invsim.models.optimal_ordering.parameters import OptimalOrderingParameters as Case
from invsim.models.optimal_ordering.problem import Numbers, Problem, TooLarge
from invsim.models.optimal_ordering.result import OptimalOrderingResult
from invsim.models.optimal_ordering.search import Search, descend

_POLICY = {"policy", "order_up_to", "reorder_point", "order_cap"}
_REMEMBERED = 256
_optima: dict[Hashable, tuple[float, float]] = {}  # each problem's least cost, and its error


class Solved(NamedTuple):
    """`numbers` are the policy's own, by their outputs' names."""

    outcome: Outcome
    numbers: dict[str, int | None]


def group(case: Case) -> Hashable:
    """Policies for one problem share its optimum."""
    return repr(case.model_dump(exclude=_POLICY))


def seconds(case: Case) -> float:
    if not case.lost_sales or case.lead_time < 3:
        return 0.003
    problem = case.problem()
    states = LostSales(problem).morton_space().count
    return min(5e-7 * states * (1 if case.policy in ("optimal", "vector", "myopic") else 10), 1e4)


def solve(cases: Sequence[Case]) -> Iterator[OptimalOrderingResult]:
    return map(_solve, cases)


def _solve(case: Case) -> OptimalOrderingResult:
    problem, key = case.problem(), group(case)
    notes: tuple[str, ...] = ()
    if case.policy != "optimal" and key not in _optima:
        try:  # First, so that its arrays are gone before the policy's are made.
            _remember(key, problem, _optimum(problem).outcome)
        except TooLarge as refusal:
            notes = (f"There is no gap_pct, since the optimum is out of reach. {refusal}",)
    outcome, numbers = _optimum(problem) if case.policy == "optimal" else _policy(case, problem)
    if case.policy == "optimal":
        _remember(key, problem, outcome)
    cost = outcome.cost(problem)
    error = outcome.error(cost)
    if error > problem.negligible(cost):
        notes += (
            f"The cost is known only to within {error:.2g}: the system forgets its start very "
            "slowly, or never. This is its cost from a start with the level in stock.",
        )
    optimal, optimal_error = _optima.get(key, (None, 0.0))
    gap = None
    if optimal is not None and cost - optimal <= min(
        error + optimal_error, problem.negligible(cost)
    ):
        gap = 0.0
    elif optimal is not None and optimal > problem.negligible(0.0):
        gap = 100 * (cost / optimal - 1)
    return OptimalOrderingResult(
        method="exact",
        cost=cost,
        cost_error=error,
        gap_pct=gap,
        optimal_cost=optimal,
        **{**numbers, **measures(problem, outcome)},  # type: ignore[arg-type]
        states=outcome.states,
        notes=notes + outcome.notes,
        tables={"orders": partial(_orders, outcome.decisions), "policy": outcome.table},
        rule=outcome.rule,
    )


def _remember(key: Hashable, problem: Problem, outcome: Outcome) -> None:
    if len(_optima) >= _REMEMBERED:
        _optima.clear()
    cost = outcome.cost(problem)
    _optima[key] = cost, outcome.error(cost)


def _orders(decisions: Decisions) -> Columns:
    usual = decisions.probability >= 1e-6
    return {name: column[usual] for name, column in decisions.table().items()}


def _optimum(problem: Problem) -> Solved:
    if problem.lost_sales:
        lost = LostSales(problem)
        if (space := lost.proved_space()) is not None:
            return Solved(lost.optimum_within(space), {})
        lost.check(lost.box(1), every_order=True)
        return Solved(_widened(problem, lambda more: lost.optimum_within(lost.box(more))), {})
    backlog = Backlog(problem)
    best = backlog.best_pair()
    if backlog.binds(problem.capacity, best):
        # With no fixed cost, a level is still optimal (Federgruen and Zipkin, 1986).
        best = Search(problem, backlog.cost, None).best_level()
        if problem.fixed_cost:
            return Solved(_widened(problem, partial(backlog.optimum_within, best)), {})
    numbers = {"order_up_to": best.order_up_to, "reorder_point": best.reorder_point}
    return Solved(backlog.outcome(best), dict(numbers))


def _widened(problem: Problem, within: Callable[[int], Outcome]) -> Outcome:
    """Solve on ever more states, until the cost stops moving. Its last move counts as error."""
    last = within(0).cost(problem)
    for widening in count(1):
        outcome = within(widening)
        cost, (low, high) = outcome.cost(problem), outcome.bounds
        if (move := abs(cost - last)) <= 0.4 * problem.negligible(cost):
            return replace(outcome, bounds=(low - move, high))
        last = cost
        del outcome  # The next box needs its memory.
    raise AssertionError("the count has no end")


def _policy(case: Case, problem: Problem) -> Solved:
    policy, cap = case.policy, case.order_cap
    solver = LostSales(problem) if problem.lost_sales else Backlog(problem)
    level = case.level(problem)
    if isinstance(solver, LostSales):
        if policy in ("vector", "myopic"):
            return Solved(solver.vector() if policy == "vector" else solver.myopic(), {})
        if policy == "constant":
            highest = problem.limit(problem.largest_constant_order) or 0
            if cap is None:
                start = round(problem.demand.mean - 0.3 * problem.demand.variance**0.5)
                cap = descend(solver.constant_cost, start, problem.negligible, 0, highest)
                # Ordering nothing saves the fixed cost.
                cap = min((0, cap), key=solver.constant_cost)
            return Solved(solver.constant(min(cap, highest)), {"order_cap": cap})
    elif policy == "myopic":
        level = problem.standard_level

    search = Search(problem, solver.cost, level)
    if policy == "s_S" and level is not None and case.reorder_point is not None:
        best = Numbers(case.reorder_point, level, problem.limit(cap))
    elif (
        policy == "s_S"
        and isinstance(solver, Backlog)
        and {level, case.reorder_point} == {None}
        and not solver.binds(problem.limit(cap), pair := solver.best_pair())
    ):
        best = pair._replace(cap=problem.limit(cap))
    elif policy == "s_S":
        best = search.best_gap(case.reorder_point, cap)
    elif policy == "capped" and cap is None:
        best = search.best_cap()
        assert best.cap is not None
        # With no backlog no order exceeds the level, so every larger cap is the same policy.
        cap = min(best.cap, best.order_up_to) if problem.lost_sales else best.cap
    else:
        best = search.best_level(cap=cap)
    numbers = {"order_up_to": best.order_up_to, "order_cap": cap}
    numbers["reorder_point"] = best.reorder_point if policy == "s_S" else None
    return Solved(solver.outcome(best), numbers)
