"""The part of the history that a page or a workbook holds, to draw any item from."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from invsim.core.arrays import Bools, Floats
from invsim.planning.plan import LONGEST_PAST, Plan
from invsim.planning.showing.contents import main_rows

_MOST_CELLS, _FEWEST_PERIODS = 1_500_000, 12


@dataclass(frozen=True)
class Histories:
    """`names` are unique, so that each can be chosen. `first` is the row to show at the start."""

    names: list[str]
    periods: list[str]
    demand: Floats
    out_of_stock: Bools
    first: int


def histories(plan: Plan) -> Histories:
    """The more items there are, the fewer of the latest periods are kept."""
    history, uses, largest = plan._history, Counter(plan._history.items), main_rows(plan).index
    kept = min(LONGEST_PAST, max(_FEWEST_PERIODS, _MOST_CELLS // len(history.items)))
    demand, marks = history.demand[:, -kept:], history.out_of_stock
    return Histories(
        [
            name if uses[name] == 1 else f"{name} (item {row + 1})"
            for row, name in enumerate(history.items)
        ],
        list(history.periods[-kept:]),
        demand,
        np.zeros(demand.shape, bool) if marks is None else marks[:, -kept:],
        int(largest[0]) if len(largest) else 0,
    )
