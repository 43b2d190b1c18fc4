"""Numbers for rows of whole numbers, in the order in which they are first seen."""

from typing import Any

import numpy as np

from invsim.core.arrays import Ints
from invsim.core.compiled import compiled

Numbers = Any  # These take four bytes each, since a chain may have millions.


class StateIndex:
    """A hash table whose keys are rows of one `width`."""

    def __init__(self, width: int) -> None:
        self._keys, self._slots = np.empty((0, width), np.int64), np.empty(0, np.int32)
        self.count = 0

    @property
    def rows(self) -> Ints:
        return self._keys[: self.count]

    def numbers(self, rows: Ints) -> Numbers:
        """Each row's number. A row that is new gets the next one."""
        if self.count + len(rows) > len(self._keys):
            known, room = self.rows, 1 << (self.count + len(rows)).bit_length()
            self._keys = np.empty((room, known.shape[1]), np.int64)
            self._slots, self.count = np.full(2 * room, -1, np.int32), 0
            self.numbers(known)
        found = np.empty(len(rows), np.int32)
        rows = np.ascontiguousarray(rows, np.int64)
        self.count = _find_or_add(self._slots, self._keys, self.count, rows, found)
        return found


@compiled()
def _find_or_add(slots: Numbers, keys: Ints, count: int, rows: Ints, found: Numbers) -> int:
    mask, width = len(slots) - 1, rows.shape[1]
    for k in range(len(rows)):
        mixed = 0
        for j in range(width):
            mixed = (mixed + rows[k, j] + 1) * 0x2545F4914F6CDD1D
            mixed ^= mixed >> 29
        slot = mixed & mask
        while slots[slot] >= 0:
            differences = 0
            for j in range(width):
                differences |= keys[slots[slot], j] ^ rows[k, j]
            if not differences:
                break
            slot = (slot + 1) & mask
        if slots[slot] < 0:
            slots[slot] = count
            for j in range(width):
                keys[count, j] = rows[k, j]
            count += 1
        found[k] = slots[slot]
    return count
