"""A note goes with its rows into every table, picture and file."""

import csv
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from python_calamine import CalamineWorkbook

import invsim
from invsim.core.function_model import OpenResult
from invsim.core.notes import Note

UNSTABLE = "There is no steady state."


def shop(load: float, size: int = 1):
    if load >= 1:
        return OpenResult(values={"cost": None, "price": 1.0}, notes=(Note("unstable", UNSTABLE),))
    return {"cost": size / (1 - load), "price": 1.0, "path": {"t": [1, 2], "z": [load, size]}}


OWN = {"models": {"shop": shop}}
SWEEP = "sweep: {load: [0.5, 0.75, 1, 2], size: [1, 2]}\n"


@pytest.fixture
def run(cli, write):
    def run(text, *args):
        done = cli("run", write(f"model: shop\n{text}"), "--jobs=1", *args, **OWN)
        assert done.code == 0, done.err
        return done

    return run


def rows(path="results/study.csv"):
    with Path(path).open(encoding="utf-8") as file:
        return list(csv.reader(file))


def drawn_text(path="results/study.svg"):
    """matplotlib writes each line of a picture's text as a comment."""
    return " ".join(re.findall("<!-- (.*?) -->", Path(path).read_text("utf-8")))


def drawn(frame, **keys):
    axes = invsim.plot(frame, ax=Figure().subplots(), **keys)
    return axes, " ".join(" ".join(text.get_text().split()) for text in axes.texts)


def test_a_note_reaches_every_format_and_names_all_its_cases(run):
    formats = [f"--format={name}" for name in ("latex", "markdown", "html", "xlsx", "svg")]
    done = run(SWEEP + "plot: {x: load, y: cost}", *formats)
    assert [row[-1] for row in rows()] == ["note", *[""] * 4, *[UNSTABLE] * 4]
    named = f"{UNSTABLE} (In the cases with load = 1 or 2.)"
    assert named in done.err
    assert named in drawn_text()
    assert named in drawn(invsim.run("study.yaml", **OWN), x="load", y="cost")[1]
    assert named in drawn(pd.read_csv("results/study.csv"), x="load", y="cost")[1]
    book = CalamineWorkbook.from_path("results/study.xlsx")
    assert book.get_sheet_by_name("cases").to_python()[-1][-1] == UNSTABLE
    files = (Path(f"results/study.{suffix}").read_text("utf-8") for suffix in ("tex", "md", "html"))
    for text in (done.out, str(book.get_sheet_by_name("table").to_python()), *files):
        assert f"(a) {UNSTABLE}" in text
        assert len(re.findall(r"\(a\)", text)) == 4 + 1


def test_a_pivot_keeps_and_marks_its_empty_cells(run):
    run(SWEEP + "pivot: {rows: load, columns: size, values: cost}", "--format=markdown")
    lines = Path("results/study.md").read_text("utf-8").splitlines()
    assert lines[4:8] == [
        "| 0.5 | 2 | 4 |",
        "| 0.75 | 4 | 8 |",
        *(f"| {x} | (a) | (a) |" for x in "12"),
    ]


def test_a_note_is_shown_only_with_its_own_rows(run):
    shown = "where: {load: 0.5}"
    done = run(f"{SWEEP}pivot: {{{shown}}}\nplot: {{x: size, y: cost, {shown}}}", "--format=svg")
    assert UNSTABLE not in done.out + drawn_text()


def test_a_users_note_keeps_its_name(run):
    run("cases: [{load: 0.5, tags: {note: mine}}, {load: 1}]")
    header, first, second = rows()
    assert (header[0], header[-1], first[0], second[-1]) == ("note", "run_note", "mine", UNSTABLE)


def test_a_note_on_the_run_is_no_part_of_the_results():
    slow = OpenResult(values={"y": 1}, notes=(Note("runs in Python", "Slow."),))
    frame = invsim.run({"model": "own"}, models={"own": lambda: slow})
    assert (list(frame), frame.attrs["notes"]) == (["y"], ["Slow."])


RETURNS = """
    model: constrained_orders
    params: {sd: 1, service_level: 0.9, lead_time: 1}
    sweep: {mean: [1, 2, 9]}
    printed: {file: printed.csv}
"""


def test_check_ignores_the_notes_and_the_report_and_a_rerun_have_them(cli, write):
    write("mean,order_var\n1,1\n", "printed.csv")
    assert cli("run", write(RETURNS)).code == 0
    noted = rows()
    assert cli("report").code == 0
    page = Path("results/report/study.md").read_text("utf-8")
    assert page.count("of demands are negative") == 1
    assert "(a) At mean demand = 1: 16% of demands are negative" in page
    Path("results/study.csv").write_text("".join(",".join(row[:-1]) + "\n" for row in noted))
    assert cli("check", "study.yaml").code == 0
    assert cli("run", "study.yaml").code == 0
    assert rows() == noted


