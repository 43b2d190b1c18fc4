import pytest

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
