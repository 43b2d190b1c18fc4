"""Sums of independent whole numbers, and how far they exceed a stock or fall short of it."""

import numpy as np
from scipy import fft

from invsim.core.arrays import Floats, Ints
from invsim.probability.discrete import TAIL, Discrete

_DIRECT_PRODUCTS = 10**7  # Beyond this, a convolution is taken by FFT.
_FEW_VALUES = 10_000  # So short a table needs no closer estimate of its length.


def convolve(first: Floats, second: Floats) -> Floats:
    if len(first) * len(second) <= _DIRECT_PRODUCTS:
        return np.convolve(first, second)
    count = len(first) + len(second) - 1
    size = fft.next_fast_len(count, real=True)
    return fft.irfft(fft.rfft(first, size) * fft.rfft(second, size), size)[:count]


def added(first: Discrete, second: Discrete) -> Discrete:
    """The law of a sum, without the ends that double precision cannot see."""
    masses = np.maximum(convolve(first.probabilities, second.probabilities), 0.0)
    # The rounding of an FFT is larger, and if it were kept, the ends would never be dropped.
    is_direct = len(first.probabilities) * len(second.probabilities) <= _DIRECT_PRODUCTS
    (kept,) = np.nonzero(masses > (TAIL if is_direct else 10 * TAIL) * masses.max())
    start = first.first + second.first + int(kept[0])
    return Discrete.of_masses(start, masses[kept[0] : kept[-1] + 1])


def repeated(law: Discrete, count: int) -> Discrete:
    """The law of the sum of so many draws. By doubling, a long lead time is quick."""
    total, power = Discrete.of(0), law
    while count:
        total = added(total, power) if count % 2 else total
        count //= 2
        power = added(power, power) if count else power
    return total


def values_of_sum(law: Discrete, count: int) -> float:
    """About how many values `repeated` keeps, found without it.

    Each end is Chernoff's bound, which unlike a multiple of the sd allows for a rare large draw.
    """
    every = count * (len(law.probabilities) - 1) + 1
    if every <= _FEW_VALUES or count == 1:
        return every
    (held,) = np.nonzero(law.probabilities)
    offsets, chances = law.values[held] - law.mean, law.probabilities[held]
    # The best exponent is near that for a normal sum, or else as large as the farthest draw allows.
    normal = (-2 * np.log(TAIL) / (count * law.variance)) ** 0.5
    reach = 0.0
    for side in (offsets, -offsets):
        rates = min(normal, 64 / side.max()) * 0.6 ** np.arange(8)
        ends = [(count * np.log(np.exp(r * side) @ chances) - np.log(TAIL)) / r for r in rates]
        reach += min(*ends, count * side.max())
    return reach + 1


def negated(law: Discrete) -> Discrete:
    return Discrete(-law.last, law.probabilities[::-1])


def shortfall(law: Discrete, stocks: Ints) -> Floats:
    """E(D - stock)+, for each stock."""
    beyond = np.cumsum(law.probabilities[:0:-1])[::-1]
    table = np.append(np.cumsum(beyond[::-1])[::-1], 0.0)
    return table[np.clip(stocks - law.first, 0, len(table) - 1)] + np.maximum(law.first - stocks, 0)


def surplus(law: Discrete, stocks: Ints) -> Floats:
    """E(stock - D)+, for each stock."""
    return shortfall(negated(law), -stocks)
