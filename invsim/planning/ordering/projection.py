"""The order under lost sales, from the stock projected through the pipeline.

A sale that is lost before an order arrives does not have to be made up, so the position alone does
not say what to order. The stock is followed along many paths of demand, and the order is the least
with which the periods that it serves meet the target.

These functions are compiled into the policy that calls them.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from invsim.core.arrays import Floats, Ints
from invsim.planning.ordering.levels import COSTS, FILL_RATE, SERVICE_LEVEL
from invsim.probability.streams import stream

_FEWEST_PATHS, _PATHS_IN_TAIL, _MOST_DRAWS = 1024, 16, 2**23
_SOBOL_PERIODS = 32
_FINEST = 1e-15  # A search ends at this share of its bound, where floats skip whole numbers.


class Paths(NamedTuple):
    """In period t, path k has the demand at `ranks[t, k]` among evenly spaced quantiles.

    Periods count back from the end of the horizon, since the last matter most.
    """

    ranks: Ints
    normals: Floats


class Aim(NamedTuple):
    goal: int
    target: float
    lead_time: int
    review_period: int
    minimum_order: float
    pack: float


class Projected(NamedTuple):
    order: float
    availability: float
    fill_rate: float


def paths_for(horizon: int, target: float) -> Paths:
    """The same for every item, so that like items get like orders."""
    periods, power = size_of_paths(np.array(horizon), np.array(target))
    return _paths(int(periods), int(power))


def size_of_paths(horizons: Ints, targets: Floats) -> tuple[Floats, Floats]:
    """Their periods, and the log to base 2 of their number. Few sizes occur, so all are kept."""
    periods = np.maximum(2 ** np.ceil(np.log2(horizons)), _SOBOL_PERIODS)
    wanted = np.clip(_PATHS_IN_TAIL / (1 - targets), _FEWEST_PATHS, _MOST_DRAWS / periods)
    return periods, np.ceil(np.log2(wanted))


@cache
def _paths(periods: int, power: int) -> Paths:
    from scipy.stats import qmc

    count, rng = 2**power, stream(0, "projection")
    ranks = rng.permuted(np.tile(np.arange(count, dtype=np.uint32), (periods, 1)), axis=1)
    # Sobol's points fill the space far more evenly than random ones do.
    ranks[:_SOBOL_PERIODS] = count * qmc.Sobol(_SOBOL_PERIODS, scramble=False).random_base2(power).T
    ranks ^= rng.integers(count, size=(periods, 1), dtype=np.uint32)
    return Paths(ranks, ndtri((np.arange(count) + 0.5) / count))


def _needs(
    stock: float, arrivals: Floats, early: Floats, late: Floats, ranks: Ints, aim: Aim
) -> Floats:
    """For each period that the order serves, and each path: the order that just avoids a shortage
    until then. `early` and `late` are the quantiles of demand before and after its arrival."""
    count, horizon = len(late), aim.lead_time + aim.review_period - 1
    left, needs = np.full(count, stock), np.empty((aim.review_period, count))
    for period in range(horizon):
        arrives, rank = (
            arrivals[period] if period < len(arrivals) else 0.0,
            ranks[horizon - 1 - period],
        )
        served = period + 1 - aim.lead_time
        if served < 0:
            for k in range(count):
                left[k] = max(left[k] + arrives - early[rank[k]], 0.0)
        else:
            for k in range(count):
                left[k] += arrives - late[rank[k]]
                needs[served, k] = max(-left[k], needs[served - 1, k]) if served else -left[k]
    return needs


def _service(needs: Floats, order: float, demand: float) -> tuple[float, float, float]:
    """The availability over the cycle and in its last period, and the fill rate."""
    periods, count = needs.shape
    met, met_last, lost = 0, 0, 0.0
    for period in range(periods):
        met_last = 0
        for k in range(count):
            met_last += needs[period, k] <= order + 1e-9
        met += met_last
    for k in range(count if demand > 0 else 0):
        lost += max(needs[periods - 1, k] - order, 0.0)
    return met / needs.size, met_last / count, 1 - lost / count / demand if demand > 0 else 1.0


def _is_enough(needs: Floats, order: float, demand: float, aim: Aim) -> bool:
    availability, at_end, fill_rate = _service(needs, order, demand * (aim.goal == FILL_RATE))
    if aim.goal == SERVICE_LEVEL or aim.goal == FILL_RATE:
        return (at_end if aim.goal == SERVICE_LEVEL else fill_rate) >= aim.target - 1e-9
    # One more unit is held in each period until the stock runs out, and then saves a lost sale. If
    # it is left over, the orders placed before that is seen cannot make room for it, so it costs
    # more. This allowance gives about the optimal policy's availability on Zipkin's test bed.
    # A slow mover orders at only some reviews.
    later_orders = (aim.lead_time - 1) / aim.review_period * (1 - np.exp(-demand))
    lingering = np.sqrt(1 + 0.4 * later_orders)
    holding = (1 - aim.target) * lingering * aim.review_period * availability
    return bool(holding >= aim.target * (1 - at_end) - 1e-12)


def _pays(needs: Floats, batch: float, demand: float, aim: Aim) -> bool:
    """Whether to order the least batch now, though less is needed, or wait for the next review.

    Ordering now saves some sales, and holds the rest of the batch for one more cycle. If there is
    no other stock, waiting only puts off the whole batch, whose mean stock is half of it.
    """
    saved = _service(needs, batch, demand)[2] - _service(needs, 0.0, demand)[2]
    held = aim.review_period * (batch - saved * demand) * (1 - saved / 2)
    return aim.target * saved * demand >= (1 - aim.target) * held


def _in_packs(order: float, aim: Aim) -> float:
    return float(aim.pack * np.ceil(order / aim.pack - 1e-9) + 0.0) if aim.pack else order


def projected_order(
    stock: float, arrivals: Floats, early: Floats, late: Floats, ranks: Ints, aim: Aim
) -> Projected:
    """`arrivals` are those of the next periods. A need is raised to the minimum order and to whole
    packs, unless the goal is cost and it is cheaper to wait."""
    needs, demand, high = _needs(stock, arrivals, early, late, ranks, aim), 0.0, 0.0
    for k in range(len(late)):
        demand, high = demand + aim.review_period * late[k], max(high, needs[-1, k])
    demand /= len(late)
    low, high = -1.0, np.ceil(high - 1e-9) + 0.0
    while high - low > max(1.0, _FINEST * max(high, -low)):
        middle = np.floor((low + high) / 2)
        low, high = (low, middle) if _is_enough(needs, middle, demand, aim) else (middle, high)
    order = _in_packs(max(high, aim.minimum_order), aim) if high > 0 else 0.0
    least = _in_packs(max(1.0, aim.minimum_order), aim)
    if aim.goal == COSTS and 0 < high < least and not _pays(needs, order, demand, aim):
        order = 0.0
    availability, _, fill_rate = _service(needs, order, demand)
    return Projected(order, availability, max(fill_rate, 0.0))


def usual_position(rate: float, early: Floats, late: Floats, ranks: Ints, aim: Aim) -> Projected:
    """The least position that meets the target when every order is for the mean demand."""
    arrivals, ordered, demand, high = np.zeros(aim.lead_time), 0.0, 0.0, 0.0
    for cycles, period in enumerate(range(aim.lead_time - 1, -1, -aim.review_period)):
        arrivals[period] = np.floor((cycles + 1) * aim.review_period * rate + 1e-9) - ordered
        ordered += arrivals[period]
    # The order that arrived last still has stock for the periods until the next one arrives.
    left = np.floor((aim.lead_time - 1) % aim.review_period * rate + 1e-9)
    last_order, ordered = arrivals[-1], ordered + left
    arrivals[0] += left
    for k in range(len(late)):
        demand, high = demand + aim.review_period * late[k], max(high, early[k], late[k])
    demand /= len(late)
    # A negative stock here stands for a smaller last order.
    low, high = -last_order - 1, np.ceil(high * (aim.lead_time + aim.review_period - 1))
    while high - low > max(1.0, _FINEST * max(high, -low)):
        middle = np.floor((low + high) / 2)
        needs = _needs(max(middle, 0.0), arrivals, early, late, ranks, aim)
        enough = _is_enough(needs, min(middle, 0.0), demand, aim)
        low, high = (low, middle) if enough else (middle, high)
    needs = _needs(max(high, 0.0), arrivals, early, late, ranks, aim)
    availability, _, fill_rate = _service(needs, min(high, 0.0), demand)
    return Projected(ordered + high, availability, max(fill_rate, 0.0))
