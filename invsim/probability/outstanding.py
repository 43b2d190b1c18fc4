"""The orders that have yet to arrive, when each draws its own lead time.

Whether an order is outstanding then depends on its age alone (Wang and Disney, eq. 15).
"""

import numpy as np

from invsim.core.arrays import Floats
from invsim.probability.discrete import Discrete


def outstanding_chances(lead_time: Discrete) -> Floats:
    """The probability that an order is outstanding, for ages from 1 to the longest lead time."""
    return np.minimum(lead_time.beyond(lead_time.last + 1)[1:], 1.0)


def outstanding_counts(chances: Floats) -> Floats:
    """The probability that 0, 1, ... orders are outstanding, if each is so with its own chance."""
    counts = np.ones(1)
    for chance in chances:
        counts = np.convolve(counts, [1 - chance, chance])
    return counts
