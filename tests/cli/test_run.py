import json
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from scipy.stats import norm
from support import STUDY

from invsim.catalog import MODELS, catalog


def table(path="results/study.csv"):
    return pd.read_csv(path)


def test_a_config_gives_a_table_a_csv_a_picture_and_a_record(cli, write):
    done = cli("run", write(STUDY))
    assert done.code == 0
    assert "order_up_to" in done.out
    assert "results/study.png" in done.err
    assert table()[["mean", "lead_time"]].to_numpy().tolist() == [
        [mean, lead_time] for mean in (1, 2) for lead_time in (1, 2, 3)
    ]
    assert "capacity" not in table()
    assert Path("results/study.png").read_bytes().startswith(b"\x89PNG")
    assert len(json.loads(Path("results/study.run.json").read_text())["case_seconds"]) == 6


def test_cases_combine_with_the_sweep_and_unused_parameters_are_blank(cli, write):
    config = """
        model: constrained_orders
        params: {sd: 1, mean: 2}
        cases:
          - {label: "=1+1", constraint: Forbidden returns, tags: {site: A}}
          - {label: batch, constraint: MOQ, tags: {site: B}}
        sweep: {moq: {from: 0.1, to: 0.4, step: 0.1}}
        exclude: {site: A, moq: [0.2, 0.3, 0.4]}
    """
    assert cli("run", write(config)).code == 0
    lines = Path("results/study.csv").read_text().splitlines()
    assert [line.split(",")[:4] for line in lines] == [
        ["label", "site", "constraint", "moq"],
        ["'=1+1", "A", "forbidden_returns", ""],
        *(["batch", "B", "moq", moq] for moq in ("0.1", "0.2", "0.3", "0.4")),
    ]


def test_set_and_where_write_to_scratch(cli, write):
    path = write(STUDY)
    changes = ["--set", "constraint=none", "--set", "capacity=null", "--set", "mean=[5,7]"]
    assert cli("run", path, *changes, "--where", "lead_time=2").code == 0
    assert not Path("results/study.csv").exists()
    levels = table("results/scratch/study.csv")["order_up_to"]
    assert levels.tolist() == pytest.approx([2 * m + 2**0.5 * norm.ppf(0.9) for m in (5, 7)])


def test_one_cell_of_a_paper_keeps_its_verdict(cli):
    cell = ["method=tgc", "mean=2", "ar=0.5", "lead_time=1"]
    done = cli("run", "ejor/table5", *(f"--where={pair}" for pair in cell))
    assert re.search(r"0\.8950?ᵃ", done.out)
    assert "The one printed value matches only with a step" in done.err


