"""`draw` writes what `run` would, from the stored CSVs."""

import shutil
from pathlib import Path

import pytest
from support import ROOT, STUDY, files_in

import invsim
from invsim.core.function_model import OpenResult
from invsim.core.notes import Note

FORMATS = "--format=html,latex,markdown,xlsx,svg"
CASES = """
model: m
sweep: {x: [1, 2, 3.5], ar: [[0.5, 0.1]]}
cases: [{label: 007, kind: true}, {label: =b, kind: false}]
baseline: {label: 007}
best: {minimise: cost, over: x}
derive: totals
"""


def model(x, ar, kind):
    notes = [Note("long", "It is long." if kind else "It is very long.")] if x > 1 else []
    notes += [f"Case {x} is small."] if x < 3 else []
    outputs = {"cost": x / 3 + kind, "whole": 2.0, "count": 2, "code": "12", "fits": kind}
    return OpenResult(values=outputs, notes=tuple(notes))


def totals(tables):
    return {"totals": {"name": list("abc"), "is": [tables["cases"]["cost"].sum(), 1.0, True]}}


def refusing(x, ar, kind):
    raise AssertionError("Nothing may be recomputed.")


OWN = {"models": {"m": model}, "derive": {"totals": totals}}
UNUSABLE = {"models": {"m": refusing}, "derive": {"totals": refusing}}


def without_log(folder):
    return {name: data for name, data in files_in(folder).items() if "run.json" not in name}


@pytest.mark.parametrize(
    "shown",
    [
        "title: Another\nlabels: {no: such}",
        "plot: {x: x, y: cost_diff, series: label}\nprinted: {file: printed.csv}",
    ],
)
def test_it_writes_what_a_run_would_in_a_fresh_clone(cli, write, shown):
    write("label,x,cost\n007,1,1.33\n007,2,9.99\n", "printed.csv")
    assert cli("run", write(CASES), **OWN).code == 0
    shutil.rmtree("results/.invsim")
    Path("results/study.run.json").unlink()
    drawn = cli("draw", write(CASES + shown), FORMATS, "--force", **UNUSABLE)
    ran = cli("run", "study.yaml", FORMATS, "--out=ran", **OWN)
    assert (drawn.code, drawn.out) == (0, ran.out), drawn.err
    assert files_in("results") == without_log("ran")
    assert cli("check", "study.yaml", **OWN).code == 0


def test_a_later_run_or_draw_renews_the_formats_that_it_added(cli, write):
    cli("run", write(STUDY))
    cli("draw", "study.yaml", "--format=markdown")
    for command in ("draw", "run"):
        done = cli(command, write(STUDY + f"title: By {command}"))
        assert f"By {command}" in Path("results/study.md").read_text() and "aside" not in done.err


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (STUDY.replace("sd: 1", "sd: 2"), "params.sd: 1 to 2"),
        (STUDY + "baseline: {mean: 2}", "baseline.mean: 1 to 2"),
        (STUDY + "pivot: {table: density}", "the table density"),
        (STUDY + "pivot: {values: bullwhip_diff_pct}", "the column bullwhip_diff_pct"),
    ],
)
def test_it_refuses_what_only_a_run_can_give(cli, write, text, words):
    baseline = "\nbaseline: {mean: 1}"
    cli("run", write(STUDY + baseline))
    before = files_in("results")
    done = cli("draw", write(text if "baseline" in text else text + baseline))
    assert (done.code, words in done.err, files_in("results")) == (2, True, before), done.err


@pytest.mark.parametrize(
    ("name", "words"), [("study.csv", "was edited"), ("study.source.json", "missing or damaged")]
)
def test_it_refuses_files_that_nothing_vouches_for(cli, write, name, words):
    assert "nothing to draw" in cli("draw", write(STUDY)).err
    cli("run", "study.yaml")
    with Path("results", name).open("a") as file:
        file.write("1\n")
    done = cli("draw", "study.yaml")
    assert (done.code, words in done.err) == (2, True)


def test_a_changed_run_is_drawn_with_the_same_changes(cli, write):
    cli("run", write(STUDY), "--set=sd=2", "--where=mean=1")
    assert "--where.mean: 1 to unset" in cli("draw", "study.yaml", "--set=sd=2").err
    assert cli("draw", "study.yaml", "--set=sd=2", "--where=mean=1").code == 0


def test_a_bundled_experiment_is_drawn_without_a_run(cli):
    written = invsim.draw("ejor/table3", formats=["latex"])
    assert Path("results/ejor/table3.tex") in written
    assert cli("check", "ejor/table3").code == 0


def test_the_last_releases_results_are_drawn_by_their_log(cli, tmp_path):
    shutil.copytree(ROOT / "tests/release/0.2.0", tmp_path, dirs_exist_ok=True)
    done = cli("draw", "configs/all.yaml")
    assert done.code == 0, done.err
