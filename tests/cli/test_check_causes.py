"""`check` says why results differ and what that changes, and its options say what may differ."""

import json
import re
import shlex
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest
import yaml
from support import ROOT, STUDY, kept_aside, needs_tool

import invsim
from invsim.runner.analysis.settings import changed_keys, deciding
from invsim.runner.configs.config import Config

CSV, SOURCE = Path("results/study.csv"), Path("results/study.source.json")


def edit(path, old, new):
    text = Path(path).read_text()
    assert old in text
    Path(path).write_text(text.replace(old, new))


def said(done):
    """The lines under the experiments' names."""
    return [line.strip() for line in done.err.splitlines() if line.startswith("  ")]


def test_the_manuals_recipe_in_a_fresh_clone(cli, write, tmp_path, monkeypatch):
    page = (ROOT / "docs/checking.md").read_text("utf-8")
    for text, name in re.findall(r"(?ms)^```\w+\n(# (\S+)\n.*?)^```", page):
        write(text, f"lab/{name}")

    def git(*words):
        identity = ["-c", "user.name=lab", "-c", "user.email=lab@example.org"]
        done = subprocess.run([needs_tool("git"), *identity, *words], capture_output=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    monkeypatch.chdir("lab")
    for line in re.search(r"(?s)```sh\n(.*?)```", page)[1].splitlines():
        assert cli(*shlex.split(line)[1:]).code == 0
    for words in (["init"], ["add", "."], ["commit", "-m", "Run"], ["clone", ".", "../clone"]):
        git(*words)
    monkeypatch.chdir(tmp_path / "clone")
    assert not list(Path().rglob("*.run.json")) and not Path("results/.invsim").exists()
    steps = yaml.safe_load(Path(".github/workflows/check.yml").read_text())["jobs"]["check"][
        "steps"
    ]
    (command,) = [step["run"] for step in steps if step.get("run", "").startswith("invsim")]

    def ci():
        done = cli(*shlex.split(command)[1:])
        report = ElementTree.parse(steps[-1]["with"]["path"])
        assert len(report.findall(".//failure")) == done.code
        git("checkout", ".")
        return done.code, said(done)

    assert ci() == (0, [])
    assert cli("run", "configs").code == 0
    assert git("status", "--porcelain") == b""

    # The critical ratio falls from 0.9 to 0.69, and so the best safety stock from 3.8 to 1.5.
    edit("configs/shop.yaml", "holding_cost: 1", "holding_cost: 4")
    code, lines = ci()
    cause = "The config changed: params.holding_cost: 1 to 4."
    assert (code, lines[:2]) == (1, [cause, "The winner changed: safety_stock from 4 to 2."])
    assert len(lines) == 4 and all(line[:60] in page for line in lines)

    edit("configs/shop.yaml", "best:", "seed: 1\nbest:")
    assert cli("check", "--strict", "--errors", "4").code == 0
    code, lines = ci()
    assert (code, lines[0]) == (1, "The config changed: seed: unset to 1.") and len(lines) <= 7

    edit("configs/shop.printed.csv", "0.91", "0.81")
    lenient = cli("check")
    assert (lenient.code, "Note: Unexplained: availability" in lenient.err) == (0, True)
    code, lines = ci()
    assert code == 1 and "changed from reproduced to unexplained" in lines[1]
    assert "is printed as 0.81, and ours is 0.9" in lines[2]

    shutil.copy("configs/shop.yaml", "configs/twin.yaml")
    assert cli("run", "configs/twin.yaml").code == 0
    Path("configs/shop.yaml").unlink()
    assert ci() == (1, ["No config under configs makes results/shop.csv."])


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ({"cases": [{"a": 1}, {"a": 2}]}, {"cases": [{"a": 1}, {"a": 3}]}, ["cases[2].a: 2 to 3"]),
        (
            {"sweep": {"a": [1], "b": [2]}},
            {"sweep": {"b": [2], "a": [1]}},
            ["sweep: in another order"],
        ),
        ({"params": {"a": 1, "b": 2}}, {"params": {"b": 2.0, "a": 1}}, []),
        ({"params": {"a": 1}}, {"params": {"a": True}}, ["params.a: 1 to true"]),
        ({}, {"precision": {"cost": 0.01}}, ["precision.cost: unset to 0.01"]),
        ({"parts": {"p": {"tables": ["t"]}}}, {"parts": {"p": {}}, "title": "New"}, []),
        ({"parts": {"p": {}}}, {"parts": {"p": {}, "q": {}}}, ["parts.q: unset to {}"]),
    ],
)
def test_the_keys_that_changed(old, new, words):
    assert [str(c) for c in changed_keys(deciding(old, {}, {}), deciding(new, {}, {}))] == words


