"""The order under lost sales, from the stock projected through the pipeline.

A sale that is lost before an order arrives does not have to be made up, so the position alone does
not say what to order. The stock is followed along many paths of demand, and the order is the least
with which the periods that it serves meet the target. A random lead time is projected at its mean,
and each path then has as many periods more or fewer to cover as it has orders late or early.

Plain loops stand in for numpy's functions, each of which numba would have to compile.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from invsim.core.arrays import Floats, Ints
from invsim.core.compiled import compiled, subroutine
from invsim.probability.streams import stream

_FEWEST_PATHS, _PATHS_IN_TAIL, _MOST_DRAWS = 1024, 16, 2**23
_SOBOL_PERIODS = 32
_FINEST = 1e-15  # A search ends at this share of its bound, where floats skip whole numbers.


class SamplePaths(NamedTuple):
    """Paths of demand. In period t, path k has the quantile whose rank is `ranks[t, k]`.

    Periods count back from the end of the horizon, since the last matter most. `normals` are the
    standard normal's quantiles at the same evenly spaced probabilities.
    """

    ranks: Ints
    normals: Floats


class OrderTarget(NamedTuple):
    """What one item's order must achieve. `value` is a service level, unless a flag says otherwise.

    With `by_cost`, it is the newsvendor's ratio p / (h + p). `delays` has, for each path, the
    periods to cover beyond those of `lead_time`. They are all 0 unless the lead time is random.
    """

    value: float
    by_fill_rate: bool
    by_cost: bool
    lead_time: int
    review_period: int
    minimum_order: float
    pack: float
    delays: Ints


def paths_for(horizon: int, target: float) -> SamplePaths:
    """Return paths that are the same for every item, so that like items get like orders."""
    periods, power = size_of_paths(np.array(horizon), np.array(target))
    return _paths(int(periods), int(power))


def size_of_paths(horizons: Ints, targets: Floats) -> tuple[Floats, Floats]:
    """Return the paths' periods and the log to base 2 of their number, in a few round sizes."""
    periods = np.maximum(2 ** np.ceil(np.log2(horizons)), _SOBOL_PERIODS)
    wanted = np.clip(_PATHS_IN_TAIL / (1 - targets), _FEWEST_PATHS, _MOST_DRAWS / periods)
    return periods, np.ceil(np.log2(wanted))


@cache
def _paths(periods: int, power: int) -> SamplePaths:
    from scipy.stats import qmc  # This takes half a second, and only lost sales need it.

    count, rng = 2**power, stream(0, "projection")
    ranks = rng.permuted(np.tile(np.arange(count, dtype=np.uint32), (periods, 1)), axis=1)
    # Sobol's points fill the space far more evenly than random ones do.
    ranks[:_SOBOL_PERIODS] = count * qmc.Sobol(_SOBOL_PERIODS, scramble=False).random_base2(power).T
    ranks ^= rng.integers(count, size=(periods, 1), dtype=np.uint32)
    return SamplePaths(ranks, ndtri((np.arange(count) + 0.5) / count))


@subroutine
def _shortfalls(
    stock: float, arrivals: Floats, early: Floats, late: Floats, ranks: Ints, target: OrderTarget
) -> Floats:
    """Return the least order that avoids a shortage, by period that it serves and by path.

    `early` and `late` are the quantiles of a period's demand before and after its arrival. Row 0 is
    for the periods of a delay, which come before those that are measured.
    """
    count, horizon = len(late), target.lead_time + target.review_period - 1
    left, shortfalls = np.empty(count), np.empty((1 + target.review_period, count))
    delays = target.delays
    for k in range(count):
        left[k], shortfalls[0, k] = stock, -np.inf
    for period in range(horizon):
        arrives = arrivals[period] if period < len(arrivals) else 0.0
        rank = ranks[horizon - 1 - period]
        served = period + 1 - target.lead_time
        if served < 0:
            for k in range(count):
                left[k] = max(left[k] + arrives - early[rank[k]] * (served < delays[k]), 0.0)
            continue
        for k in range(count if served == 0 else 0):
            for extra in range(delays[k]):
                left[k] -= late[ranks[horizon + extra, k]]
                shortfalls[0, k] = -left[k] - arrives
        for k in range(count):
            left[k] += arrives - late[rank[k]]
            shortfalls[served + 1, k] = max(-left[k], shortfalls[served, k])
    return shortfalls


@subroutine
def _service(shortfalls: Floats, order: float, demand: float) -> tuple[float, float, float]:
    """Return an order's availability over the cycle and in its last period, and its fill rate."""
    periods, count = len(shortfalls) - 1, shortfalls.shape[1]
    met, met_last, lost = 0, 0, 0.0
    for period in range(1, periods + 1):
        met_last = 0
        for k in range(count):
            met_last += shortfalls[period, k] <= order + 1e-9
        met += met_last
    for k in range(count if demand > 0 else 0):
        lost += max(shortfalls[periods, k], order) - max(shortfalls[0, k], order)
    return met / periods / count, met_last / count, 1 - lost / count / demand if lost else 1.0


