"""Service and stock on hand under normal demand.

Given the period of the cycle and the orders that have arrived, demand and inventory are jointly
normal. So each measure is a mean of closed forms over those patterns.
"""

from collections.abc import Callable
from functools import cached_property
from itertools import product
from math import prod, sqrt
from typing import NamedTuple

import numpy as np

from invsim.models.linear_system.moments import Moments
from invsim.probability.discrete import Discrete
from invsim.probability.normal_pairs import NormalVariable, cdf, loss, partial_mean
from invsim.simulator.linear.flows import DEMAND, INVENTORY, ORDER

_TOLERANCE = 1e-9  # As in a simulation, a shortage of this share of a demand is none.
_LEAST_SD = 1e-11  # A quantity that never varies is given this share of a demand.


class Pattern(NamedTuple):
    chance: float
    demand: NormalVariable
    inventory: NormalVariable


def count_patterns(lead_time: Discrete, cycle: int) -> int:
    return int(cycle * 2 ** (lead_time.last - lead_time.first))


class Service:
    """A stage's service. Each measure takes stock to add to its inventory in every period."""

    def __init__(self, moments: Moments) -> None:
        size = moments.mean_demand + moments.sd
        self._tolerance, least = _TOLERANCE * moments.sd + 1e-13 * size, _LEAST_SD * moments.sd
        lead_time, periods = moments.lead_time, len(moments.means)
        ages, chances = np.arange(lead_time.first, lead_time.last), lead_time.cdf[:-1].tolist()
        arrived = list(product((0, 1), repeat=len(ages)))
        shares = [prod(p if a else 1 - p for a, p in zip(x, chances, strict=True)) for x in arrived]
        weights = np.concatenate((moments.means[..., None], moments.steady), axis=-1)
        self._patterns: list[Pattern] = []
        self._orders: list[tuple[float, float]] = []
        for period in range(periods - moments.cycle, periods):
            demand, order, stock = weights[period, [DEMAND, ORDER, INVENTORY]]
            stocks = stock + np.array(arrived) @ weights[period - ages, ORDER]
            sd = max(sqrt(demand[1:] @ demand[1:]), least)
            shared = stocks[:, 1:] @ demand[1:] / sd
            apart = np.linalg.norm(stocks[:, 1:] - np.outer(shared / sd, demand[1:]), axis=1)
            demands = NormalVariable(float(demand[0]), sd, 0.0)
            parts = zip(shares, stocks[:, 0].tolist(), shared.tolist(), apart.tolist(), strict=True)
            self._patterns += [
                Pattern(share / moments.cycle, demands, NormalVariable(mean, y, max(z, least)))
                for share, mean, y, z in parts
            ]
            self._orders.append((float(order[0]), max(sqrt(order[1:] @ order[1:]), least)))

    def _mean(
        self, more: float, measure: Callable[[NormalVariable, NormalVariable], float]
    ) -> float:
        return sum(p.chance * measure(p.demand, p.inventory.less(-more)) for p in self._patterns)

    def availability(self, more: float = 0.0) -> float:
        return self._mean(more, lambda _, stock: 1 - self._above_zero(-stock.mean, stock.sd))

    def fill_rate(self, more: float = 0.0) -> float:
        return min(self._mean(more, _met) / self.wanted, 1.0)

    @cached_property
    def wanted(self) -> float:
        """The units demanded a period. A negative demand is a return, and does not count."""
        return self._mean(0.0, lambda demand, _: _positive(demand))

    @property
    def on_hand(self) -> float:
        return self._mean(0.0, lambda _, stock: _positive(stock))

    @property
    def backlog(self) -> float:
        return self._mean(0.0, lambda _, stock: _positive(-stock))

    @property
    def orders_placed(self) -> float:
        """The share of periods with an order above 0."""
        return sum(self._above_zero(*order) for order in self._orders) / len(self._orders)

    def _above_zero(self, mean: float, sd: float) -> float:
        return cdf(mean / sd) if sd > self._tolerance else float(mean > self._tolerance)


def _positive(variable: NormalVariable) -> float:
    return variable.sd * loss(-variable.mean / variable.sd)


def _met(demand: NormalVariable, stock: NormalVariable) -> float:
    """The whole demand is met if stock is left, and otherwise what was there before it."""
    before = NormalVariable(stock.mean + demand.mean, stock.y + demand.y, stock.z)
    return partial_mean(demand, demand, stock) + partial_mean(before, before, -stock)
