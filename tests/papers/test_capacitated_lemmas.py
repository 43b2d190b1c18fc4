"""Rossi, Chen and Tarim's lemmas, on whole levels in every period of their examples."""

from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest

import invsim
from invsim.catalog import catalog
from invsim.runner.analysis.loading import load
from invsim.runner.configs.experiment import Changes

TIE = 1e-6


class Period(NamedTuple):
    """`ordering` is K plus the least G within reach, and `least` is C(x) + v x."""

    g: pd.Series
    least: pd.Series
    order: pd.Series
    ordering: pd.Series
    fixed_cost: float
    capacity: int

    @property
    def last(self):
        """s_m and S_m, by Lemma 3."""
        s = self.order.index[self.order > 0].max()
        return s, s + self.order[s]

    @property
    def targets(self):
        """The local minima on the quasiconvex envelope (Definition 9), and then S_m."""
        (s, target), g = self.last, self.g
        lowest = [y for y in range(s + 1, target) if g[y] < g.loc[s : y - 1].min()]
        return [*(y for y in lowest if g[y + 1] > g[y]), target]

    @property
    def thresholds(self):
        """Definition 10, and then s_m."""
        pairs = zip(self.targets, self.targets[1:], strict=False)
        ends = [max(b for b in range(a + 1, c) if self.g[b] >= self.g[a]) for a, c in pairs]
        return [*(b - self.capacity for b in ends), self.last[0]]


@cache
def periods(*experiments):
    found = []
    for experiment in load([f"capacitated/{name}" for name in experiments], catalog(), Changes()):
        for case in experiment.designs[0].cases:
            fixed_cost, capacity = case["fixed_cost"], case["capacity"]
            result = invsim.lot_sizing(**{**case, "curve_levels": [-300, 1000]})
            for _, curve in pd.DataFrame(result.curves).set_index("level").groupby("period"):
                g, least = curve["g"], curve["cost"] + case.get("unit_cost", 0) * curve.index
                ordering = fixed_cost + g[::-1].rolling(capacity + 1, min_periods=1).min()[::-1]
                found.append(Period(g, least, curve["order"], ordering, fixed_cost, capacity))
    return found


def with_the_property():
    """Examples 1, 4 and 5."""
    return periods("table4", "fig10", "table12")


def every_period():
    return [*with_the_property(), *periods("table3")]


def test_lemma_2_neither_cost_rises_below_a_level_that_orders():
    for period in every_period():
        for curve in (period.g, period.least):
            assert curve.loc[: period.last[0]].diff().max() <= TIE


def test_lemma_3_some_level_is_the_last_to_order():
    for period in every_period():
        s, target = period.last
        assert s < target <= s + period.capacity < period.g.index.max()
        assert (period.ordering >= period.g - TIE).loc[s + 1 :].all()


def test_lemma_4_the_order_is_the_capacity_below_the_band():
    for period in every_period():
        assert set(period.order.loc[: period.last[0] - period.capacity]) == {period.capacity}


def test_lemmas_5_and_6_waiting_starts_within_the_band():
    """On whole levels, s is one above s' where the property holds."""
    for period in every_period():
        g, least, last, capacity = period.g, period.least, period.last[0], period.capacity
        s = g.index[period.ordering >= g].min()
        assert last - capacity < s <= last + 1
        regions = [g.index < last - capacity, g.index < s, g.index <= last]
        full = period.fixed_cost + g.shift(-capacity)
        eq4 = np.select(regions, [full, period.ordering, np.minimum(g, period.ordering)], g)
        assert least.to_numpy() == pytest.approx(eq4, abs=TIE)


def test_lemmas_8_and_9_g_is_highest_at_s_and_lowest_at_its_target():
    for period in every_period():
        g, (s, target) = period.g, period.last
        assert target <= g.idxmin()
        assert g[target] <= g.loc[:target].min()
        assert g[s] > g.loc[s + 1 : target].max()
        between = g.loc[s:target]
        envelope = np.maximum(between.cummin(), between[::-1].cummin()[::-1])
        assert envelope.diff().max() <= 0


def test_lemma_10_an_order_is_the_capacity_or_stops_at_a_minimum_on_the_envelope():
    for period in with_the_property():
        short = period.order[period.order.between(1, period.capacity - 1)]
        assert set(short.index + short) <= set(period.targets)


def test_lemmas_11_to_13_the_targets_get_cheaper_and_alternate_with_the_thresholds():
    """Lemma 12's set is that of which Definition 10 takes the largest."""
    assert max(len(period.targets) for period in with_the_property()) >= 3
    for period in with_the_property():
        assert period.g[[period.last[0], *period.targets]].diff().max() < 0
        thresholds = [-np.inf, *period.thresholds]
        for k, target in enumerate(period.targets[:-1]):
            assert thresholds[k] < target - period.capacity < thresholds[k + 1]


def test_corollary_1_a_quasiconvex_g_has_one_pair():
    falling = [p for p in with_the_property() if p.g.loc[slice(*p.last)].diff().max() <= 0]
    assert falling
    for period in falling:
        assert period.order.diff().max() <= 0


def test_lemma_14_the_pairs_give_the_optimal_cost():
    for period in with_the_property():
        g, levels = period.g, period.g.index
        reached = [np.minimum(levels + period.capacity, target) for target in period.targets]
        ordered = [period.fixed_cost + g[level].to_numpy() for level in reached]
        eq6 = np.select([levels <= s for s in period.thresholds], ordered, g)
        assert period.least.to_numpy() == pytest.approx(eq6, abs=TIE)


def test_corollary_3_the_two_thresholds_of_gallego_and_scheller_wolf_meet():
    for period in with_the_property():
        assert period.g.index[period.ordering >= period.g].min() == period.last[0] + 1


def test_lemma_15_the_saving_on_a_convex_cost_never_grows():
    generator = np.random.default_rng(0)
    for capacity in range(1, 20):
        f = np.cumsum(np.sort(generator.normal(size=60)))
        change = [f[x : x + capacity + 1].min() - f[x] for x in range(len(f))]
        assert np.diff(change).min() >= -1e-12
