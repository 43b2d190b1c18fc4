"""The two ordering rules. Each gives today's order, and the simulator's parts for a replay."""

from abc import ABC, abstractmethod
from math import inf
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from invsim.core.arrays import Floats
from invsim.planning.ordering.outlook import Outlook
from invsim.planning.ordering.terms import Terms
from invsim.simulator import policies
from invsim.simulator.rules import Part
from invsim.simulator.steps import constrain

if TYPE_CHECKING:
    from invsim.planning.ordering.projection import Aim

CELLS_TODAY, CELLS_IN_REPLAY = 4096, 256  # in a distribution
_TIE = 1e-9


class Levels(NamedTuple):
    """By item and origin: the level, and what the order placed then promises."""

    level: Floats
    availability: Floats
    fill_rate: Floats


class OrderingRule(ABC):
    def __init__(self, outlook: Outlook, terms: Terms) -> None:
        self._outlook, self._terms, self._targets = outlook, terms, outlook.targets(terms)
        self._known = ~np.isnan(outlook.expected.rate)
        self._minimum_orders, self._packs = terms.sizes("minimum_orders"), terms.sizes("packs")
        self._levels = Levels(*np.full((3, *self._known.shape), np.nan))

    @property
    def levels(self) -> Levels:
        return self._levels._replace(fill_rate=self._outlook.kept_promise(self._levels.fill_rate))

    @abstractmethod
    def opening_stock(self, item: int, origin: int) -> float:
        """For a replay that starts at this column of the outlook, with nothing on order."""

    @abstractmethod
    def policy(self, item: int, origin: int) -> Part:
        """For the periods after that origin."""

    @abstractmethod
    def order(self, item: int, stock: float, on_order: Floats) -> float:
        """At the last origin. `on_order` has the arrivals, or only their total."""


class OrderUpTo(OrderingRule):
    """Raise the position to a level, if that takes the minimum order or more."""

    def __init__(self, outlook: Outlook, terms: Terms) -> None:
        from invsim.planning.ordering import levels

        super().__init__(outlook, terms)
        expected, known = outlook.expected, self._known
        rows = np.ascontiguousarray(np.nonzero(known)[0])
        moments = (expected.rate[known], expected.variance[known])
        laws = levels.Laws(*moments, outlook.cleaned, rows, expected.length[known])
        cover = levels.Cover(
            *terms.covered, terms.review_periods, self._minimum_orders, self._packs
        )
        cells = CELLS_TODAY if known.shape[1] == 1 else CELLS_IN_REPLAY
        found = levels.target_levels(
            laws, cover, self._targets[known], levels.GOALS[terms.goal], cells
        )
        for table, values in zip(self._levels, found, strict=True):
            table[known] = values

    def opening_stock(self, item: int, origin: int) -> float:
        """Halfway through a minimum order."""
        short = max(self._minimum_orders[item] - 1, 0) // 2
        return float(max(self._levels.level[item, origin] - short, 0.0))

    def policy(self, item: int, origin: int) -> Part:
        return policies.order_up_to.given()

    def order(self, item: int, stock: float, on_order: Floats) -> float:
        gap = float(self._levels.level[item, -1] - stock - on_order.sum())
        return max(
            constrain(gap, self._minimum_orders[item], inf, self._packs[item] or None, _TIE), 0.0
        )


class ProjectedStock(OrderingRule):
    """For lost sales. Its level is the position that it usually orders up to, and its promises are
    filled in as it orders, since they depend on the stock."""

    def _aim(self, item: int, origin: int) -> "Aim":
        from invsim.planning.ordering.levels import GOALS
        from invsim.planning.ordering.projection import Aim

        terms = self._terms
        periods = int(terms.lead_times[item]), int(terms.review_periods[item])
        sizes = float(self._minimum_orders[item]), float(self._packs[item])
        return Aim(GOALS[terms.goal], float(self._targets[item, origin]), *periods, *sizes)

    def _given(self, item: int, origin: int) -> dict[str, Any]:
        from invsim.planning.ordering.projecting_policy import Ahead
        from invsim.planning.ordering.projection import paths_for

        expected, terms = self._outlook.expected, self._terms
        by_origin = (expected.rate, expected.variance, expected.cycle_rate, expected.length)
        rows: Any = (table[item, origin:] for table in (*by_origin, self._targets, *self._levels))
        return {
            "ahead": Ahead(*rows),
            "history": self._outlook.cleaned[item],
            "paths": paths_for(
                int(terms.lead_times[item] + terms.review_periods[item] - 1), terms.targets[item]
            ),
            "aim": self._aim(item, origin),
        }

    def opening_stock(self, item: int, origin: int) -> float:
        from invsim.planning.ordering.projecting_policy import set_level

        return float(set_level(**self._given(item, origin)))

    def policy(self, item: int, origin: int) -> Part:
        from invsim.planning.ordering.projecting_policy import PROJECTING

        return PROJECTING.given(**self._given(item, origin))

    def order(self, item: int, stock: float, on_order: Floats) -> float:
        from invsim.planning.ordering.projecting_policy import place_order

        arrivals = on_order
        if len(on_order) == 1:  # A total is taken to be equal orders, one from each review.
            lead_time, review = self._terms.lead_times[item], self._terms.review_periods[item]
            arrivals = np.zeros(lead_time)
            due = np.arange(lead_time - 1 - review, -1, -review) if lead_time > review else [0]
            arrivals[due] = on_order[0] / len(due)
        given = self._given(item, self._known.shape[1] - 1)
        return float(place_order(0, float(stock), np.array(arrivals, float), **given))


def rule_for(outlook: Outlook, terms: Terms) -> OrderingRule:
    return (ProjectedStock if terms.projects_stock else OrderUpTo)(outlook, terms)


def todays_levels(outlook: Outlook, terms: Terms) -> tuple[Levels, Floats]:
    """With each item's order, which is NaN if its stock is not known."""
    rule, orders = rule_for(outlook, terms), np.full(len(terms.targets), np.nan)
    on_order = np.zeros((len(orders), 1)) if terms.on_order is None else terms.on_order
    for item in np.flatnonzero(~np.isnan(outlook.expected.rate[:, -1])).tolist():
        rule.opening_stock(item, 0)
        if terms.on_hand is not None and not np.isnan(stock := terms.on_hand[item]):
            orders[item] = rule.order(
                item, max(stock, 0) if terms.lost_sales else stock, on_order[item]
            )
    return Levels(*(table[:, -1] for table in rule.levels)), orders
