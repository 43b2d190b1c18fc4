"""The kinds into which items fall by how often they sell, and the groups that learn together."""

import numpy as np

from invsim.core.arrays import Bools, Floats, Ints

KINDS = ("no demand yet", "very rare", "rare", "occasional", "intermittent", "regular")
# These shares of periods with demand divide the kinds. The last is Syntetos and Boylan's.
_SHARES = (0.1, 0.25, 0.5, 1 / 1.32)
_MARGIN = 1.06  # An item changes its kind once its share passes a boundary by this ratio.
# Items learn from the others in their group. That is their kind, unless they usually sell and have
# stopped: for a while, or for long. These are the surprises at which those two groups begin.
_STOPPED = (4.0, 15.0)
GROUPS = len(KINDS) + len(_STOPPED)


def memory_of(season: int | None) -> int:
    """Return the periods that count as recent: 24 months, 52 weeks or 91 days."""
    return 91 if season == 7 else max(24, season or 0)


def groups_of(kinds: Ints, surprise: Floats) -> Ints:
    stopped = np.digitize(surprise, _STOPPED)
    return np.where((stopped > 0) & (kinds > 0), len(KINDS) - 1 + stopped, kinds)


def kinds_of(shares: Floats, has_demand: Bools, before: Ints) -> Ints:
    """Return each item's place in KINDS, by the share of recent periods in which it sold.

    An item near a boundary keeps its kind from `before`, or it would cross with every demand.
    """
    lowest, highest = (
        1 + np.digitize(shares * margin, _SHARES) for margin in (1 / _MARGIN, _MARGIN)
    )
    return np.where(has_demand, np.clip(before, lowest, highest), 0)
