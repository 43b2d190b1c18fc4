"""Store what a release makes of the inputs in its folder.

Run it once, with that release installed: `python tests/release/freeze.py tests/release/VERSION`.
"""

import os
import shutil
import sys
from pathlib import Path

import invsim

PLANNING = {
    "lead-times": "lead-times data/shipments.csv --ordered ordered --received received "
    "--id shipment --period month --out lead-times",
    "plan": "plan data/history.csv --lead-time lead-times/lead_times.csv --holding-cost 1 "
    "--shortage-cost 19 --moq 50 --config-for 0001 --out plan",
}
RUNS = [
    "run configs/all.yaml",
    "run configs/lost.yaml --format latex,markdown,xlsx,pdf,svg",
    "report",
]


def command(line):
    try:
        invsim.main(line.split())
    except SystemExit as stop:
        assert not stop.code, line


def freeze():
    for line in (*PLANNING.values(), *RUNS):
        command(line)
    Path("plan/plan.png").unlink()  # It would be a third of the folder's size.
    for folder in list(Path().rglob(".invsim")):
        shutil.rmtree(folder)


if __name__ == "__main__":
    os.chdir(sys.argv[1])
    freeze()
