"""Rank the methods of Wang, Disney and Ponte's Table 4 by speed, beside the paper's times.

The approximations and the convolution are timed alone, since validating a case takes longer than
the fastest of them.
"""

from collections.abc import Callable

from timing import best_seconds

import invsim
from invsim.models.constrained_orders.approximations import srk, td, tgc
from invsim.models.constrained_orders.convolution import convolve
from invsim.models.constrained_orders.parameters import ConstrainedOrdersParameters

SYSTEM = {"constraint": "forbidden_returns", "mean": 1.5, "sd": 1}

if __name__ == "__main__":
    case = ConstrainedOrdersParameters.model_validate(SYSTEM)
    rule, law, moments = case.rule, case.law, case.moments
    assert rule is not None
    methods: dict[str, tuple[float, Callable[[], object]]] = {
        "SRK": (0.003, lambda: srk(rule, law)),
        "TD": (0.01, lambda: td(rule, law)),
        "TGC, 100 terms": (0.17, lambda: tgc(rule, moments, 1, 100, conditioned=True)),
        "convolution, 5 terms": (5.52, lambda: convolve(rule, law, 5, 100_000)),
        "simulation, 6.4 million periods": (
            5.78,
            lambda: invsim.constrained_orders(**SYSTEM, method="simulation", periods=6_400_000),
        ),
        "convolution, 30 terms": (43.66, lambda: convolve(rule, law, 30, 100_000)),
    }
    times = {name: best_seconds(work, 20) for name, (_, work) in methods.items()}
    for name in sorted(times, key=times.__getitem__):
        print(f"{name:<34}{1e3 * times[name]:10.4f} ms   printed {methods[name][0]:g} s")
