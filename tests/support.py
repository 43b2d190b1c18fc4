"""What tests in several folders share."""

import os
import shutil
import time
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).parents[1]

STUDY = """
model: constrained_orders
params: {constraint: capacity, capacity: 3, sd: 1, service_level: 0.9}
sweep:
  mean: [1, 2]
  lead_time: {from: 1, to: 3}
plot: {x: lead_time, y: order_up_to, series: mean}
"""


def agrees(estimate, truth, errors=4):
    """Whether a simulated number is within some standard errors of the truth."""
    return abs(estimate - truth) <= errors * estimate.se + 1e-12 * abs(truth)


def stored(name):
    return pd.read_csv(ROOT / "results" / f"{name}.csv")


def files_in(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir() if path.is_file()}


def kept_aside(folder="."):
    """The contents of the files that were kept aside in an output folder, oldest first, by name."""
    found = {}
    for path in sorted(Path(folder, ".invsim/replaced").rglob("*")):
        if path.is_file():
            found.setdefault(path.name, []).append(path.read_bytes())
    return found


def wait_for(condition):
    """The deadline only keeps a fault from hanging the tests."""
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return found


def real_data(name):
    """A file in the folder that INVSIM_DATA names. Its licence keeps it out of the project."""
    path = Path(os.environ.get("INVSIM_DATA", ROOT / "no data"), name)
    if not path.is_file():
        pytest.skip(f"set INVSIM_DATA to a folder that holds {name}")
    return path


def needs_tool(name):
    """The path of a program. Without it a test skips, or fails where INVSIM_REQUIRE_TOOLS is 1."""
    path = shutil.which(name)
    if path is None:
        stop = pytest.fail if os.environ.get("INVSIM_REQUIRE_TOOLS") == "1" else pytest.skip
        stop(f"{name} is not on PATH")
    return path
