"""Evaluate a case, at its own safety factor or at the best."""

from functools import partial

from invsim.core.notes import Note
from invsim.models.lost_sales.costs import Production, production, total_cost
from invsim.models.lost_sales.optimum import best_system
from invsim.models.lost_sales.parameters import LostSalesParameters as Case
from invsim.models.lost_sales.result import LostSalesResult
from invsim.models.lost_sales.system import LostSalesSystem
from invsim.models.lost_sales.tables import atom_table, density_table
from invsim.probability.arma import Arma
from invsim.probability.demand.normal import negative_demand_note

NOTABLE_SHARE = 0.01


def seconds(case: Case) -> float:
    if not case.alpha:
        return 2e-5
    if case.safety_factor != "optimal":
        return 5e-4
    return 0.03 if case.overtime_cost else 0.003


def solve(case: Case) -> LostSalesResult:
    sd, ratio, factor, costs = case.sd, case.forecast_ratio, case.safety_factor, case.costs
    mean = case.mean / sd
    if isinstance(factor, str):
        assert costs is not None
        system = best_system(mean, case.alpha, costs)
        factor = (system.excess + (1 - ratio)) / ratio if system.multiple else -1.0  # eq. 40
    else:
        multiple = (1 + factor) * ratio
        system = LostSalesSystem(mean, multiple, factor if ratio == 1 else multiple - 1, case.alpha)
    bullwhip, inventory_ratio = system.variances()
    inventory, (sold, lost) = system.mean_inventory(), system.sold_and_lost()
    notes = negative_demand_note(Arma(case.mean, sd))
    if (share := system.negative_orders()) > NOTABLE_SHARE:
        text = f"{share:.0%} of orders are returns to the supplier."
        notes += (Note("negative_orders", text),)
    if (share := system.negative_levels()) > NOTABLE_SHARE:
        text = f"The level is negative in {share:.0%} of periods, so absent stock is returned."
        notes += (Note("negative_level", text),)
    capacity = cost = None
    if costs is not None:
        made = production(system, costs)
        cost = sd * total_cost(costs, inventory, lost, made)
        capacity = None if case.unit_cost is None else sd * made.capacity
        notes += _departures(case, system, made)
    return LostSalesResult(
        method="exact",
        safety_factor=factor,
        effective_factor=system.excess,
        relative_margin=system.margin,
        bullwhip=bullwhip,
        inventory_ratio=inventory_ratio,
        fill_rate=sold / (sold + lost),
        availability=system.availability(),
        cover=inventory / mean,
        capacity=capacity,
        cost=cost,
        notes=notes,
        tables={
            "density": partial(density_table, system, sd),
            "atom": partial(atom_table, system, sd),
        },
    )


def _departures(case: Case, system: LostSalesSystem, made: Production) -> tuple[str, ...]:
    """A note where the paper's optima, eqs. 70-77, do not hold."""
    if case.safety_factor == "optimal" and not system.multiple:
        text = "No stock pays, so the safety factor is -1 and the paper's eqs. 70-77 do not hold."
        return (Note("stock_does_not_pay", text),)
    if case.unit_cost is None or case.alpha:
        return ()
    if not made.capacity:
        text = "No capacity pays, so the paper's eqs. 74 and 77 do not hold."
        return (Note("capacity_does_not_pay", text),)
    if made.capacity >= system.level.mean:
        text = "The best capacity leaves no overtime, so the paper's eqs. 72-77 do not hold."
        return (Note("overtime_unused", text),)
    return ()
