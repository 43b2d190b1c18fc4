"""A pivot's errors, digits, bold and aggregates, on a model whose every number is known."""

import re
import subprocess
from math import sqrt

import numpy as np
import openpyxl
import pytest
from support import needs_tool

import invsim
from invsim.catalog import catalog
from invsim.core.estimate import Estimate
from invsim.files.document.blocks import Document
from invsim.files.document.markdown import markdown
from invsim.runner.analysis.loading import load
from invsim.runner.analysis.stored import stored_tables
from invsim.runner.configs.experiment import Changes
from invsim.runner.output.number_cells import even_decimals
from invsim.runner.output.pivots import table_grids
from invsim.runner.output.presentation import Presentation

COSTS = {"old": [20.0, 100.0], "new": [15.0, 110.0], "same": [20.0, 99.999]}


def shop(policy: str, size: int = 0, level: int = 3, broken: int = -1, seed: int = 0):
    """The cost's standard error is a hundredth of it."""
    cost = COSTS[policy][size] + (level - 3 - (policy == "new")) ** 2 - (policy == "new")
    batches = cost * (1 + 0.01 * sqrt(63) * np.resize([1.0, -1.0], 64))
    lacking = policy == "new" and size == broken
    return {
        "cost": None if lacking else Estimate(cost, batches),
        "service": 0.5 if policy == "old" else 0.875,
        "trucks": 2 + size,
        "kind": policy,
        "cheap": cost < 50,
    }


@pytest.fixture
def table(tmp_path):
    """Gives a pivot's Markdown as its rows of cells, and the lines under it."""

    def run(config=None, formats="markdown", **pivot):
        config = {
            "name": "t",
            "model": "shop",
            "sweep": {"size": [0, 1], "policy": ["old", "new"]},
            "pivot": {"rows": "size", "columns": "policy", "values": "cost", **pivot},
            **(config or {}),
        }
        invsim.run(config, models={"shop": shop}, out=tmp_path, formats=formats, jobs=1)
        lines = (tmp_path / "t.md").read_text().splitlines()[1:]
        rows = [[c.strip() for c in x.split("|")[1:-1]] for x in lines if x.startswith("|")]
        return [rows[0], *rows[2:]], " ".join(x for x in lines if x and not x.startswith("|"))

    return run


@pytest.mark.parametrize(
    ("errors", "cell", "said"),
    [
        ("se", "100.00 ± 1.00", " ± is one standard error."),
        ("interval", "100.00 ± 1.96", " ± is the half-width of a 95% confidence interval."),
        ("none", "100.00", ""),
    ],
)
def test_a_table_says_what_its_numbers_and_errors_are(table, errors, cell, said):
    rows, below = table(errors=errors, digits=2)
    assert (rows[2][1], below) == (cell, "Entries show cost." + said)


def test_an_error_is_never_rounded_to_nothing(table):
    assert table(digits=0)[0][1][1:] == ["20 ± 1", "15 ± 1"]


def test_the_table_of_the_best_explains_its_columns(table):
    _, below = table({"best": {"minimise": "cost", "over": "policy"}})
    assert all(f"“{name}” " in below for name in ("Margin", "Clear", "On edge"))


def test_each_output_has_even_decimals_or_its_own(table):
    keys = {"rows": ["size", "policy"], "columns": [], "values": ["cost", "service", "trucks"]}
    rows, _ = table(**keys)
    assert [rows[1][2:], rows[4][2:]] == [
        ["20.0 ± 0.2", "0.500", "2"],
        ["110.0 ± 1.1", "0.875", "3"],
    ]
    assert table(**keys, digits=2)[0][1][2:] == ["20.00 ± 0.20", "0.50", "2"]
    rows, _ = table(**keys, digits={"cost": 3, "trucks": 1})
    assert rows[1][2:] == ["20.000 ± 0.200", "0.500", "2.0"]


@pytest.mark.parametrize(
    ("numbers", "decimals"),
    [
        ([(5.0, 0.0123), (9.0, 0.0456)], 3),
        ([(5.0, 0.0004), (900.0, 4.0)], 4),
        ([(1.0, None), (0.25, None)], 2),
        ([(1234.56789, None), (12.3456789, None)], 2),
        ([(1234.56789, None), (0.0123456, None)], 4),
        ([(0.5, None), (1e-17, None), (0.0, None)], 1),
    ],
)
def test_even_decimals_lose_no_value_and_no_error(numbers, decimals):
    assert even_decimals(numbers) == decimals


def bold_in(rows):
    return [re.findall(r"\*\*(.*?)\*\*", " ".join(row)) for row in rows[1:]]


