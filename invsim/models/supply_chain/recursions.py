"""Base-stock levels in series under backlog: what they give, and Clark and Scarf's best ones.

Stages are listed from the customers upstream. A stage's wait is its lead time and order delay.
"""

from collections.abc import Sequence
from itertools import accumulate
from math import floor, inf
from typing import NamedTuple

import numpy as np

from invsim.models.supply_chain.lattice import Lattice, Masses

_TIE = 1e-12  # A difference of this share is only rounding.


class Stock(NamedTuple):
    """One stage's long-run measures."""

    inventory_mean: float
    inventory_var: float
    on_hand_mean: float
    backlog_mean: float
    fill_rate: float
    availability: float


def stocks(demand: Lattice, waits: Sequence[int], levels: Sequence[float]) -> list[Stock]:
    """A stage's net inventory is its level, less the demand during its wait, less what its supplier
    owed it a shipment's time ago. That backlog came from earlier demands, so the two are
    independent.

    A law is a list of pieces, since levels that are not whole put them on different values.
    """
    owed, found = [Masses(0, np.ones(1))], []
    for wait, level in zip(reversed(waits), reversed(levels), strict=True):
        closing, opening = (demand.demand_less(n, level / demand.step) for n in (wait, wait - 1))
        short = [piece.plus(closing) for piece in owed]
        found.append(_measures(demand, short, [piece.plus(opening) for piece in owed]))
        owed = positive_part(short)
    return found[::-1]


def _measures(demand: Lattice, short: list[Masses], short_before_demand: list[Masses]) -> Stock:
    values, masses = _joined(short)
    mean, step = values @ masses, demand.step
    before, chances = _joined(short_before_demand)
    unmet = demand.unmet(np.maximum(-before, 0.0)) @ chances / demand.unmet(np.zeros(1))[0]
    # On a continuous scale, half of the mass at 0 stands for a small backlog.
    covered = masses[values < 0].sum() + masses[values == 0].sum() * (1 if demand.is_whole else 0.5)
    return Stock(
        inventory_mean=-mean * step if abs(mean) > _TIE * np.abs(values).max() else 0.0,
        inventory_var=(values - mean) ** 2 @ masses * step**2,
        on_hand_mean=np.maximum(-values, 0.0) @ masses * step,
        backlog_mean=np.maximum(values, 0.0) @ masses * step,
        fill_rate=1 - unmet,
        availability=covered,
    )


def _joined(pieces: list[Masses]) -> tuple[np.ndarray, np.ndarray]:
    masses = np.concatenate([piece.masses for piece in pieces])
    return np.concatenate([piece.values for piece in pieces]), masses / masses.sum()


def positive_part(pieces: list[Masses]) -> list[Masses]:
    """The law of the larger of a quantity and 0."""
    at_zero, above = 0.0, []
    for start, masses in pieces:
        cut = min(max(floor(-start) + 1, 0), len(masses))
        at_zero += masses[:cut].sum()
        above += [Masses(start + cut, masses[cut:])] if cut < len(masses) else []
    if not at_zero:
        return above
    whole = next((piece for piece in above if piece.start % 1 == 0), Masses(1, np.zeros(0)))
    from_zero = np.concatenate([[at_zero], np.zeros(int(whole.start) - 1), whole.masses])
    return [Masses(0, from_zero), *(piece for piece in above if piece is not whole)]


def best_levels(
    demand: Lattice, waits: Sequence[int], holding_costs: Sequence[float], shortage_cost: float
) -> list[float]:
    """Each stage's own level, by the recursion of Chen and Zheng (1994) in marginal costs.

    One more unit in an echelon saves an amount that falls as its level rises. The best level is
    where that saving has fallen to the echelon's holding cost. The falls are kept as masses, so
    they pass through a lead time's demand as a probability law does.
    """
    falls, least_saving = Masses(0, np.array([shortage_cost + holding_costs[0]])), 0.0
    echelon_levels = []
    for wait, own, upstream in zip(waits, holding_costs, [*holding_costs[1:], 0.0], strict=True):
        start, masses = falls = falls.plus(demand.demand_less(wait, 0.0))
        holding = own - upstream - least_saving
        # Stock that is no dearer here than upstream is all passed on, so the echelon has no limit.
        if holding <= _TIE * own:
            echelon_levels.append(inf)
            least_saving = max(-holding, 0.0)
            continue
        # These are the savings of the unit that takes the echelon to each value.
        savings = np.append(np.cumsum(masses[::-1])[::-1], 0.0)
        best = max(int(np.argmax(savings <= holding * (1 + _TIE))) - 1, 0)
        kept = savings[best] - holding
        # A unit's saving is the slope at its middle, and a continuous level lies between two.
        between = 0.0 if demand.is_whole else kept / masses[best] - 0.5
        echelon_levels.append((start + best + between) * demand.step)
        falls, least_saving = Masses(start, np.append(masses[:best], kept)), 0.0
    # An echelon can never hold more than the one upstream of it does.
    reachable = list(accumulate(reversed(echelon_levels), min))[::-1]
    return np.diff(reachable, prepend=0.0).tolist()
