from pathlib import Path

import pandas as pd
import pytest
from support import STUDY

import invsim

CSV = Path("results/study.csv")


@pytest.fixture
def stored(cli, write):
    assert cli("run", write(STUDY)).code == 0
    return pd.read_csv(CSV)


def test_a_fresh_run_passes(cli, stored):
    done = cli("check", "study.yaml")
    assert (done.code, done.out.split()) == (0, ["ok", "study"])


def test_a_change_in_the_fourth_digit_is_named(cli, stored):
    stored.loc[4, "order_up_to"] += 0.001
    stored.to_csv(CSV, index=False)
    done = cli("check", "study.yaml")
    assert done.code == 1
    assert "study.csv, line 6 (mean=2, lead_time=2), column order_up_to: stored" in done.err


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda frame: frame.drop(index=2), "a row is missing (mean=1, lead_time=3)"),
        (lambda frame: frame.drop(index=5), "a row is missing (mean=2, lead_time=3)"),
        (lambda frame: pd.concat([frame, frame.tail(1)]), "7 rows stored"),
        (lambda frame: frame.drop(columns="bullwhip"), "the column bullwhip is missing"),
        (lambda frame: frame.assign(leftover=0.5, periods=9), "stored 9, computed nothing"),
        (lambda frame: frame.head(0), "a row is missing"),
    ],
)
def test_damage_fails(cli, stored, damage, words):
    damage(stored).to_csv(CSV, index=False)
    done = cli("check", "study.yaml")
    assert (done.code, words in done.err) == (1, True), done.err


def test_a_missing_file_fails(cli, stored):
    CSV.unlink()
    done = cli("check", "study.yaml")
    assert (done.code, "the file is missing" in done.err) == (1, True)


def test_another_machines_last_bits_pass_and_are_not_rewritten(cli, stored):
    stored["order_var"] *= 1 + 2e-9
    stored["order_var_error"] *= 3
    stored.to_csv(CSV, index=False, lineterminator="\r\n")
    before = CSV.read_bytes()
    assert cli("check", "study.yaml").code == 0
    assert cli("run", "study.yaml").code == 0
    assert CSV.read_bytes() == before


def test_a_bundled_name_is_checked_against_the_bundled_results(cli):
    assert cli("check", "ejor/table3").code == 0


@pytest.mark.parametrize(("column", "passes"), [("evaluations", True), ("x", False)])
def test_a_search_may_take_other_steps_but_must_find_the_same_answer(tmp_path, column, passes):
    config = {"model": "bowl", "optimise": {"minimise": "y", "over": {"x": {"from": 0, "to": 3}}}}
    models = {"bowl": lambda x: {"y": (x - 1) ** 2}}
    stored = invsim.run(config, models=models, out=tmp_path)
    stored[column] += 1
    stored.to_csv(tmp_path / "experiment.csv", index=False)
    assert (invsim.check(config, models=models, results=tmp_path) == []) == passes