def test_outputs_are_the_same_for_any_jobs(cli, write):
    path = write(STUDY.replace("sweep:", "sweep:\n  method: [exact, simulation]"))
    for jobs in (1, 2):
        assert cli("run", path, "--set", "periods=2e4", "--jobs", jobs, "--out", jobs).code == 0
    for name in ("study.csv", "study.png"):
        assert Path("1", name).read_bytes() == Path("2", name).read_bytes()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("plot:", "plots:", ["line 6", "'plots'", "Did you mean 'plot'"]),
        ("sd: 1", "sdd: 1", ["line 2", "'sdd'", "Did you mean 'sd'"]),
        ("sd: 1", "sd: high", ["line 2", "sd: 'high'", "Expected a number"]),
        ("sd: 1", "sd: .nan", ["line 2", "sd: nan"]),
        ("sd: 1", "sd: [1, 2]", ["line 2", "under sweep"]),
        ("0.9", "90%", ["line 2", "service_level", "0.95, not 95%"]),
        ("0.9", "1.5", ["line 2", "service_level: 1.5", "below 1"]),
        ("[1, 2]", "\n  - 1\n  - 1,5", ["line 6", "mean: '1,5'", "decimal comma"]),
        ("[1, 2]", "[1, 3]", ["line 2", "no steady state", "mean=3"]),
        ("[1, 2]", "[]", ["line 4", "no values"]),
        ("[1, 2]", "[1, 2", ["line 5", "broken YAML"]),
        ("from: 1", "from: 0", ["line 5", "lead_time: 0", "review period"]),
        ("to: 3", "to: 3, step: 0", ["line 5", "never gets"]),
        ("to: 3", "to: 1e15", ["line 3", "limit is 1,000,000"]),
        ("constraint: capacity", "constraint: capasity", ["line 2", "Did you mean 'capacity'"]),
        ("constraint: capacity", "constraint: none", ["line 2", "no case uses capacity"]),
        ("model: constrained_orders", "model: constrained", ["line 1", "'constrained_orders'"]),
        ("model:", "name: ../escape\nmodel:", ["line 1", "name: '../escape'"]),
        ("model:", "name: /tmp/escape\nmodel:", ["line 1", "inside the output folder"]),
        ("y: order_up_to", "y: order_upto", ["line 6", "Did you mean 'order_up_to'"]),
        ("series:", "serie:", ["line 6", "Did you mean 'series'"]),
        ("model:", "derive: nothing\nmodel:", ["line 1", "derive: 'nothing'"]),
        ("model:", "printed: {file: gone.csv}\nmodel:", ["line 1", "gone.csv"]),
    ],
)
def test_bad_input_names_the_place_and_the_cause(cli, write, old, new, words):
    done = cli("run", write(STUDY.replace(old, new)))
    assert done.code == 2
    assert [word for word in ["study.yaml", *words] if word not in done.err] == [], done.err
    assert not Path("results").exists()


@pytest.mark.parametrize(
    ("args", "words"),
    [
        (["--set", "sdd=2"], "Did you mean 'sd'"),
        (["--set", "sd=-2"], "--set for study.yaml: sd: -2"),
        (["--set", "sd"], "KEY=VALUE"),
        (["--set", "moq=2"], "no case uses moq"),
        (["--where", "mean=9"], "no case has mean=9"),
        (["ejor/tabel5"], "Did you mean 'ejor/table5'"),
    ],
)
def test_bad_arguments(cli, write, args, words):
    done = cli("run", write(STUDY), *args)
    assert (done.code, words in done.err) == (2, True), done.err


def test_a_run_list_runs_each_config_once_and_refuses_a_loop(cli, write):
    write(STUDY, "sub/a.yaml")
    assert cli("run", write("run: [sub/a.yaml, sub]", "all.yaml")).err.count("a: 6 cases") == 1
    write("run: [../all.yaml]", "sub/b.yaml")
    assert "b.yaml, line 1: run: '../all.yaml' includes" in cli("run", "all.yaml").err


def test_a_failed_write_leaves_earlier_results_whole(cli, write, monkeypatch):
    cli("run", write(STUDY))
    before = {path: path.read_bytes() for path in Path("results").glob("study.*")}
    calls = []

    def full_disk(handle):
        calls.append(handle)
        if len(calls) > 1:
            raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full_disk)
    done = cli("run", write(STUDY.replace("sd: 1", "sd: 2")))
    assert (done.code, "No space left" in done.err) == (1, True)
    assert {p: p.read_bytes() for p in Path("results").iterdir() if p.is_file()} == before


@pytest.mark.parametrize("name", [*MODELS, "ejor/table3"])
def test_a_new_config_runs(cli, write, name):
    assert cli("run", write(cli("new", name).out)).code == 0
    assert len(table()) > 0


def test_list_and_describe(cli):
    listed = cli("list").out
    assert "ejor/table5" in listed
    for name, model in catalog().models.items():
        assert name in listed
        described = cli("describe", name).out
        assert all(parameter in described for parameter in model.parameters.model_fields)
    assert cli("describe", "nothing").code == 2


def test_help_imports_no_numerical_library():
    command = [sys.executable, "-X", "importtime", "-m", "invsim", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert "Usage: invsim" in done.stdout
    assert not imported & {"numpy", "scipy", "pandas", "matplotlib", "numba", "joblib", "pydantic"}
