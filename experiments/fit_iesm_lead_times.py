"""Fit the lead-time distribution behind Table IV of Wang and Disney, which the paper only draws.

The fit is by least squares to the ten order-up-to cells. It never sees the proportional policy's.
Its nine bins are Figure 1's 3 to 11 weeks, counted as lead times 1 to 9.
"""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

import invsim

PRINTED = Path(__file__).parents[1] / "configs/iesm/table4.printed.csv"
BINS = 9
DEMANDS = {
    "iid": {},
    "ar1_0.6": {"ar": 0.6},
    "ar1_-0.9": {"ar": -0.9},
    "ar2": {"ar": [0.6, -0.9]},
    "arma11": {"ar": 0.6, "ma": 0.9},
}


def out_cells(shares: np.ndarray) -> np.ndarray:
    lead_time = dict(enumerate((shares / shares.sum()).tolist(), start=1))
    results = [
        invsim.order_crossover(mean=5, noise_sd=1, lead_time=lead_time, **d)
        for d in DEMANDS.values()
    ]
    return np.array([(result.inventory_var, result.order_var) for result in results])


def fit() -> tuple[np.ndarray, float]:
    """The probabilities, and the largest miss among the cells."""
    table = pd.read_csv(PRINTED, index_col="label")
    printed = table.loc[list(DEMANDS), ["out_inventory_var", "out_order_var"]].to_numpy()

    def misses(shares: np.ndarray) -> np.ndarray:
        return np.append(out_cells(shares) - printed, shares.sum() - 1)

    tight = {"xtol": 1e-12, "ftol": 1e-12, "gtol": 1e-12}
    best = least_squares(misses, np.full(BINS, 1 / BINS), bounds=(0, 1), **tight)
    return best.x / best.x.sum(), float(np.abs(best.fun).max())


if __name__ == "__main__":
    shares, miss = fit()
    shares = shares.round(6)
    shares[shares.argmax()] += 1 - shares.sum()
    print("lead_time:", {k: round(float(p), 6) for k, p in enumerate(shares, start=1) if p})
    print(f"largest miss: {miss:.4f}")
