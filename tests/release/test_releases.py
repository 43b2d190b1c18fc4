"""What users stored with a release still opens, and still passes `check`."""

import shutil
from pathlib import Path

import pandas as pd
import pytest
from release import freeze
from support import kept_aside

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/results"))


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request, tmp_path, monkeypatch):
    """The frozen folder. The test runs in a copy of it."""
    shutil.copytree(request.param, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return request.param


@pytest.fixture(params=["with run.json", "without run.json"])
def results(request, release):
    """The copy's results, as their author has them or as a clone of the author's project does."""
    records = list(Path("results").rglob("*.run.json"))
    assert records
    for record in records if request.param == "without run.json" else ():
        record.unlink()
    return Path("results")


def succeeds(done):
    assert done.code == 0, done.out + done.err


def verdicts(folder):
    return pd.read_csv(folder / "fidelity.csv").set_index(["experiment", "cell"])["verdict"]


def test_stored_results_pass_check(results, cli):
    succeeds(cli("check", "configs/all.yaml", "--jobs=1"))


def test_stored_results_are_reported_with_the_same_verdicts(release, results, cli):
    for name in ("README.md", "fidelity.csv"):
        (results / name).unlink()
    succeeds(cli("report"))
    assert verdicts(results).to_dict() == verdicts(release / "results").to_dict()


def test_stored_results_are_rerun_with_no_flag(results, cli):
    before = {path: path.read_bytes() for path in results.rglob("*.*")}
    for line in freeze.RUNS:
        succeeds(cli(*line.split()))
    kept = kept_aside(results)
    for path, content in before.items():
        assert content in (path.read_bytes(), *kept.get(path.name, ())), path
    succeeds(cli("check", "configs/all.yaml", "--jobs=1"))


def test_stored_plans_and_lead_times_are_rerun_with_no_flag(release, cli):
    for line in freeze.PLANNING.values():
        succeeds(cli(*line.split()))
    if release.name in ("0.1.0", "0.2.0"):  # These left out the orders that were still open.
        succeeds(cli(*freeze.PLANNING["lead-times"].split(), "--where", "received!="))
    before, after = (
        pd.read_csv(folder / "lead-times/lead_times.csv") for folder in (release, Path())
    )
    pd.testing.assert_frame_equal(after[before.columns], before)


def test_stored_lead_times_are_read_by_plan(release, cli):
    """At so high a target, a steady demand must be covered for the longest lead time."""
    stored = pd.read_csv("lead-times/lead_times.csv")
    Path("steady.csv").write_text("demand\n" + "10\n" * 40)
    lead_time = "--lead-time=lead-times/lead_times.csv"
    succeeds(cli("plan", "steady.csv", lead_time, "--service-level=0.999", "--out=steady"))
    level = pd.read_csv("steady/plan.csv")["order_up_to"].item()
    assert level == 10 * stored["lead_time"].max()


def test_the_configs_that_planning_wrote_still_run(release, cli):
    (item,) = Path("plan").glob("*.yaml")
    succeeds(cli("run", "lead-times/crossover.yaml", item, "--jobs=1", "--out=new"))
    assert {path.stem for path in Path("new").glob("*.csv")} >= {"crossover", item.stem}
