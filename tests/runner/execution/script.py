"""The command line with a model that logs its calls, and fails or waits when a file tells it to."""

import os
import time
from pathlib import Path

import invsim

HERE = Path(__file__).parent
SCALE = 1


def slow(x: int, seed: int = 0):
    with (HERE / "calls").open("a") as log:
        log.write(f"{x} {os.getpid()}\n")
    while x >= 20 and (HERE / "wait").exists():
        time.sleep(0.02)
    if x == 7 and (HERE / "raise").exists():
        raise RuntimeError("out of coffee")
    if x == 7 and (HERE / "die").exists():
        os._exit(9)
    time.sleep(0.02)
    draws = SCALE * invsim.stream(seed, "demand").gamma(x + 1, size=640)
    return {"y": invsim.estimate_mean(draws), "path": {"step": [1, 2], "draw": draws[:2]}}


if __name__ == "__main__":
    invsim.main(models={"slow": slow})
