"""The report on small papers, whose availability is 0.5 because they hold no safety stock."""

import re
import subprocess
from pathlib import Path
from urllib.parse import unquote

import pandas as pd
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
short: No stock
authors: Doe and Roe
claims: No stock is needed.
stands: partly
finding: Half of the periods end short.
summary: Half is short.
results:
  Lemma 1: {what: A bound., holds: true, evidence: "tests/test_doe.py::test_bound"}
  Table 1: {what: Availability., experiment: doe/table1}
  Lemma 2: {holds: false, error: sign}
  Figure 1: {unchecked: Its data are private}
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
    opening, _, rest = summary.partition("## Terms")
    assert "[No stock](report/doe.md). **The conclusions partly stand.** Half is short." in opening
    assert "Of 20 numbers and claims, 8 match, 8 differ by rounding and 4 are errors" in opening
    assert "2 distinct errors, of which 1 would mislead" in opening and "|" not in opening
    assert rest.index("It **matters** if") < rest.index("## Errors that matter")
    assert "1 error that matters, 1 minor error and 1 possible error." in rest
    assert "0.70 should be 0.50." in rest and "A sign" not in rest and "A bar" not in rest
    assert "| [No stock](report/doe.md) | 18 |" in rest
    assert numbers(summary, "Printed values") == [[18, 6, 0, 0, 8, 4, 0, 0, 0]]
    assert numbers(summary, "Claims") == [[2, 2, 0, 0, 0, 0, 0, 0, 0]]
    assert numbers(summary, "Distinct errors") == [[2, 1, 1]]


def test_a_page_has_each_error_once_and_a_row_for_each_reason(cli, paper):
    paper("doe", ABOUT)
    cli("report")
    page = read("report/doe.md")
    errors, doubts = page.partition("## Other values")[0].split("## Possible errors")
    assert (
        errors.count("0.70 should be 0.50. **It matters.** It touches 4 values in [Table 1]") == 1
    )
    assert "A sign is wrong. Evidence: `test_sign`" in errors
    assert "A bar may be missing." in doubts and "A bar" not in errors
    (row,) = [line for line in page.splitlines() if line.startswith("| rounding")]
    assert "8 values" in row and "Rounded twice." in row


def test_a_page_lists_every_result_and_then_the_experiments_that_those_omit(cli, paper, write):
    paper("doe", ABOUT)
    write("def test_bound(): ...", "tests/test_doe.py")
    assert "unknown" not in cli("report").err
    rows = read("report/doe.md").partition("## Results\n\n")[2].partition("\n\n")[0].splitlines()
    bound, first, sign, figure, second = rows[2:]
    assert bound.startswith("| Lemma 1 | A bound. | **Holds.** [Evidence](../../tests/test_doe.py)")
    assert first.startswith("| [Table 1](#item:doe/table1) | Availability. | Of 9 printed values")
    assert first.endswith("See [error 1](#errors:doe). |")
    assert sign.endswith("| **Does not hold.** See [error 2](#errors:doe). |")
    assert figure.endswith("| **Not checked.** Its data are private. |")
    assert second.startswith("| [Table 2](#item:doe/table2) | Availability. | Of 9 printed values")


def test_a_result_that_names_what_does_not_exist_gets_a_note(cli, paper):
    paper("doe", ABOUT.replace("doe/table1", "doe/tabel1").replace("error: sign", "error: sing"))
    notes = " ".join(cli("report").err.split())
    assert "Table 1 names an unknown experiment, 'doe/tabel1'. Did you mean 'doe/table1'" in notes
    assert "Lemma 2 names an unknown error, 'sing'." in notes


def test_a_result_whose_experiment_is_not_reported_is_not_called_unknown(cli, paper):
    paper("doe", ABOUT)
    assert "unknown" not in cli("report", "doe/table2.yaml").err
    assert "This page has no verdict from `doe/table1`." in read("report/doe.md")


def test_errata_that_may_lie_in_our_copy_are_not_called_the_papers(cli, paper):
    paper("doe", ABOUT.replace("matters: true", "certain: false"))
    cli("report")
    assert "8 differ by rounding and 4 cannot be decided." in read("README.md")
    assert "Possible errors account for 4 of the errata" in read("README.md")


def test_a_clone_is_reported_from_its_configs_and_what_is_left_out_is_named(cli, paper, write):
    paper("configs/doe", numbers=[1, 2, 3])
    write(CONFIG.format(number=4) + "name: configs/doe/table4", "configs/doe/table4.yaml")
    write("learning_rate: 0.1", "configs/network.yaml")
    for path in (*Path("results").rglob("*.run.json"), Path("configs/doe/table3.yaml")):
        path.unlink()
    done = cli("report")
    assert numbers(read("README.md"), "Claims")[0][0] == 2
    for text in (" ".join(done.err.split()), read("README.md")):
        assert "nor under ./configs: configs/doe/table3." in text
        assert "no stored results: configs/doe/table4." in text
        assert "says why: configs/network.yaml." in text
        assert "ejor" not in text