def test_a_key_is_recorded_unless_it_is_only_shown():
    recorded = deciding(dict.fromkeys(Config.model_fields.keys() - {"parts", "printed"}, 1), {}, {})
    assert {"model", "seed", "optimise", "baseline", "best", "derive"} <= recorded.keys()
    assert recorded.keys().isdisjoint({"title", "labels", "plot", "pivot", "figure"})


def test_a_long_history_is_recorded_briefly_and_in_full(tmp_path):
    def config(last):
        return {"model": "m", "params": {"history": [*range(5000), last]}}

    own = {"models": {"m": lambda history: {"total": sum(history)}}}
    invsim.run(config(1), out=tmp_path, **own)
    assert (tmp_path / "experiment.source.json").stat().st_size < 1000
    assert "params.history: 5,001 values" in invsim.check(config(2), results=tmp_path, **own)[0]


def test_equal_runs_give_equal_records_in_any_folder_and_release(cli, write, monkeypatch):
    cli("run", write(STUDY))
    monkeypatch.setattr(invsim, "__version__", "99.0.0")
    cli("run", write(STUDY + "title: Other", "far/study.yaml"), "--out=b", "--format=latex")
    assert Path("b/study.source.json").read_bytes() == SOURCE.read_bytes()


def test_an_edited_file_and_older_results_are_told_from_changed_code(cli, write):
    def scaled(factor):
        def newsvendor(x):
            return {"cost": factor * x}

        return {"models": {"m": newsvendor}}

    cli("run", write("model: m\nsweep: {x: [1.5, 2.5]}"), **scaled(1))
    lines = said(cli("check", "study.yaml", **scaled(2)))
    assert "only the code changed: your own (newsvendor), what that reads, or invsim" in lines[0]
    assert lines[-1].endswith("(x=2.5), column cost: stored 2.5, computed 5 (+100%)")
    edit(CSV, "2.5\n", "2.6\n")
    lines = said(cli("check", "study.yaml", **scaled(1)))
    assert (lines[0], len(lines)) == (f"Edited or deleted after the run that wrote it: {CSV}.", 2)
    SOURCE.write_text("<<<<<<< HEAD\n")
    assert said(cli("check", "study.yaml", **scaled(1)))[0].startswith("Cannot tell what changed")


def test_the_log_of_an_earlier_release_tells_the_cause(cli, tmp_path):
    shutil.copytree(ROOT / "tests/release/0.2.0", tmp_path, dirs_exist_ok=True)
    edit("configs/chain.yaml", "shortage_cost: 9", "shortage_cost: 8")
    assert "params.shortage_cost: 9 to 8" in said(cli("check", "configs/chain.yaml"))[0]


def test_a_table_that_the_config_has_come_to_show_is_not_blamed_on_the_code(cli, write):
    cli("run", write(STUDY))
    cause, missing = said(cli("check", write(STUDY + "tables: density")))
    assert "tables: unset to [density]" in cause and "the file is missing" in missing


