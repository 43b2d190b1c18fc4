"""Solve a group of problems that face the same demands."""

from collections.abc import Hashable, Iterator, Sequence
from functools import cache, partial
from typing import Any

import numpy as np
from scipy.special import ndtr

from invsim.models.lot_sizing import demand
from invsim.models.lot_sizing.parameters import LotSizingParameters as Case
from invsim.models.lot_sizing.policy import evaluate, modified
from invsim.models.lot_sizing.problem import Horizon, Period, Problem
from invsim.models.lot_sizing.programme import Solution, optimise
from invsim.models.lot_sizing.result import LotSizingResult
from invsim.models.lot_sizing.tables import curves_table, optimal_order, policy_table
from invsim.probability.discrete import Discrete
from invsim.simulator.trust import draws_needed

NOTABLE_ERROR = 1e-4  # as a share of the optimal cost
_GROUP_LIMIT = 200  # Problems of more periods have little to share beside their own work.


def group(case: Case) -> Hashable:
    if case.periods > _GROUP_LIMIT:
        return None
    pmfs = tuple(tuple(pmf.items()) for pmf in case.pmfs or ())
    return case.method, case.demand, tuple(case.means or ()), case.cv, pmfs, case.periods


def seconds(case: Case) -> float:
    return case.periods * (5e-4 if case.method == "published" else 1e-4)


def solve(cases: Sequence[Case]) -> Iterator[LotSizingResult]:
    horizon, simulated = demands(cases[0])
    problems = [Problem(horizon, c.costs, c.binding_capacity, c.initial_inventory) for c in cases]
    if cases[0].method == "published":
        solutions = [optimise(problem) for problem in problems]
        yield from map(
            _result, cases, problems, solutions, _replayed(simulated, problems, solutions)
        )
        return
    for case, problem in zip(cases, problems, strict=True):
        solution = optimise(problem)
        cost = solution.cost
        if any(len(pairs) > 1 for pairs in solution.pairs):  # else it is the optimal policy
            cost = max(cost, evaluate(problem, modified(solution.pairs)))
        yield _result(case, problem, solution, {"heuristic_cost": cost})


def demands(case: Case) -> tuple[Horizon, list[Discrete]]:
    """What the programme averages over, and what a simulation draws from."""
    replays = case.method == "published"

    @cache
    def family(mean: float) -> tuple[Period, Discrete]:
        if replays:
            law, drawn = demand.published(case.demand, mean, case.cv or 0.0)
        else:
            law = drawn = demand.stated(case.demand, mean, case.cv or 0.0)
        return Period(law), drawn

    given = map(Discrete.of, case.pmfs or ())
    laws = [(Period(demand.cut(law) if replays else law), law) for law in given]
    laws = case.each_period(laws or [family(mean) for mean in case.means or ()])
    return Horizon([period for period, _ in laws]), [drawn for _, drawn in laws]


def _replayed(
    laws: list[Discrete], problems: list[Problem], solutions: list[Solution]
) -> list[dict[str, Any]]:
    from invsim.models.lot_sizing.published.replay import NEVER, Instance, replay

    instances = []
    for problem, solution in zip(problems, solutions, strict=True):
        s, level = np.array([pairs[-1] if pairs else (NEVER, 0) for pairs in solution.pairs]).T
        c = problem.costs
        costs = (c.fixed, c.unit, c.holding, c.shortage)
        instances.append(Instance(s, level, problem.capacity, *costs, problem.opening))
    needed = max(map(draws_needed, set(laws)))
    rare = (
        "Some period's demand owes its variance to values too rare for the runs that the authors' "
        "stopping rule allows, so heuristic_cost_se may be too small. Use method: exact.",
    )
    return [
        {"heuristic_cost": run.mean, "heuristic_cost_se": run.se, "runs": run.runs}
        | {"notes": rare if run.runs < needed else ()}
        for run in replay(laws, instances)
    ]


def _result(
    case: Case, problem: Problem, solution: Solution, heuristic: dict[str, Any]
) -> LotSizingResult:
    if solution.cost:
        heuristic["gap_pct"] = 100 * (heuristic["heuristic_cost"] - solution.cost) / solution.cost
        if "heuristic_cost_se" in heuristic:
            heuristic["gap_pct_se"] = 100 * heuristic["heuristic_cost_se"] / solution.cost
    elif not heuristic["heuristic_cost"]:
        heuristic["gap_pct"] = 0.0
    notes = _notes(case, solution) + heuristic.pop("notes", ())
    policy, capacity = case.given_policy, case.largest_order
    as_given = Problem(problem.horizon, problem.costs, capacity, problem.opening)
    levels = (case.curve_levels[0], case.curve_levels[1]) if case.curve_levels else None
    return LotSizingResult(
        method=case.method,
        optimal_cost=solution.cost,
        first_order=solution.first_order,
        max_thresholds=max(map(len, solution.pairs)),
        continuous_order=all(solution.continuous),
        policy_cost=None if policy is None else evaluate(as_given, policy),
        capacity=capacity,
        **heuristic,
        notes=notes,
        tables={
            "policy": partial(policy_table, solution),
            "curves": partial(curves_table, problem, solution, levels),
        },
        _order=partial(optimal_order, problem, solution, capacity),
    )


def _notes(case: Case, solution: Solution) -> tuple[str, ...]:
    notes = []
    if broken := [str(t + 1) for t, holds in enumerate(solution.continuous) if not holds]:
        notes.append(
            f"The continuous order property fails in period {', '.join(broken)}, so (s, S) pairs "
            f"do not describe its policy. The curves table has the order at each level."
        )
    if solution.error > NOTABLE_ERROR * (solution.cost or case.costs.smallest):
        notes.append(
            f"The costs may be out by up to {solution.error:.1g}, and the policy is optimal only "
            "to within that, because the largest costs on the grid dwarf the optimal one."
        )
    if not any(solution.pairs):
        notes.append("Ordering never pays, so the policy has no (s, S) pair.")
    if case.demand == "normal" and case.cv and (share := float(ndtr(-1 / case.cv))) > 0.01:
        notes.append(f"{share:.0%} of normal demands are negative. They count as no demand.")
    return tuple(notes)
