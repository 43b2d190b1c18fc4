"""The report on small papers, whose availability is 0.5 because they hold no safety stock."""

import re
import subprocess
from pathlib import Path
from urllib.parse import unquote

import pytest
from markdown_it import MarkdownIt
from support import needs_tool

import invsim

CONFIG = """
title: "Doe and Roe, Table {number}: availability"
model: lost_sales
params: {{mean: 100, safety_factor: 0}}
sweep: {{sd: {{from: 1, to: 9}}}}
plot: {{x: sd, y: availability}}
printed:
  - file: printed.csv
    explain:
      - {{where: {{sd: [1, 2]}}, verdict: erratum, error: half, expect: 0.5, reason: It is a half.}}
      - {{where: {{sd: [3, 4, 5, 6]}}, verdict: rounding, within: 0.01, reason: Rounded twice.}}
  - {{file: claims.csv, kind: claim}}
"""
PRINTED = ["0.70"] * 2 + ["0.51"] * 4 + ["0.50"] * 3
ABOUT = """
---
title: On availability
authors: Doe and Roe
claims: No stock is needed.
stands: partly
finding: Half of the periods end short.
errors:
  half: {where: Tables 1 and 2, what: 0.70 should be 0.50., matters: true}
  sign: {where: Eq. 4, what: A sign is wrong., evidence: test_sign}
  blur: {where: Eq. 5, what: A bar may be missing., certain: false}
manual: manual.md
---
See [the print](printed.csv) and [a draft](absent.pdf).
"""


@pytest.fixture
def paper(cli, write):
    def run(folder, about=None, named=True, numbers=(1, 2)):
        rows = "".join(f"{sd},{value}\n" for sd, value in enumerate(PRINTED, start=1))
        write("sd,availability\n" + rows, f"{folder}/printed.csv")
        write("sd,availability\n9,< 0.6\n", f"{folder}/claims.csv")
        if about:
            write(about, f"{folder}/about.md")
        for number in numbers:
            name = f"name: {folder}/table{number}\n" if named else ""
            write(CONFIG.format(number=number) + name, f"{folder}/table{number}.yaml")
        assert cli("run", folder, "-j1").code == 0

    return run


def read(name):
    return Path("results", name).read_text("utf-8")


def numbers(text, title):
    """The rows of numbers in the table of that title."""
    table = text.partition(f"*{title}*\n\n")[2].partition("\n\n")[0]
    return [list(map(int, row.split("|")[2:-1])) for row in table.splitlines()[2:]]


def targets(page):
    tokens = MarkdownIt().enable("table").parse(page.read_text("utf-8"))
    inline = [child for token in tokens for child in token.children or ()]
    found = [token.attrs.get("href") or token.attrs.get("src") for token in inline]
    return [unquote(target) for target in found if target]


@pytest.mark.parametrize("named", [True, False])
def test_the_summary_says_what_stands_and_counts_each_error_once(cli, paper, named):
    paper("doe", ABOUT, named)
    assert cli("report").code == 0
    summary = read("README.md")
    first = summary.partition("## Counts")[0]
    for words in ("[On availability](report/doe.md)", "No stock is needed.", "**Partly.** Half"):
        assert words in first
    assert "0.70 should be 0.50." in first and "A sign" not in first and "A bar" not in first
    assert numbers(summary, "Printed values") == [[18, 6, 0, 8, 4, 0, 0, 0]]
    assert numbers(summary, "Claims") == [[2, 2, 0, 0, 0, 0, 0, 0]]
    assert numbers(summary, "Distinct errors") == [[2, 1, 1]]


def test_a_page_has_each_error_once_and_a_row_for_each_reason(cli, paper):
    paper("doe", ABOUT)
    cli("report")
    page = read("report/doe.md")
    errors, doubts = page.partition("## Other values")[0].split("## Possible errors")
    assert errors.count("0.70 should be 0.50. It touches 4 values in [Table 1]") == 1
    assert "A sign is wrong. Evidence: `test_sign`" in errors
    assert "A bar may be missing." in doubts and "A bar" not in errors
    (row,) = [line for line in page.splitlines() if line.startswith("| rounding")]
    assert "8 values" in row and "Rounded twice." in row


