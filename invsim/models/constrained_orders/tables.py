"""The tables of a solved system: densities, the inventory's shape, and the components."""

from dataclasses import asdict

import numpy as np
from scipy.optimize import brentq

from invsim.core.arrays import Floats
from invsim.core.results import Columns
from invsim.models.constrained_orders.mixture import Components, Shortfall, Stationary
from invsim.models.constrained_orders.system import OrderRule
from invsim.probability.densities import grid, stacked

_TAIL = 1e-6  # This much is left outside a density's grid, at each end.
_MOST_PEAKS = 50


def components_table(components: Components) -> Columns:
    return {"degree": np.arange(1, len(components.mean) + 1), **asdict(components)}


def _range(*laws: Shortfall) -> Floats:
    ends = [law.quantile(share).value for law in laws for share in (_TAIL, 1 - _TAIL)]
    return grid(min(ends), max(ends))


def _with_peaks(x: Floats, free: Stationary, lead_time: int) -> Floats:
    """Add points where a grid steps over peaks: a minimum order gives one a period waited."""
    first, demand = free.shortfall(lead_time), free.shortfall(1)
    if x[1] - x[0] <= first.variance.value**0.5 / 2:
        return x
    periods_held = np.arange(_MOST_PEAKS)
    centres = first.mean.value + periods_held * demand.mean.value
    reaches = 5 * np.sqrt(first.variance.value + periods_held * demand.variance.value)
    peaks = [grid(c - r, c + r, 20) for c, r in zip(centres, reaches, strict=True) if c <= x[-1]]
    return np.unique(np.concatenate([x, *peaks]))


def density_table(
    system: Stationary,
    free: Stationary,
    rule: OrderRule | None,
    lead_time: int,
    level: float | None,
) -> Columns:
    """The densities of demand, orders and inventory. `free` is the system with no constraint."""
    demand, desired = free.shortfall(1), system.shortfall(1)
    x = _range(demand)
    curves = {"demand": (x, demand.density(x))}
    if rule is None:
        curves["order"] = curves["demand"]
    else:
        # An order in A is the desired one (Proposition 1). The curve rises from 0 at A's edge.
        far = desired.quantile(1 - _TAIL if rule.side > 0 else _TAIL).value
        edge = rule.boundary
        loose = (rule.side * (x - edge) > 0).all()  # Every demand is an admissible order.
        near = float(np.clip(edge, x[0], x[-1])) if loose else edge
        inside = grid(min(near, far), max(near, far))
        inside = inside[rule.side * (inside - edge) > 0][:: rule.side]
        if not loose:
            inside = np.concatenate([[edge, edge + rule.side * 1e-9 * (x[-1] - x[0])], inside])
        heights = desired.density(inside) * (rule.side * (inside - edge) > 0)
        curves["order"] = (inside[:: rule.side], heights[:: rule.side])
    if level is not None:
        laws = {"inventory": system, "unconstrained_inventory": free}
        shortfalls = {name: law.shortfall(lead_time) for name, law in laws.items()}
        x = _with_peaks(_range(*shortfalls.values()), free, lead_time)[::-1]
        curves.update({name: (level - x, law.density(x)) for name, law in shortfalls.items()})
    return stacked(curves)


def statistics_table(system: Stationary, free: Stationary, lead_time: int, level: float) -> Columns:
    """The statistics of inventory, which is the level less the shortfall, as in Table 3."""
    law = system.shortfall(lead_time)
    x = _with_peaks(_range(law), free, lead_time)
    peak = int(np.clip(np.argmax(law.density(x)), 1, len(x) - 2))
    step = 1e-3 * (x[peak + 1] - x[peak - 1]) / 2

    def slope(at: float) -> float:
        return float(np.diff(law.density(np.array([at - step, at + step])))[0])

    left, right = x[peak - 1], x[peak + 1]
    if slope(left) > 0 > slope(right):
        mode = brentq(slope, left, right, xtol=1e-8 * step)
    else:  # The density is highest at an end of its range.
        mode = x[np.argmax(law.density(x))]
    return {
        "mean": [level - law.mean.value],
        "sd": [law.variance.value**0.5],
        "mode": [level - mode],
        "density_at_mode": law.density(np.array([mode])),
        "skewness": [-law.skewness],
        "kurtosis": [law.kurtosis],
    }
