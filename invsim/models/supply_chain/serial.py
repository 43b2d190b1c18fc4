"""The exact method: which chains it holds for, their measures, and their best levels.

A stage's net stock is its level, less the demand over its lead time, less what its supplier owed it
when that began. The two are independent, so each stage takes one convolution. The stock in transit
does not depend on the levels, so its cost does not move them. Normal demand is on a grid of 64
points to a standard deviation, extrapolated from one of 32, and `cost_error` is that correction.
"""

from collections.abc import Iterator
from math import ceil
from typing import Any

import numpy as np
from scipy.special import ndtr

from invsim.core import limits
from invsim.core.errors import InputError
from invsim.core.notes import Note
from invsim.core.text import count
from invsim.models.supply_chain import recursions
from invsim.models.supply_chain.lattice import REACH, Lattice, NormalLattice, WholeLattice
from invsim.models.supply_chain.result import SupplyChainResult
from invsim.models.supply_chain.some_levels import best_beside
from invsim.probability.arma_parameters import as_tuple
from invsim.probability.demand.family import WholeDemand
from invsim.probability.demand.normal import negative_demand_note
from invsim.probability.sums import values_of_sum
from invsim.simulator.cases.chains.costs import has_costs, transit_rates
from invsim.simulator.cases.chains.resolving import Stages
from invsim.simulator.cases.chains.stage import Cases, StageParameters
from invsim.simulator.cases.chains.stage_rows import StageRows
from invsim.simulator.cases.supply import SupplyParameters
from invsim.simulator.rules import forecasts, policies

_STEPS_AN_SD = 64
_RETURNS = (
    " The exact method lets a supplier that is short take a return back from the stage that it "
    "supplies, which a simulation does not. So the two can differ a little."
)


def _obstacles(case: StageParameters) -> Iterator[tuple[str, str]]:
    """The parameters that take a stage beyond the exact method, each with what that needs."""
    forecast, policy = case.chosen_rules
    process = None if case.is_replay else case.process
    is_known = process and (process.is_normal or isinstance(process, WholeDemand) or process.law())
    if not is_known or (process and process.is_certain) or as_tuple(case.ar) or as_tuple(case.ma):
        key = "ar" if as_tuple(case.ar) else "ma" if as_tuple(case.ma) else "demand"
        yield key, "independent random demand, normal or in whole numbers"
    elif process and len(process.seasons) > 1:
        yield "seasonal_factors", "the same mean in every period"
    for name in SupplyParameters.model_fields:
        if getattr(case, name) and not case.without_target.system().supply.is_reliable:
            yield name, "a supplier outside that delivers every order in full and on time"
    if case.always_delivers:
        yield "always_delivers", "a supplier that is short to delay its shipments"
    if case.lost_sales:
        yield "lost_sales", "unmet demand to be backlogged"
    if forecast is not forecasts.constant:
        yield "forecast", "a constant forecast"
    if policy is not policies.order_up_to or case.gain != 1:
        yield "gain" if case.gain != 1 else "policy", "the order-up-to policy, with a gain of 1"
    if case.constraints - ({"forbidden_returns"} if case.whole_units else set()) or case.pack:
        yield "pack" if case.pack else "constraint", "orders of any size"
    if case.review_period > 1:
        yield "review_period", "an order in every period"
    if not isinstance(case.lead_time, int) and len(case.lead_time) > 1:
        yield "lead_time", "a fixed lead time"
    if case.service_target:
        yield case.service_target, "levels in place of a target, which optimise can then search"


def check(stages: Stages, asked: str) -> None:
    tree, cases = stages.layout.tree, stages.cases
    advice = "Simulate this chain, with optimise to search its levels."
    for stage, case in enumerate(cases):
        with stages.at(stage):
            if len(tree.customers[stage]) > 1:
                message = f"{asked} needs stages in series, but this one supplies several."
                raise InputError(f"{message} {advice}", "name")
            for key, needed in _obstacles(case):
                raise InputError(f"{key}: {asked} needs {needed}. {advice}", key)
    shop, periods = cases[tree.shops[0]], sum(map(_wait, cases))
    if shop.whole_units:
        pieces = 1 + sum(_level(case) % 1 != 0 for case in cases)
        values = pieces * values_of_sum(shop.whole_law(), periods)
    else:
        values = 2 * REACH * _STEPS_AN_SD * periods**0.5
    if values > limits.DEMAND_VALUES or values * len(cases) > limits.SERIAL_WORK:
        raise InputError(
            f"{asked}: demand over the whole chain's lead time would take about {ceil(values):,} "
            f"values a stage, for {count(len(cases), 'stage')}. The limits are "
            f"{limits.DEMAND_VALUES:,}, and {limits.SERIAL_WORK:,} in all. Count in larger units, "
            "give whole levels, or simulate.",
            "stages",
        )


