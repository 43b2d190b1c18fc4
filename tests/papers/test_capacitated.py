"""The evidence for the verdicts on Rossi, Chen and Tarim."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import ROOT, stored

import invsim
from invsim.catalog import catalog
from invsim.models.lot_sizing import MODEL
from invsim.models.lot_sizing.policy import evaluate, modified
from invsim.models.lot_sizing.problem import DemandHorizon, LotSizingProblem, PeriodDemand
from invsim.models.lot_sizing.programme import optimise
from invsim.models.lot_sizing.solve import demands
from invsim.papers.capacitated import _is_kb_convex
from invsim.runner.analysis.loading import load
from invsim.runner.configs.experiment import Changes

# The average and the largest gap from a separately written solver: first as the authors' procedure
# gives them in expectation, and then the true ones.
INDEPENDENT = {
    5: (0.0025, 0.1289, 0.0025, 0.1289),
    6: (0.2276, 0.5889, 0.0012, 0.0815),
    7: (0.0930, 1.9292, 0.0871, 1.9210),
    8: (0.0528, 2.0093, 0.0544, 2.0012),
    9: (0.0689, 1.8953, 0.0534, 1.8840),
    10: (0.0645, 1.9337, 0.0534, 1.9235),
}


def printed(table):
    return pd.read_csv(ROOT / f"configs/capacitated/table{table}.printed.csv")


def design(table, method):
    changes = Changes(where={"method": method})
    return load([f"capacitated/table{table}"], catalog(), changes)[0].designs[0]


@pytest.mark.parametrize("table", INDEPENDENT)
def test_the_true_gaps(table):
    overall = stored(f"capacitated/table{table}.pivot").iloc[-1]
    found = overall["true_avg_gap_pct"], overall["true_max_gap_pct"]
    assert found == pytest.approx(INDEPENDENT[table][2:], abs=5e-5)


@pytest.mark.parametrize("table", [5, 6, 7, 9, 10])
def test_the_print_is_the_procedures_gap_and_not_the_policys(table):
    """Costing the cut programme's policy exactly on the uncut demand gives the print, to within its
    sampling error. On the programme's own demand, the same policy gives the true gap."""
    instances, gaps = design(table, "published"), []
    for members in instances.groups:
        cases = [MODEL.parameters.build(instances.cases[k]) for k in members]
        cut, drawn = demands(cases[0])
        uncut = DemandHorizon([PeriodDemand(law) for law in drawn])
        for case in cases:
            problem = LotSizingProblem(cut, case.costs, case.largest_order, 0)
            solution = optimise(problem)
            policy = modified(solution.pairs)
            costs = evaluate(replace(problem, horizon=uncut), policy), evaluate(problem, policy)
            gaps.append(100 * (np.array(costs) / solution.cost - 1))
    procedure, like_for_like = np.mean(gaps, axis=0)
    assert (procedure, np.max(gaps)) == pytest.approx(INDEPENDENT[table][:2], abs=5e-5)

    # Every instance shares the random numbers, so their errors do not average out.
    sampling = stored(f"capacitated/table{table}")["gap_pct_se"].mean()
    assert abs(procedure - printed(table)["avg_gap_pct"].iloc[-1]) < 4 * sampling
    truth = INDEPENDENT[table][2]
    assert like_for_like == pytest.approx(truth, abs=0.0005)
    assert (procedure - truth > 0.005) == (table != 5)


def test_the_worst_gap_by_a_plain_programme():
    true = stored("capacitated/table8").query("method == 'exact'").reset_index()
    worst = true["gap_pct"].idxmax()
    case = MODEL.parameters.build(design(8, "exact").cases[worst])
    c, capacity = case.costs, case.largest_order
    levels, units = np.arange(-9000, 2001), np.arange(400)
    optimal = heuristic = np.zeros(len(levels))
    for mean in case.means[::-1]:
        pmf = np.diff(stats.norm.cdf(units + 0.5, mean, case.cv * mean), prepend=0)
        closing = np.maximum(c.holding * levels, -c.shortage * levels)
        g, h = (
            c.unit * levels + np.convolve(np.pad(closing + later, (399, 0), "edge"), pmf, "valid")
            for later in (optimal, heuristic)
        )
        options = np.lib.stride_tricks.sliding_window_view(
            np.pad(g, (0, capacity), "edge"), capacity + 1
        )
        options = options + c.fixed * (np.arange(capacity + 1) > 0)
        orders = options.argmin(axis=1)
        optimal = options.min(axis=1) - c.unit * levels
        s = np.flatnonzero(orders).max(initial=-1)
        index = np.arange(len(levels))
        simple = np.where(index <= s, np.minimum(s + orders[s] - index, capacity), 0)
        heuristic = h[index + simple] + c.fixed * (simple > 0) - c.unit * levels
    gap = 100 * (heuristic[9000] / optimal[9000] - 1)
    assert gap > 2
    assert true["gap_pct"][worst] == pytest.approx(gap, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "costs"),
    [
        ("table1", [786.705257, 395.372398, 386.554175, 332.176743]),
        ("table3", [36079.705418]),
        ("fig10", [5662.571376]),
    ],
)
def test_the_examples_costs_match_a_separately_written_solver(name, costs):
    assert stored(f"capacitated/{name}")["optimal_cost"].tolist() == pytest.approx(costs, abs=6e-6)