def test_values_are_compared_case_by_case_when_a_case_is_added(cli, write):
    own = {"models": {"m": lambda x, price: {"cost": price * x}}}
    cli("run", write("model: m\nparams: {price: 1.5}\nsweep: {x: [2, 4]}"), **own)
    done = cli("check", write("model: m\nparams: {price: 3}\nsweep: {x: [1, 2, 4]}"), **own)
    assert "a row is missing (x=1)" in done.err
    assert "(x=4), column cost: stored 6, computed 12" in done.err


def test_a_run_sums_up_what_it_replaces(cli, write):
    config = "model: m\nparams: {aim: %d}\nsweep: {x: [0, 1, 2, 3]}\nbest: {minimise: y}"
    own = {"models": {"m": lambda x, aim: {"y": 1 + (x - aim) ** 2}}}
    assert "Replaced" not in cli("run", write(config % 1), **own).err
    assert "Replaced" not in cli("run", "study.yaml", **own).err
    done = cli("run", write(config % 2), **own)
    assert "The config changed: params.aim: 1 to 2. That changed 1 winner and 4 values." in done.err


def test_only_results_whose_config_is_gone_are_left_over(cli, write):
    own = {"models": {"m": lambda x=1: {"y": x}}}
    write("y\n1\n", "configs/printed.csv")
    cli("run", write("model: m\nprinted: {file: printed.csv}", "configs/kept.yaml"), **own)
    cli("run", "configs", "--set=x=2", **own)
    write("demand\n" + "4\n6\n5\n" * 4, "sales.csv")
    for command in (["report"], ["plan", "sales.csv", "--lead-time=1", "--service-level=0.9"]):
        assert cli(*command, **own).code == 0
    done = cli("check", **own)
    assert (done.code, "No config" in done.err) == (0, False)
    write("a\n1\n", "results/mine.csv")
    done = cli("check", **own)
    assert (done.code, "Note: No config under configs makes results/mine.csv." in done.err) == (
        0,
        True,
    )
    invsim.run({"name": "old/v1.2", "model": "m"}, out="results", **own)
    assert invsim.check(**own) == ["old/v1.2: No config under configs makes results/old/v1.2.csv."]
    assert invsim.check("configs", **own) == []


@pytest.mark.parametrize(
    ("explain", "passes"),
    [
        ({"verdict": "unexplained"}, True),
        ({"verdict": "unexplained", "within": 1.5}, True),
        ({"verdict": "unexplained", "within": 0.5}, False),
        ({"verdict": "consistent"}, False),
        ({}, False),
    ],
)
def test_strict_passes_only_a_miss_that_an_explanation_admits(tmp_path, write, explain, passes):
    file = str(tmp_path / write("y\n3.0\n", "printed.csv"))
    config = {"model": "m", "printed": {"file": file, "explain": {"reason": "Why?", **explain}}}
    own = {"models": {"m": lambda: {"y": 2.0}}}
    verdicts = invsim.run(config, out=tmp_path / "out", table="fidelity", **own)
    assert verdicts["verdict"].tolist() == ["unexplained"]
    assert invsim.check(config, results=tmp_path / "out", **own) == []
    assert (invsim.check(config, results=tmp_path / "out", strict=True, **own) == []) == passes


def passes(folder, config, before, after, **options):
    invsim.run({"model": "m", **config}, models={"m": before}, out=folder)
    return not invsim.check(
        {"model": "m", **config}, models={"m": after}, results=folder, **options
    )


@pytest.mark.parametrize(("tolerance", "expected"), [(None, False), (9e-4, False), (11e-4, True)])
def test_a_relative_tolerance(tmp_path, tolerance, expected):
    before, after = lambda: {"y": 1000.0}, lambda: {"y": 1001.0}
    assert passes(tmp_path, {}, before, after, tolerance=tolerance) == expected