def check_costs(stages: Stages) -> None:
    """Refuse costs under which base-stock levels have no optimum, or are not the best policy."""
    shop = stages.layout.tree.shops[0]
    shortage_cost, free = stages.cases[shop].shortage_cost, sum(c.is_optimal for c in stages.cases)
    if limits.FREE_LEVELS < free < len(stages.cases):
        raise InputError(
            f"order_up_to: {free:,} stages are optimal beside others whose levels are given, and "
            f"the limit is {limits.FREE_LEVELS}. Make every stage optimal, or give more levels.",
            "stages",
        )
    for stage, case in enumerate(stages.cases):
        with stages.at(stage):
            for key in ("holding_cost", "shortage_cost")[: 1 + (stage == shop)]:
                if not getattr(case, key):
                    raise InputError(f"{key}: order_up_to: optimal needs one above 0.", key)
            for key in ("fixed_cost", "shortage_cost")[: 1 + (stage != shop)]:
                if getattr(case, key):
                    raise InputError(
                        f"{key}: Clark and Scarf's optimum has no fixed cost, and a shortage cost "
                        "only for the end customers. Search the levels with optimise.",
                        key,
                    )
    for stage, case in enumerate(stages.cases):
        assert case.holding_cost and shortage_cost
        if not 1 / limits.COST_RATIO <= shortage_cost / case.holding_cost <= limits.COST_RATIO:
            with stages.at(stage):
                raise InputError(
                    f"holding_cost: it and shortage_cost differ by more than the limit of "
                    f"{limits.COST_RATIO:g} times. Raise the small one.",
                    "holding_cost",
                )


def _wait(case: StageParameters) -> int:
    return _shipping_time(case) + case.order_delay


def _shipping_time(case: StageParameters) -> int:
    return case.lead_time if isinstance(case.lead_time, int) else min(case.lead_time)


def _level(case: StageParameters) -> float:
    return case.system().first_level


def _lattice(shop: StageParameters, steps_an_sd: int = _STEPS_AN_SD) -> Lattice:
    if shop.whole_units:
        return WholeLattice(shop.whole_law())
    return NormalLattice(shop.arma().mean, shop.arma().sd, steps_an_sd)


def with_optimal_levels(stages: Stages) -> Cases:
    """The stages that ask for the optimal level get the best ones, given the other stages'."""
    cases, order = list(stages.cases), stages.layout.tree.upstream
    if any(case.is_optimal for case in cases):
        series = [cases[stage] for stage in order]
        costs = [case.holding_cost or 0.0 for case in series], series[0].shortage_cost or 0.0
        given = [None if case.is_optimal else _level(case) for case in series]
        levels = best_beside(_lattice(series[0]), list(map(_wait, series)), *costs, given)
        for stage, level in zip(order, levels, strict=True):
            if cases[stage].is_optimal:
                cases[stage] = cases[stage].model_copy(update={"order_up_to": level})
    return cases


def evaluate(stages: Stages, cases: Cases) -> SupplyChainResult:
    tree, levels = stages.layout.tree, list(map(_level, cases))
    shop, places = cases[tree.shops[0]], np.argsort(tree.upstream)
    series = [_wait(cases[k]) for k in tree.upstream], [levels[k] for k in tree.upstream]
    measures = np.array(recursions.stocks(_lattice(shop), *series))[places]
    error = 0 * measures
    if not shop.whole_units:
        # Twice the spacing gives four times the error, which can so be removed.
        coarse = np.array(recursions.stocks(_lattice(shop, _STEPS_AN_SD // 2), *series))[places]
        error = (coarse - measures) / 3
    stocks = [recursions.Stock(*row) for row in (measures - error).tolist()]
    moments, rates = shop.process.moments, transit_rates(tree, cases)
    rows = [
        _row(*stage, moments.mean, moments.sd) for stage in zip(cases, stocks, rates, strict=True)
    ]
    cost = sum(row["cost"] for row in rows) if has_costs(cases) else None
    errors = (_stock_cost(c, recursions.Stock(*e)) for c, e in zip(cases, abs(error), strict=True))
    notes = () if shop.whole_units else negative_demand_note(moments)
    if cost is None:
        rows = [row | {"cost": None} for row in rows]
    by_stage = StageRows.of(stages.layout, levels, rows)
    return SupplyChainResult(
        method="exact",
        cost=cost,
        cost_error=None if shop.whole_units or cost is None else sum(errors),
        fill_rate=rows[tree.shops[0]]["fill_rate"],
        availability=rows[tree.shops[0]]["availability"],
        bullwhip=1.0,
        on_hand_mean=sum(row["on_hand_mean"] for row in rows),
        periods=None,
        notes=tuple(Note("exact returns", note + _RETURNS * (len(cases) > 1)) for note in notes),
        _by_stage=by_stage,
        tables={"stages": by_stage.table},
    )


def _stock_cost(case: StageParameters, stock: recursions.Stock) -> float:
    holding, shortage = case.holding_cost or 0.0, case.shortage_cost or 0.0
    return holding * stock.on_hand_mean + shortage * stock.backlog_mean


def _row(
    case: StageParameters, stock: recursions.Stock, transit_rate: float, mean: float, sd: float
) -> dict[str, Any]:
    """Every stage orders just what the end customers demanded, so its bullwhip is 1."""
    in_transit, ordering = mean * _shipping_time(case), 0.0
    if case.fixed_cost:
        law = case.whole_law() if case.whole_units else None
        ordering = case.fixed_cost * float(law.beyond(1)[0] if law else ndtr(mean / sd))
    return {
        "bullwhip": 1.0,
        "inventory_ratio": stock.inventory_var / sd**2,
        "inventory_mean": stock.inventory_mean,
        "on_hand_mean": max(stock.on_hand_mean, 0.0),
        "in_transit_mean": in_transit,
        "fill_rate": min(max(stock.fill_rate, 0.0), 1.0),
        "availability": min(max(stock.availability, 0.0), 1.0),
        "cost": _stock_cost(case, stock) + transit_rate * in_transit + ordering,
    }
