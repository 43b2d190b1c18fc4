"""Demands from the generator's outputs, by an inverse cdf that works in whole numbers.

A law becomes its steps: the outputs at which the demand goes up by one. The leading bits of an
output name a cell of a guide table. Most cells hold at most one step, and their entry is
2^32 (demand before the step + 1) - step, so that adding the output carries into the demand just
when the step is reached. The other cells hold a negative pointer to where a search should start.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from invsim.core.arrays import Ints
from invsim.core.compiled import compiled
from invsim.models.lot_sizing.published.mrg32k3a import M1, NORM, Outputs
from invsim.probability.discrete import Discrete

_GUIDE_BITS = 12
_ALL_GUIDES_BITS = 22  # Many different laws get coarser guides, to bound the memory.
_NO_STEP = 1 << 32
_STRIDE = 16  # The crowded cells of a wide law are searched this many steps at a time.


class Inversion:
    """A lookup that gives each period the least demand whose cdf is at least the uniform."""

    def __init__(self, demands: Sequence[Discrete]) -> None:
        places = {law: place for place, law in enumerate(dict.fromkeys(demands))}
        bits = max(1, min(_GUIDE_BITS, _ALL_GUIDES_BITS - len(places).bit_length()))
        steps = [_steps(law) for law in places]
        self._shift = 32 - bits
        self._laws = np.array([places[law] for law in demands])
        self._firsts = np.array([law.first for law in places])
        self._offsets = np.cumsum([0, *map(len, steps)])
        self._steps = np.concatenate(steps)
        self._guides = np.array([_guide(each, self._shift) for each in steps])

    def apply(self, block: Outputs) -> NDArray[np.int32]:
        """Overwrite outputs, indexed by round, period and lane, with their demands."""
        tables = (self._laws, self._firsts, self._offsets, self._steps, self._guides)
        _invert(block, self._shift, *tables)
        return block.view(np.int32)


def _steps(law: Discrete) -> Ints:
    """For each value, the least output whose uniform exceeds its cdf."""
    steps = (law.cdf * (M1 + 1)).astype(np.int64) - 1
    for _ in range(3):  # The estimate is low by 1, give or take 1 for rounding.
        steps += steps * NORM <= law.cdf
    steps[-1] = _NO_STEP
    return np.minimum(steps, _NO_STEP)


def _guide(steps: Ints, shift: int) -> Ints:
    lowest = np.arange(0, _NO_STEP, 1 << shift)
    passed = np.searchsorted(steps, lowest, side="right")
    inside = np.searchsorted(steps, lowest + (1 << shift)) - passed
    return np.where(inside <= 1, ((passed + 1) << 32) - steps[passed], ~passed)


@compiled()
def _invert(
    block: Outputs, shift: int, laws: Ints, firsts: Ints, offsets: Ints, steps: Ints, guides: Ints
) -> None:
    for period, law in enumerate(laws):
        guide, first, own = guides[law], firsts[law], steps[offsets[law] : offsets[law + 1]]
        for r in range(len(block)):
            row = block[r, period]
            for lane in range(len(row)):
                output = np.int64(row[lane])
                entry = guide[np.uint64(output >> shift)]
                passed = (entry + output) >> 32
                if entry < 0:
                    passed = ~entry
                    while passed + _STRIDE < len(own) and own[passed + _STRIDE] <= output:
                        passed += _STRIDE
                    while own[np.uint64(passed)] <= output:
                        passed += 1
                row[lane] = first + passed
