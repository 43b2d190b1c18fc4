"""L'Ecuyer's (1999) generator MRG32k3a, with its one sequence drawn at many places at once.

The generator combines two linear recurrences of order 3. A power of a recurrence's matrix jumps
any distance ahead, so each lane can draw its own stretch of the sequence and the lanes vectorise.
An output is a whole number from 1 to M1, and its uniform is the output times NORM.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from invsim.core.arrays import Floats, Ints
from invsim.core.compiled import compiled
from invsim.models.lot_sizing.published.aligned import aligned

M1, M2 = 4294967087, 4294944443
NORM = 1 / (M1 + 1)
SEED = 12345
_A12, _A13, _A21, _A23 = 1403580, -810728, 527612, -1370589

Outputs = NDArray[np.uint32]


def blocks(rounds: int, periods: int, lanes: int) -> Iterator[Outputs]:
    """The sequence in runs of `periods` outputs. One array is refilled for every block.

    Within a block, [r, :, lane] is run number lane * rounds + r. `lanes` is a power of two.
    """
    starts = np.full((2, 3, lanes), SEED, np.int64)
    jump, placed = _jump_matrices(rounds * periods), 1
    while placed < lanes:
        starts[:, :, placed : 2 * placed] = _multiply(jump, starts[:, :, :placed].copy())
        jump, placed = _multiply(jump, jump), 2 * placed
    block = aligned((rounds, periods, lanes), np.uint32)
    states = aligned(starts.shape, np.float64)
    while True:
        states[:] = starts
        _fill(states, block.reshape(-1, lanes))
        yield block
        starts = _multiply(jump, starts)


def _jump_matrices(steps: int) -> Ints:
    """For each recurrence, the matrix that moves its state, oldest value first, `steps` ahead."""
    shift = [[0, 1, 0], [0, 0, 1]]
    square = np.array([[*shift, [_A13 % M1, _A12, 0]], [*shift, [_A23 % M2, 0, _A21]]], np.int64)
    power = np.array([np.eye(3), np.eye(3)], np.int64)
    while steps:
        if steps % 2:
            power = _multiply(square, power)
        square, steps = _multiply(square, square), steps // 2
    return power


@compiled()
def _multiply(left: Ints, right: Ints) -> Ints:
    """Two matrix products, the first modulo M1 and the second modulo M2."""
    product = np.empty_like(right)
    for i in range(3):
        for j in range(right.shape[2]):
            first = second = np.uint64(0)
            for k in range(3):
                first += np.uint64(left[0, i, k]) * np.uint64(right[0, k, j]) % np.uint64(M1)
                second += np.uint64(left[1, i, k]) * np.uint64(right[1, k, j]) % np.uint64(M2)
            product[0, i, j] = first % np.uint64(M1)
            product[1, i, j] = second % np.uint64(M2)
    return product


@compiled()
def _modulo(value: float, modulus: int) -> float:
    """`value` mod `modulus`, exact for the recurrences' whole numbers, which stay below 2^53."""
    centred = value - np.rint(value * (1 / modulus)) * modulus
    return centred + modulus if centred < 0 else centred


@compiled()
def _fill(states: Floats, outputs: Outputs) -> None:
    """Write each lane's next outputs down its column. Each new value replaces the oldest."""
    x, y = states[0], states[1]
    oldest, middle, newest = 0, 1, 2
    for step in range(len(outputs)):
        x3, x2, y3, y1, row = x[oldest], x[middle], y[oldest], y[newest], outputs[step]
        for lane in range(len(row)):
            first = _modulo(_A12 * x2[lane] + _A13 * x3[lane], M1)
            second = _modulo(_A21 * y1[lane] + _A23 * y3[lane], M2)
            x3[lane], y3[lane] = first, second
            difference = first - second
            row[lane] = np.uint32(difference if difference > 0 else difference + M1)
        oldest, middle, newest = middle, newest, oldest
