import re
from pathlib import Path

import pytest

import invsim

# Without a constraint, inventory variance is lead_time * sd^2 = 2.25, 4.5, 6.75 and 9.
CONFIG = """
model: constrained_orders
params: {mean: 10, sd: 1.5}
sweep: {lead_time: [1, 2, 3, 4]}
printed:
  file: printed.csv
  explain:
    - {where: {lead_time: 2}, verdict: erratum, reason: A slip.}
    - {where: {lead_time: 4}, verdict: fitted, reason: Used in a fit.}
"""
PRINTED = "lead_time,inventory_var\n1,2.3\n2,4.40\n3,6.760\n4,9\n"


@pytest.mark.parametrize(
    "printed",
    [
        PRINTED,
        "\ufeff" + PRINTED.replace(",", ";").replace(".", ",").replace("\n", "\r\n"),
        "Table 1,\n\n" + PRINTED.replace(",", " , "),
    ],
)
def test_each_verdict(cli, write, printed):
    write(printed, "printed.csv")
    done = cli("run", write(CONFIG), "--format=html")
    assert re.findall(r"(\d\.\d*|9)([ᵃᵇᶜ])", done.out) == [
        ("4.50", "ᵃ"),
        ("6.750", "ᵇ"),
        ("9", "ᶜ"),
    ]
    assert "ᵃ Printed as 4.40. An error in the print. A slip." in done.out
    assert "ᵇ Printed as 6.760. Unexplained." in done.out
    assert done.err.splitlines()[-1] == (
        f"{Path('results/study.png')}: Of 4 printed values, 1 matches (to half a unit in the last "
        "printed digit), 1 is an error in the print, 1 was used to fit an input, and 1 differs for "
        "no known reason."
    )
    audit = Path("results/study.html").read_text(encoding="utf-8")
    assert all(word in audit for word in ("2.250", "erratum", "unexplained", "fitted", "A slip."))


def simulated_verdict(write, printed, run=1_000_000, **keys):
    write(f"order_var\n{printed}\n", "printed.csv")
    config = {"model": "simulation", "params": {"mean": 9, "sd": 1, "periods": run}}
    config["printed"] = {"file": "printed.csv", **keys}
    return invsim.run(config, table="fidelity")["verdict"].item()


@pytest.mark.parametrize(
    ("keys", "verdict"),
    [
        ({}, "unexplained"),
        ({"periods": 100}, "reproduced"),
        ({"se": 0.14}, "reproduced"),
        ({"se": 0.04}, "unexplained"),
    ],
)
def test_the_papers_own_sampling_error_widens_the_tolerance(cli, write, keys, verdict):
    # The variance of 100 normals has a standard error of 0.14, and of a million, 0.0014.
    assert simulated_verdict(write, "1.20", **keys) == verdict


@pytest.mark.parametrize(
    ("printed", "periods", "verdict"),
    [
        ("1.05", 1000, "inconclusive"),
        ("1.00", 1000, "inconclusive"),
        ("1", 1000, "reproduced"),
        ("1.000", 100_000, "reproduced"),
        ("2.00", 1000, "unexplained"),
    ],
)
def test_a_weak_run_reproduces_nothing(cli, write, printed, periods, verdict):
    # The true variance is 1. Its error is 4.5% over 1,000 periods, and 0.45% over 100,000.
    assert simulated_verdict(write, printed, periods) == verdict


@pytest.mark.parametrize(
    ("printed", "words"),
    [
        ("lead_time,inventory_var\n7,2.3\n", "printed.csv, line 2: 0 rows"),
        ("lead_time,inventory_vr\n1,2.3\n", "Did you mean 'inventory_var'"),
        ("lead_time,inventory_var\n1,2,3\n", "decimal comma"),
        ("lead_time,inventory_var\n1,2.3 units\n", "not a number"),
    ],
)
def test_a_faulty_file_is_named(cli, write, printed, words):
    write(printed, "printed.csv")
    done = cli("run", write(CONFIG))
    assert (done.code, words in done.err) == (2, True), done.err


