"""Evaluate a case, at its own safety factor or at the best."""

from collections.abc import Iterator, Sequence
from functools import partial

from invsim.models.lost_sales.costs import Production, production, total
from invsim.models.lost_sales.optimum import best_system
from invsim.models.lost_sales.parameters import LostSalesParameters as Case
from invsim.models.lost_sales.result import LostSalesResult
from invsim.models.lost_sales.system import System
from invsim.models.lost_sales.tables import atom_table, density_table
from invsim.probability.demand import negative_demand_note

NOTABLE_SHARE = 0.01


def solve(cases: Sequence[Case]) -> Iterator[LostSalesResult]:
    return map(_solve, cases)


def seconds(case: Case) -> float:
    if not case.alpha:
        return 2e-5
    if case.safety_factor != "optimal":
        return 5e-4
    return 0.03 if case.overtime_cost else 0.003


def _solve(case: Case) -> LostSalesResult:
    sd, ratio, factor, costs = case.sd, case.forecast_ratio, case.safety_factor, case.costs
    mean = case.mean / sd
    if isinstance(factor, str):
        assert costs is not None
        system = best_system(mean, case.alpha, costs)
        factor = (system.excess + (1 - ratio)) / ratio if system.multiple else -1.0  # eq. 40
    else:
        multiple = (1 + factor) * ratio
        system = System(mean, multiple, factor if ratio == 1 else multiple - 1, case.alpha)
    bullwhip, inventory_ratio = system.variances()
    inventory, (sold, lost) = system.mean_inventory(), system.sold_and_lost()
    notes = negative_demand_note(case.mean, sd)
    if (share := system.negative_orders()) > NOTABLE_SHARE:
        notes += (f"{share:.0%} of orders are negative. They count as returns to the supplier.",)
    if (share := system.negative_levels()) > NOTABLE_SHARE:
        notes += (
            f"The order-up-to level is negative in {share:.0%} of periods, where the paper's "
            "equations return stock that does not exist. The simulation model leaves such a "
            "return owed, so its results differ.",
        )
    capacity = cost = None
    if costs is not None:
        made = production(system, costs)
        cost = sd * total(costs, inventory, lost, made)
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


def _departures(case: Case, system: System, made: Production) -> tuple[str, ...]:
    """A note where the paper's optima, eqs. 70-77, do not hold."""
    if case.safety_factor == "optimal" and not system.multiple:
        return (
            "Stock does not pay at these costs, so the safety factor is -1, an order-up-to level "
            "of 0. The paper's eqs. 70-77 do not hold.",
        )
    if case.unit_cost is None or case.alpha:
        return ()
    if not made.capacity:
        return ("No capacity pays for itself, so the paper's eqs. 74 and 77 do not hold.",)
    if made.capacity >= system.level.mean:
        return (
            "The best capacity is the order-up-to level, which no order exceeds. Overtime is "
            "never used, so the paper's eqs. 72-77 do not hold.",
        )
    return ()
