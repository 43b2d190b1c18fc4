"""The two ordering rules. Each gives today's order, and a policy for the backtest."""

from abc import ABC, abstractmethod
from math import inf
from typing import Any, NamedTuple

import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.planning.ordering import levels
from invsim.planning.ordering.lead_time_demand import LeadTimeDemand
from invsim.planning.ordering.projecting_policy import PROJECTING, ItemForecast
from invsim.planning.ordering.projection import (
    OrderTarget,
    SamplePaths,
    paths_for,
    projected_order,
    spread_evenly,
    usual_position,
)
from invsim.planning.ordering.terms import Terms
from invsim.simulator.period import constrain
from invsim.simulator.rules import policies
from invsim.simulator.rules.rule import BoundRule

CELLS_TODAY, CELLS_IN_BACKTEST = 4096, 256  # A cdf is listed on so many cells.
_TOLERANCE = 1e-9


class Levels(NamedTuple):
    """The level by item and origin, and what the order placed there promises."""

    level: Floats
    availability: Floats
    fill_rate: Floats


class OrderingRule(ABC):
    def __init__(self, forecast: LeadTimeDemand, terms: Terms) -> None:
        self._forecast, self._terms = forecast, terms
        self._targets = 1 - (1 - terms.targets[:, None]) / forecast.expected.understatement
        self._known = ~np.isnan(forecast.expected.rate)
        self._levels = Levels(*np.full((3, *self._known.shape), np.nan))

    @property
    def levels(self) -> Levels:
        """The levels, with fill rates that allow for how far shortages have been understated."""
        short = self._forecast.expected.understatement * (1 - self._levels.fill_rate)
        return self._levels._replace(fill_rate=np.maximum(1 - short, 0))

    @abstractmethod
    def opening_stock(self, item: int, origin: int) -> float:
        """Return the stock with which a backtest starts at an origin, with nothing on order."""

    @abstractmethod
    def policy(self, item: int, origin: int) -> BoundRule:
        """Return the simulator's policy for the periods after an origin."""

    @abstractmethod
    def order(self, item: int, stock: float, on_order: Floats) -> float:
        """Return the order at the last origin. `on_order` has the arrivals, or their total."""


class OrderUpTo(OrderingRule):
    """The rule for backlog, which raises the position to a level by a minimum order or more."""

    def __init__(self, forecast: LeadTimeDemand, terms: Terms) -> None:
        super().__init__(forecast, terms)
        expected, known = forecast.expected, self._known
        rows = np.ascontiguousarray(np.nonzero(known)[0])
        moments = (expected.rate[known], expected.variance[known])
        empirical = (expected.length[known], expected.empirical_share[known])
        laws = levels.DemandDistributions(*moments, forecast.cleaned, rows, *empirical)
        cover = levels.OrderCoverage(
            *terms.covered, terms.review_periods, terms.minimum_orders, terms.packs
        )
        cells = CELLS_TODAY if known.shape[1] == 1 else CELLS_IN_BACKTEST
        found = levels.target_levels(
            laws, cover, self._targets[known], levels.GOALS[terms.goal], cells
        )
        for table, values in zip(self._levels, found, strict=True):
            table[known] = values

    def opening_stock(self, item: int, origin: int) -> float:
        """Return the level less half a minimum order, which is about the average position."""
        short = max(self._terms.minimum_orders[item] - 1, 0) // 2
        return float(max(self._levels.level[item, origin] - short, 0.0))

    def policy(self, item: int, origin: int) -> BoundRule:
        return policies.order_up_to.given()

    def order(self, item: int, stock: float, on_order: Floats) -> float:
        gap = float(self._levels.level[item, -1] - stock - on_order.sum())
        least, pack = self._terms.minimum_orders[item], self._terms.packs[item]
        return max(constrain(gap, least, inf, pack, _TOLERANCE), 0.0)