def test_two_percent_is_the_largest_printed_gap_rounded():
    largest = max(printed(table)["max_gap_pct"].max() for table in INDEPENDENT)
    assert largest == 2.006
    assert round(largest, 1) == 2


@pytest.mark.parametrize("table", [5, 6, 7, 9, 10])
def test_the_claims_judged_with_table_8_hold_in_the_other_tables(table):
    true = stored(f"capacitated/table{table}").query("method == 'exact'")
    assert true["gap_pct"].max() <= 2
    assert true["max_thresholds"].max() <= 6
    assert true["continuous_order"].all()


def test_table_1_has_no_pair_that_the_paper_lacks():
    assert len(stored("capacitated/table1.policy")) == len(printed(1))


def test_table_6_rests_on_a_mean_one_below_the_stated_one():
    """The worst stationary instance, with the authors' random numbers and each of the two means."""
    costs = {"fixed_cost": 250, "unit_cost": 2, "holding_cost": 1, "shortage_cost": 15}
    gaps = {}
    for mean in (29, 30):
        pmf = dict(enumerate(stats.geom.pmf(np.arange(1, 1000), 1 / (mean + 1))))
        result = invsim.lot_sizing(pmfs=[pmf], horizon=20, capacity=60, method="published", **costs)
        gaps[mean] = round(result.gap_pct, 3)
    assert gaps[29] == printed(6).set_index("level").at["STA", "max_gap_pct"] != gaps[30]


@pytest.mark.parametrize("left", [1, 2, 3])
def test_lemma_1_leaves_out_the_unit_cost(left):
    """With the test bed's v = 10 and p = 5, G grows to the left only if three periods remain."""
    v, h, p = 10, 1, 5
    costs = {"fixed_cost": 250, "unit_cost": v, "holding_cost": h, "shortage_cost": p}
    result = invsim.lot_sizing(means=[30] * left, capacity=60, curve_levels=[-500, 500], **costs)
    slopes = np.diff(pd.DataFrame(result.curves).query("period == 1")["g"])
    assert (slopes[0], slopes[-1]) == pytest.approx((v - left * p, v + left * h), abs=1e-6)


def test_the_check_of_convexity_agrees_with_definitions_2_and_3():
    generator, capacity, outcomes = np.random.default_rng(0), 3, set()
    steps, levels = range(1, capacity + 1), range(capacity, 12 - capacity)
    for _ in range(300):
        g = generator.normal(size=12) + generator.uniform(0, 0.5) * np.arange(12) ** 2
        fixed = generator.uniform(0, 8)
        sides = [
            (
                (fixed + g[x + a] - g[x]) / a,
                (g[y] - g[y - b]) / b,
                (fixed + g[y] - g[y - capacity]) / capacity,
            )
            for x, y, a, b in product(levels, levels, steps, steps)
            if y <= x
        ]
        first, second = (all(side[0] >= side[k] for side in sides) for k in (1, 2))
        assert _is_kb_convex(g, fixed, capacity) == (first and second)
        outcomes.add((first, second))
    assert len(outcomes) == 4


def test_theorem_1_holds_in_the_counterexample_too():
    case = load(["capacitated/table3"], catalog(), Changes())[0].designs[0].cases[0]
    curves = pd.DataFrame(invsim.lot_sizing(**{**case, "curve_levels": [-200, 1200]}).curves)
    for (_, curve), column in product(curves.groupby("period"), ["g", "cost"]):
        assert _is_kb_convex(curve[column].to_numpy(), 250, 41)
    assert not _is_kb_convex(curves.query("period == 1")["cost"].to_numpy(), 0, 41)


def test_the_marks_are_the_levels_that_the_paper_names():
    marks = stored("capacitated/fig6.marks").set_index("mark")["level"]
    assert marks.to_dict() == {"s1": -11, "S1": 31, "s2": 14, "S2": 70}  # Table 1

    # By Definition 10, the last level that orders up to Ŝ is b1 - B.
    marks = stored("capacitated/fig10.marks").set_index("mark")["level"]
    case = load(["capacitated/fig10"], catalog(), Changes())[0].designs[0].cases[0]
    result, s = invsim.lot_sizing(**case), int(marks["b1"]) - 128
    assert (s + result.order(s, 7), result.order(s + 1, 7)) == (marks["Ŝ"], 128)


@pytest.mark.parametrize(
    ("table", "beyond"), [(5, 0), (6, 45), (7, 0), (8, 0), (9, 6), (10, 4)], ids=str
)
def test_the_reconstruction_gives_every_printed_gap_and_the_exact_ones_most(table, beyond):
    """The configs allow the paper's sampling error, of which the reconstruction needs none."""
    ours, gaps = stored(f"capacitated/table{table}.pivot"), ["avg_gap_pct", "max_gap_pct"]
    print_ = printed(table)[gaps].to_numpy()
    assert np.nanmax(abs(ours[gaps].to_numpy() - print_)) <= 0.0005
    exact = ours[[f"true_{gap}" for gap in gaps]].to_numpy()
    assert (abs(exact - print_) > 0.0005 + 4 * 0.01 / 1.96).sum() == beyond
