"""Input far past each limit of docs/limits.md, through the command line under a memory cap."""

import json
import os
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

from invsim import InputError
from invsim.core import limits
from invsim.files.decoding import read_bytes

pytest.importorskip("resource")

DRIVER = """
import contextlib, io, json, resource, sys

resource.setrlimit(resource.RLIMIT_AS, (1500 << 20, 1500 << 20))
import invsim

outcomes = {}
for name in sys.argv[1:]:
    text = io.StringIO()
    with contextlib.redirect_stdout(text), contextlib.redirect_stderr(text):
        try:
            code = invsim.main(["run", name + ".yaml"])
        except SystemExit as stop:
            code = stop.code
    outcomes[name] = code, " ".join(text.getvalue().split())
print(json.dumps(outcomes))
"""


def model(name, **defaults):
    return lambda **params: f"model: {name}\nparams: {json.dumps(defaults | params)}\n"


simulated = model("simulation", mean=10, sd=2)
counted = model("simulation")
constrained = model("constrained_orders", mean=1, sd=1, constraint="forbidden_returns")
integer = model("integer_demand", arrival_rate=1)
lost = model("lost_sales", mean=10, sd=2, alpha=0.2, holding_cost=1, shortage_cost=9)
lots = model("lot_sizing", means=[20], holding_cost=1, shortage_cost=9)
best = model("optimal_ordering", mean=5, holding_cost=1, shortage_cost=9, lost_sales=True)
chain = model("supply_chain", stages=1000, mean=10, sd=2)
crossing = model("order_crossover", mean=5, sd=1)
ALIASES = "".join(f"a{k + 1}: &a{k + 1} [{', '.join([f'*a{k}'] * 10)}]\n" for k in range(12))
STEPS = "{from: 1, to: 100000, step: 1}"