def test_a_picture_of_a_models_table_or_of_a_result_has_the_note(cli, write):
    write(RETURNS.replace("printed: {file: printed.csv}", ""))
    assert cli("run", "study.yaml", "--format=svg").code == 0
    assert "in the cases with mean demand = 1 or 2" in drawn_text()
    result = invsim.constrained_orders(mean=1, sd=1, service_level=0.9, lead_time=1)
    assert "16% of demands are negative" in drawn(result)[1]


def test_empty_cells_work_with_a_baseline_best_print_and_check(run, cli, write):
    write("load,size,cost\n0.5,1,2\n1,1,7\n", "printed.csv")
    rest = "baseline: {load: 1}\nbest: {maximise: cost, over: load}\nprinted: {file: printed.csv}"
    assert "and 1 differs for no known reason" in run(SWEEP + rest).err
    assert rows()[1][-1] == "Its baseline lacks an output, so there is no difference in that."
    best = pd.read_csv("results/study.best.csv")
    assert best[["load", "cost", "on_edge"]].to_numpy().tolist() == [[0.75, 4, 0], [0.75, 8, 0]]
    assert best.columns[-1] == "note"
    assert cli("check", "study.yaml", **OWN).code == 0


@pytest.mark.parametrize("output", ["cost", "cost_diff"])
def test_an_output_that_is_empty_in_every_case_gives_a_note(run, output):
    done = run(
        f"sweep: {{load: [1, 2]}}\nbaseline: {{load: 1}}\nbest: {{minimise: {output}}}\n"
        f"pivot: {{rows: load, values: {output}}}\nplot: {{x: load, y: {output}}}",
        "--format=svg",
    )
    assert f"No case has a value for {output}, so none is the best." in done.err
    assert UNSTABLE in done.out
    assert UNSTABLE in drawn_text()


def test_the_best_table_has_its_own_notes(run):
    done = run("sweep: {load: [0.5, 0.6, 0.7]}\nbest: {minimise: cost}")
    edge = "The best cost is on the edge of the grid. Widen load."
    assert rows("results/study.best.csv")[1][-1] == edge
    assert f"Note: {edge}" in done.out
    assert "note" not in rows()[0]


def test_many_different_notes_make_few_footnotes(tmp_path):
    models = {"own": lambda x: OpenResult(values={"y": x}, notes=(f"It is {x}.",))}
    config = {"model": "own", "sweep": {"x": range(40)}}
    frame = invsim.run(config, models=models, out=tmp_path, formats=["markdown"])
    assert frame["note"].tolist() == [f"It is {x}." for x in range(40)]
    page = (tmp_path / "experiment.md").read_text("utf-8")
    assert page.endswith("(e) It is 4.\n\n(f) There are other notes, which the CSV has.\n")


@pytest.mark.parametrize(
    ("has_note", "cases"),
    [
        (lambda a, b: a > 1, "the cases with a = 2 to 6"),
        (lambda a, b: a in (1, 3) and b == 2, "the cases with a = 1 or 3, b = 2"),
        (lambda a, b: a == 0 or (a, b) == (5, 1), "the cases with a = 0; or a = 5, b = 1"),
        (lambda a, b: (a, b) == (4, 3), "the case a = 4, b = 3"),
    ],
)
def test_cases_are_named_in_few_words(has_note, cases):
    models = {"own": lambda a, b: OpenResult(values={"y": a}, notes=("Odd.",) * has_note(a, b))}
    frame = invsim.run({"model": "own", "sweep": {"a": range(7), "b": [1, 2, 3]}}, models=models)
    assert frame.attrs["notes"] == [f"Odd. (In {cases}.)"]


@pytest.mark.parametrize("lost", [0, -3, None])
def test_no_line_crosses_a_value_that_is_not_shown(lost):
    frame = pd.DataFrame({"x": [1, 2, 3, 4], "y": [1, 10, lost, 100]})
    axes, said = drawn(frame, x="x", y="y", yscale="log")
    np.testing.assert_array_equal(axes.lines[0].get_ydata(), [1, 10, np.nan, 100])
    assert (f"omits y = {lost} at x = 3" in said) == (lost is not None)


def test_a_configs_log_axis_has_the_footnote(run):
    run("sweep: {load: [0, 0.1, 0.5]}\nplot: {x: load, y: cost, xscale: log}", "--format=svg")
    assert "omits cost = 1 at load = 0." in drawn_text()
