"""The evidence for the verdicts on Wang and Disney.

True values come from listing the patterns of outstanding orders, which our variances do not use.
"""

import runpy
from fractions import Fraction
from itertools import product

import numpy as np
import pandas as pd
import pytest
import yaml
from crossover_patterns import Enumeration, best_gain
from scipy import signal
from support import ROOT, agrees, stored

from invsim.models import simulation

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
        if explanation.get("verdict") == verdict:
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


@pytest.mark.parametrize("name", ["table2", "table3"])
def test_the_column_of_lead_times_is_what_was_solved(name):
    for case in config(name)["cases"]:
        shown = [float(Fraction(share)) for share in case["tags"]["probabilities"].split(", ")]
        law = {1: 1} if case["lead_time"] == 1 else case["lead_time"]
        assert shown == pytest.approx([law.get(k, 0) for k in range(1, max(law) + 1)])


def test_table4_lead_times_are_the_best_fit_nearby():
    script = runpy.run_path(ROOT / "experiments/fit_iesm_lead_times.py")
    lead_time = config("table4")["params"]["lead_time"]
    shares = np.array([lead_time.get(k, 0) for k in range(1, 10)])
    assert script["improve"](shares) == pytest.approx(shares, abs=1e-6)
    assert np.abs(script["misses"](shares)).max() < 0.0062
    assert round(shares[2], 1) == 0.5  # the text's mode, in the third week of Figure 1


def test_table4_gain_and_reduction_contradict_each_other():
    """Under i.i.d. demand, order variance is gain / (2 - gain) at any lead time."""
    printed = printed_and_ours("table4")[0].loc["iid"]
    least_gain = printed["pout_gain"] - 0.005
    for lead_time in ({1: 0.5, 3: 0.5}, uniform(6)):
        order_var = Enumeration(lead_time, least_gain).order_var
        assert order_var == pytest.approx(least_gain / (2 - least_gain))
    assert f"{100 * (1 - order_var):.2f}" == "15.67"
    for rounding in (-0.005, 0.005):
        order_var = 1 - (printed["order_reduction_pct"] + rounding) / 100
        assert f"{2 * order_var / (1 + order_var):.3f}" == "0.914"


def test_table4_reductions():
    printed, ours = printed_and_ours("table4")
    # An error of e in each of the variances a and b moves 100 (1 - b/a) by up to 200 e / a.
    (bound,) = (e["within"] for e, cells in explained_cells("table4", "fitted") if len(cells) == 10)
    assert bound == pytest.approx(200 * 0.0062 / printed["out_inventory_var"].min(), abs=0.002)

    a, b, reduction = printed.loc["ar1_-0.9"].filter(like="order")
    assert round(100 * (1 - b / a), 2) == reduction
    assert round(100 * (1 - (b - 0.005) / (a + 0.005)), 1) == 7.0
    lead_time = config("table4")["params"]["lead_time"]
    out, pout = (Enumeration(lead_time, g, ar=[-0.9]) for g in (1, best_gain(lead_time, ar=[-0.9])))
    true = 100 * (1 - pout.order_var / out.order_var)
    assert ours.at["ar1_-0.9", "order_reduction_pct"] == pytest.approx(true, abs=1e-4)


def modes(lead_time, **demand):
    heights = Enumeration(lead_time, **demand).density(np.linspace(-30, 30, 6001))
    return len(signal.find_peaks(heights)[0])


def test_a_random_lead_time_can_leave_one_mode():
    assert [modes(uniform(2), mean=mean) for mean in (1, 2, 2.7, 2.8, 5)] == [1, 1, 1, 2, 2]
    random = [case["lead_time"] for case in config("table2")["cases"][1:]]
    assert all(modes(lead_time) > 1 for lead_time in random)
    assert [modes(lead_time, ar=AR2) for lead_time in random] == [2, 1, 1, 1, 1, 1, 1, 1, 2]

    curves = stored("iesm/modes.density").query("variable == 'inventory'").groupby("label")
    for case in config("modes")["cases"]:
        curve = curves.get_group(case.pop("label"))
        true = Enumeration(**case).density(curve["value"].to_numpy())
        assert curve["density"].to_numpy() == pytest.approx(true, abs=1e-8)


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
