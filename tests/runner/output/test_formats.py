import csv
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import jsonschema
import openpyxl
import pytest
from markdown_it import MarkdownIt
from support import ROOT, STUDY, kept_aside

import invsim
from invsim.runner.configs.bundle import bundled_names
from invsim.runner.configs.yaml_reader import read_document, read_value

LABELS = ["=1+1", "a_b%", "$x", r"$\frac$ <b>|*[λ]*", "_hidden", "http://example.org"]
CONFIG = {
    "name": "odd",
    "title": "$x & y_1 #2 $",
    "model": "lost_sales",
    "params": {"mean": 100},
    "cases": [{"label": label, "sd": 10 + k} for k, label in enumerate(LABELS)],
    "sweep": {"safety_factor": [0, 0.5]},
    "pivot": {"rows": "label", "columns": "safety_factor", "values": "fill_rate"},
    "plot": {"x": "safety_factor", "y": "fill_rate", "series": "label"},
}


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("formats")
    invsim.run(CONFIG, out=folder, formats=["latex", "markdown,xlsx", "pdf", "svg"])
    return folder


def test_labels_stay_text_in_xlsx(out):
    book = openpyxl.load_workbook(out / "odd.xlsx")
    for sheet in book:
        cells = {cell.value: cell for row in sheet.iter_rows() for cell in row}
        assert all(cells[label].data_type == "s" and not cells[label].hyperlink for label in LABELS)
    assert book["cases"]["B2"].value == 10


def test_labels_stay_text_in_markdown(out):
    tokens = MarkdownIt("gfm-like", {"linkify": False}).parse((out / "odd.md").read_text("utf-8"))
    inline = [token.children for token in tokens if token.type == "inline"]
    assert {child.type for children in inline for child in children} == {"text"}
    assert set(LABELS) <= {"".join(child.content for child in children) for children in inline}


def test_labels_stay_text_in_latex(out):
    text = (out / "odd.tex").read_text("utf-8")
    assert text.isascii()
    for escaped in ("=1+1 &", r"a\_b\% &", r"\$x &", r"{\$x \& y\_1 \#2 \$}", r"\toprule"):
        assert escaped in text


def test_labels_stay_text_in_figures(out):
    svg = (out / "odd.svg").read_text("utf-8")
    assert all(f"<!-- {label} -->" in svg for label in ("=1+1", "a_b%", "$x", "_hidden"))
    assert "dc:date" not in svg
    assert (out / "odd.pdf").read_bytes().startswith(b"%PDF")


def test_an_unknown_format_is_refused(cli, write):
    done = cli("run", write(STUDY), "--format", "latx")
    assert (done.code, "Did you mean 'latex'" in done.err) == (2, True)


def test_a_config_as_people_save_it_gives_the_clean_result(cli, write):
    clean = "model: simulation\nparams: {demand: poisson, mean: 5, periods: 10000}\n"
    typed = 'model: Simulation\r\nparams: {demand: Poisson, mean: "5", periods: 1e4}\r\n'
    cli("run", write(clean))
    Path("mes études").mkdir()
    Path("mes études/study.yaml").write_bytes(typed.encode("utf-16"))
    assert cli("run", "mes études", "--out", "résultats finaux").code == 0
    assert Path("résultats finaux/study.csv").read_bytes() == Path("results/study.csv").read_bytes()


def test_the_schema_accepts_every_bundled_config_and_catches_slips(cli):
    validator = jsonschema.Draft202012Validator(json.loads(cli("schema").out))
    validator.check_schema(validator.schema)
    for name in bundled_names():
        data = read_document(ROOT / "configs" / f"{name}.yaml").data
        validator.validate(json.loads(json.dumps(data)))
    for old, new in (("sd:", "sdd:"), ("0.9", "1.9"), ("plot", "plots"), ("[1, 2]", "[one]")):
        assert not validator.is_valid(read_value(STUDY.replace(old, new), "here"))


@pytest.mark.parametrize(
    ("words", "found"), [("ru", "run"), ("run ejor/tab", "ejor/table5"), ("new lot", "lot_sizing")]
)
def test_shell_completion(words, found, tmp_path):
    asked = {
        "_INVSIM_COMPLETE": "bash_complete",
        "COMP_WORDS": f"invsim {words}",
        "COMP_CWORD": str(len(words.split())),
    }
    command = [sys.executable, "-m", "invsim"]
    done = subprocess.run(
        command, env=os.environ | asked, cwd=tmp_path, capture_output=True, text=True
    )
    assert f"plain,{found}" in done.stdout.splitlines()


