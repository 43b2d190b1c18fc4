"""Search for problems that break the continuous order property, and print them as a config.

The problems are drawn as Rossi, Chen and Tarim describe in Appendix D: lumpy demand, with one value
below the capacity and three above it.

    python experiments/search_counterexamples.py --problems 200000 > found.yaml
"""

import argparse
import sys
from typing import Any

import numpy as np
import yaml

import invsim


def draw_problem(rng: np.random.Generator, periods: int) -> dict[str, Any]:
    capacity = int(rng.integers(20, 201))

    def pmf() -> dict[int, float]:
        above = rng.choice(np.arange(capacity + 1, 301), 3, replace=False)
        units = [int(rng.integers(capacity)), *sorted(above.tolist())]
        cuts = np.sort(rng.choice(np.arange(1, 1000), 3, replace=False))
        return dict(zip(units, (np.diff([0, *cuts, 1000]) / 1000).tolist(), strict=True))

    return {
        "pmfs": [pmf() for _ in range(periods)],
        "fixed_cost": int(rng.integers(1, 501)),
        "holding_cost": 1,
        "shortage_cost": int(rng.integers(1, 31)),
        "capacity": capacity,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--problems", type=int, default=100_000)
    parser.add_argument("--periods", type=int, default=4)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    rng = np.random.default_rng(options.seed)
    problems = (draw_problem(rng, options.periods) for _ in range(options.problems))
    found = [problem for problem in problems if not invsim.lot_sizing(**problem).continuous_order]
    print(f"{len(found)} of {options.problems:,} problems break the property.", file=sys.stderr)
    if found:
        cases = [{"label": f"problem {k}", **case} for k, case in enumerate(found, start=1)]
        config = {"model": "lot_sizing", "tables": ["policy"], "cases": cases}
        print(yaml.safe_dump(config, default_flow_style=None, sort_keys=False), end="")


if __name__ == "__main__":
    main()
