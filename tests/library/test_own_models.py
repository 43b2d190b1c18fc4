import shutil
import subprocess
import sys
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
    assert "missing" in invsim.check(config, models={"eoq": eoq}, results="out", **own)[0]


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