def test_version(cli):
    assert invsim.__version__ in cli("--version").out


def test_the_stored_report_is_what_the_stored_results_give(tmp_path):
    def contents(folder):
        """The copy is further from the manual, so links to it are left out."""
        paths = [folder / "README.md", folder / "fidelity.csv", *(folder / "report").glob("*")]
        away = r" \[The manual\]\S* has more on this paper\.|\[([^]]*)\]\(\.\./\.\./[^)]*\)"
        return {path.name: re.sub(away, r"\1", path.read_text("utf-8")) for path in paths}

    folder = shutil.copytree(
        ROOT / "results", tmp_path / "results", ignore=shutil.ignore_patterns("*.json")
    )
    fidelity = invsim.report(results=folder)
    assert contents(folder) == contents(ROOT / "results")
    # A miss is allowed only where its config admits it, and says why.
    assert all(fidelity.loc[fidelity["verdict"] == "unexplained", "reason"])


@pytest.mark.parametrize(
    "path", ["results/README.md", "results/fidelity.csv", "results/report/ejor.md"]
)
def test_a_report_keeps_aside_a_file_of_the_users_own(cli, write, path):
    cli("run", "ejor/table2")
    write("My notes", path)
    assert cli("report").code == 0
    assert kept_aside("results") == {Path(path).name: [b"My notes"]}


def test_control_characters_stay_text_in_every_format(cli, write):
    labels = ["a\r=1+1", "b\x01\x1b[2J", "\n=2+2"]
    config = {**CONFIG, "title": "bell\x07", "cases": [{"label": t, "sd": 9} for t in labels]}
    done = cli("run", write(json.dumps(config)), "--format", "svg,latex,markdown,xlsx,html")
    assert (done.code, "\x1b" in done.out, "font" in done.err) == (0, False, False)
    with Path("results/odd.csv").open(newline="", encoding="utf-8") as file:
        found = [row["label"] for row in csv.DictReader(file)]
    assert found[::2] == [*labels[:2], "'" + labels[2]]
    assert ElementTree.parse("results/odd.svg").getroot().tag.endswith("svg")
    for suffix in ("tex", "md", "html"):
        assert Path(f"results/odd.{suffix}").read_text("utf-8").replace("\n", "").isprintable()
    assert cli("check", "study.yaml").code == 0


def test_characters_that_the_font_lacks_get_a_note(cli, write):
    assert "font lacks 库 存," in cli("run", write(STUDY + "title: 库存")).err


@pytest.mark.parametrize("key", ['"true"', "true"])
def test_a_label_for_true_is_applied_and_one_for_nothing_is_noted(cli, write, key):
    config = f"""
        model: simulation
        params: {{mean: 9, sd: 1, periods: 1000}}
        sweep: {{lost_sales: [true, false], lead_time: [1, 2]}}
        labels: {{{key}: Lost, bullwip: BW}}
        pivot: {{rows: lead_time, columns: lost_sales, values: bullwhip}}
        plot: {{x: lead_time, y: bullwhip, series: lost_sales}}
    """
    done = cli("run", write(config), "--format", "svg")
    assert "Lost" in done.out and "<!-- Lost -->" in Path("results/study.svg").read_text("utf-8")
    assert done.err.count("so it is not used") == done.err.count("'bullwip'") == 1


def test_a_changed_run_says_what_changed(cli, write):
    config = write(STUDY + "caption: Capacity 3.")
    done = cli("run", config, "--set", "capacity=2.5", "--where", "mean=1", "--format", "md")
    said = "capacity=2.5. Only the cases with mean=1. Before the change: Capacity 3."
    for text in (done.out, Path("results/scratch/study.md").read_text("utf-8")):
        assert said in " ".join(text.split())


def test_a_table_too_long_for_a_workbook_is_refused_by_a_dry_run(cli, write):
    config = "model: simulation\nparams: {mean: 9, sd: 1, trace_periods: 1e6}\ntables: trace\n"
    done = cli("run", write(config + "sweep: {seed: [1, 2]}"), "--format=xlsx", "--dry-run")
    assert (done.code, "xlsx's limit" in done.err) == (2, True)
