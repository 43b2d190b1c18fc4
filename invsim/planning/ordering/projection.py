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
from invsim.planning.ordering.levels import FILL_RATE, SERVICE_LEVEL
from invsim.probability.streams import stream

_FEWEST_PATHS, _PATHS_IN_TAIL, _MOST_DRAWS = 1024, 16, 2**23
_SOBOL_PERIODS = 32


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
    periods = -(-horizon // _SOBOL_PERIODS) * _SOBOL_PERIODS
    wanted = min(max(_FEWEST_PATHS, _PATHS_IN_TAIL / (1 - target)), _MOST_DRAWS / periods)
    return _paths(periods, int(np.ceil(np.log2(wanted))))


@cache
def _paths(periods: int, power: int) -> Paths:
    from scipy.stats import qmc

    count, rng = 2**power, stream(0, "projection")
    ranks = rng.permuted(np.tile(np.arange(count, dtype=np.uint32), (periods, 1)), axis=1)
    # Sobol's points fill the space far more evenly than random ones do.
    ranks[:_SOBOL_PERIODS] = count * qmc.Sobol(_SOBOL_PERIODS, scramble=False).random_base2(power).T
    ranks ^= rng.integers(count, size=(periods, 1), dtype=np.uint32)
    return Paths(ranks, ndtri((np.arange(count) + 0.5) / count))  # type: ignore[arg-type]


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
    return met / needs.size, met_last / count, 1 - lost / demand if demand > 0 else 1.0


def _is_enough(needs: Floats, order: float, demand: float, aim: Aim) -> bool:
    availability, at_end, fill_rate = _service(needs, order, demand * (aim.goal == FILL_RATE))
    if aim.goal == SERVICE_LEVEL or aim.goal == FILL_RATE:
        return (at_end if aim.goal == SERVICE_LEVEL else fill_rate) >= aim.target - 1e-9
    # One more unit is held in each period until the stock runs out, and then saves a lost sale. If
    # it is left over, the orders placed before that is seen cannot make room for it, so it costs
    # more. This allowance gives about the optimal policy's availability on Zipkin's test bed.
    lingering = np.sqrt(1 + 0.4 * (aim.lead_time - 1) / aim.review_period)
    holding = (1 - aim.target) * lingering * aim.review_period * availability
    return bool(holding >= aim.target * (1 - at_end) - 1e-12)


def projected_order(
    stock: float, arrivals: Floats, early: Floats, late: Floats, ranks: Ints, aim: Aim
) -> Projected:
    """`arrivals` are those of the next periods. Any need at all is raised to the minimum order."""
    needs, demand, high = _needs(stock, arrivals, early, late, ranks, aim), 0.0, 0.0
    for k in range(len(late)):
        demand, high = demand + aim.review_period * late[k], max(high, needs[-1, k])
    low, high = -1.0, np.ceil(high - 1e-9) + 0.0
    while high - low > 1:
        middle = np.floor((low + high) / 2)
        low, high = (low, middle) if _is_enough(needs, middle, demand, aim) else (middle, high)
    order = max(high, aim.minimum_order) if high > 0 else 0.0
    order = aim.pack * np.ceil(order / aim.pack - 1e-9) + 0.0 if aim.pack else order
    availability, _, fill_rate = _service(needs, order, demand)
    return Projected(order, availability, max(fill_rate, 0.0))


def usual_position(rate: float, early: Floats, late: Floats, ranks: Ints, aim: Aim) -> Projected:
    """The least position that meets the target when every order is for the mean demand."""
    arrivals, ordered, demand, high = np.zeros(aim.lead_time), 0.0, 0.0, 0.0
    for cycles, period in enumerate(range(aim.lead_time - 1, -1, -aim.review_period)):
        arrivals[period] = np.floor((cycles + 1) * aim.review_period * rate + 1e-9) - ordered
        ordered += arrivals[period]
    for k in range(len(late)):
        demand, high = demand + aim.review_period * late[k], max(high, early[k], late[k])
    # A negative stock here stands for a smaller last order.
    low, high = -arrivals[-1] - 1, np.ceil(high * (aim.lead_time + aim.review_period - 1))
    while high - low > 1:
        middle = np.floor((low + high) / 2)
        needs = _needs(max(middle, 0.0), arrivals, early, late, ranks, aim)
        enough = _is_enough(needs, min(middle, 0.0), demand, aim)
        low, high = (low, middle) if enough else (middle, high)
    needs = _needs(max(high, 0.0), arrivals, early, late, ranks, aim)
    availability, _, fill_rate = _service(needs, min(high, 0.0), demand)
    return Projected(ordered + high, availability, max(fill_rate, 0.0))
