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
    done = cli("run", write(CONFIG))
    for cell in ("[2.3 ok]", "[4.40 erratum (1)]", "[6.760 unexplained]", "[9 fitted (2)]"):
        assert cell in done.out
    assert "(1) A slip." in done.out


@pytest.mark.parametrize(("periods", "verdict"), [("", "unexplained"), (", periods: 100", "ok")])
def test_the_papers_own_sampling_error_widens_the_tolerance(cli, write, periods, verdict):
    # The variance of 100 normals has a standard error of 0.14, and of a million, 0.0014.
    write("order_var\n1.20\n", "printed.csv")
    config = (
        f"model: simulation\nparams: {{mean: 9, sd: 1}}\nprinted: {{file: printed.csv{periods}}}"
    )
    assert f"[1.20 {verdict}]" in cli("run", write(config)).out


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


def test_an_explanation_with_no_bound_still_works_and_gets_a_note(cli, write):
    found = verdict_of(write, "400", {"verdict": "consistent"})
    assert (found["verdict"].item(), "no bound" in found.attrs["notes"][0]) == ("consistent", True)


@pytest.mark.parametrize(
    ("explanation", "words"),
    [
        ({"verdict": "replayed"}, "needs without"),
        ({"verdict": "rounding"}, "needs within"),
        ({"within": 1}, "take a bound"),
        ({"verdict": "replayed", "without": {"sd": 7}}, "0 rows"),
        ({"verdict": "replayed", "without": {"output": "order_vr"}}, "Did you mean 'order_var'"),
    ],
)
def test_a_faulty_explanation_is_refused(cli, write, explanation, words):
    with pytest.raises(invsim.InputError, match=words):
        verdict_of(write, "4.5", explanation)
