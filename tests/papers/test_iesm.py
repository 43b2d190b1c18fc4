"""The evidence for the verdicts on Wang and Disney.

True values come from listing the patterns of outstanding orders, which our variances do not use.
"""

import runpy
from itertools import product

import numpy as np
import pandas as pd
import pytest
import yaml
from crossover_patterns import Enumeration, best_gain
from scipy.optimize import linprog
from support import ROOT, agrees, stored

from invsim import order_crossover
from invsim.models import simulation
from invsim.papers.iesm import policies
from invsim.runner.analysis.verdicts import Print, judge
from invsim.runner.configs.config import Explanation

AR2 = (0.6, -0.9)


def config(name):
    return yaml.safe_load((ROOT / f"configs/iesm/{name}.yaml").read_text(encoding="utf-8"))


def printed_and_ours(name):
    printed = pd.read_csv(ROOT / f"configs/iesm/{name}.printed.csv", index_col="label")
    return printed, stored(f"iesm/{name}.policies").set_index("label")


def uniform(longest):
    return dict.fromkeys(range(1, longest + 1), 1 / longest)


def claim(figure, words):
    return float(stored(f"iesm/{figure}.claims").set_index("claim").at[words, "value"])


@pytest.mark.parametrize(("name", "ar"), [("table2", ()), ("table3", AR2)])
def test_printed_reductions_come_from_rounded_cells(name, ar):
    printed, ours = printed_and_ours(name)
    for kind in ("inventory", "order"):
        rounded = 100 * (1 - printed[f"pout_{kind}_var"] / printed[f"out_{kind}_var"])
        assert (rounded - printed[f"{kind}_reduction_pct"]).abs().max() <= 0.005
    for case in config(name)["cases"][1:]:
        lead_time, row = case["lead_time"], ours.loc[case["label"]]
        out, pout = (Enumeration(lead_time, g, ar=ar) for g in (1, best_gain(lead_time, ar=ar)))
        for kind in ("inventory", "order"):
            true = 100 * (1 - getattr(pout, f"{kind}_var") / getattr(out, f"{kind}_var"))
            assert row[f"{kind}_reduction_pct"] == pytest.approx(true, abs=1e-4)


def explained_cells(name, verdict):
    """Each explanation with this verdict, and the (label, output) pairs that it names."""
    labels = list(printed_and_ours(name)[0].index)
    for explanation in config(name)["printed"]["explain"]:
        if explanation["verdict"] == verdict:
            where = explanation["where"]
            named = (np.atleast_1d(where.get(key, labels)) for key in ("label", "output"))
            yield explanation, list(product(*named))


def rounding_of_variances(row, output):
    """The most that rounding its two variances to 0.01 moves a percentage reduction."""
    kind = output.removesuffix("_reduction_pct")
    out, pout = row[f"out_{kind}_var"], row[f"pout_{kind}_var"]
    return 0.5 if out == 1 else 0.5 * (1 + pout / out) / out


@pytest.mark.parametrize("name", ["table2", "table3"])
def test_the_bounds_on_reductions_are_what_rounding_allows(name):
    printed = printed_and_ours(name)[0]
    for explanation, cells in explained_cells(name, "rounding"):
        if "within" in explanation:
            allowed = max(rounding_of_variances(printed.loc[row], output) for row, output in cells)
            assert allowed <= explanation["within"] <= allowed + 0.01


def test_table3_case_ii_order_variance():
    system = {"lead_time": {1: 0.5, 2: 0.5}, "ar": AR2}
    true = Enumeration(**system).order_var
    assert f"{true:.2f}" == "4.72"
    ours = printed_and_ours("table3")[1].loc["ii", ["out_order_var", "pout_order_var"]]
    assert list(ours) == pytest.approx([true, true])
    assert agrees(simulation.MODEL(**system, mean=5, noise_sd=1, forecast="mmse").order_var, true)


def test_table3_case_ix_gain_is_on_a_rounding_boundary():
    true = best_gain(uniform(4), ar=AR2)
    assert f"{true:.4f}" == "0.8450"
    assert printed_and_ours("table3")[1].at["ix", "pout_gain"] == pytest.approx(true, abs=1e-7)


def test_table4_lead_times_are_what_the_script_fits():
    shares, miss = runpy.run_path(ROOT / "experiments/fit_iesm_lead_times.py")["fit"]()
    lead_time = config("table4")["params"]["lead_time"]
    assert shares == pytest.approx([lead_time.get(k, 0) for k in range(1, 10)], abs=1e-5)
    assert miss < 0.006
    assert round(shares[2], 1) == 0.5  # the text's mode, in the third week of Figure 1