def test_the_winner_of_each_row_is_bold_and_ties_alike(table):
    rows, below = table(bold="min", digits=0)
    assert bold_in(rows) == [["15"], ["100"]]
    assert below.endswith("Bold marks the lowest cost in each row.")
    tied = {"sweep": {"size": [0, 1], "policy": ["old", "same"]}}
    assert bold_in(table(tied, bold="min", digits=1)[0]) == [["20.0"] * 2, ["100.0"] * 2]
    assert bold_in(table(tied, bold="min", digits=3)[0])[1] == ["99.999"]


def test_only_like_cells_compete(table):
    bold, values = {"cost": "min", "service": "max"}, ["cost", "service", "trucks"]
    assert bold_in(table(values=values, bold=bold)[0]) == [["15.0", "0.875"], ["100.0", "0.875"]]
    across = {"rows": [], "columns": ["size", "policy"], "bold": "min", "digits": 0}
    assert bold_in(table(**across)[0]) == [["15"]]
    assert bold_in(table(**across, bold_over="policy")[0]) == [["15", "100"]]
    down = {"rows": "policy", "columns": "size", "bold": "max", "bold_over": "policy", "digits": 0}
    assert bold_in(table(**down)[0]) == [["20"], ["110"]]


def test_a_column_can_say_what_is_bold(table):
    rows, below = table({"labels": {"cheap": "it costs under 50"}}, bold_if="cheap", digits=0)
    assert bold_in(rows) == [["20", "15"], []]
    assert "marks where it costs under 50." in below


def test_what_is_tuned_is_not_bold(table):
    search = {"minimise": "cost", "over": {"level": {"from": 1, "to": 6, "step": 1}}}
    config = {"optimise": search, "baseline": {"policy": "old"}}
    values = ["level", "cost", "service", "cost_diff_pct"]
    assert bold_in(table(config, values=values, bold="min", digits=0)[0]) == [["14"], ["100"]]


def test_a_baseline_has_no_zeros(table):
    config, keys = {"baseline": {"policy": "old"}}, {"errors": "none", "digits": 0}
    rows, below = table(config, values=["cost", "cost_diff_pct"], **keys)
    assert rows[0] == ["Size", "old, Cost", "new, Cost", "new, Difference (%)"]
    assert rows[1:] == [["0", "20", "15", "-25"], ["1", "100", "110", "10"]]
    assert below == "Differences are from the baseline, old."
    rows, _ = table(config, rows="policy", columns="size", values="cost_diff", **keys)
    assert rows[1:] == [["new", "-5", "10"]]
    rows, _ = table(config, rows=["size", "policy"], columns=[], values=["trucks", "trucks_diff"])
    assert [row[-1] for row in rows[1:]] == ["–", "0", "–", "0"]  # A rival's zero is a result.


def test_an_aggregate_has_a_bound_on_its_error(table):
    rows, below = table(rows="policy", columns=[], aggregate=["mean", "max", "min"], digits=2)
    assert rows[0] == ["Policy", "Cost, Mean", "Cost, Max", "Cost, Min"]
    # Both cases have the same batches, so the bound is reached.
    assert rows[1] == ["old", "60.00 ± 0.60", "100.00", "20.00"]
    assert "over size (2 cases). ± is an upper bound on one standard error." in below


def test_a_mean_over_seeds_has_the_error_of_independent_runs(table):
    config = {"sweep": {"seed": [1, 2, 3, 4], "size": [0, 1], "policy": ["old"]}}
    assert table(config, rows=[], aggregate="mean", digits=2)[0][1] == ["60.00 ± 0.30"]


def test_an_aggregate_drops_no_empty_cell_and_counts_no_baseline(table):
    rows, below = table({"params": {"broken": 1}}, rows=[], aggregate="max", digits=0)
    assert rows == [["old", "new"], ["100", ""]]
    assert "A cell is empty if any of its cases has no value." in below
    keys = {"columns": [], "values": "cost_diff", "aggregate": "mean", "errors": "none"}
    assert table({"baseline": {"policy": "old"}}, **keys)[0][1:] == [
        ["0", "-5.00"],
        ["1", "10.00"],
    ]


def test_an_aggregate_reads_past_the_rows_that_a_table_shows(cli, write):
    write("""
        model: many
        sweep: {x: {from: 1, to: 99}}
        pivot: {values: y, aggregate: [mean, max], digits: 0}
    """)
    out = cli("run", "study.yaml", "--jobs", 1, models={"many": lambda x: {"y": x}}).out
    assert re.search(r"\b50 +99\n", out)


def test_words_cannot_be_aggregated(table):
    with pytest.raises(invsim.InputError, match=r"pivot\.0\.aggregate: aggregate: kind is not a"):
        table(rows=[], values="kind", aggregate="mean")


