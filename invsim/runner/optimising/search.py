"""Find the best point in a box of stepped and continuous axes.

A small grid is tried in full. Otherwise a sample of the box shows where to start, and each start
is improved two axes at a time: for each value of one, the other is searched. That follows a valley
that runs diagonally, and the boundary of a constraint, where a move along one axis alone is always
worse. Last, each axis is scanned from end to end through the best point, for a dip that the sample
missed. No step is random.

One parameter takes some 15 to 40 evaluations, two 60 to 300, and three 200 to 1,000. The answer is
the best point tried: a dip or a feasible region can fall between the sample's points, and along a
sharp valley or a boundary a grid has many local optima.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import combinations, islice, product
from math import inf, prod

import numpy as np

from invsim.runner.optimising.goal import Axis
from invsim.runner.optimising.line_search import LOOK_AHEAD_ON_STAIRS, LineSearch
from invsim.runner.optimising.trials import OutOfEvaluations, Point, Trial, Trials, best_of

SMALL_GRID = 40  # On a grid of this many points, a search would save little.
_SAMPLE_FOR_EACH_AXIS = 8
_LARGEST_SAMPLE = 256  # while no feasible point is known
_MOST_STARTS = 3
_SCAN = 9  # points along an axis
_FIRST_REACH = 0.125  # of a range
_WORTHWHILE = 1e-6  # A relative gain below this does not call for another round.
_LOOK_AHEAD = 3


def sample(axes: Sequence[Axis]) -> Iterator[Point]:
    """Distinct points, any first few of which are spread over the box."""
    if _grid_size(axes) <= SMALL_GRID:
        return product(*(range(axis.count or 0) for axis in axes))
    from scipy.stats import qmc

    # The sequence opens with the lowest corner and the centre.
    lowest, centre, *rest = qmc.Sobol(len(axes), scramble=False).random(_LARGEST_SAMPLE).tolist()
    corners = product((0.0, 1.0), repeat=len(axes))
    early = _SAMPLE_FOR_EACH_AXIS * len(axes) - 2
    shares = [centre, *rest[:early], lowest, [1.0] * len(axes), *corners, *rest[early:]]
    points = (tuple(map(Axis.at_share, axes, share)) for share in shares)
    return iter(dict.fromkeys(points))


def _grid_size(axes: Sequence[Axis]) -> float:
    return prod(axis.count or inf for axis in axes)


def search(axes: Sequence[Axis], evaluate: Callable[[Point], Trial]) -> Trials:
    trials, points = Trials(axes, evaluate), sample(axes)
    if _grid_size(axes) <= SMALL_GRID:
        for point in points:
            trials.at(point)
        return trials
    with suppress(OutOfEvaluations):
        first = _SAMPLE_FOR_EACH_AXIS * len(axes) + min(2 ** len(axes), 8) - 1
        _descend_from_dips(trials, [trials.at(point) for point in islice(points, first)])
        if not trials.best.feasible:
            _descend_from_dips(trials, [trials.at(point) for point in points])
        while not (best := trials.best).refused:
            for position, axis in enumerate(axes):
                coordinates = dict.fromkeys(map(axis.at_share, np.linspace(0, 1, _SCAN)))
                scan = [trials.moved(best.point, {position: x}) for x in coordinates]
                if _gains(best_of(scan), best):
                    _descend(trials, best_of(scan))
            if not _gains(trials.best, best):
                break
    return trials


def _gains(new: Trial, old: Trial) -> bool:
    """Whether a trial is better by enough to search on from it."""
    if old.refused or new.feasible != old.feasible:
        return new.rank < old.rank
    now, before = (t.objective if t.feasible else t.rank[0] for t in (new, old))
    return now < before - _WORTHWHILE * abs(before)


def _descend_from_dips(trials: Trials, sampled: Sequence[Trial]) -> None:
    """Start from the best few points that are better than all their neighbours in the sample."""
    ranked = sorted(sampled, key=lambda trial: trial.rank)
    shares = np.array([[*map(Axis.share, trials.axes, trial.point)] for trial in ranked])
    distances = np.linalg.norm(shares[:, None] - shares, axis=2)
    neighbours = np.argsort(distances, axis=1, kind="stable")[:, 1 : 2 * len(trials.axes) + 1]
    dips = [t for k, t in enumerate(ranked) if not t.refused and (neighbours[k] > k).all()]
    for trial in dips[:_MOST_STARTS]:
        _descend(trials, trial)


def _descend(trials: Trials, best: Trial) -> None:
    """Improve a point until no pair of axes does."""
    axes, reach = trials.axes, _FIRST_REACH
    # The finer axis of a pair is the inner one, since it can keep closest to a valley's floor.
    free = [position for position, axis in enumerate(axes) if axis.span]
    free.sort(key=lambda position: axes[position].count or inf)
    if len(free) == 1:
        (only,), start = free, best.point
        line = LineSearch(axes[only], lambda x: trials.moved(start, {only: x}))
        line.search(start[only], reach * axes[only].span / 2, _look_ahead(best))
        return
    if len(free) == 2:
        _search_pair(trials, best, free[0], free[1], reach)
        return
    continuous = [position for position in free if not axes[position].stepped]
    best = _by_trust_region(trials, best, free, 2 * reach)
    while True:
        before, reach = best, reach / 8
        if len(continuous) > 2:
            best = _by_trust_region(trials, best, continuous, _FIRST_REACH / 8)
        for outer, inner in combinations(free, 2):
            best = _search_pair(trials, best, outer, inner, reach)
        if not _gains(best, before):
            best = _best_neighbour(trials, best)
        if not _gains(best, before):
            return


def _look_ahead(trial: Trial) -> int:
    return LOOK_AHEAD_ON_STAIRS if trial.excesses else _LOOK_AHEAD


def _search_pair(trials: Trials, start: Trial, outer: int, inner: int, reach: float) -> Trial:
    """Search the outer axis, with the inner one at its best for each value tried."""
    across, along = trials.axes[outer], trials.axes[inner]
    floor: dict[float, float] = {}  # the best inner coordinate for each outer one

    def best_at(x: float) -> Trial:
        guess, share = start.point[inner], reach
        if floor:
            known = sorted(floor)
            guess = float(np.interp(x, known, [floor[other] for other in known]))
            share = min(abs(x - other) for other in known) / across.span / 4
        line = LineSearch(along, lambda y: trials.moved(start.point, {outer: x, inner: y}))
        found = line.search(guess, share * along.span)
        if not found.refused:
            floor[x] = found.point[inner]
        return found

    line = LineSearch(across, best_at, outer=True)
    return best_of(
        [start, line.search(start.point[outer], reach * across.span, _look_ahead(start))]
    )


def _best_neighbour(trials: Trials, best: Trial) -> Trial:
    """The best of the points a step away on any of the stepped axes at once."""
    moves = [(0, -1, 1) if axis.stepped else (0,) for axis in trials.axes]
    return best_of(trials.at(np.add(best.point, move)) for move in product(*moves))


def _by_trust_region(trials: Trials, start: Trial, free: Sequence[int], radius: float) -> Trial:
    """Move many axes at once with COBYQA, which pairs of axes would do only in many rounds.

    It takes the objective to be smooth, so its answer is only a start for the pairs.
    """
    from scipy.optimize import Bounds, NonlinearConstraint, minimize

    axes, seen = [trials.axes[position] for position in free], [start]

    def at(shares: Sequence[float]) -> Trial:
        coordinates = map(Axis.at_share, axes, shares)
        seen.append(trials.moved(start.point, dict(zip(free, coordinates, strict=True))))
        return seen[-1]

    def excesses(shares: Sequence[float]) -> Sequence[float]:
        # Its answer may be just outside a constraint, so it aims just inside.
        return np.add(at(shares).excesses or [1.0] * len(start.excesses), 1e-7).tolist()

    finest = min(0.5 / axis.span if axis.stepped else 1e-5 for axis in axes)
    minimize(
        lambda shares: at(shares).objective,
        [axis.share(start.point[position]) for axis, position in zip(axes, free, strict=True)],
        method="COBYQA",
        bounds=Bounds(np.zeros(len(axes)), np.ones(len(axes))),
        constraints=[NonlinearConstraint(excesses, -inf, 0)] if start.excesses else [],
        options={
            "initial_tr_radius": radius,
            "final_tr_radius": min(finest, radius),
            "maxfev": 50 * len(axes),
        },
    )
    return best_of(seen)
