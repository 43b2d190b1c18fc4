"""A real scheduler and worker processes, on 127.0.0.1 and with no dashboard."""

import json
import socket
import subprocess

import pandas as pd
import pytest
from support import STUDY, wait_for

import invsim

distributed = pytest.importorskip("distributed")

LOCAL = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def scheduler(lab, request, monkeypatch):
    """A test's parameter is how many workers may die under a task before Dask gives it up."""
    failures = str(getattr(request, "param", 3))
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES", failures)
    file = lab.folder / "scheduler.json"
    options = ("--port", "0", "--scheduler-file", file)
    process = lab.spawn("-m", "dask", "scheduler", *LOCAL, *options, stderr=subprocess.DEVNULL)
    wait_for(lambda: file.exists() and file.read_text().endswith("}"))
    process.address = json.loads(file.read_text())["address"]
    return process


def worker(lab, scheduler, *options, nanny="--no-nanny"):
    words = ("worker", scheduler.address, *LOCAL, "--nthreads", "1", nanny, *options)
    return lab.spawn("-m", "dask", *words, stderr=subprocess.DEVNULL)


def test_a_late_worker_is_used_and_a_lost_one_is_survived(lab, scheduler, unbroken):
    first = worker(lab, scheduler)
    (lab.folder / "wait").touch()
    run = lab.start("--scheduler", scheduler.address)
    wait_for(lambda: any(x >= 20 for x, _ in lab.calls()))
    assert {pid for _, pid in lab.calls()} == {first.pid}  # even one worker does all the work
    second = worker(lab, scheduler)
    wait_for(lambda: second.pid in {pid for _, pid in lab.calls()})
    first.kill()
    lab.carry_on()
    assert lab.finish(run)[0] == 0
    assert lab.outputs() == unbroken


def test_a_built_in_model_gives_the_same_bytes(lab, scheduler):
    (lab.folder / "study.yaml").write_text(STUDY + "  \n" + "tables: density\n")
    both = ("--set", "method=[exact, simulation]", "--out=results")
    workers = [worker(lab, scheduler) for _ in range(2)]
    assert lab.run(*both, "--scheduler", scheduler.address)[0] == 0
    remote = lab.outputs()
    for name in remote:
        (lab.folder / "results" / name).unlink()
    assert lab.run(*both, "--jobs=1")[0] == 0
    assert lab.outputs() == remote
    assert [process.poll() for process in workers] == [None, None]


OWN_POLICY = """
import invsim

def steady(now, size: float):
    return size

invsim.main(policies={"steady": steady})
"""


def test_a_users_policy_runs_on_a_worker_that_has_never_seen_it(lab, scheduler):
    (lab.folder / "script.py").write_text(OWN_POLICY)
    config = "model: simulation\nparams: {demand: [1, 1], policy: steady}\nsweep: {size: [2, 4]}"
    (lab.folder / "study.yaml").write_text(config)
    worker(lab, scheduler)
    assert lab.run("--scheduler", scheduler.address)[0] == 0
    # The stock is 0, and then the first order less 1.
    assert pd.read_csv(lab.folder / "results/study.csv")["inventory_mean"].tolist() == [0.5, 1.5]


WARNS = """
import time, warnings
import invsim

def warns(x: int):
    time.sleep(0.05 * (1 + x % 3))
    warnings.warn(type(f"Of{x}", (UserWarning,), {})(f"of {x}"))
    time.sleep(0.05)
    return {"y": x}

invsim.main(models={"warns": warns})
"""


def test_a_warning_stays_with_its_case_on_a_worker_with_several_threads(lab, scheduler):
    (lab.folder / "script.py").write_text(WARNS)
    (lab.folder / "study.yaml").write_text("model: warns\nsweep: {x: {from: 0, to: 7}}")
    worker(lab, scheduler, "--nthreads", "4")
    assert lab.run("--scheduler", scheduler.address)[0] == 0
    notes = json.loads((lab.folder / "results/study.run.json").read_text())["notes"]
    assert notes == [f"Warning: of {x} (In the case x = {x}.)" for x in range(8)]


def test_a_worker_with_another_version_is_refused(lab, scheduler):
    (lab.folder / "older.py").write_text("import invsim\ninvsim.__version__ = '0.0.1'\n")
    worker(lab, scheduler, "--preload", "older.py")
    for _ in range(2):  # as it joins late, and once it is up
        code, errors = lab.run("--scheduler", scheduler.address)
        assert (code, "has invsim 0.0.1" in errors) == (2, True), errors
    assert lab.calls() == []


def test_a_lost_scheduler_ends_the_run_and_the_work_is_kept(lab, scheduler, unbroken):
    worker(lab, scheduler)
    (lab.folder / "wait").touch()
    run = lab.start("--scheduler", scheduler.address)
    wait_for(lambda: any(x >= 20 for x, _ in lab.calls()))
    scheduler.kill()
    code, errors = lab.finish(run)
    assert (code, "was lost" in errors) == (1, True), errors
    lab.carry_on()
    assert lab.run("--resume")[0] == 0
    assert lab.outputs() == unbroken


