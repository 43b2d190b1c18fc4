"""The errata of Wang and Disney, each by listing the patterns, which our variances do not use."""

import runpy

import numpy as np
import pandas as pd
import pytest
import yaml
from crossover_patterns import Enumeration, best_gain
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


def test_table3_case_ii_order_variance():
    system = {"lead_time": {1: 0.5, 2: 0.5}, "ar": AR2}
    true = Enumeration(**system).order_var
    assert f"{true:.2f}" == "4.72"
    ours = printed_and_ours("table3")[1].loc["ii", ["out_order_var", "pout_order_var"]]
    assert list(ours) == pytest.approx([true, true])
    assert agrees(simulation.MODEL(**system, mean=5, noise_sd=1, forecast="mmse").order_var, true)


def test_table3_case_ix_gain_rounds_down():
    true = best_gain(uniform(4), ar=AR2)
    assert 0.8449 < true < 0.845 - 1e-6
    assert printed_and_ours("table3")[1].at["ix", "pout_gain"] == pytest.approx(true, abs=1e-7)


def test_table4_lead_times_are_what_the_script_fits():
    shares, miss = runpy.run_path(ROOT / "experiments/fit_iesm_lead_times.py")["fit"]()
    lead_time = config("table4")["params"]["lead_time"]
    assert shares == pytest.approx([lead_time.get(k, 0) for k in range(1, 10)], abs=1e-5)
    assert miss < 0.006
    assert round(shares[2], 1) == 0.5  # the text's mode, in the third week of Figure 1


def test_table4_fit_predicts_the_cells_it_never_saw():
    printed, ours = printed_and_ours("table4")
    misses = (printed - ours).abs().max()
    assert misses[["pout_inventory_var", "pout_order_var"]].max() < 0.04
    assert misses["pout_gain"] < 0.012


def test_fig3_variance_returns_to_that_of_out():
    root = 2 - np.sqrt(3)
    plain, printed, true = (
        Enumeration({1: 0.5, 3: 0.5}, 1 - controller).inventory_var
        for controller in (0, 0.265, root)
    )
    assert printed < plain == pytest.approx(true, abs=1e-12)
    assert claim("fig3", "It exceeds that of OUT beyond this λ") == pytest.approx(root, abs=1e-4)


def test_fig5_negative_controller_needs_negative_correlation():
    positive, negative = (1 - best_gain(uniform(3), ar=[ar]) for ar in (0.9, -0.9))
    assert claim("fig5", "λ* is negative at φ = 0.9 and L+ = 3") == pytest.approx(positive)
    assert positive > 0.1
    assert round(negative, 4) == -0.0102