@subroutine
def _is_enough(shortfalls: Floats, order: float, demand: float, target: OrderTarget) -> bool:
    availability, at_end, fill_rate = _service(shortfalls, order, demand * target.by_fill_rate)
    if not target.by_cost:
        return (fill_rate if target.by_fill_rate else at_end) >= target.value - 1e-9
    # One more unit is held in each period until the stock runs out, and then saves a lost sale. If
    # it is left over, the orders placed before that is seen cannot make room for it, so it costs
    # more, which the myopic policy ignores. This allowance gives about the optimal policy's
    # availability on Zipkin's test bed. A slow mover orders at only some reviews.
    later_orders = (target.lead_time - 1) / target.review_period * (1 - np.exp(-demand))
    holding_factor = np.sqrt(1 + 0.4 * later_orders)
    holding = (1 - target.value) * holding_factor * target.review_period * availability
    return bool(holding >= target.value * (1 - at_end) - 1e-12)


@subroutine
def _is_batch_cheaper_now(batch: float, saved: float, demand: float, target: OrderTarget) -> bool:
    """Whether to order the least batch now, though less is needed, or wait for the next review.

    Ordering now raises the fill rate by `saved`, and holds the rest of the batch one more cycle.
    If there is no other stock, waiting only puts off the whole batch, whose mean stock is half.
    """
    held = target.review_period * (batch - saved * demand) * (1 - saved / 2)
    return target.value * saved * demand >= (1 - target.value) * held


@subroutine
def _in_packs(order: float, target: OrderTarget) -> float:
    return float(target.pack * np.ceil(order / target.pack - 1e-9) + 0.0) if target.pack else order


@compiled()
def spread_evenly(total: float, lead_time: int, review_period: int) -> Floats:
    """Return the arrivals of a total on order, taken as equal orders, one from each review."""
    arrivals, orders = np.zeros(lead_time), max((lead_time - 1) // review_period, 1)
    for order in range(1, orders + 1):
        arrivals[max(lead_time - 1 - order * review_period, 0)] = total / orders
    return arrivals


@compiled()
def projected_order(
    stock: float, arrivals: Floats, early: Floats, late: Floats, ranks: Ints, target: OrderTarget
) -> tuple[float, float, float]:
    """Return the order, and the availability and fill rate that it promises.

    `arrivals` are those of the next periods. A need is raised to the minimum order and to whole
    packs, unless the goal is cost and it is cheaper to wait.
    """
    shortfalls, demand, high = _shortfalls(stock, arrivals, early, late, ranks, target), 0.0, 0.0
    for k in range(len(late)):
        demand, high = demand + target.review_period * late[k], max(high, shortfalls[-1, k])
    demand /= len(late)
    low, high = -1.0, np.ceil(high - 1e-9) + 0.0
    while high - low > max(1.0, _FINEST * max(high, -low)):
        middle = np.floor((low + high) / 2)
        enough = _is_enough(shortfalls, middle, demand, target)
        low, high = (low, middle) if enough else (middle, high)
    order = _in_packs(max(high, target.minimum_order), target) if high > 0 else 0.0
    availability, _, fill_rate = _service(shortfalls, order, demand)
    if target.by_cost and 0 < high < _in_packs(max(1.0, target.minimum_order), target):
        waiting = _service(shortfalls, 0.0, demand)
        if not _is_batch_cheaper_now(order, fill_rate - waiting[2], demand, target):
            order, (availability, _, fill_rate) = 0.0, waiting
    return order, availability, max(fill_rate, 0.0)


@compiled()
def usual_position(
    rate: float, early: Floats, late: Floats, ranks: Ints, target: OrderTarget
) -> tuple[float, float, float]:
    """Return the least position that meets the target if all orders are for the mean demand.

    The availability and fill rate that it promises come with it.
    """
    arrivals, ordered, demand, high = np.zeros(target.lead_time), 0.0, 0.0, 0.0
    for cycles, period in enumerate(range(target.lead_time - 1, -1, -target.review_period)):
        arrivals[period] = np.floor((cycles + 1) * target.review_period * rate + 1e-9) - ordered
        ordered += arrivals[period]
    # The order that arrived last still has stock for the periods until the next one arrives.
    left = np.floor((target.lead_time - 1) % target.review_period * rate + 1e-9)
    last_order, ordered = arrivals[-1], ordered + left
    arrivals[0] += left
    longest = 0
    for k in range(len(late)):
        demand, high = demand + target.review_period * late[k], max(high, early[k], late[k])
        longest = max(longest, target.lead_time + target.delays[k])
    demand /= len(late)
    # A negative stock here stands for a smaller last order.
    low, high = -last_order - 1, np.ceil(high * (longest + target.review_period - 1))
    while high - low > max(1.0, _FINEST * max(high, -low)):
        middle = np.floor((low + high) / 2)
        shortfalls = _shortfalls(max(middle, 0.0), arrivals, early, late, ranks, target)
        enough = _is_enough(shortfalls, min(middle, 0.0), demand, target)
        low, high = (low, middle) if enough else (middle, high)
    shortfalls = _shortfalls(max(high, 0.0), arrivals, early, late, ranks, target)
    availability, _, fill_rate = _service(shortfalls, min(high, 0.0), demand)
    return ordered + high, availability, max(fill_rate, 0.0)
