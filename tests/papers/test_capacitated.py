"""The errata of Rossi, Chen and Tarim, without their simulation."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import ROOT, stored

from invsim.catalog import catalog
from invsim.models.lot_sizing import MODEL
from invsim.models.lot_sizing.policy import evaluate, modified
from invsim.models.lot_sizing.problem import Horizon, Period, Problem
from invsim.models.lot_sizing.programme import optimise
from invsim.models.lot_sizing.solve import demands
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
        uncut = Horizon([Period(law) for law in drawn])
        for case in cases:
            problem = Problem(cut, case.costs, case.largest_order, 0)
            solution = optimise(problem)
            policy = modified(solution.pairs)
            costs = evaluate(replace(problem, horizon=uncut), policy), evaluate(problem, policy)
            gaps.append(100 * (np.array(costs) / solution.cost - 1))
    procedure, like_for_like = np.mean(gaps, axis=0)
    assert (procedure, np.max(gaps)) == pytest.approx(INDEPENDENT[table][:2], abs=5e-5)

    printed = pd.read_csv(ROOT / f"configs/capacitated/table{table}.printed.csv").iloc[-1]
    # Every instance shares the random numbers, so their errors do not average out.
    sampling = stored(f"capacitated/table{table}")["gap_pct_se"].mean()
    assert abs(procedure - printed["avg_gap_pct"]) < 4 * sampling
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
