"""The best levels of some stages in series, where the other stages' levels are given.

Clark and Scarf's recursion does not hold then: a given level ties its echelon's to the one below,
and the cost need not be convex. So their levels are only a start. Each free level is scanned, alone
and against each other one, until none gains. That agrees with trying every level in the tests, but
it is not a proof. Stages are listed from the customers upstream.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache, lru_cache, partial
from itertools import combinations, permutations, product
from math import lcm

import numpy as np

from invsim.core.minimising import least, spaced
from invsim.models.supply_chain import recursions
from invsim.models.supply_chain.lattice import Lattice, Masses

Levels = tuple[float, ...]
_STEPS = 16  # A level of normal demand is found to this part of the lattice's spacing.


def best_beside(
    demand: Lattice,
    waits: Sequence[int],
    holding_costs: Sequence[float],
    shortage_cost: float,
    given: Sequence[float | None],
) -> Sequence[float]:
    """Every stage's level: the one `given`, or where that is None, the best."""
    unconstrained = recursions.best_levels(demand, waits, holding_costs, shortage_cost)
    free = [stage for stage, level in enumerate(given) if level is None]
    if len(free) == len(given):
        return unconstrained
    # With whole demand the cost has its corners where neighbouring levels add up to a whole number.
    parts = lcm(*(Fraction(level or 0).limit_denominator(1000).denominator for level in given))
    unit = 1 / parts if demand.is_whole else demand.step / _STEPS
    # Moves are scanned over the spread of the chain's demand, and more coarsely over its size.
    total = demand.demand_less(sum(waits), 0.0).values * demand.step / unit
    spread, reach = round(np.ptp(total) / 2), round(abs(total).max())
    scanned = [0, *spaced(-spread, spread), *spaced(-reach, reach)]

    @lru_cache(maxsize=2 * len(given))
    def upstream(levels: Levels) -> tuple[float, list[Masses]]:
        """The holding cost of the last stages, and the law of what the first of them owes."""
        if not levels:
            return 0.0, [Masses(0, np.ones(1))]
        stage, (held, owed) = len(given) - len(levels), upstream(levels[1:])
        closing = demand.demand_less(waits[stage], levels[0] / demand.step)
        short = [piece.plus(closing) for piece in owed]
        on_hand = sum(np.maximum(-piece.values, 0.0) @ piece.masses for piece in short)
        return held + holding_costs[stage] * float(on_hand), recursions.positive_part(short)

    @cache
    def cost(levels: Levels) -> float:
        for stage in reversed(range(len(levels))):  # In this order, no call goes deep.
            held, owed = upstream(levels[stage:])
        return float(held + shortage_cost * sum(piece.values @ piece.masses for piece in owed))

    def moved(levels: Levels, raised: int, lowered: int | None, units: int) -> Levels:
        new = list(levels)
        new[raised] += units * unit
        if lowered is not None:
            new[lowered] -= units * unit
        for stage in reversed(free):
            # A supplier's negative level only lowers that of the stage below it.
            if stage - 1 in free and new[stage] < 0:
                new[stage - 1], new[stage] = new[stage - 1] + new[stage], 0.0
        return tuple(round(level, 9) if demand.is_whole else level for level in new)

    def best_along(levels: Levels, raised: int, lowered: int | None) -> Levels:
        """The best levels if one stage's moves, and any other's moves the other way."""
        line = partial(moved, levels, raised, lowered)
        return line(least(lambda units: cost(line(units)), scanned, _tolerance))

    def better(levels: Levels, rival: Levels) -> Levels:
        return rival if cost(rival) < cost(levels) - _tolerance(cost(rival)) else levels

    pairs = zip(given, unconstrained, strict=True)
    levels, before = tuple(best if own is None else own for own, best in pairs), None
    while levels != before:
        before = levels
        for move in [*((stage, None) for stage in free), *combinations(free, 2)]:
            levels = better(levels, best_along(levels, *move))
        if levels == before and demand.is_whole:
            # Among whole numbers, a unit at one stage may pay only with several at another.
            for (nudged, other), units in product(permutations(free, 2), (-parts, parts)):
                levels = better(levels, best_along(moved(levels, nudged, None, units), other, None))
    return levels


def _tolerance(cost: float) -> float:
    return 1e-10 * cost