def verdict_of(write, printed, explanation, **keys):
    """Of the inventory variance at lead time 2, which is 4.5."""
    write(f"lead_time,inventory_var\n2,{printed}\n", "printed.csv")
    config = {"model": "constrained_orders", "params": {"mean": 10}}
    config["sweep"] = {"lead_time": [1, 2], "sd": [1.5, 1]}
    explain = {"reason": "Because.", **explanation}
    config["printed"] = {"file": "printed.csv", "where": {"sd": 1.5}, "explain": explain, **keys}
    return invsim.run(config, table="fidelity")


@pytest.mark.parametrize(
    ("printed", "explanation", "verdict"),
    [
        ("4.40", {"verdict": "consistent", "within": 0.1}, "consistent"),
        ("4.39", {"verdict": "consistent", "within": 0.1}, "unexplained"),
        ("4.50", {"verdict": "consistent", "within": 0.1}, "reproduced"),
        ("5.00", {"verdict": "rounding", "within_pct": 10}, "rounding"),
        ("4.00", {"verdict": "rounding", "within_pct": 10}, "unexplained"),
        ("<= 4.49", {"verdict": "rounding", "within": 0.02}, "rounding"),
        ("9.0", {"verdict": "erratum", "expect": 4.5}, "erratum"),
        ("9.0", {"verdict": "erratum", "expect": 4.51}, "unexplained"),
        ("9.0", {"verdict": "erratum", "expect": 4.51, "within": 0.02}, "erratum"),
        ("4.5", {"verdict": "fitted", "within": 0.01}, "fitted"),
        ("4.7", {"verdict": "fitted", "within": 0.01}, "unexplained"),
        ("4.5", {"verdict": "replayed", "without": {"sd": 1}}, "replayed"),
        ("4.5", {"verdict": "replayed", "without": {"output": "order_var"}}, "replayed"),
        ("4.5", {"verdict": "replayed", "without": {"output": "inventory_var"}}, "reproduced"),
        ("4.7", {"verdict": "replayed", "without": {"sd": 1}}, "unexplained"),
    ],
)
def test_an_explanation_reaches_only_as_far_as_it_says(cli, write, printed, explanation, verdict):
    found = verdict_of(write, printed, explanation)
    assert (found["verdict"].item(), found.attrs["notes"]) == (verdict, [])


def test_a_replayed_value_has_the_other_beside_it(cli, write):
    found = verdict_of(write, "4.5", {"verdict": "replayed", "without": {"sd": 1}}, kind="claim")
    assert (found["without"].item(), found["kind"].item()) == (pytest.approx(2), "claim")


def test_an_explanation_with_no_bound_explains_nothing_and_gets_a_note(cli, write):
    found = verdict_of(write, "400", {"verdict": "consistent"})
    assert found["verdict"].item() == "unexplained"
    assert "no bound" in found.attrs["notes"][0]


@pytest.mark.parametrize(
    ("explanation", "words"),
    [
        ({"verdict": "replayed"}, "needs without"),
        ({"verdict": "rounding"}, "needs within"),
        ({"within": 1}, "bound or expect needs a verdict"),
        ({"verdict": "replayed", "without": {"sd": 7}}, "0 rows"),
        ({"verdict": "replayed", "without": {"output": "order_vr"}}, "Did you mean 'order_var'"),
    ],
)
def test_a_faulty_explanation_is_refused(cli, write, explanation, words):
    with pytest.raises(invsim.InputError, match=words):
        verdict_of(write, "4.5", explanation)


def test_a_label_rewords_a_claim(write, tmp_path):
    write("claim,value\nIt is so,true\n", "claims.csv")
    config = {
        "model": "constrained_orders",
        "params": {"mean": 10, "sd": 1},
        "derive": "so",
        "labels": {"It is so": "Orders follow demand"},
        "printed": {"table": "claims", "file": str(tmp_path / "claims.csv")},
    }
    derive = {"so": lambda tables: {"claims": {"claim": ["It is so"], "value": [True]}}}
    verdicts = invsim.run(config, derive=derive, table="fidelity")
    assert verdicts["cell"].tolist() == ["Orders follow demand"]
