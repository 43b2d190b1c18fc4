"""Solve a group of problems that face the same demands."""

from collections.abc import Hashable, Iterator, Sequence
from functools import cache, partial
from typing import Any

import numpy as np
from scipy.special import ndtr

from invsim.core.errors import InputError
from invsim.core.notes import Note
from invsim.models.lot_sizing import demand
from invsim.models.lot_sizing.parameters import LotSizingParameters as Case
from invsim.models.lot_sizing.policy import evaluate, evaluate_own, modified
from invsim.models.lot_sizing.problem import DemandHorizon, LotSizingProblem, PeriodDemand
from invsim.models.lot_sizing.programme import Solution, optimise
from invsim.models.lot_sizing.result import LotSizingResult
from invsim.models.lot_sizing.tables import curves_table, optimal_order, policy_table
from invsim.probability.discrete import Discrete
from invsim.simulator.diagnostics import draws_needed

NOTABLE_ERROR = 1e-4  # This is a share of the optimal cost.
_LARGEST_ERROR = 0.01  # So is this, beyond which the problem is refused.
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
    problems = [
        LotSizingProblem(horizon, c.costs, c.binding_capacity, c.initial_inventory) for c in cases
    ]
    if cases[0].method == "published":
        solutions = [optimise(problem) for problem in problems]
        yield from map(
            _result, cases, problems, solutions, _simulated(simulated, problems, solutions)
        )
        return
    for case, problem in zip(cases, problems, strict=True):
        solution = optimise(problem)
        cost = solution.cost
        if any(len(pairs) > 1 for pairs in solution.pairs):  # Otherwise it is the optimum.
            cost = max(cost, evaluate(problem, modified(solution.pairs)))
        yield _result(case, problem, solution, {"heuristic_cost": cost})


def demands(case: Case) -> tuple[DemandHorizon, list[Discrete]]:
    """The demands that the programme averages over, and those that a simulation draws from."""
    published = case.method == "published"

    @cache
    def laws_of(mean: float) -> tuple[PeriodDemand, Discrete]:
        if published:
            law, drawn = demand.published(case.family, mean, case.cv or 0.0)
        else:
            law = drawn = demand.stated(case.family, mean, case.cv or 0.0)
        return PeriodDemand(law), drawn

    given = map(Discrete.of, (case.pmfs or ())[: case.periods])
    laws = [(PeriodDemand(demand.cut(law) if published else law), law) for law in given]
    laws = case.each_period(laws or [laws_of(mean) for mean in (case.means or ())[: case.periods]])
    return DemandHorizon([period for period, _ in laws]), [drawn for _, drawn in laws]


def _simulated(
    laws: list[Discrete], problems: list[LotSizingProblem], solutions: list[Solution]
) -> list[dict[str, Any]]:
    from invsim.models.lot_sizing.published.simulation import NEVER, Instance, simulate

    instances = []
    for problem, solution in zip(problems, solutions, strict=True):
        s, level = np.array([pairs[-1] if pairs else (NEVER, 0) for pairs in solution.pairs]).T
        instances.append(Instance(s, level, problem.capacity, problem.costs, problem.opening))
    # A period whose demand hardly varies beside the others' adds nothing to the standard error.
    notable = 0.01 * max(law.variance for law in laws)
    needed = max(draws_needed(law) for law in set(laws) if law.variance >= notable)
    rare = Note(
        "rare_demands",
        "Some period's demand owes its variance to values too rare for the runs that the authors' "
        "stopping rule allows, so there is no standard error. Use method: exact.",
    )
    return [
        {"heuristic_cost": run.mean, "runs": run.runs}
        | ({"notes": (rare,)} if run.runs < needed else {"heuristic_cost_se": run.se})
        for run in simulate(laws, instances)
    ]


def _result(
    case: Case, problem: LotSizingProblem, solution: Solution, heuristic: dict[str, Any]
) -> LotSizingResult:
    if solution.error > _LARGEST_ERROR * (solution.cost or case.costs.smallest):
        raise InputError(
            f"The largest costs dwarf the optimal one, so rounding could move it by over "
            f"{_LARGEST_ERROR:.0%}. Bring the costs nearer to each other, or count in larger units."
        )
    if solution.cost and "heuristic_cost_se" in heuristic:
        heuristic["gap_pct_se"] = 100 * heuristic["heuristic_cost_se"] / solution.cost
    notes = _notes(case, solution) + heuristic.pop("notes", ())
    policy, capacity = case.given_policy, case.largest_order
    as_given = LotSizingProblem(problem.horizon, problem.costs, capacity, problem.opening)
    policy_cost = None if policy is None else evaluate(as_given, policy)
    if own := case.own_policy:
        policy_cost, own_notes = evaluate_own(as_given, own, case.period_means())
        notes += own_notes
    levels = (case.curve_levels[0], case.curve_levels[1]) if case.curve_levels else None
    return LotSizingResult(
        method=case.method,
        optimal_cost=solution.cost,
        first_order=solution.first_order,
        max_thresholds=max(map(len, solution.pairs)),
        continuous_order=all(solution.continuous),
        gap_pct=_gap_pct(heuristic["heuristic_cost"], solution.cost),
        policy_cost=policy_cost,
        policy_gap_pct=None if policy_cost is None else _policy_gap_pct(policy_cost, solution),
        capacity=capacity,
        **heuristic,
        notes=notes,
        tables={
            "policy": partial(policy_table, solution),
            "curves": partial(curves_table, problem, solution, levels),
        },
        _order=partial(optimal_order, problem, solution, capacity),
    )


def _gap_pct(cost: float, optimal: float) -> float | None:
    """How much more a cost is, in percent. Only 0 has a gap to an optimum of 0."""
    if optimal:
        return 100 * (cost - optimal) / optimal
    return None if cost else 0.0


def _policy_gap_pct(cost: float, solution: Solution) -> float | None:
    """A given policy's gap, which is 0 if it is within the optimum's own error."""
    return 0.0 if cost <= solution.cost + solution.error else _gap_pct(cost, solution.cost)


def _notes(case: Case, solution: Solution) -> tuple[str, ...]:
    texts = {}
    if broken := [str(t + 1) for t, holds in enumerate(solution.continuous) if not holds]:
        texts["discontinuous_order"] = (
            f"The continuous order property fails in period {', '.join(broken)}, so (s, S) pairs "
            f"do not describe its policy. The curves table has the order at each level."
        )
    if solution.error > NOTABLE_ERROR * (solution.cost or case.costs.smallest):
        texts["imprecise_cost"] = (
            f"The costs may be out by up to {solution.error:.1g}, and the policy is optimal only "
            "to within that, because the largest costs on the grid dwarf the optimal one."
        )
    if not any(solution.pairs):
        texts["ordering_never_pays"] = "Ordering never pays, so the policy has no (s, S) pair."
    if case.family.can_be_negative and case.cv and (share := float(ndtr(-1 / case.cv))) > 0.01:
        texts["negative_demand_dropped"] = (
            f"{share:.0%} of {case.demand} demands are negative. They count as no demand."
        )
    return tuple(Note(kind, text) for kind, text in texts.items())
