"""Ctrl-C stops a compiled rule that never returns."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest
from support import wait_for

# The loop is in a ufunc of the user's own, so nothing in the rule's code can break it off.
COMMAND = """
import numba, invsim

@numba.vectorize(["f8(f8)"])
def endless(x):
    while x > 1:
        x += 1
    return x

def rule(now, size: float):
    return endless(size)

invsim.main(policies={"rule": rule})
"""
LIBRARY = """
import invsim

def rule(now):
    if now.period == 600:
        print("stuck")
        while now.demand:
            pass
    return 0

invsim.simulation(demand=[1] * 500, policy=rule)
invsim.simulation(demand=[1] * 600, policy=rule)
"""
CONFIG = "model: simulation\nparams: {demand: [1, 1], policy: rule}\nsweep: {size: [1, 2]}"


@pytest.fixture
def start(tmp_path):
    started = []

    def start(script, *words):
        (tmp_path / "script.py").write_text(script)
        process = subprocess.Popen(
            [sys.executable, "script.py", *words],
            cwd=tmp_path,
            env=os.environ | {"PYTHONUNBUFFERED": "1"},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        started.append(process)
        return process

    yield start
    for process in started:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.communicate()


def is_running(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_command_ends_with_its_workers_and_finished_cases_stay(tmp_path, start, jobs):
    (tmp_path / "study.yaml").write_text(CONFIG)
    process = start(COMMAND, "run", "study.yaml", f"--jobs={jobs}")

    def saved():
        journals = tmp_path.glob("results/.invsim/*.jsonl")
        return any(b"inventory_mean" in path.read_bytes() for path in journals)

    wait_for(saved)
    workers = psutil.Process(process.pid).children(recursive=True)
    busy = [psutil.Process(process.pid), *workers]
    spent = sum(each.cpu_times().user for each in busy)
    wait_for(lambda: sum(each.cpu_times().user for each in busy) > spent + 2)
    for _ in range(2):
        os.killpg(process.pid, signal.SIGINT)
        time.sleep(0.1)
    assert process.wait(timeout=60) == 130
    wait_for(lambda: not any(map(is_running, workers)))
    assert saved()


def test_a_second_ctrl_c_while_python_shuts_down_keeps_the_exit_code(tmp_path, start):
    script = """
import os, signal, sys, invsim

class Impatient:
    def __del__(self, kill=os.kill, pid=os.getpid(), ctrl_c=signal.SIGINT):
        kill(pid, ctrl_c)

def stopped():
    raise KeyboardInterrupt

sys.user = Impatient()
invsim.main(models={"stopped": stopped})
"""
    (tmp_path / "study.yaml").write_text("model: stopped")
    assert start(script, "run", "study.yaml").wait(timeout=60) == 130


def test_a_program_that_uses_the_library_gets_its_keyboard_interrupt(start):
    process = start(LIBRARY)
    assert process.stdout.readline() == "stuck\n"
    process.send_signal(signal.SIGINT)
    assert "KeyboardInterrupt" in process.communicate(timeout=60)[1]
