"""What goes into a study's documents, and which of them a later run may replace."""

import re
from html import unescape
from pathlib import Path

import numpy as np
import pytest
from support import STUDY

import invsim
from invsim.core.columns import Roles
from invsim.runner.configs.yaml_reader import read_value
from invsim.runner.output.headings import readable
from invsim.runner.output.number_cells import number_cell

LOST = "model: lost_sales\nparams: {mean: 100, sd: 30, safety_factor: 0}\n"


def config_in(path):
    return unescape(re.search(r"(?s)<pre>(.*?)</pre>", Path(path).read_text("utf-8"))[1])


def test_a_fresh_value_rounds_as_the_stored_one_does():
    """A CSV holds 6.50085 for both, whose nearest float is below the half."""
    assert {number_cell(value, None, 4).text for value in (6.50085000001, 6.50085)} == {"6.5008"}


@pytest.mark.parametrize(
    ("name", "heading"),
    [
        ("fill_rate", "Fill rate"),
        ("sd", "Spread"),
        ("sd_given", "Spread, as given"),
        ("cost_diff_se", "Cost, difference, standard error"),
        ("s", "s"),
        ("s_hat", "s_hat"),
    ],
)
def test_headings(name, heading):
    assert readable(name, {"sd": "Spread"}, Roles().read([name])) == heading


def test_documents_have_titles_where_the_terminal_has_names(cli, write):
    pivots = """
pivot:
  - {rows: mean, columns: lead_time, values: order_var}
  - {rows: [output, lead_time], columns: [constraint, mean], values: [order_var, bullwhip]}
labels: {bullwhip: BW}
"""
    done = cli("run", write(STUDY + pivots), "--format", "markdown,latex,html")
    assert "order_var" in done.out and "lead_time = 1" in done.out
    for suffix in ("md", "tex", "html"):
        text = Path(f"results/study.{suffix}").read_text("utf-8").partition("<pre>")[0]
        for heading in ("Mean demand", "Lead time = 3", "Order variance", "BW", "Mean demand = 2"):
            assert heading in text
        assert not re.search(r"order\\?_var|Bullwhip", text)


def test_a_column_that_only_shares_a_parameters_name_does_not_get_its_title(cli, write):
    config = write(LOST + "derive: sizes\npivot: {table: sizes, rows: part_size, values: mean}")
    derive = {"sizes": lambda tables: {"sizes": {"part_size": [1], "mean": [2]}}}
    cli("run", config, "--format", "markdown", derive=derive)
    assert "| Part size | Mean |" in Path("results/study.md").read_text("utf-8")


def test_a_page_has_the_config_as_written_and_what_changed(cli, write):
    text = "# Why this study\n" + LOST
    cli("run", write(text), "--format", "html", "--set", "sd=[1,2]")
    assert config_in("results/scratch/study.html") == text + "changed:\n  set:\n    sd: [1, 2]\n"


@pytest.mark.parametrize("text", [STUDY, "{model: lost_sales, params: {mean: 1, sd: 0.2}}"])
def test_a_pages_config_reruns_to_its_numbers_with_what_the_page_holds(cli, write, text):
    write("# As printed\nmean,availability\n2,0.9\n", "printed.csv")
    printed = "printed: {file: printed.csv, where: {lead_time: 1}}" if text == STUDY else ""
    changes = ["--set=sd=[0.25,0.5]", "--where=sd=0.5"]
    assert cli("run", write(text + printed), "--format=html", *changes).code == 0
    page = Path("results/scratch/study.html").read_text("utf-8")
    write(config_in("results/scratch/study.html"), "sent/study.yaml")
    for name, content in re.findall(r"(?s)<summary>(.*?)</summary>\s*<pre>(.*?)</pre>", page):
        write(unescape(content), f"sent/{name}")
    assert cli("run", "sent/study.yaml", "--format=html").code == 0
    assert Path("results/study.html").read_text("utf-8") == page


@pytest.mark.parametrize(
    "changed", ["set: {sdd: 1}", "set: {sd: -1}", "where: {x: 1}", "where: {sd: 9}", "sets: {}"]
)
def test_a_bad_change_in_a_config_is_refused_with_its_line(cli, write, changed):
    done = cli("run", write(f"{LOST}changed:\n  {changed}"))
    assert (done.code, "study.yaml, line 4: " in done.err) == (2, True), done.err


def test_a_path_in_a_config_is_cut_to_the_files_name(cli, write, tmp_path):
    printed = write("availability\n0.5\n", "printed.csv").resolve()
    cli("run", write(f"{LOST}printed: {{file: '{printed}'}}"), "--format", "html")
    assert tmp_path.name not in Path("results/study.html").read_text("utf-8")
    assert read_value(config_in("results/study.html"), "")["printed"] == {"file": "printed.csv"}


def test_a_mappings_config_can_be_run_again(tmp_path):
    config = {
        "model": "lost_sales",
        "params": {"mean": np.float64(100)},
        "sweep": {"sd": np.array([1e-6, 2]), "safety_factor": range(2)},
    }
    first = invsim.run(config, out=tmp_path, formats=["html"], jobs=1)
    (tmp_path / "again.yaml").write_text(config_in(tmp_path / "experiment.html"))
    assert invsim.run(tmp_path / "again.yaml", jobs=1).equals(first)


def test_a_cloud_of_points_is_a_png(tmp_path):
    def cloud(points: int):
        x = np.linspace(0, 1, points)
        return {"size": points, "dots": {"x": x, "y": np.sin(1e4 * x)}}

    for points, held in ((100, "<svg"), (20_000, "data:image/png")):
        config = {
            "model": "cloud",
            "params": {"points": points},
            "plot": {"table": "dots", "x": "x", "y": "y", "kind": "points"},
        }
        invsim.run(config, models={"cloud": cloud}, out=tmp_path, formats=["html"], jobs=1)
        page = (tmp_path / "experiment.html").read_text("utf-8")
        assert re.findall("<svg|data:image/png", page) == [held]


def test_a_wide_table_marks_every_cell_that_differs(cli, write):
    write("sd,availability\n" + "".join(f"{sd},0.40\n" for sd in range(1, 9)), "printed.csv")
    config = """
        model: lost_sales
        params: {mean: 100, safety_factor: 0}
        sweep: {sd: {from: 1, to: 8}}
        pivot: {columns: sd, values: availability}
        printed: {file: printed.csv, explain: [{verdict: consistent, reason: Noise., within: 0.2}]}
    """
    assert cli("run", write(config)).out.count("0.50ᵃ") == 8
