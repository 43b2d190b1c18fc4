"""The evidence for the verdicts on the test beds, by methods that share no code with ours."""

import numpy as np
import pandas as pd
import pytest
from plain_suppliers import least_cost
from scipy import special, stats
from support import ROOT, stored

MEAN = 5
RATIO = MEAN / (MEAN + 1)  # P(D >= k) is this to the power k.
CASE = ["demand", "shortage_cost", "lead_time"]


def base_stock_cost(level, lead_time, shortage_cost):
    """The cost of an order-up-to level under lost sales and geometric demand, with h = 1.

    Each order repeats a period's sales, so closing stock is the level less the last `lead_time`
    sales. Give a run of that many sales with the total n the weight RATIO^n, times 1 - RATIO if it
    leaves stock. Given the earlier sales, the last then has its true law. The weight is the same
    in any order, so it survives a shift of one period, and is the steady state.
    """
    total = np.arange(level + 1)
    weight = special.comb(total + lead_time - 1, lead_time - 1) * RATIO**total
    weight[:-1] *= 1 - RATIO
    mean_total = weight @ total / weight.sum()
    return level - mean_total + shortage_cost * (MEAN - mean_total / lead_time)


def printed(bed="zipkin"):
    return pd.read_csv(ROOT / f"configs/benchmarks/{bed}.printed.csv")


def geometric_base_stock(table):
    return table[(table.demand == "geometric") & table.label.str.endswith("base-stock")]


def closed_form(cell):
    lead_time, penalty = cell.lead_time, cell.shortage_cost
    if cell.label == "best base-stock":
        return min(base_stock_cost(level, lead_time, penalty) for level in range(100))
    standard = int(stats.nbinom.ppf(penalty / (penalty + 1), lead_time, 1 - RATIO))
    return base_stock_cost(standard, lead_time, penalty)


def test_geometric_base_stock_costs_by_a_closed_form():
    cells = list(geometric_base_stock(stored("benchmarks/zipkin")).itertuples())
    assert len(cells) == 32
    for cell in cells:
        assert cell.cost == pytest.approx(closed_form(cell), rel=1e-6)


def test_the_closed_form_gives_28_of_the_32_printed_costs():
    cells = geometric_base_stock(printed()).itertuples()
    assert sum(abs(cell.cost - closed_form(cell)) <= 0.005 for cell in cells) == 28


@pytest.mark.parametrize(
    ("lead_time", "label", "true_cost"),
    [
        (2, "best base-stock", 24.0066),
        (5, "standard base-stock", 32.8486),
        (5, "best base-stock", 30.1078),
    ],
)
def test_no_level_has_the_printed_cost(lead_time, label, true_cost):
    cells = printed().set_index([*CASE, "label"], drop=False)
    cell = cells.loc["geometric", 39, lead_time, label]
    assert closed_form(cell) == pytest.approx(true_cost, abs=5e-5)
    assert abs(cell.cost / true_cost - 1) < 0.001
    # Beyond these levels, the holding cost alone exceeds the print.
    costs = np.array([base_stock_cost(level, lead_time, 39) for level in range(100)])
    assert np.abs(costs - cell.cost).min() > 0.005


def test_the_differences_change_no_ranking_of_the_policies():
    both = printed().merge(
        stored("benchmarks/zipkin"), on=[*CASE, "label"], suffixes=("_print", "")
    )
    assert len(both) == 160
    for _, case in both.groupby(CASE):
        assert case.sort_values("cost").cost_print.is_monotonic_increasing


def test_the_last_iterates_lie_just_above_the_optimum():
    bed = {"pmf": dict.fromkeys(range(5), 0.2), "holding_cost": 5, "shortage_cost": 495}
    bed |= {"expedited_lead_time": 1, "lost_sales": False}
    ours = stored("benchmarks/boettcher").set_index(["lead_time", "expedited_cost"])["cost"]
    for lead_time, premium, iterate in printed("boettcher").itertuples(index=False):
        optimum = least_cost(bed | {"lead_time": lead_time, "expedited_cost": premium}, -8, 16, 6)
        assert ours[lead_time, premium] == pytest.approx(optimum, rel=1e-6)
        assert round(iterate - optimum, 3) in (0.002, 0.003)


def test_a_slightly_higher_optimum_gives_the_row_that_misses():
    keys = ["lead_time", "expedited_cost", "policy"]
    both = printed("gijsbrechts").merge(
        stored("benchmarks/gijsbrechts"), on=keys, suffixes=("_print", "")
    )
    assert (both.gap_pct / both.gap_with_purchases_pct).round().between(11, 13).all()
    row = both.query("lead_time == 3 and expedited_cost == 5")
    gaps = 100 * ((row.cost + 200) / (1.00003 * (row.optimal_cost + 200)) - 1)
    assert len(row) == 4
    assert gaps.round(2).tolist() == row.gap_with_purchases_pct_print.tolist()
