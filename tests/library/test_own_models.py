import shutil
import subprocess
import sys
from enum import Enum
from functools import partial
from pathlib import Path

import pandas as pd
import pytest
from support import ROOT

import invsim


def eoq(demand: float, fixed_cost: float, holding_cost: float = 1.0):
    """The economic order quantity."""
    size = (2 * demand * fixed_cost / holding_cost) ** 0.5
    return {"size": size, "cycle": pd.DataFrame({"share": [0, 1], "stock": [size, 0]})}


CONFIG = {"model": "eoq", "params": {"fixed_cost": "2"}, "sweep": {"demand": [4, 9, 16]}}


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_function_is_a_model(jobs):
    def local(demand, fixed_cost: float):
        return eoq(demand, fixed_cost)

    assert invsim.run(CONFIG, models={"eoq": local}, jobs=jobs)["size"].tolist() == [4, 6, 8]


def test_its_tables_and_a_derive_function(cli):
    def doubled(tables):
        return {"cycle": tables["cycle"].assign(stock=2 * tables["cycle"]["stock"])}

    plot = {"table": "cycle", "x": "share", "y": "stock"}
    config, own = {**CONFIG, "derive": "doubled", "plot": plot}, {"derive": {"doubled": doubled}}
    cycle = invsim.run(config, models={"eoq": eoq}, table="cycle", out="out", **own)
    assert cycle["stock"].tolist() == [8, 0, 12, 0, 16, 0]
    assert invsim.check(config, models={"eoq": eoq}, results="out", **own) == []
    Path("out/experiment.cycle.csv").unlink()
    assert "missing" in invsim.check(config, models={"eoq": eoq}, results="out", **own)[-1]


def test_its_annotations_validate_the_config():
    with pytest.raises(invsim.InputError, match="demand: 'lots' is not allowed"):
        invsim.run({**CONFIG, "sweep": {"demand": ["lots"]}}, models={"eoq": eoq})


def test_a_failing_case_is_named_and_the_others_are_kept():
    def faulty(demand, fixed_cost):
        return {"size": float("nan") if demand == 9 else 1 / (demand - 16)}

    with pytest.raises(
        invsim.CaseError, match=r"(?s)demand=9.*nan.*demand=16.*ZeroDivision"
    ) as error:
        invsim.run(CONFIG, models={"eoq": faulty})
    assert error.value.frame["demand"].tolist() == [4]


def test_the_command_line_takes_it(cli, write):
    assert "fixed_cost" in cli("describe", "eoq", models={"eoq": eoq}).out
    assert "holding_cost" in cli("new", "eoq", models={"eoq": eoq}).out


def test_the_sixth_paper_runs_checks_and_reports(tmp_path):
    shutil.copytree(ROOT / "experiments/sixth_paper", tmp_path, dirs_exist_ok=True)
    for words in (["run", "table1.yaml", "--jobs=2"], ["check", "table1.yaml"], ["report"]):
        subprocess.run([sys.executable, "promotions.py", *words], cwd=tmp_path, check=True)
    verdicts = pd.read_csv(tmp_path / "results/fidelity.csv")["verdict"]
    assert verdicts.tolist() == ["reproduced"] * 5 + ["erratum"]


def run_own(function, table="cases", **config):
    config = {"model": "own", "sweep": {"a": [1, 2]}, **config}
    return invsim.run(config, models={"own": function}, table=table, jobs=1)


def test_a_seed_is_never_left_to_chance():
    assert run_own(lambda a, seed: {"y": seed})["y"].tolist() == [0, 0]
    assert run_own(lambda a, seed=None: {"y": seed})["y"].tolist() == [0, 0]
    assert run_own(lambda a, seed=5: {"y": seed})["y"].tolist() == [5, 5]
    assert run_own(lambda a, seed=5: {"y": seed}, seed=2)["y"].tolist() == [2, 2]


def test_a_case_that_alters_a_list_leaves_the_next_alone():
    assert run_own(lambda a, b: {"y": b.pop()}, params={"b": [1, 2]})["y"].tolist() == [2, 2]


def test_annotations_hold_in_a_partial_and_beside_an_unknown_name():
    def own(a: "int", b: "Unknown" = None):  # noqa: F821
        return {"y": a}

    for function in (own, partial(own, b=1)):
        with pytest.raises(invsim.InputError, match="whole number"):
            run_own(function, sweep={"a": [0.5]})


def test_an_argument_that_takes_no_keyword_is_refused():
    with pytest.raises(invsim.InputError, match="as a keyword"):
        run_own(lambda a, /: {"y": a})


def test_an_enum_is_written_as_the_config_spells_it(cli, write):
    def own(a: Enum("Rule", {"FIRST": "fifo"})):
        return {"y": 1}

    assert cli("run", write("model: own\nsweep: {a: [fifo]}"), models={"own": own}).code == 0
    assert Path("results/study.csv").read_text() == "a,y\nfifo,1\n"


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ({"x": 1, "z": 2}, {"x": [1], "z": [2]}),
        ({"x": [1, 2], "z": 3}, {"x": [1, 2], "z": [3, 3]}),
        (pd.Series([0.5], index=[7]), {"index": [7], "value": [0.5]}),
        (pd.DataFrame({"x": [7], "z": [1]}).set_index("x"), {"x": [7], "z": [1]}),
        (pd.DataFrame([[1, 2]]), {"0": [1], "1": [2]}),
    ],
)
def test_tables_of_many_shapes(table, expected):
    found = run_own(lambda a: {"t": table}, "t", sweep={"a": [1]})
    assert found.drop(columns="a").to_dict("list") == expected


def test_a_ragged_table_fails_its_case():
    with pytest.raises(invsim.CaseError, match="the table t must have columns of one length"):
        run_own(lambda a: {"t": {"x": [1, 2], "z": [1]}}, "t")


@pytest.mark.parametrize("name", ["../t", "partial"])
def test_a_table_needs_a_file_of_its_own(name):
    with pytest.raises(invsim.InputError, match="cannot be called"):
        run_own(lambda a: {name: {"x": [1]}}, tables=name)


def test_a_table_that_no_case_gives_is_noted():
    assert "'cycel'" in run_own(lambda a: {"y": a}, tables="cycel").attrs["notes"][0]


def test_an_output_does_not_overwrite_a_tag():
    found = run_own(lambda a: {"y": a}, cases=[{"tags": {"y": "u"}}])
    assert found.to_dict("list") == {"y_given": ["u", "u"], "a": [1, 2], "y": [1, 2]}
