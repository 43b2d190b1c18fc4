"""Periods a second on one core, drawing the demand included, beside stockpyl and deepbullwhip.

All three run one stage with normal demand, an order-up-to level and holding and shortage costs.
"""

from functools import partial

from timing import best_seconds, peak_megabytes, peer

import invsim

PERIODS = 20_000_000
SYSTEM = {
    "mean": 100,
    "sd": 20,
    "lead_time": 3,
    "safety_stock": 45,
    "constraint": "forbidden_returns",
    "holding_cost": 1,
    "shortage_cost": 9,
}
EVERYTHING = {
    "ar": 0.6,
    "forecast": "smoothing",
    "gain": 0.7,
    "lead_time": {1: 0.2, 3: 0.5, 6: 0.3},
    "lost_sales": True,
    "censored": True,
}
UNRELIABLE = {
    "yield_mean": 0.8,
    "yield_cv": 0.2,
    "disruption_probability": 0.04,
    "recovery_probability": 0.25,
}


def draw_normals() -> None:
    rng = invsim.stream(0, "demand")
    for _ in range(PERIODS // 10_000):
        rng.standard_normal(10_000)


def rate(**changes: object) -> float:
    return PERIODS / best_seconds(
        partial(invsim.simulation, **SYSTEM | changes, periods=PERIODS), 5
    )


if __name__ == "__main__":
    rates = {
        "invsim": rate(),
        "invsim, Poisson demand": rate(demand="poisson", sd=None),
        "invsim, every feature at once": rate(**EVERYTHING),
        "invsim, yield and disruptions": rate(**UNRELIABLE),
        "numpy, drawing normals only": PERIODS / best_seconds(draw_normals, 5),
        "deepbullwhip, vectorised": peer("deepbullwhip")["periods_a_second"],
        "stockpyl": peer("stockpyl_simulation")["periods_a_second"],
    }
    for name, value in rates.items():
        print(f"{name:<32}{value:14,.0f} periods/s   invsim is {rates['invsim'] / value:9,.1f}x")
    seconds = best_seconds(partial(invsim.simulation, **SYSTEM, periods=10**8), 1)
    print(f"1e8 periods: {seconds:.2f} s, and a peak of {peak_megabytes():.0f} MB")
