import os
import resource
import signal

import pandas as pd
import psutil
import pytest
from support import STUDY, wait_for

import invsim
from invsim.core import limits


def gone(processes):
    def running(process):
        try:
            return process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return not any(map(running, processes))


@pytest.mark.parametrize(
    ("jobs", "stop", "code"),
    [
        (1, lambda pid: os.kill(pid, signal.SIGINT), 130),
        (2, lambda pid: os.killpg(pid, signal.SIGINT), 130),
        (2, lambda pid: os.kill(pid, signal.SIGKILL), -9),
    ],
    ids=["Ctrl-C", "Ctrl-C in parallel", "kill -9"],
)
def test_a_stopped_run_leaves_no_worker_and_resumes_to_the_same_bytes(
    lab, unbroken, jobs, stop, code
):
    process = lab.stall(f"--jobs={jobs}", workers=jobs)
    children = psutil.Process(process.pid).children(recursive=True)
    stop(process.pid)
    status, errors = lab.finish(process)
    assert (status, "--resume" in errors) == (code, code == 130)
    wait_for(lambda: gone(children))
    assert not (lab.folder / "results/study.csv").exists()

    lab.carry_on()
    code, errors = lab.run(f"--jobs={3 - jobs}", "--resume")
    assert (code, "Resumed" in errors) == (0, True)
    assert 20 <= len(lab.calls()) <= 25
    assert lab.outputs() == unbroken  # and the saved work is gone


def test_a_killed_worker_is_replaced(lab, unbroken):
    process = lab.stall("--jobs=2", workers=2)
    os.kill(lab.calls()[-1][1], signal.SIGKILL)
    lab.carry_on()
    assert lab.finish(process)[0] == 0
    assert lab.outputs() == unbroken


def test_a_full_disk_loses_nothing(lab, unbroken):
    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (15_000, 15_000))

    code, errors = lab.run("--jobs=1", preexec_fn=small_disk)
    assert (code, "carries on" in errors) == (1, True)
    (journal,) = lab.folder.glob("results/.invsim/*.jsonl")
    assert not journal.read_bytes().endswith(b"\n")
    assert lab.run("--resume")[0] == 0
    assert len(lab.calls()) == 41  # only the case that was cut short ran twice
    assert lab.outputs() == unbroken


@pytest.mark.parametrize(("fault", "cause"), [("raise", "out of coffee"), ("die", "died")])
def test_a_failing_case_is_named_and_the_others_are_kept(lab, unbroken, fault, cause):
    (lab.folder / fault).touch()
    code, errors = lab.run("--jobs=2")
    assert (code, errors.count("failed"), "x=7" in errors, cause in errors) == (1, 1, True, True)
    assert len(pd.read_csv(lab.folder / "results/study.partial.csv")) == 39
    (lab.folder / fault).unlink()
    (lab.folder / "calls").unlink()
    assert lab.run("--resume")[0] == 0
    assert [x for x, _ in lab.calls()] == [7]
    assert lab.outputs() == unbroken


@pytest.mark.parametrize(
    ("file", "old", "new", "words", "calls"),
    [
        ("script.py", "SCALE = 1", "SCALE = 2", "run", 40),
        ("study.yaml", "seed: 3", "seed: 4", "run --resume", 40),
        ("study.yaml", "to: 39", "to: 41", "run --resume", 3),
        ("study.yaml", "", "", "check", 40),
    ],
)
def test_saved_work_is_reused_only_for_the_same_work(lab, file, old, new, words, calls):
    (lab.folder / "raise").touch()
    assert lab.run("--jobs=1")[0] == 1
    for name in ("raise", "calls"):
        (lab.folder / name).unlink()
    (lab.folder / file).write_text((lab.folder / file).read_text().replace(old, new))
    command, *options = words.split()
    lab.run("--jobs=1", *options, command=command)
    assert len(lab.calls()) == calls


def test_a_changed_closure_is_not_reused(tmp_path):
    def scaled(scale):
        return lambda x: {"y": scale / x}

    config = {"model": "m", "sweep": {"x": [1, 0]}}
    for scale in (1, 2):
        with pytest.raises(invsim.CaseError) as error:
            invsim.run(config, models={"m": scaled(scale)}, out=tmp_path)
        assert error.value.frame["y"].tolist() == [scale]


def test_two_runs_into_one_folder(lab, unbroken):
    runs = [lab.start("--jobs=1"), lab.start("--jobs=1", "--set=seed=4", "--out=results")]
    assert [lab.finish(process)[0] for process in runs] == [0, 0]
    both = lab.outputs()
    assert lab.run("--set=seed=4", "--out=results")[0] == 0
    assert both in (unbroken, lab.outputs())


def test_an_overrunning_task_hands_back_its_other_groups(monkeypatch):
    config = {"model": "lost_sales", "params": {"mean": 9}, "sweep": {"sd": {"from": 1, "to": 400}}}
    plain = invsim.run(config)
    monkeypatch.setattr("invsim.runner.execution.worker.TASK_SECONDS", 0)
    assert invsim.run(config, jobs=1).equals(plain)


def test_a_dry_run_counts_and_writes_nothing(cli, write, tmp_path):
    done = cli("run", write(STUDY), "ejor/table5", "--dry-run")
    assert done.out.splitlines() == ["study: 6 cases", "ejor/table5: 36 cases", "In all: 42 cases"]
    assert not (tmp_path / "results").exists()


def test_the_limits_on_table_rows_and_panels(cli, write, monkeypatch):
    monkeypatch.setattr("invsim.core.limits.TABLE_ROWS", 1000)
    assert "limit of 1,000 rows" in cli("run", write(STUDY + "tables: density")).err
    many = STUDY.replace("to: 3", f"to: {limits.PANELS + 1}").replace(
        "series: mean", "panels: lead_time"
    )
    done = cli("run", write(many))
    assert (done.code, "the limit is 48" in done.err) == (2, True)