CASES = {
    "file": ("#" * 30_000_000, "limit of 10 MB"),
    "aliases": ("a0: &a0 [1]\n" + ALIASES, "limit of 1,000,000 values"),
    "nesting": ("params: " + "[" * 10_000 + "]" * 10_000, "limit of 20 levels"),
    "lists": ("run: [list0.yaml]", "limit of 20 levels"),
    "loop": ("run: [loop.yaml]", "includes this config again"),
    "cases": (counted() + f"sweep: {{mean: {STEPS}, sd: {STEPS}}}", "limit is 1,000,000"),
    "rows": (
        simulated(periods=10**6, trace_periods=10**6)
        + f"sweep: {{seed: {list(range(1000))}}}\ntables: trace",
        "limit of 20,000,000 rows",
    ),
    "largest": (simulated(mean=1e300), "limit of 1e+12"),
    "smallest": (simulated(sd=1e-300), "at least 1e-09"),
    "lead_time": (simulated(lead_time=10**11), "limit of 1,000"),
    "random_lead_time": (simulated(lead_time={10**11: 1}), "to 1,000 periods"),
    "lags": (simulated(ar=[0.00001] * 10_000), "up to 60"),
    "root": (simulated(ar=50), "limit is 0.999999"),
    "persistence": (simulated(ar=[3.96, -5.8806, 3.881196, -0.96059601]), "limit of 1e+09"),
    "shape": (simulated(demand="gamma", sd=1e9), "limits are 0.01 and 1e+12"),
    "values": (counted(demand="geometric", mean=1e12), "limit is 5,000,000"),
    "inar": (counted(demand="inar", mean=1e12), "INAR demand is 10,000"),
    "medians": (
        integer(arrival_rate=4000, ar=0.5, forecast="median", lead_time=1000),
        "limit is 300,000,000",
    ),
    "periods": (simulated(periods=10**15), "limit of 10,000,000,000"),
    "trace": (simulated(trace_periods=10**12), "limit of 1,000,000"),
    "warm_up": (simulated(gain=1e-12, periods=1000), "warm-up is 400,000,000"),
    "unasked": (simulated(gain=1e-12), "periods unset the limit is 1,000,000,000"),
    "resolution": (simulated(mean=1e12, sd=1e-9), "simulation is 1e+12"),
    "alpha": (simulated(forecast="smoothing", alpha=1e-12), "at least 1e-05"),
    "window": (simulated(forecast="moving_average", window=10**12), "limit of 100,000"),
    "drift": (constrained(mean=1e-15), "limit is 1e-09 sd"),
    "ar_drift": (constrained(mean=1e-8, ar=0.5), "is 0.001 sd"),
    "gamma_drift": (
        constrained(demand="gamma", constraint="capacity", capacity=1 + 1e-9),
        "is 0.001 sd",
    ),
    "exact_ar": (constrained(ar=0.99999), "is 0.99 either way"),
    "moq_sd": (constrained(constraint="moq", moq=1e12), "limit is 30,000"),
    "moq_periods": (constrained(mean=100, constraint="moq", moq=1e12), "limit is 200,000"),
    "moq_gamma": (constrained(demand="gamma", constraint="moq", moq=1e12), "is 100,000"),
    "moq_ar": (constrained(ar=0.5, constraint="moq", moq=1e12), "is 10,000"),
    "cells": (constrained(mean=5, ar=-0.99, constraint="moq", moq=9000), "is 3,000"),
    "terms": (constrained(method="tgc", terms=10**12), "limit of 100,000"),
    "points": (constrained(method="convolution", points=10**12), "4,000,000"),
    "work": (constrained(method="convolution", points=4 * 10**6, terms=10**5), "1 and 125"),
    "step": (constrained(method="convolution", mean=1e12), "limit is 1."),
    "tail": (constrained(method="simulation", service_level=1e-30, periods=10**6), "limit is 10"),
    "holding": (integer(holding_cost=1e-300, shortage_cost=1), "at least 1e-09"),
    "optimised_alpha": (lost(safety_factor="optimal", alpha=1e-30), "at least 1e-05"),
    "cost_ratio": (lost(safety_factor="optimal", shortage_cost=1e12), "1e+06"),
    "overtime_ratio": (lost(unit_cost=1, overtime_cost=1e12), "1e+06"),
    "horizon": (lots(horizon=10**12), "limit of 10,000"),
    "levels": (lots(means=[1e12]), "5,000,000 levels"),
    "states": (lots(means=[1e6], horizon=10_000), "300,000,000 in all"),
    "cv": (lots(demand="gamma", cv=1e9), "limit of 10"),
    "least_cv": (lots(demand="gamma", cv=1e-30), "at least 1e-06"),
    "least_cost": (lots(shortage_cost=1e-300), "at least 1e-09"),
    "curves": (lots(curve_levels=[0, 10**12]), "2,000,000 rows"),
    "replay": (lots(method="published", horizon=1000), "200 periods"),
    "replay_units": (lots(method="published", initial_inventory=10**12), "536,870,912"),
    "pipeline": (best(lead_time=30), "limit is 80,000,000"),
    "long_pipeline": (best(mean=1e5, lead_time=1000), "limit is 80,000,000"),
    "sweep_steps": (best(mean=3000, lead_time=3), "2e+10 steps"),
    "chain": (best(mean=1e6, lead_time=2), "20,000,000 moves"),
    "tight_capacity": (best(mean=4.9999999, capacity=5, lost_sales=False), "20,000,000 moves"),
    "cycle": (best(fixed_cost=1e12, lost_sales=False), "limit is 30,000"),
    "level": (best(policy="order_up_to", order_up_to=10**12, lead_time=3), "5,000,000"),
    "optimal_ratio": (best(shortage_cost=1e12), "1e+06"),
    "stages": (chain(stages=10**9), "limit of 1,000"),
    "stage_periods": (chain(periods=10**9), "limit is 20,000,000,000"),
    "stage_rows": (chain(periods=10**6, trace_periods=10**6), "limit is 5,000,000"),
    "stage_replay": (chain(demand=[1] * 6000, sd=None), "limit is 5,000,000"),
    "serial_values": (
        chain(demand="poisson", mean=1e9, sd=None, lead_time=1000, method="exact"),
        "100,000,000 in all",
    ),
    "gain": (crossing(gain=1e-30), "0.000001 and 1.999999"),
    "modes": (crossing(mean=1e12, sd=1e-9, lead_time={1: 0.5, 4: 0.5}, safety_stock=0), "1e+10"),
    "moments": (
        crossing(gain=0.5, lead_time={1: 0.5, 1000: 0.5}, service_level=1e-30),
        "0.000001 and 0.999999",
    ),
}


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    for name, (text, _) in CASES.items():
        (folder / f"{name}.yaml").write_text(text, encoding="utf-8")
    for k in range(100):
        (folder / f"list{k}.yaml").write_text(f"run: [list{k + 1}.yaml]", encoding="utf-8")
    return run_capped(folder, *CASES)


def run_capped(folder, *names):
    """Each config's exit code and messages."""
    threads = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    command = [sys.executable, "-c", DRIVER, *names]
    done = subprocess.run(
        command, cwd=folder, env=os.environ | threads, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_each_refusal_names_its_limit(outcomes):
    wrong = {
        name: (code, message)
        for name, (code, message) in outcomes.items()
        if code != 2 or CASES[name][1] not in message
    }
    assert outcomes.keys() == CASES.keys()
    assert not wrong, json.dumps(wrong, indent=1)


def test_every_limit_says_what_it_bounds():
    """One that is stated as a bare number would be missing from docs/limits.md."""
    stated = [
        value
        for name, value in vars(limits).items()
        if name.isupper() and isinstance(value, int | float | tuple)
    ]
    described = Counter(value for topic in limits.DESCRIBED.values() for value, _, _ in topic)
    assert Counter(stated) <= described


def test_a_rerun_reserves_no_memory_for_the_largest_file_that_it_could_read(tmp_path):
    """It reads the stored CSV, whose limit is larger than the cap on memory."""
    for rate in (1, 2):
        (tmp_path / "study.yaml").write_text(integer(arrival_rate=rate))
        code, message = run_capped(tmp_path, "study")["study"]
        assert code == 0, message


def test_a_file_is_read_up_to_its_limit_even_if_it_states_no_size(tmp_path):
    content = bytes(range(250)) * 12_000
    (tmp_path / "file").write_bytes(content)
    assert read_bytes(tmp_path / "file", 3_000_000) == content
    for path in (tmp_path / "file", Path("/dev/zero")):
        with pytest.raises(InputError, match="larger than the limit"):
            read_bytes(path, 2_999_999)