class ProjectedStock(OrderingRule):
    """The rule for lost sales, which orders from the stock projected through the pipeline.

    Its level is the position that it usually orders up to. Its promises depend on the stock, so
    they are filled in as it orders.
    """

    def __init__(self, forecast: LeadTimeDemand, terms: Terms) -> None:
        super().__init__(forecast, terms)
        expected = forecast.expected
        rate, late = expected.rate, expected.cycle_rate
        reviews, waits = terms.review_periods[:, None], np.maximum(terms.lead_times[:, None] - 1, 1)
        early = np.maximum(rate + (rate - late) * reviews / waits, 0.0)
        dispersion = expected.variance / np.maximum(rate, 1e-12)
        self._early, self._late = (
            np.dstack([mean, dispersion * mean, expected.empirical_share]) for mean in (early, late)
        )

    def _paths_and_target(self, item: int, origin: int) -> tuple[SamplePaths, OrderTarget]:
        terms = self._terms
        lead_time, review = int(terms.lead_times[item]), int(terms.review_periods[item])
        fewest, weights = terms.covered
        longest = max(lead_time, int(fewest[item]) + len(weights) - 1) + review - 1
        # A random lead time is drawn from a last row of ranks, which no period's demand uses.
        paths = paths_for(longest + bool(terms.random), float(terms.targets[item]))
        drawn = np.cumsum(weights).searchsorted((paths.ranks[-1] + 0.5) / len(paths.normals))
        return paths, OrderTarget(
            float(self._targets[item, origin]),
            terms.goal == "fill_rate",
            terms.goal == "costs",
            lead_time,
            review,
            float(terms.minimum_orders[item]),
            float(terms.packs[item]),
            drawn + fewest[item] - lead_time,
        )

    def _projection(self, item: int, origin: int) -> tuple[Floats, Floats, Ints, OrderTarget]:
        """Return the arguments that `projected_order` and `usual_position` share."""
        paths, target = self._paths_and_target(item, origin)
        past = self._forecast.cleaned[item, : self._forecast.expected.length[item, origin]]
        early = levels.stratified_sample(self._early[item, origin], past, paths.normals)
        late = levels.stratified_sample(self._late[item, origin], past, paths.normals)
        return early, late, paths.ranks, target

    def opening_stock(self, item: int, origin: int) -> float:
        rate = self._forecast.expected.rate[item, origin]
        usual = usual_position(rate, *self._projection(item, origin))
        for table, value in zip(self._levels, usual, strict=True):
            table[item, origin] = value
        return usual[0]

    def policy(self, item: int, origin: int) -> BoundRule:
        by_origin = (self._early, self._late, self._forecast.expected.length, self._targets)
        rows: Any = (table[item, origin:] for table in (*by_origin, *self._levels))
        paths, target = self._paths_and_target(item, origin)
        return PROJECTING.given(
            forecast=ItemForecast(*rows),
            history=self._forecast.cleaned[item],
            paths=paths,
            target=target,
            knows_arrivals=self._terms.random is None,
        )

    def order(self, item: int, stock: float, on_order: Floats) -> float:
        arrivals = np.array(on_order, float)
        if len(on_order) == 1:
            lead_time, review = self._terms.lead_times[item], self._terms.review_periods[item]
            arrivals = spread_evenly(arrivals[0], lead_time, review)
        order, *promise = projected_order(float(stock), arrivals, *self._projection(item, -1))
        self._levels.availability[item, -1], self._levels.fill_rate[item, -1] = promise
        return order


def rule_for(forecast: LeadTimeDemand, terms: Terms) -> OrderingRule:
    return (ProjectedStock if terms.lost_sales else OrderUpTo)(forecast, terms)


def todays_levels(forecast: LeadTimeDemand, terms: Terms) -> tuple[Levels, Floats]:
    """Return today's levels, and each item's order, which is NaN if its stock is not known."""
    rule, orders = rule_for(forecast, terms), np.full(len(terms.targets), np.nan)
    on_order = terms.due_in_time
    for item in np.flatnonzero(~np.isnan(forecast.expected.rate[:, -1])).tolist():
        rule.opening_stock(item, 0)
        if terms.on_hand is not None and not np.isnan(terms.on_hand[item] + on_order[item].sum()):
            stock = max(terms.on_hand[item], 0) if terms.lost_sales else terms.on_hand[item]
            orders[item] = rule.order(item, stock, on_order[item])
    return Levels(*(table[:, -1] for table in rule.levels)), orders
