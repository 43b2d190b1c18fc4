"""Numerical convolution, the method of Wang, Disney and Ponte (eqs. 4-7, 10 and 14).

Orders are measured from C2. The grid holds the remainder's range plus demand's, which is the range
of their sum, so each term costs one FFT and its inverse with no padding.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft

from invsim.core import limits
from invsim.core.arrays import Floats
from invsim.core.errors import InputError
from invsim.core.text import apart
from invsim.models.constrained_orders.independent import Independent
from invsim.models.constrained_orders.mixture import Components, Shortfall
from invsim.models.constrained_orders.system import NEGLIGIBLE, Approximate, OrderRule


@dataclass(frozen=True)
class Convolution:
    """A steady state whose errors are only indications, from `leftover` and the grid's step."""

    order_var: Approximate
    constrained: float
    leftover: float  # the probability that an order's degree is beyond the last term
    components: Components  # fewer than the terms asked for if no probability reaches the rest
    demand: Independent
    remainders: Floats
    masses: Floats  # of `remainders`, after constrained orders
    slack: float

    def shortfall(self, lead_time: int) -> Shortfall:
        """The law of eqs. 10 and 14, scaled to total 1 however few the terms."""
        return self.demand.shortfall(lead_time, self.remainders, self.masses, self.slack)


def check_convolution(rule: OrderRule, demand: Independent, terms: int | None, points: int) -> None:
    """Raise InputError if `convolve` would pass a limit, or its grid could not resolve demand."""
    if terms is not None and terms > _most_terms(points):
        raise InputError(
            f"terms: this is {terms:,}, and with {points:,} points the limits are 1 and "
            f"{_most_terms(points):,}.",
            "terms",
        )
    step = _layout(rule, demand, terms or _most_terms(points), points)[0]
    if step > limits.CONVOLUTION_STEP_IN_SD * demand.sd:
        size = apart(step / demand.sd, limits.CONVOLUTION_STEP_IN_SD)
        raise InputError(
            f"points: {points:,} give the grid a step of {size} sd of demand, and "
            f"the limit is {limits.CONVOLUTION_STEP_IN_SD}. Raise points, or use method: exact.",
            "points",
        )


def convolve(rule: OrderRule, demand: Independent, terms: int | None, points: int) -> Convolution:
    """Sum `terms` components, or if None, until the rest is negligible or a limit is reached."""
    count = terms or _most_terms(points)
    step, held, drawn = _layout(rule, demand, count, points)
    size = next_fast_len(points, real=True)
    x = step * (held.start + drawn.start + np.arange(size))
    squares = x * x
    window = slice(-drawn.start, len(held) - drawn.start)

    # A' takes the part of each cell that lies in it, and nothing if demand never leaves A.
    boundary = rule.boundary - rule.fallback
    outside = np.clip(0.5 + rule.side * (boundary - x) / step, 0.0, 1.0)
    outside *= demand.tail(rule.boundary, upper=rule.side < 0) > 0 or rule.side * boundary > 0
    inside = 1 - outside

    edges = rule.fallback + step * (np.arange(drawn.start, drawn.stop + 1) - 0.5)
    first = np.diff(demand.tail(edges, upper=False))
    transform = rfft(first, size)
    desired = np.zeros(size)
    desired[-held.start : len(drawn) - held.start] = first  # eq. 4

    # `desired` is kept at a total of 1, and `mass` is the probability of reaching its degree.
    total, waiting, mass, rows = np.zeros(size), np.zeros(len(held)), 1.0, []
    for degree in range(1, count + 1):
        mean = float(desired @ x)
        sd = math.sqrt(max(float(desired @ squares) - mean**2, 0.0))
        free = max(float(desired @ inside), 0.0)  # eq. 6
        rows.append((mean + rule.fallback, sd, mass, mass * free))
        total += mass * desired
        carried = desired[window] * outside[window]
        share = min(max(float(carried.sum()), 0.0), 1.0)
        leftover = mass * share
        if degree == count or share < NEGLIGIBLE or leftover < (1e-300 if terms else NEGLIGIBLE):
            break
        waiting += mass * carried
        desired = irfft(rfft(carried / share, size) * transform, size)  # eq. 5
        mass = leftover

    components = Components(*np.array(rows).T)
    # Equation 7. If no free order is within reach, every order is C2.
    p = components.probability
    cycle = float(np.arange(1, len(p) + 1) @ p)
    orders = total * inside / cycle if cycle > NEGLIGIBLE else np.zeros(size)
    constrained = min(max(1 - float(orders.sum()), 0.0), 1.0)
    mean = float(orders @ x)
    variance = float(orders @ (x - mean) ** 2) + constrained * mean**2

    grid = (step / demand.sd) ** 2 + abs(float(components.mean[0]) - demand.mean) / demand.sd
    slack = min(leftover * len(p), 1.0) + grid + NEGLIGIBLE
    reach = demand.sd**2 + abs(demand.mean - rule.fallback) * (abs(boundary) + demand.sd)
    masses = np.maximum(waiting, 0.0) / (1 + waiting.sum())
    order_var = Approximate(variance, slack * reach)
    return Convolution(
        order_var, constrained, leftover, components, demand, x[window], masses, slack
    )


def _most_terms(points: int) -> int:
    return min(limits.SERIES_TERMS, limits.CONVOLUTION_WORK // points)


def _layout(
    rule: OrderRule, demand: Independent, terms: int, points: int
) -> tuple[float, range, range]:
    """The grid's step, and the multiples of it that the remainder and d - C2 can take."""
    lowest_change, highest_change = (end - rule.fallback for end in demand.span(1))
    boundary = rule.boundary - rule.fallback
    counts = {math.ceil(terms ** (power / 16)) for power in range(17)}
    sums = [end - n * rule.fallback for n in counts for end in demand.span(n)]
    if rule.side > 0:
        low, high = max(-demand.depth(rule), min(0.0, *sums)), min(boundary, max(sums))
    else:
        low, high = boundary, min(demand.depth(rule), max(0.0, *sums))
    lowest_change, highest_change = min(lowest_change, 0.0), max(highest_change, 0.0)
    step = (high - low + highest_change - lowest_change) / (points - 7)
    held = range(math.floor(low / step), math.ceil(high / step) + 2)
    return step, held, range(math.floor(lowest_change / step), math.ceil(highest_change / step) + 1)