@pytest.mark.parametrize("protocol", ["tcp", "tls"])
def test_an_unreachable_scheduler_is_explained(lab, protocol):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        code, errors = lab.run("--scheduler", f"{protocol}://127.0.0.1:{closed.getsockname()[1]}")
    assert (code, "No Dask scheduler answers" in errors) == (2, True)


def assert_only_case_7_fails(lab, scheduler, cases=40):
    code, errors = lab.run("--scheduler", scheduler.address, "--set", f"x={list(range(cases))}")
    assert (code, errors.count("failed")) == (1, 1), errors
    assert "The case x=7 failed. Its worker process died" in errors
    finished = pd.read_csv(lab.folder / "results/scratch/study.partial.csv")
    assert finished["x"].tolist() == [x for x in range(cases) if x != 7]


@pytest.mark.parametrize("scheduler", [3, 0], indirect=True)
def test_a_case_that_kills_the_only_worker_fails_by_name(lab, scheduler):
    """With no failure allowed, Dask also gives up the innocent tasks queued on that worker."""
    worker(lab, scheduler, nanny="--nanny")
    (lab.folder / "die").touch()
    assert_only_case_7_fails(lab, scheduler)
    assert [x for x, _ in lab.calls()].count(7) == 2


def test_a_deadly_case_costs_one_worker_and_spares_the_others_in_its_task(lab, scheduler):
    """No nanny replaces these workers. Of 192 cases, each task holds three."""
    workers = [worker(lab, scheduler) for _ in range(2)]
    (lab.folder / "die").touch()
    assert_only_case_7_fails(lab, scheduler, cases=192)
    assert {process.poll() for process in workers} == {9, None}


@pytest.mark.parametrize("scheduler", [0], indirect=True)
def test_a_case_that_kills_its_worker_from_a_child_process_fails_too(lab, scheduler):
    """As when a job's whole group of processes is ended for using too much memory."""
    script = lab.folder / "script.py"
    both = 'os.kill(os.getppid() if sys.argv[0] == "-c" else os.getpid(), 9); os._exit(9)'
    script.write_text("import sys\n" + script.read_text().replace("os._exit(9)", both))
    worker(lab, scheduler, nanny="--nanny")
    (lab.folder / "die").touch()
    assert_only_case_7_fails(lab, scheduler, cases=9)


def test_a_run_that_loses_its_last_worker_says_so_and_waits(lab, scheduler):
    worker(lab, scheduler)
    with distributed.Client(scheduler.address) as client:
        client.wait_for_workers(1, timeout=120)
    (lab.folder / "die").touch()
    run = lab.start("--scheduler", scheduler.address)
    assert any("Waiting for workers" in line for line in run.stderr)
    worker(lab, scheduler)
    code, errors = lab.finish(run)
    assert (code, "x=7 failed" in errors) == (1, True), errors


def test_workers_that_compile_are_announced_once(lab, scheduler, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(lab.folder / "cache"))
    (lab.folder / "eager.py").write_text(
        "from invsim.core import compiled\ncompiled.QUIET_SECONDS = 0\n"
    )
    (lab.folder / "study.yaml").write_text(
        "model: lot_sizing\nparams: {holding_cost: 1, shortage_cost: 9}\nsweep: {means: [[2], [3]]}"
    )
    for _ in range(2):
        worker(lab, scheduler, "--preload", "eager.py")
    code, errors = lab.run("--scheduler", scheduler.address)
    assert (code, errors.count("Compiling")) == (0, 1), errors


SECURE = """
import os
from distributed import Client, LocalCluster
import invsim

def square(x: int):
    return {"y": x * x, "pid": os.getpid()}

def run(scheduler):
    config = {"model": "square", "sweep": {"x": [1, 2, 3]}}
    return invsim.run(config, models={"square": square}, scheduler=scheduler)

def refusal(scheduler):
    try:
        run(scheduler)
    except invsim.InputError as error:
        return str(error)

if __name__ == "__main__":
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=1, security=True, **local) as cluster:
        assert cluster.scheduler_address.startswith("tls://127.0.0.1")
        with Client(cluster) as client:
            for scheduler in (cluster, client):
                frame = run(scheduler)
                assert frame["y"].tolist() == [1, 4, 9]
                assert set(frame["pid"]) == {client.submit(os.getpid).result()}
        assert "No Dask scheduler answers" in refusal(cluster.scheduler_address)
        assert "Client is closed" in refusal(client)
    assert "LocalCluster is closed" in refusal(cluster)
"""


def test_a_cluster_or_a_client_brings_its_tls_settings_and_is_left_open(lab):
    pytest.importorskip("cryptography")
    (lab.folder / "secure.py").write_text(SECURE)
    process = lab.spawn("secure.py", stderr=subprocess.PIPE, text=True)
    _, errors = process.communicate(timeout=120)
    assert process.returncode == 0, errors


def test_a_scheduler_of_another_type_is_refused():
    with pytest.raises(invsim.InputError, match="8786 is not an address, a Dask cluster or a"):
        invsim.run("ejor/table5", scheduler=8786)