@pytest.mark.parametrize(
    ("changed", "expected"),
    [
        ({"y": 10.99}, True),  # Errors of 0.3 and 0.4 combine to 0.5.
        ({"y": 11.01}, False),
        ({"y_se": 3.1}, False),
        ({"periods": 200}, True),
        ({"exact": 1.001}, False),
    ],
)
def test_standard_errors(tmp_path, changed, expected):
    row = {"y": 10.0, "y_se": 0.3, "exact": 1.0, "periods": 100}
    new = row | {"y_se": 0.4} | changed
    assert passes(tmp_path, {}, lambda: row, lambda: new, errors=2) == expected


@pytest.mark.parametrize(("errors", "expected"), [(2.6, True), (2.4, False)])
def test_a_winner_may_change_only_within_the_errors_of_the_margins(tmp_path, errors, expected):
    """Each value moves by 1.8 of its combined errors, and their gap by 5, or 2.5 of its own."""

    def leading(x_best):
        return lambda x: {"y": 2.5 * (x != x_best), "y_se": 1.0}

    config = {"sweep": {"x": [0, 1]}, "best": {"minimise": "y"}}
    assert passes(tmp_path, config, leading(0), leading(1), errors=errors) == expected


def test_another_seed_passes_with_a_search_differences_and_a_trace_but_another_cost_fails(tmp_path):
    params = {"mean": 10, "sd": 3, "holding_cost": 1, "shortage_cost": 9, "periods": 20000}
    config = {"model": "simulation", "params": params, "sweep": {"lead_time": [1, 2]}}
    config |= {"baseline": {"lead_time": 1}, "tables": "trace"}
    config["optimise"] = {"minimise": "cost", "over": {"safety_stock": {"from": 0, "to": 12}}}
    invsim.run(config, out=tmp_path)
    assert invsim.check(config | {"seed": 1}, results=tmp_path, errors=4) == []
    dearer = config | {"params": params | {"holding_cost": 1.2}}
    assert "column cost:" in invsim.check(dearer, results=tmp_path, errors=4)[-1]


def test_errors_give_an_exact_table_no_room(cli, write):
    cli("run", write(STUDY + "tables: density"))
    frame = pd.read_csv(path := "results/study.density.csv")
    frame.assign(density=frame["density"] * 1.001).to_csv(path, index=False)
    assert cli("check", "study.yaml", "--errors=100").code == 1


@pytest.mark.parametrize(
    "option",
    [
        *(f"--tolerance={value}" for value in ("-1", "1", "nan", "1%")),
        *(f"--errors={value}" for value in ("0", "inf", "four")),
        *(f"--junit={path}" for path in (".", "study.yaml", CSV, SOURCE)),
    ],
)
def test_bad_options_are_refused_before_anything_runs(cli, write, option):
    own = {"models": {"m": lambda: {"y": 1}}}
    cli("run", write("model: m"), **own)
    done = cli("check", "study.yaml", option, **own)
    assert (done.code, "Error: " in done.err, "Comparing" in done.err) == (2, True, False)


@pytest.mark.parametrize("key", ["strict", "tolerance", "errors", "junit", "results"])
def test_bad_arguments_are_refused(key):
    with pytest.raises(invsim.InputError, match=f"^{key}: "):
        invsim.check("ejor/table3", **{key: ["no"]})


def test_a_junit_file_keeps_text_as_text_and_obeys_the_rule_for_writing(cli, write):
    config = {"model": "m", "cases": [{"label": "<a> & \x07"}]}
    cli("run", write(json.dumps(config)), models={"m": lambda: {"y": 1}})
    write("mine", "ci/out.xml")
    for name in ("out", "other", "out"):
        cli("check", "study.yaml", f"--junit=ci/{name}.xml", models={"m": lambda: {"y": 2}})
    assert kept_aside("ci") == {"out.xml": [b"mine"]} and Path("ci/other.xml").exists()
    assert "(label=<a> &  ), column y" in ElementTree.parse("ci/out.xml").find(".//failure").text
