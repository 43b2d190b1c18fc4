"""Time the methods of Wang, Disney and Ponte's Table 4, beside the times in its config.

A run's results must be the same on every machine, so that config holds a record of this script's
times. Each method is timed alone, since validating a case takes longer than the fastest of them.
"""

from collections.abc import Callable
from pathlib import Path

import yaml
from timing import best_seconds

import invsim
from invsim.models.constrained_orders.approximations import srk, td, tgc
from invsim.models.constrained_orders.convolution import convolve
from invsim.models.constrained_orders.parameters import ConstrainedOrdersParameters

CONFIG = Path(__file__).parents[1] / "configs/ejor/table4.yaml"

if __name__ == "__main__":
    config = yaml.safe_load(CONFIG.read_text(encoding="utf-8"))
    system = config["params"]
    case = ConstrainedOrdersParameters.model_validate(system)
    rule, law, moments = case.rule, case.law, case.moments
    assert rule is not None
    methods: dict[str, Callable[[dict], object]] = {
        "srk": lambda row: srk(rule, law),
        "td": lambda row: td(rule, law),
        "tgc": lambda row: tgc(rule, moments, 1, row["terms"], conditioned=True),
        "convolution": lambda row: convolve(rule, law, row["terms"], row["points"]),
        "simulation": lambda row: invsim.constrained_orders(
            **system, method="simulation", periods=row["periods"]
        ),
        "exact": lambda row: invsim.constrained_orders(**system),
    }
    print(f"{'seconds':<14}{'now':>12}{'recorded':>12}{'printed':>12}")
    for row in config["cases"]:
        seconds = best_seconds(lambda row=row: methods[row["method"]](row), 20)
        recorded, printed = row["tags"]["seconds"], row["tags"].get("printed_seconds", "")
        print(f"{row['label']:<14}{seconds:12.2g}{recorded:>12}{printed:>12}")