def test_every_link_leads_somewhere(cli, paper, write):
    paper("doe (2020)", ABOUT)
    page = Path("results/report/doe (2020).md")
    Path("results/doe (2020)/table2.png").unlink()
    cli("report")
    assert "../doe (2020)/table1.png" in targets(page)
    assert "../../doe (2020)/printed.csv" in targets(page)
    for path in (page, Path("results/README.md")):
        anchors = [unquote(name) for name in re.findall('<a id="(.*)">', path.read_text("utf-8"))]
        for target in targets(path):
            assert target[1:] in anchors if target[0] == "#" else (path.parent / target).is_file()
    write("More", "doe (2020)/manual.md")
    cli("report")
    assert "../../doe (2020)/manual.md" in targets(page)


def test_benchmarks_are_counted_apart(cli, paper):
    paper("doe", ABOUT)
    paper("bed", "---\ntitle: A test bed\nbenchmark: true\n---\n", numbers=[1])
    cli("report")
    papers, benchmarks = read("README.md").split("## Benchmarks")
    assert "A test bed" not in papers and "On availability" not in benchmarks
    assert [numbers(part, "Printed values")[-1][0] for part in (papers, benchmarks)] == [18, 9]


@pytest.mark.parametrize(("about", "title"), [(None, "doe"), ("## Old\n\nSome *words*.", "Old")])
def test_a_paper_needs_no_summary_of_its_own(cli, paper, about, title):
    paper("doe", about)
    assert cli("report").code == 0
    assert f"| [{title}](report/doe.md) | Reproduced: 8 of 20 checked. |" in read("README.md")
    assert numbers(read("README.md"), "Distinct errors") == [[1, 0, 0]]
    assert ("Some *words*." in read("report/doe.md")) == bool(about)


def test_an_unexplained_value_is_on_the_first_screen(cli, paper, write):
    paper("doe", ABOUT)
    write("sd,availability\n9,> 0.6\n", "doe/claims.csv")
    cli("report")
    assert "**Unexplained: 2.**" in read("README.md").partition("## Counts")[0]


def test_an_error_that_about_does_not_list_gets_a_note(cli, paper):
    paper("doe", ABOUT.replace("half:", "halve:"))
    assert "may be counted twice: half." in cli("report").err


def test_a_later_report_removes_only_its_own_unedited_pages(cli, paper, write):
    for name in ("kept", "dropped", "edited"):
        paper(name, numbers=[1])
    assert cli("report", "--format", "html,latex").code == 0
    write(read("report/edited.md") + "My remark\n", "results/report/edited.md")
    write(read("report/kept.md"), "results/report/copy.md")
    write("My notes", "results/report/notes.md")
    done = cli("report", "kept")
    left = {path.name for path in Path("results/report").iterdir()}
    assert left == {"kept.md", "edited.md", "copy.md", "notes.md"}
    assert not list(Path("results").glob("report.*"))
    assert "dropped.md" in done.err and "edited.md" in done.err


@pytest.mark.parametrize("format", ["html", "latex"])
def test_a_report_and_an_experiment_called_report_leave_each_others_files(
    cli, paper, write, format
):
    paper("doe", numbers=[1])
    config = write("model: lost_sales\nparams: {mean: 9, sd: 1}", "report.yaml")
    assert cli("report", "--format", format).code == 0
    assert cli("run", config, "--format", format).code == 2
    assert cli("run", config, "--format", format, "--force").code == 0
    assert cli("report", "--format", format).code == 2


def test_a_report_refuses_a_format_that_it_lacks(cli):
    done = cli("report", "--format", "xlsx")
    assert (done.code, "html" in done.err) == (2, True)


def test_the_latex_report_compiles(paper):
    command = [needs_tool("pdflatex"), "-halt-on-error", "-interaction=nonstopmode", "report.tex"]
    paper("doe", ABOUT)
    invsim.report(formats=["latex"])
    done = subprocess.run(command, cwd="results", capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
    assert "table2.png" in done.stdout.replace("\n", "")
