"""The simulator's Croston forecast, run along demand histories."""

import numpy as np

from invsim.core.arrays import Floats
from invsim.simulator.forecasts import update_croston
from invsim.simulator.linking import link


def _croston_paths(demands: Floats, alpha: float, beta: float) -> Floats:
    """Croston's forecast after each period, for each row. A NaN is a period with no record."""
    paths = np.zeros(demands.shape)
    for row in range(len(demands)):
        memory, forecast = np.zeros(3), 0.0
        for t in range(demands.shape[1]):
            if not np.isnan(demands[row, t]):
                forecast = update_croston(memory, demands[row, t], alpha, beta)
            paths[row, t] = forecast
    return paths


croston_paths = link(_croston_paths)
