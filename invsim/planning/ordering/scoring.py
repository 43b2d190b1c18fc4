"""Score the laws that a forecast can be given, by the cost of their levels, and choose among them.

A mean and a variance do not fix the tail that a level rests on. So each group of items tries the
fitted law with several multiples of its variance, and the history's own sums.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from invsim.core.arrays import Bools, Floats, Ints
from invsim.planning.forecasting.learning import Waiting
from invsim.planning.forecasting.past import GROUPS
from invsim.planning.forecasting.walk import Step
from invsim.planning.ordering.terms import Terms


class Shape(NamedTuple):
    """`doubt` is how much evidence it takes to prefer this to the fitted law as it is."""

    spread: float = 1.0
    empirical: bool = False
    doubt: float = 0.0


_SPREADS = [Shape(x, doubt=abs(float(np.log(x)))) for x in (0.5, 0.7, 1.4, 2.0, 3.0)]
# A narrower law saves a little in most periods and loses much in a few, which hit all the items
# together. So it must win by this many standard errors, taken across periods. The history's own
# sums may be narrower too, and follow no trend or season.
_NARROWER_BY, _EMPIRICAL_BY = 1.5, 1.0
_MOST_UNDERSTATED = 20.0


def shapes_for(family: str, goal: str) -> list[Shape]:
    """A model of demand keeps its own variance, and a fill rate has its own correction."""
    if family == "empirical":
        return [Shape(empirical=True)]
    scaled = family not in ("ar1", "inar") and goal != "fill_rate"
    own_sums = [Shape(empirical=True, doubt=0.3)] if family == "auto" else []
    return [Shape(), *(_SPREADS if scaled else []), *own_sums]


class Chosen(NamedTuple):
    """By item. `understatement` is how many times the promised shortage has lately occurred."""

    spread: Floats
    empirical: Bools
    understatement: Floats


class _Issued(NamedTuple):
    groups: Ints
    levels: Floats
    weights: Floats
    level_for_fill_rate: Floats
    promised_shortage: Floats


class Scores:
    """Each group's record, on the items of a `sample`."""

    def __init__(self, shapes: list[Shape], terms: Terms, sample: Ints, memory: int) -> None:
        # A fill rate hangs on rare, large shortages, so it needs a longer record.
        memory *= 3 if terms.goal == "fill_rate" else 1
        self._sample, self._terms, self._kept = sample, terms.of(sample), 1 - 1 / memory
        self._spreads, self._empirical, self._doubts = map(np.array, zip(*shapes, strict=True))
        self._waiting = Waiting[_Issued](self._terms.horizons)
        self._costs, self._gain_squares = np.zeros((2, GROUPS, len(shapes)))
        self._count = np.zeros(GROUPS)
        self._promised, self._short, self._short_squares = np.zeros((3, GROUPS))

    def step(self, step: Step) -> Chosen:
        self._learn(step)
        best, understatement = self._choose()[step.groups], self._understatement()[step.groups]
        chosen = Chosen(self._spreads[best], self._empirical[best], understatement)
        if len(self._spreads) > 1 or self._terms.goal == "fill_rate":
            self._issue(step, chosen)
        return chosen

    def _choose(self) -> Ints:
        """The least cost, with a handicap for each doubt that fades as the evidence grows."""
        # Every group starts from one score at the average cost over all groups, so that one with
        # no scores of its own takes the shape that does best for the others.
        costs = self._costs + self._costs.sum(axis=0) / max(self._count.sum(), 1) + 1e-9
        margins = _NARROWER_BY * (self._spreads < 1) + _EMPIRICAL_BY * self._empirical
        costs += margins * np.sqrt(self._gain_squares)
        evidence = self._count[:, None] + 1
        return (costs * (1 + self._doubts * (evidence**-0.5 + 6 / evidence))).argmin(axis=1)

    def _understatement(self) -> Floats:
        """Only what chance does not explain."""
        excess = np.maximum(self._short - self._promised, 0)
        trusted = excess**2 / np.maximum(excess**2 + 4 * self._short_squares, 1e-300)
        return np.minimum(
            1 + trusted * excess / np.maximum(self._promised, 1e-9), _MOST_UNDERSTATED
        )

    def _issue(self, step: Step, chosen: Chosen) -> None:
        from invsim.planning.ordering import levels

        sample, terms = self._sample, self._terms
        horizons, mean, variance = terms.horizons, step.mean[sample], step.variance[sample]
        demand, rows = step.demand[sample, : step.origin], np.arange(len(sample))

        def laws(spread: Floats | float, empirical: Bools | bool) -> levels.Laws:
            variances = np.maximum(spread * variance, step.least_variance[sample]) / horizons
            lengths = np.full(len(sample), step.origin) * empirical
            return levels.Laws(
                mean / horizons, variances, np.ascontiguousarray(demand), rows, lengths
            )

        normals, shapes = ndtri(terms.targets), zip(self._spreads, self._empirical, strict=True)
        tried = [
            levels.quantiles(laws(*shape), horizons, terms.targets, normals) for shape in shapes
        ]
        level, promised = np.zeros((2, len(sample)))
        if terms.goal == "fill_rate":
            # A fill rate hangs on the far tail, which a fitted law can understate. That is measured
            # at the level which meets it with a fixed lead time and orders of any size.
            plain = levels.Cover(horizons, np.ones(1), np.ones_like(horizons), level, level)
            targets = 1 - (1 - terms.targets) / chosen.understatement[sample]
            law = laws(chosen.spread[sample], chosen.empirical[sample])
            level, _, filled = levels.target_levels(law, plain, targets, levels.FILL_RATE, 256)
            promised = law.rates * (1 - filled)
        # Large items count for more, but not so much that one decides for its whole group.
        weights = (variance + 0.25) ** -0.25
        issued = _Issued(step.groups[sample], np.column_stack(tried), weights, level, promised)
        self._waiting.add(step.origin, issued)

    def _learn(self, step: Step) -> None:
        rows, issued = self._waiting.due(step.origin, ~np.isnan(step.actual[self._sample]))
        if issued is None:
            return
        items, targets, worth = (
            self._sample[rows],
            self._terms.targets[rows],
            self._waiting.worth[rows],
        )
        excess, share = issued.levels - step.actual[items, None], targets[:, None]
        costs = issued.weights[:, None] * np.maximum((1 - share) * excess, -share * excess)
        short = np.clip(
            step.actual[items] - issued.level_for_fill_rate, 0, step.demand[items, step.origin - 1]
        )
        short *= self._terms.goal == "fill_rate"
        judged, gains = issued.groups > 0, np.zeros(self._costs.shape)
        np.add.at(gains, issued.groups, (costs[:, :1] - costs) / np.sqrt(worth[:, None]))
        self._gain_squares = self._kept**2 * self._gain_squares + gains**2
        for totals, values in (
            (self._costs, costs),
            (self._count, worth),
            (self._promised, issued.promised_shortage),
            (self._short, short),
            (self._short_squares, short**2),
        ):
            totals *= self._kept
            np.add.at(totals, issued.groups[judged], values[judged])
