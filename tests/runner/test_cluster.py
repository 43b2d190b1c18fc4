"""A real scheduler and worker processes, on 127.0.0.1 and with no dashboard."""

import json
import socket
import subprocess

import pytest
from support import STUDY, wait_for

pytest.importorskip("distributed")

LOCAL = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def scheduler(lab):
    file = lab.folder / "scheduler.json"
    options = ("--port", "0", "--scheduler-file", file)
    process = lab.spawn("-m", "dask", "scheduler", *LOCAL, *options, stderr=subprocess.DEVNULL)
    wait_for(lambda: file.exists() and file.read_text().endswith("}"))
    process.address = json.loads(file.read_text())["address"]
    return process


def worker(lab, scheduler, *options):
    words = ("worker", scheduler.address, *LOCAL, "--nthreads", "1", "--no-nanny", *options)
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
    assert lab.run()[0] == 0
    assert lab.outputs() == unbroken


def test_an_unreachable_scheduler_is_explained(lab):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        code, errors = lab.run("--scheduler", f"tcp://127.0.0.1:{closed.getsockname()[1]}")
    assert (code, "No Dask scheduler answers" in errors) == (2, True)
