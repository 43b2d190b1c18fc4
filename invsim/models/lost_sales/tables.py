"""The distributions of inventory, sales and orders."""

import numpy as np
from scipy.special import ndtr

from invsim.core.arrays import Floats
from invsim.core.results import Columns
from invsim.models.lost_sales.system import LostSalesSystem
from invsim.probability.densities import grid, stacked
from invsim.probability.functions import normal_density
from invsim.probability.normal_pairs import REACH, NormalVariable, cdf, correlation

_WIDTH = 5.0  # A grid covers this many standard deviations each way.
Density = tuple[Floats, Floats]


def atom_table(system: LostSalesSystem, sd: float) -> Columns:
    """Each variable's value and probability in a stock-out (eqs. 27, 28, 38, 39 and 51)."""
    values = {"inventory": 0.0}
    if not system.level_sd:
        values["sales"] = values["order"] = sd * system.level.mean
    shares = [cdf(-system.margin)] * len(values)
    return {"variable": list(values), "value": list(values.values()), "probability": shares}


def density_table(system: LostSalesSystem, sd: float) -> Columns:
    def in_units(x: NormalVariable) -> NormalVariable:
        return NormalVariable(sd * x.mean, sd * x.y, sd * x.z)

    demand, level = in_units(system.demand), in_units(system.level)
    curves = {"demand": _cut(demand), "inventory": _cut(in_units(system.surplus), low=0.0)}
    if system.level_sd:
        curves["sales"] = _minimum(demand, level)  # eq. 52
        curves["order"] = _minimum(in_units(system.backlog_order), in_units(system.next_level))
    else:
        curves["sales"] = curves["order"] = _cut(demand, high=level.mean)
    return stacked(curves)


def _scores(x: Floats, variable: NormalVariable) -> Floats:
    return ((x - variable.mean) / variable.sd).clip(-2 * REACH, 2 * REACH)


def _density(x: Floats, variable: NormalVariable) -> Floats:
    return normal_density(_scores(x, variable)) / variable.sd


def _points(variable: NormalVariable) -> Floats:
    return grid(variable.mean - _WIDTH * variable.sd, variable.mean + _WIDTH * variable.sd)


def _cut(variable: NormalVariable, low: float = -np.inf, high: float = np.inf) -> Density:
    """A normal density between two limits, ending on any limit that it reaches."""
    x = np.unique(_points(variable).clip(low, high))
    return x, _density(x, variable)


def _minimum(a: NormalVariable, b: NormalVariable) -> Density:
    """The density of min(a, b), by eqs. 20-22 and 56 corrected: one is x, and the other larger."""
    narrow, wide = (_points(variable) for variable in sorted((a, b), key=lambda v: v.sd))
    x = np.sort(np.concatenate([narrow, wide[(wide < narrow[0]) | (wide > narrow[-1])]]))
    x = x[x <= min(narrow[-1], wide[-1])]
    rho, root = correlation(a.standardised(), b.standardised())
    first, second = (
        _density(x, one) * ndtr((rho * _scores(x, one) - _scores(x, other)) / root)
        for one, other in ((a, b), (b, a))
    )
    return x, first + second
