"""The whole number of least cost, where costs are exact."""

from collections.abc import Callable, Iterable
from math import ceil, inf

_REFINED = 3


def descend(
    cost: Callable[[int], float],
    start: int,
    tolerance: Callable[[float], float],
    low: float = -inf,
    high: float = inf,
    look_ahead: int = 1,
) -> int:
    """A whole number with no better one within `look_ahead`. Steps double while they succeed."""
    best, step = int(min(max(start, low), high)), 1

    def gains(other: int) -> bool:
        if not low <= other <= high:
            return False
        return cost(other) < cost(best) - tolerance(min(cost(best), cost(other)))

    side = -1
    while True:
        moves = [side * step, -side * step]
        if step == 1:
            moves += [sign * far for far in range(2, look_ahead + 1) for sign in (side, -side)]
        move = next((move for move in moves if gains(best + move)), None)
        if move is None and step == 1:
            return best
        if move is None:
            step //= 2
        else:
            repeated = move == side * step
            best, side = best + move, 1 if move > 0 else -1
            step = 2 * step if repeated and abs(best - start) > 2 * step else step


def spaced(first: int, last: int, most: int = 40) -> range:
    """The numbers to scan in a range: all, or else the `most` that are evenly spaced."""
    return range(first, last + 1, max(ceil((last - first + 1) / most), 1))


def least(
    cost: Callable[[int], float],
    scanned: Iterable[int],
    tolerance: Callable[[float], float],
    low: float = -inf,
    high: float = inf,
) -> int:
    """The best number near the best few `scanned`, for a cost with several dips.

    Of numbers whose costs tie, the smallest wins.
    """
    starts = sorted(dict.fromkeys(scanned), key=cost)[:_REFINED]
    found = [descend(cost, start, tolerance, low, high, 2) for start in starts]
    lowest = min(map(cost, found))
    return min(number for number in found if cost(number) <= lowest + 1e-3 * tolerance(lowest))
