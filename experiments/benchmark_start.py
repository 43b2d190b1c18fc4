"""How long the commands take to start, in CPU time (user and system) over a floor.

The floor is the least that any such program must do. It imports the libraries, loads one cached
compiled function, and writes a CSV of three rows and a PNG of one line.
"""

import os
import resource
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

EXAMPLES = Path(__file__).resolve().parents[1] / "configs/examples"
RUNS = 3
FIRST_USE = "plan --lost-sales, first use"
FLOOR = """
import click, numba, numpy, pandas, pydantic, scipy.special, yaml
from matplotlib.figure import Figure

@numba.njit(cache=True)
def doubled(values):
    return 2 * values

frame = pandas.DataFrame({"x": numpy.arange(3.0), "y": doubled(numpy.arange(3.0))})
frame.to_csv("floor.csv")
figure = Figure()
figure.add_subplot().plot(frame["x"], frame["y"])
figure.savefig("floor.png")
"""
THREE_SIMULATIONS = """
model: simulation
params: {mean: 100, sd: 20, forecast: smoothing, alpha: 0.2, lead_time: 3}
sweep: {gain: [0.5, 0.75, 1]}
plot: {x: gain, y: bullwhip}
"""
PLAN = [
    *("plan", EXAMPLES / "synthetic_sales.csv", "--item=store", "--item=product"),
    *("--in-stock=in stock", "--items", EXAMPLES / "synthetic_stock.csv", "--on-hand=on hand"),
    *("--on-order=on order", "--pack=pack", "--price=price", "--lead-time=1", "--excludes-review"),
    *("--service-level=0.95", "--lost-sales"),
]


def cpu_seconds(arguments: list[str | Path], folder: Path, cache: str) -> float:
    """The CPU time of one Python process. Its bytecode is kept, as an installed package's is."""
    settings = {
        "NUMBA_CACHE_DIR": str(folder / cache),
        "PYTHONPYCACHEPREFIX": str(folder / "bytecode"),
        "PYTHONDONTWRITEBYTECODE": "",
    }
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [sys.executable, *arguments]
    subprocess.run(command, cwd=folder, env=os.environ | settings, capture_output=True, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main(folder: Path) -> None:
    (folder / "floor.py").write_text(FLOOR)
    (folder / "three.yaml").write_text(THREE_SIMULATIONS)
    commands: dict[str, list[str | Path]] = {
        "The floor": ["floor.py"],
        "list": ["-m", "invsim", "list"],
        "Three simulations, warm": ["-m", "invsim", "run", "three.yaml"],
        FIRST_USE: ["-m", "invsim", *PLAN],
    }
    # The commands take turns, so that a busy spell on the machine slows them alike. The first
    # round fills the caches, and so is never the shortest.
    rounds = [
        [
            cpu_seconds(arguments, folder, f"cold {turn}" if name == FIRST_USE else "warm")
            for name, arguments in commands.items()
        ]
        for turn in range(1 + RUNS)
    ]
    seconds = dict(zip(commands, map(min, zip(*rounds, strict=True)), strict=True))
    for name, spent in seconds.items():
        print(f"{name:<30}{spent:6.2f} s{spent / seconds['The floor']:6.2f} times the floor")


if __name__ == "__main__":
    with TemporaryDirectory() as temporary:
        main(Path(temporary))