def test_results_whose_configs_are_all_gone_are_named(cli, paper):
    paper("doe", numbers=[1])
    Path("doe/table1.yaml").unlink()
    done = cli("report")
    assert (done.code, "doe/table1" in done.err) == (2, True)


def test_a_labs_copy_of_a_bundled_config_is_the_one_reported(cli, write):
    write("availability\n0.50\n", "configs/printed.csv")
    own = "model: lost_sales\nparams: {mean: 100, sd: 9, safety_factor: 0}\nname: ejor/table2\n"
    cli("run", write(own + "printed: {file: printed.csv}", "configs/own.yaml"))
    Path("results/ejor/table2.run.json").unlink()
    assert cli("report").out.strip() == "1 printed value: 1 reproduced"


def test_every_link_leads_somewhere(cli, paper, write):
    paper("doe (2020)", ABOUT)
    page = Path("results/report/doe (2020).md")
    Path("results/doe (2020)/table2.png").unlink()
    cli("report")
    assert "../doe (2020)/table1.png" in targets(page)
    assert "../../doe (2020)/printed.csv" in targets(page)
    for path in (page, Path("results/README.md")):
        anchors = [unquote(name) for name in re.findall('<a id="(.*?)">', path.read_text("utf-8"))]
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
    assert "A test bed" not in papers and "No stock" not in benchmarks
    assert [numbers(part, "Printed values")[-1][0] for part in (papers, benchmarks)] == [18, 9]


@pytest.mark.parametrize(("about", "title"), [(None, "doe"), ("## Old\n\nSome *words*.", "Old")])
def test_a_paper_needs_no_summary_of_its_own(cli, paper, about, title):
    paper("doe", about)
    assert cli("report").code == 0
    assert f"- [{title}](report/doe.md). Of 20 checked, 8 match.\n" in read("README.md")
    assert numbers(read("README.md"), "Distinct errors") == [[1, 0, 0]]
    assert ("Some *words*." in read("report/doe.md")) == bool(about)


def test_an_unexplained_value_is_on_the_first_screen(cli, paper, write):
    paper("doe", ABOUT)
    write("sd,availability\n9,> 0.6\n", "doe/claims.csv")
    cli("report")
    assert "**2 differ for no known reason.**" in read("README.md").partition("## Terms")[0]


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
    assert "dropped" not in read("report.html") + read("report.tex")
    assert "dropped.md" in done.err and "edited.md" in done.err


@pytest.mark.parametrize("format", ["html", "latex"])
def test_a_report_and_an_experiment_called_report_keep_each_others_files(cli, paper, write, format):
    paper("doe", numbers=[1])
    config = write("model: lost_sales\nparams: {mean: 9, sd: 1}", "report.yaml")
    assert cli("report", "--format", format).code == 0
    for command in (["run", config], ["report"]):
        assert "Kept aside" not in cli(*command).err
        assert "Kept aside" in cli(*command, "--format", format).err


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
    command = [needs_tool("pdftotext"), "results/report.pdf", "-"]
    text = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "Not checked. Its data are private." in " ".join(text.split())
    assert "Table 1: Printed values" not in text and "Printed values" in text


def test_titles_lose_the_authors_whichever_experiment_comes_first(cli, paper, write):
    paper("doe", numbers=[1])
    appendix = CONFIG.format(number=0).replace("Table 0", "Appendix D") + "name: doe/appendix"
    cli("run", write(appendix, "doe/appendix.yaml"), "-j1")
    cli("report")
    assert "Doe and Roe" not in read("report/doe.md").partition("![")[0]


def test_a_statement_that_the_paper_denies_is_not_quoted_as_holding(cli, write):
    def toy(x: int):
        return {"y": x}

    def claims(tables):
        return {"claims": pd.DataFrame({"claim": ["It always pays"], "value": [False]})}

    write("claim,value\nIt always pays,false\n", "claims.csv")
    config = {"model": "toy", "params": {"x": 1}, "derive": "claims"}
    config["printed"] = {"table": "claims", "file": "claims.csv"}
    own = {"models": {"toy": toy}, "derive": {"claims": claims}}
    invsim.run(config, out="results", **own)
    invsim.report(config, **own)
    assert "The one claim holds. " in read("report/experiment.md")
