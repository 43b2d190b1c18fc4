"""Solve a case: the gain, the variances, and the distribution of inventory if it is wanted."""

from functools import partial
from typing import Any

import numpy as np

from invsim.core.notes import Note
from invsim.core.results import Columns
from invsim.models.order_crossover.mixture import Mixture
from invsim.models.order_crossover.moments import MatchedMoments
from invsim.models.order_crossover.parameters import OrderCrossoverParameters as Case
from invsim.models.order_crossover.patterns import MOST_LISTED, Patterns
from invsim.models.order_crossover.result import OrderCrossoverResult
from invsim.models.order_crossover.system import CrossoverSystem
from invsim.probability.demand.normal import negative_demand_note
from invsim.probability.densities import stacked
from invsim.probability.discrete import Discrete

NOTABLE_AVAILABILITY_ERROR = 1e-3
NOTABLE_STOCK_ERROR = 0.02  # in sds of inventory
Outputs = dict[str, Any]


def seconds(case: Case) -> float:
    variances = (0.004 + 1e-7 * case.spread**2) if case.gain == "optimal" else 5e-4
    return variances + case.has_level * (0.03 * (case.spread > 12) + 3e-7 * case.spread**2)


def solve(case: Case) -> OrderCrossoverResult:
    demand = case.arma()
    system = CrossoverSystem(demand, Discrete.of(case.lead_time))
    gain = system.optimal_gain() if case.gain == "optimal" else case.gain
    order_var, inventory_var = system.variances(gain)
    found: Outputs = _service(case, system, gain) if case.has_level else {"method": "exact"}
    notes = negative_demand_note(demand)
    for name, notable in (
        ("availability", NOTABLE_AVAILABILITY_ERROR),
        ("safety_stock", NOTABLE_STOCK_ERROR * inventory_var**0.5),
    ):
        if (error := found.get(f"{name}_error", 0.0)) > notable:
            text = (
                f"{name} is approximate, and may be out by up to {error:.2g}. To check it, run "
                "the simulation model with forecast: mmse and this gain and safety stock."
            )
            notes += (Note(f"approximate_{name}", text),)
    return OrderCrossoverResult(
        gain=gain,
        order_var=order_var,
        bullwhip=order_var / demand.sd**2,
        inventory_var=inventory_var,
        inventory_ratio=inventory_var / demand.sd**2,
        **found,
        notes=notes,
        tables={
            "density": partial(_density, case, system, gain, found.get("safety_stock", 0.0)),
            "lead_time": partial(_lead_time, system),
        },
    )


def _shortfall(
    case: Case, system: CrossoverSystem, gain: float
) -> tuple[Mixture, MatchedMoments | None]:
    """The shortfall's law, and the approximation behind it if there is one."""
    patterns = Patterns.of(system, gain)
    if case.spread <= MOST_LISTED:
        return patterns.listed(), None
    if case.exact:
        return patterns.collapsed(system.lead_time.first), None
    matched = MatchedMoments(patterns)
    return matched.mixture, matched


def _service(case: Case, system: CrossoverSystem, gain: float) -> Outputs:
    shortfall, matched = _shortfall(case, system, gain)
    level = case.service_level
    stock = (case.safety_stock or 0.0) if level is None else shortfall.quantile(level)
    found = {"safety_stock": stock, "availability": shortfall.probability(stock)}
    if matched is None:
        return {**found, "method": "exact"}
    if level is not None:
        found["safety_stock_error"] = matched.quantile_error(level, stock)
    return {**found, "method": "moments", "availability_error": matched.probability_error(stock)}


def _density(case: Case, system: CrossoverSystem, gain: float, stock: float) -> Columns:
    demand, (shortfall, _) = system.demand, _shortfall(case, system, gain)
    sds = {"demand": demand.sd, "order": system.variances(gain)[0] ** 0.5}
    curves = {
        name: Mixture(np.ones(1), np.zeros(1), np.array([sd])).curve(demand.mean)
        for name, sd in sds.items()
        if sd > 1e-12 * demand.sd  # Orders that never vary have no density.
    }
    inventory = Mixture(shortfall.weights, -shortfall.means, shortfall.sds)
    return stacked({**curves, "inventory": inventory.curve(stock)})


def _lead_time(system: CrossoverSystem) -> Columns:
    lead_time = system.lead_time
    return {
        "periods": lead_time.values,
        "probability": lead_time.probabilities,
        "outstanding": system.outstanding[lead_time.first :],
    }