def test_every_format_shows_the_winner(table, tmp_path):
    config, formats = {"baseline": {"policy": "old"}}, ["markdown", "latex", "html", "xlsx"]
    table(config, formats, values="cost_diff", rows="policy", columns="size", bold="min", digits=1)
    assert r"\boldmath$-$5.0} $\pm$ 0.1" in (tmp_path / "t.tex").read_text()
    assert "<strong>−5.0</strong> ± 0.1" in (tmp_path / "t.html").read_text()
    sheet = openpyxl.load_workbook(tmp_path / "t.xlsx")["table"]
    cells = next(row for row in sheet.iter_rows() if row[0].value == "new")[1:5]
    assert [cell.value for cell in cells] == pytest.approx([-5, 0.05, 10, 0.1])
    assert [cell.font.bold for cell in cells] == [True, False, False, False]
    assert cells[0].number_format == "0.0"


def test_stored_results_give_the_same_tables(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    values = ["order_up_to", "cost", "cost_diff_pct"]
    shared = {"columns": "order_up_to", "values": values, "errors": "interval", "bold": "min"}
    config = {
        "model": "simulation",
        "params": {"demand": "poisson", "mean": 5, "holding_cost": 1, "shortage_cost": 9},
        "sweep": {"periods": [20_000], "lead_time": [1, 2], "order_up_to": [9, 12.0]},
        "baseline": {"order_up_to": 9},
        "pivot": [{**shared, "digits": 2}, {**shared, "aggregate": ["mean", "max"]}],
    }
    invsim.run(config, out=tmp_path, formats="markdown", jobs=1)
    (experiment,) = load([config], catalog(), Changes())
    shown = Presentation(experiment, stored_tables(experiment, tmp_path), [])
    again = markdown(Document(experiment.title, table_grids(shown, titled=True)))
    assert again == (tmp_path / "experiment.md").read_text()
    assert "**" in again


def test_a_picture_has_bold_winners_minus_signs_and_headings_in_words(table, tmp_path):
    keys = {"values": ["cost", "cost_diff_pct"], "bold": "min", "errors": "none", "digits": 0}
    table({"baseline": {"policy": "old"}}, ["markdown", "pdf"], **keys)
    command = [needs_tool("pdftohtml"), "-xml", "-stdout", "-i", tmp_path / "t.pdf"]
    text = subprocess.check_output(command, text=True)
    assert re.findall(r"<b>(\d+)</b>", text) == ["15", "100"]
    words = subprocess.check_output(["pdftotext", "-layout", tmp_path / "t.pdf", "-"], text=True)
    assert "−25" in words
    assert "Difference (%)" in words


def test_a_piped_table_stars_the_winner_and_lines_up_its_points(cli, write):
    write("""
        model: shop
        sweep: {policy: [old, new]}
        params: {size: 1}
        pivot: {rows: output, columns: policy, values: [cost, service, trucks], bold: {cost: min}}
    """)
    out = cli("run", "study.yaml", "--jobs", 1, models={"shop": shop}).out
    assert [line.rstrip() for line in out.splitlines()[3:6]] == [
        "cost     *100.0   ± 1.0  110.0   ± 1.1",
        "service     0.500          0.875",
        "trucks      3              3",
    ]
    assert "A star marks the lowest cost in each row." in out


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("errors: intervals", "Expected one of se, interval, none"),
        ("errors: true", "Expected one of se, interval, none"),
        ("bold: true", "Expected min or max"),
        ("bold: {bullwhip: least}", "Expected min or max"),
        ("bold: {bulwhip: min}", "Did you mean 'bullwhip'"),
        ("bold: min", "nothing to compare"),
        ("bold_over: sd", "needs bold"),
        ("bold_if: sd\n  bold: min", "cannot go with bold"),
        ("bold_over: mean\n  bold: min", "'mean' is not in rows or columns"),
        ("aggregate: [mean, median]", "Expected one of mean, min, max"),
        ("aggregate: 3", "Expected one of mean, min, max"),
        ("digits: 13", "from 0 to 12"),
        ("digits: {bullwhip: -1}", "from 0 to 12"),
        ("digits: [1, 2]", "from 0 to 12"),
        ("digits: {cost: 1}", "'cost' is not among the values"),
    ],
)
def test_a_bad_key_is_refused_with_its_line_before_the_run(cli, write, line, said):
    start = "model: constrained_orders\nparams: {mean: 9}\nsweep: {sd: [1, 2]}\n"
    write(f"{start}pivot:\n  rows: sd\n  values: bullwhip\n  {line}\n")
    done = cli("run", "study.yaml")
    assert done.err.startswith("Error: study.yaml, line 7: " + line.partition(":")[0])
    assert said in done.err
