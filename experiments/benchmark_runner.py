"""What the runner adds to each case, how that grows, and what a second core gains.

Each run is the whole command in a new process: validation, saved progress, CSV and PNG included.
"""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

from timing import best_seconds

import invsim

CLOSED_FORM = """
model: lost_sales
params: {{mean: 100}}
sweep:
  sd: {{from: 10, to: 19}}
  safety_factor: {{from: 0.0001, to: {last}, step: 0.0001}}
plot: {{x: safety_factor, y: fill_rate, series: sd}}
"""
SIMULATED = """
model: simulation
params: {mean: 100, sd: 20, forecast: smoothing, periods: 1e8}
sweep: {lead_time: {from: 1, to: 10}, ar: {from: 0, to: 0.7, step: 0.1}}
"""


def run(config: str, *options: str) -> tuple[float, float]:
    """Seconds, and the peak megabytes of the largest process."""
    with TemporaryDirectory() as folder:
        Path(folder, "study.yaml").write_text(config)
        command = [sys.executable, "-m", "invsim", "run", "study.yaml", *options]
        started = perf_counter()
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        _, status, usage = os.wait4(subprocess.Popen(command, cwd=folder, **quiet).pid, 0)
        assert status == 0, "the run failed"
        return perf_counter() - started, usage.ru_maxrss / (
            1e6 if sys.platform == "darwin" else 1e3
        )


def closed_form(cases: int) -> tuple[float, float]:
    return min(run(CLOSED_FORM.format(last=cases / 1e5), "--jobs=1") for _ in range(3))


if __name__ == "__main__":
    model = best_seconds(lambda: invsim.lost_sales(mean=100, sd=15, safety_factor=0.3), 10_000)
    start, _ = closed_form(10)
    print(f"the model: {1e6 * model:.0f} µs a call; a run of 10 cases: {start:.2f} s")
    for cases in (10_000, 100_000):
        seconds, megabytes = closed_form(cases)
        added = 1e6 * ((seconds - start) / cases - model)
        print(
            f"{cases:,} cases: {seconds:.2f} s, {megabytes:.0f} MB; the runner adds {added:.0f} "
            f"µs each"
        )
    (one, _), (two, _) = run(SIMULATED, "--jobs=1"), run(SIMULATED, "--jobs=2")
    print(
        f"80 long simulations: {one:.1f} s on one core, {two:.1f} s on two, {one / two:.2f} times"
    )
