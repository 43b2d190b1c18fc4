"""A paper's table is shown clean, in every format, and a picture carries its verdict."""

import re
import subprocess
from pathlib import Path

import pytest
from matplotlib.text import Text
from support import needs_tool

from invsim.catalog import catalog
from invsim.files.pictures import house_style
from invsim.runner.analysis.loading import load
from invsim.runner.analysis.study import compute
from invsim.runner.configs.experiment import Changes
from invsim.runner.execution.dispatch import Resources
from invsim.runner.output.pivots import table_grids
from invsim.runner.output.plots import picture
from invsim.runner.output.presentation import Presentation

# Without a constraint, inventory variance is lead_time * sd^2.
CONFIG = """
model: constrained_orders
params: {mean: 100}
sweep: {lead_time: [1, 2], sd: [1.5, 2.5, 3.5]}
printed:
  file: printed.csv
  explain:
    - {where: {sd: [1.5, 3.5]}, verdict: rounding, within: 0.1, reason: From rounded inputs.}
    - {where: {sd: 2.5}, verdict: erratum, reason: Two digits are swapped.}
"""
PIVOT = "pivot: {rows: lead_time, columns: sd, values: inventory_var}\n"
PLOT = "plot: {x: sd, y: inventory_var, series: lead_time}\n"
PRINTED = """
lead_time,sd,inventory_var
2,3.5,24.56
2,2.5,12.50
2,1.5,4.55
1,3.5,12.21
1,2.5,6.52
1,1.5,2.25
"""
FOOTNOTES = [
    "ᵃ Printed as 6.52. An error in the print. Two digits are swapped.",
    "ᵇ Printed, row by row, as 12.21, 4.55 and 24.56. From rounded inputs.",
]
SENTENCE = (
    "Of 6 printed values, 2 match (to half a unit in the last printed digit), 3 differ by "
    "rounding, and 1 is an error in the print."
)


@pytest.fixture(autouse=True)
def printed(cli, write):
    write(PRINTED, "printed.csv")


def texts_in_picture(path):
    (experiment,) = load([path], catalog(), Changes())
    study = compute(experiment, Resources(1))
    shown = Presentation(experiment, study.tables, study.comparisons)
    with house_style():
        figure = picture(shown, table_grids(shown, titled=True))
    return figure.findobj(Text)


def words_in_picture(path):
    return " ".join(" ".join(text.get_text() for text in texts_in_picture(path)).split())


def test_a_wide_table_is_drawn_in_the_smaller_type_that_it_was_fitted_in(write):
    wide = CONFIG.replace("sd: [1.5, 2.5, 3.5]", "sd: {from: 1.5, to: 6.5, step: 0.5}")
    pivot = PIVOT + "labels: {sd: sd, lead_time: Replenishment}\n"
    assert {text.get_fontsize() for text in texts_in_picture(write(wide + pivot))} in ({7}, {8})


def test_a_table_has_the_prints_digits_and_a_footnote_for_each_cause(cli, write):
    done = cli("run", write(CONFIG + PIVOT), "--format=markdown")
    page = Path("results/study.md").read_text(encoding="utf-8")
    for text in (done.out, page):
        assert re.findall(r"(?m)^[| ]*1 .*", text)[0].replace("|", "").split() == [
            *("1", "2.25", "6.25ᵃ", "12.25ᵇ")
        ]
        assert all(footnote in text for footnote in FOOTNOTES)
        assert "[" not in text
    assert SENTENCE in page
    assert done.err.endswith(f"{SENTENCE}\n")


def test_a_tables_picture_has_the_same_notes_and_the_sentence(write):
    words = words_in_picture(write(CONFIG + PIVOT))
    assert all(line in words for line in (*FOOTNOTES, SENTENCE))


def test_a_figure_names_what_does_not_match(write):
    words = words_in_picture(write(CONFIG + PLOT))
    assert "(printed 6.52, ours 6.2500): An error in the print. Two digits" in words
    assert SENTENCE in words


def test_an_error_that_may_be_our_copys_is_not_called_the_papers(cli, write):
    write(
        "---\nerrors: {swap: {where: Table 1, what: Swapped., certain: false}}\n---\n", "about.md"
    )
    done = cli("run", write(CONFIG.replace("erratum,", "erratum, error: swap,") + PIVOT))
    assert "1 may be an error in the print." in done.err
    assert "Printed as 6.52. A possible error" in done.out


def test_a_figure_for_a_journal_has_no_verdict(write):
    assert "print" not in words_in_picture(write(CONFIG + PLOT + "figure: {title: false}\n"))


def test_a_few_printed_values_do_not_take_the_digits_from_the_rest(cli, write):
    write("lead_time,sd,inventory_var\n1,2.5,6\n", "printed.csv")
    assert " 6.25 " in cli("run", write(CONFIG + PIVOT)).out


def test_the_marks_are_superscripts_in_latex(cli, write):
    cli("run", write(CONFIG + PIVOT), "--format=latex")
    assert r"6.25\textsuperscript{a}" in Path("results/study.tex").read_text(encoding="utf-8")
    Path("paper.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs,amsmath,amssymb}"
        r"\begin{document}\input{results/study}\end{document}"
    )
    command = [needs_tool("pdflatex"), "-interaction=batchmode", "-halt-on-error", "paper.tex"]
    assert subprocess.run(command, capture_output=True, check=False).returncode == 0


def test_several_runs_end_with_a_verdict_and_a_path_for_each(cli, write):
    done = cli("run", write(CONFIG + PIVOT, "a.yaml"), write(CONFIG + PLOT, "b.yaml"))
    last = [line for line in done.err.splitlines() if line][-2:]
    assert last == [f"{Path('results', name)}: {SENTENCE}" for name in ("a.png", "b.png")]
