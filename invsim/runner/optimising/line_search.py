"""The best point along one axis.

The search brackets the best point and narrows the bracket by comparing ranks alone, which suits a
stepped axis, a flat stretch and an infeasible start. On a continuous axis, Brent's methods take
over where they apply: one finds a constraint's boundary, and the other a minimum between feasible
points.
"""

from collections.abc import Callable

from invsim.runner.optimising.goal import Axis
from invsim.runner.optimising.trials import Trial, best_of

# A boundary or a narrow valley crosses a grid in a staircase, and the objective along it rises and
# falls from stair to stair.
LOOK_AHEAD_ON_STAIRS = 8
_GOLDEN = 0.382
_ON_THE_FLAT = 8  # Moves are this many times longer where a parameter has no effect.
_BESIDE_AN_END = 0.05  # A best point at an edge or a boundary most likely stays there.
# A search of a second axis compares points on a boundary, so an error here would be noise there.
_BOUNDARY_PRECISION = 1e-3  # of the axis's resolution


class LineSearch:
    """A search along one axis.

    `trial_at` gives the trial for a coordinate. On an `outer` line, that is the best of a search
    along another axis. It lies on a boundary wherever it can, so its slack says nothing of how near
    the infeasible coordinates are.
    """

    def __init__(self, axis: Axis, trial_at: Callable[[float], Trial], outer: bool = False) -> None:
        self._axis, self._trial_at, self._outer = axis, trial_at, outer
        self._tried: dict[float, Trial] = {}

    def search(self, start: float, reach: float, look_ahead: int = 1) -> Trial:
        """Return the best trial that is found from `start`.

        `reach` is the first move. On a stepped axis, no point within `look_ahead` steps of the
        answer is better.
        """
        axis = self._axis
        start, reach = axis.nearest(start), max(reach, axis.resolution(start))
        self._at(start)
        while True:
            before = len(self._tried)
            self._widen(start, reach) or self._narrow() or self._look_ahead(look_ahead)
            if len(self._tried) == before:
                return best_of(self._tried.values())

    def _at(self, coordinate: float) -> Trial:
        coordinate = self._axis.nearest(coordinate)
        if coordinate not in self._tried:
            self._tried[coordinate] = self._trial_at(coordinate)
        return self._tried[coordinate]

    def _is_new(self, coordinate: float) -> bool:
        """Try a coordinate, and say whether that was the first time."""
        before = len(self._tried)
        self._at(coordinate)
        return len(self._tried) > before

    def _leaders(self) -> list[float]:
        """The coordinates that share the best rank, in order."""
        rank = best_of(self._tried.values()).rank
        return sorted(x for x, trial in self._tried.items() if trial.rank == rank)

    def _widen(self, start: float, reach: float) -> bool:
        """Go further out, on a side where nothing worse than the best has been seen."""
        leaders = self._leaders()
        flat = len(leaders) > 2
        for side, outermost in ((-1, min(self._tried)), (1, max(self._tried))):
            move = side * max(reach, abs(outermost - start)) * (_ON_THE_FLAT if flat else 1)
            if outermost in leaders and self._is_new(outermost + move):
                return True
        return False

    def _narrow(self) -> bool:
        """Try a point between the best and a neighbour. The best may be a flat stretch, such as a
        cap that never binds, with a dip just past either end."""
        axis, leaders = self._axis, self._leaders()
        first, last = leaders[0], leaders[-1]
        resolution = axis.resolution(first)
        # Two equal points may lie on either side of the minimum.
        if len(leaders) == 2 and last - first > resolution and self._is_new((first + last) / 2):
            return True
        below = max((x for x in self._tried if x < first), default=first)
        above = min((x for x in self._tried if x > last), default=last)
        gaps = [(x, y) for x, y in ((first, below), (last, above)) if abs(y - x) > resolution]
        if not gaps:
            return False
        share = _GOLDEN
        if not axis.stepped and first == last and self._at(first).feasible:
            if self._by_brent(below, first, above):
                return True
            share = _BESIDE_AN_END if len(gaps) == 1 else share
        inner, outer = max(gaps, key=lambda gap: abs(gap[1] - gap[0]))
        move = max(share * abs(outer - inner), 0.6 * resolution)
        return self._is_new(inner + move if outer > inner else inner - move)

    def _by_brent(self, below: float, best: float, above: float) -> bool:
        from scipy.optimize import brentq, minimize_scalar

        before, resolution = len(self._tried), self._axis.resolution(best)
        ends = [self._at(below), self._at(above)]
        for end, trial in zip((below, above), ends, strict=True):
            if not (trial.feasible or self._outer) and abs(end - best) > resolution:
                precision = _BOUNDARY_PRECISION * resolution
                brentq(lambda x: self._at(x).excess, best, end, xtol=precision, disp=False)
                return len(self._tried) > before
        if all(end.feasible and end.objective > self._at(best).objective for end in ends):
            # scipy's tolerance is relative, so the variable is kept near 1.
            unit, ceiling = 10 * self._axis.span, max(end.objective for end in ends)
            known = {1 + (x - best) / unit: x for x in (below, best, above)}

            def objective(variable: float) -> float:
                trial = self._at(known.get(variable, best + (variable - 1) * unit))
                return trial.objective if trial.feasible else ceiling

            if len(known) == 3:
                minimize_scalar(objective, bracket=tuple(known), tol=0.45 * resolution / unit)
        return len(self._tried) > before

    def _look_ahead(self, steps: int) -> bool:
        if not self._axis.stepped:
            return False
        leaders = self._leaders()
        for end, side in ((leaders[0], -1), (leaders[-1], 1)):
            nearby = (end + side * step for step in range(steps + 1))
            ranks = [self._tried[x].rank for x in nearby if x in self._tried]
            if ranks != sorted(ranks):
                steps = LOOK_AHEAD_ON_STAIRS
        moves = ((leaders[0] - step, leaders[-1] + step) for step in range(1, steps + 1))
        return any(self._is_new(coordinate) for pair in moves for coordinate in pair)