def table4(shares):
    """Table IV under these probabilities of lead times from 1 up."""
    lead_time = dict(enumerate((shares / shares.sum()).tolist(), start=1))
    rows = []
    for case, gain in product(config("table4")["cases"], (1, "optimal")):
        demand = {key: value for key, value in case.items() if key != "label"}
        result = order_crossover(mean=5, noise_sd=1, lead_time=lead_time, gain=gain, **demand)
        rows.append((case["label"], gain, result.gain, result.inventory_var, result.order_var))
    cases = pd.DataFrame(
        rows, columns=["label", "gain_given", "gain", "inventory_var", "order_var"]
    )
    return policies({"cases": cases})["policies"].set_index("label").stack()


def test_table4_bounds_are_what_the_fit_leaves_open():
    """A cell's range over the distributions whose OUT cells round to the print, to first order."""
    printed = printed_and_ours("table4")[0]
    lead_time = config("table4")["params"]["lead_time"]
    shares = np.array([lead_time.get(k, 0) for k in range(1, 10)])
    ours = table4(shares)
    slopes = pd.concat([(table4(shares + 1e-5 * step) - ours) / 1e-5 for step in np.eye(9)], axis=1)
    fitted = ours.index.get_level_values(1).str.startswith("out_")
    misses = (printed.stack() - ours)[fitted]
    matching = {
        "A_ub": np.vstack([slopes[fitted], -slopes[fitted]]),
        "b_ub": np.concatenate([0.005 + misses, 0.005 - misses]),
        "A_eq": np.ones((1, 9)),
        "b_eq": [0],
        "bounds": [(-share, 1) for share in shares],
    }

    def moves(cell):
        return np.array([s * linprog(s * slopes.loc[cell], **matching).fun for s in (1, -1)])

    def allowed(label, output):
        reach = np.abs(moves((label, output))).max() + 0.005
        # The other two rows' reductions do not follow from their rounded cells.
        if output.endswith("_pct") and label not in ("iid", "ar2"):
            reach += rounding_of_variances(printed.loc[label], output)
        return reach

    for explanation, cells in explained_cells("table4", "consistent"):
        if "expect" in explanation:
            ends = explanation["expect"] + explanation["within"] * np.array([-1, 1])
            assert ends == pytest.approx(ours[cells[0]] + moves(cells[0]), abs=0.1)
        elif "within" in explanation:
            widest = max(allowed(*cell) for cell in cells)
            assert widest <= explanation["within"] <= 1.1 * widest
        else:
            widest = max(100 * allowed(*cell) / printed.at[cell] for cell in cells)
            assert widest <= explanation["within_pct"] <= 1.1 * widest


def test_table4_is_unexplained_under_a_constant_lead_time():
    explanations = [Explanation(**keys) for keys in config("table4")["printed"]["explain"]]
    printed = printed_and_ours("table4")[0].stack()
    explained = set()
    for (label, output), ours in table4(np.ones(1)).items():
        cell, shown = {"label": label, "output": output}, Print(f"{printed[label, output]:.2f}")
        if judge(explanations, cell, shown, ours, None).verdict != "unexplained":
            explained.add((label, output))
    # The first is 1 under any lead time, and the second is printed as 0.00.
    assert explained == {("iid", "out_order_var"), ("ar1_-0.9", "inventory_reduction_pct")}


def test_fig3_threshold_is_exact_in_steps_of_a_hundredth():
    def variance(controller):
        return Enumeration({1: 0.5, 3: 0.5}, 1 - controller).inventory_var

    root, plain = 2 - np.sqrt(3), variance(0)
    assert [k for k in range(1, 100) if variance(k / 100) > plain] == list(range(27, 100))
    assert variance(root) == pytest.approx(plain, abs=1e-12)
    assert claim("fig3", "It exceeds that of OUT beyond this λ") == pytest.approx(root, abs=1e-4)


def test_fig5_negative_controller_needs_negative_correlation():
    positive, negative = (1 - best_gain(uniform(3), ar=[ar]) for ar in (0.9, -0.9))
    assert claim("fig5", "λ* is negative at φ = 0.9 and L+ = 3") == pytest.approx(positive)
    assert round(positive, 3) == 0.109
    assert round(negative, 4) == -0.0102
