"""Stored results are never taken for those of another config."""

import dataclasses
import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from scipy.stats import norm
from support import ROOT, STUDY

import invsim
from invsim.core.results import output
from invsim.models import constrained_orders
from invsim.runner.analysis import freshness

CSV, RECORD = Path("results/study.csv"), Path("results/study.run.json")
SOURCE = Path("results/study.source.json")
# With no constraint the inventory variance is lead_time * sd^2: 2.25, 4.5 and 6.75.
PAPER = """
model: constrained_orders
params: {mean: 10, sd: 1.5}
sweep: {lead_time: [1, 2, 3]}
baseline: {lead_time: 1}
printed: {file: printed.csv}
"""


def as_the_first_release_recorded_it(path=RECORD):
    record = json.loads(path.read_text())
    for key in ("format", "code", "files"):
        del record[key]
    path.with_name(path.name.replace(".run.", ".source.")).unlink()
    record["versions"]["invsim"] = "0.1.0"
    record["path"] = record["path"] and str((path.parent / record["path"]).resolve())
    path.write_text(json.dumps(record))


def with_no_record():
    RECORD.unlink()
    SOURCE.unlink()


RECORDS = pytest.mark.parametrize(
    "age",
    [lambda: None, as_the_first_release_recorded_it, RECORD.unlink, with_no_record],
    ids=["a record", "a record of format 1", "a fresh clone", "no record"],
)


@pytest.mark.parametrize(
    ("key", "old", "new"),
    [
        ("label", '"4006381333931"', '"4006381399999"'),
        ("label", '"007"', '"7"'),
        ("tags", "{code: 4006381333931}", "{code: 4006381399999}"),
        ("mean", "1000000.01", "1000000.02"),
    ],
)
def test_labels_tags_and_inputs_are_compared_exactly(cli, write, key, old, new):
    config = "model: constrained_orders\nparams: {mean: 9, sd: 1}\ncases: [{%s: %s}]"
    cli("run", write(config % (key, old)))
    before = CSV.read_text()
    assert cli("check", write(config % (key, new))).code == 1
    assert "Unchanged" not in cli("run", "study.yaml").err
    assert CSV.read_text() != before


def test_a_word_or_a_count_that_a_model_returns_is_compared_exactly(cli, write):
    config = write("model: m")
    for old, new in (("4006381333931", "4006381399999"), (10**12, 10**12 + 1)):
        assert cli("run", config, models={"m": lambda v=old: {"y": v}}).code == 0
        assert cli("check", config, models={"m": lambda v=new: {"y": v}}).code == 1


@RECORDS
def test_an_edit_smaller_than_the_tolerance_is_stored(cli, write, age):
    config = "model: constrained_orders\n"
    config += "params: {mean: %r, sd: 1000, lead_time: 100, service_level: 0.95}"
    cli("run", write(config % 1000000))
    age()
    cli("run", write(config % 1000000.09))
    level = 100 * 1000000.09 + 1000 * 10 * norm.ppf(0.95)
    assert pd.read_csv(CSV)["order_up_to"].item() == pytest.approx(level, abs=0.06)


@pytest.fixture
def paper(cli, write):
    write("lead_time,inventory_var,inventory_var_diff\n3,6.75,4.50\n", "printed.csv")
    assert cli("run", write(PAPER)).code == 0


@RECORDS
def test_sound_results_are_never_refused(cli, paper, age):
    age()
    done = cli("report", "study.yaml")
    assert (done.out.strip(), "stale" in done.err) == ("2 printed values: 2 reproduced", False)


@RECORDS
@pytest.mark.parametrize(("old", "new"), [("{lead_time: 1}", "{lead_time: 2}"), ("1.5", "2")])
def test_a_report_never_judges_the_results_of_another_config(cli, write, paper, age, old, new):
    age()
    done = cli("report", write(PAPER.replace(old, new)))
    if RECORD.exists() or SOURCE.exists():
        assert (done.code, "since the config changed" in done.err) == (2, True)
    else:
        assert ("unexplained" in done.out, "are stale" in done.err) == (True, True)
        assert "study.png" not in Path("results/report/study.md").read_text()


def test_a_report_does_not_believe_an_edited_csv(cli, write, paper):
    write("lead_time,inventory_var\n3,7.75\n", "printed.csv")
    CSV.write_text(CSV.read_text().replace("6.75", "7.75"))
    assert "1 unexplained" in cli("report").out


def test_a_report_follows_a_users_model_and_the_files_that_it_reads(cli, write):
    def priced(scale):
        return {"models": {"m": lambda x: {"cost": scale * x * int(Path("price").read_text())}}}

    write("10", "price")
    write("x,cost\n2,20\n", "printed.csv")
    cli("run", write("model: m\nsweep: {x: [1, 2]}\nprinted: {file: printed.csv}"), **priced(1))
    assert "1 reproduced" in cli("report", **priced(1)).out
    assert "1 unexplained" in cli("report", **priced(2)).out
    write("99", "price")
    assert "1 unexplained" in cli("report", **priced(1)).out


def test_a_record_spares_the_recomputing_and_so_do_the_bundled_results(cli, paper, monkeypatch):
    monkeypatch.delattr(freshness, "compute")
    assert cli("report").code == 0
    shutil.copytree(ROOT / "results", "clone", ignore=shutil.ignore_patterns("*.png", "*.run.json"))
    assert len(invsim.report(results="clone")), "run 'make reproduce-all'"


@pytest.fixture
def later_release(monkeypatch):
    """Gives the model one more output, which no stored result has."""
    model = constrained_orders.MODEL

    def upgrade():
        class Longer(model.result):
            turnover: float = output("Added later.", since="99.0.0")

        def solve(cases):
            return (Longer(**found.scalars(), turnover=2.0) for found in model.solve(cases))

        longer = dataclasses.replace(model, result=Longer, solve=solve)
        monkeypatch.setattr(constrained_orders, "MODEL", longer)
        monkeypatch.setattr(invsim, "__version__", "99.0.0")

    return upgrade


@RECORDS
def test_a_column_that_a_later_release_adds_does_not_fail_older_results(
    cli, paper, later_release, age
):
    age()
    later_release()
    assert cli("check", "study.yaml").code == 0
    assert "stale" not in cli("report", "study.yaml").err
    pd.read_csv(CSV).drop(columns="bullwhip").to_csv(CSV, index=False)
    assert "the column bullwhip is missing" in cli("check", "study.yaml").err


def test_a_column_lost_from_current_results_fails(cli, write, later_release):
    later_release()
    cli("run", write(STUDY))
    pd.read_csv(CSV).drop(columns="turnover").to_csv(CSV, index=False)
    assert "the column turnover is missing" in cli("check", "study.yaml").err


def test_a_table_that_is_no_longer_computed_fails(cli, write):
    cli("run", write(STUDY + "tables: density"))
    assert "study.density.csv: the table is no longer" in cli("check", write(STUDY)).err


def test_a_table_that_a_bundled_config_gained_is_missed_only_in_current_results(cli):
    cli("run", "capacitated/fig6")
    Path("results/capacitated/fig6.marks.csv").unlink()
    assert cli("check", "capacitated/fig6").code == 1
    as_the_first_release_recorded_it(Path("results/capacitated/fig6.run.json"))
    assert cli("check", "capacitated/fig6").code == 0
