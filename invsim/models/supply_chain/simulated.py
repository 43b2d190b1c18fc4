"""Simulate a chain, or replay it, with the stock that meets any stage's service target."""

from functools import partial
from typing import Any

import numpy as np

from invsim.core.results import Columns
from invsim.models.supply_chain.costs import has_costs, transit_rates
from invsim.models.supply_chain.layout import Layout
from invsim.models.supply_chain.notes import input_notes, named
from invsim.models.supply_chain.resolving import Stages
from invsim.models.supply_chain.result import StageRows, SupplyChainResult
from invsim.models.supply_chain.stage import Cases, StageParameters
from invsim.models.supply_chain.targets import meet_targets, misses
from invsim.simulator import forecasts
from invsim.simulator.cases.findings import cost_of
from invsim.simulator.cases.targets import Found
from invsim.simulator.chain import runs


def chain_of(layout: Layout, cases: Cases) -> runs.Chain:
    stages = [case.stage(name) for case, name in zip(cases, layout.names, strict=True)]
    demands = [c.process if isinstance(c.demand, str) else np.array(c.demand, float) for c in cases]
    return runs.Chain(layout.tree, stages, demands)


def _measure(layout: Layout, cases: Cases) -> runs.ChainMeasures:
    return runs.measure(chain_of(layout, cases), cases[0].run_periods, cases[0].seed)


def _trace(layout: Layout, cases: Cases) -> Columns:
    periods = cases[0].traced_periods
    trace = runs.trace(chain_of(layout, cases), periods, cases[0].seed)
    return {"stage": np.repeat(layout.labels, periods), **trace}


def _level(case: StageParameters, found: Found | None) -> float | None:
    """Only a constant forecast gives a constant level, and a user's policy need not follow it."""
    forecast, policy = case.chosen_rules
    given = (case.order_up_to, case.safety_stock, case.safety_factor) != (None, None, None)
    if forecast is not forecasts.constant or (policy.own and not given):
        return None
    level = case.system().first_level
    return found.outputs.get("order_up_to", level) if found else level


def simulate(stages: Stages, given: Cases) -> SupplyChainResult:
    layout, tree = stages.layout, stages.layout.tree
    cases, measures, found = meet_targets(stages, given, partial(_measure, layout))
    in_transit = [measures.in_transit(stage) for stage in range(len(cases))]
    on_hand = [each.defined(lambda means: means.on_hand) for each in measures.stages]
    costs: list[Any] = [None] * len(cases)
    if has_costs(cases):
        parts = zip(cases, measures.stages, transit_rates(tree, cases), in_transit, strict=True)
        costs = [cost_of(case, each) + rate * units for case, each, rate, units in parts]
    inventory = [each.mean("inventory") for each in measures.stages]

    def row(stage: int) -> dict[str, Any]:
        each, ratios = measures.stages[stage], measures.against_end_demand(stage)
        safety = found[stage].outputs.get("safety_stock") if stage in found else None
        return {
            **({"safety_stock": safety} if found else {}),
            "bullwhip": ratios.ratio("order"),
            "inventory_ratio": ratios.ratio("inventory"),
            "inventory_mean": inventory[stage],
            "on_hand_mean": on_hand[stage],
            "in_transit_mean": in_transit[stage],
            "fill_rate": each.fill_rate,
            "availability": each.availability,
            "cost": costs[stage],
        }

    levels = [_level(case, found.get(stage)) for stage, case in enumerate(cases)]
    rows = StageRows.of(layout, levels, [row(stage) for stage in range(len(cases))])
    notes, missed = [], misses(given, measures)
    for stage, each in enumerate(measures.stages):
        # A supplier that is meant to hold nothing is nearly always short, and that is no rarity.
        passes_on = bool(tree.customers[stage]) and (levels[stage] or 0) <= 0
        passes_on = passes_on and each.availability < 0.5
        notes.append([*input_notes(layout, cases, stage), *each.notes])
        notes[-1] += [] if passes_on else each.service_notes
        notes[-1] += found[stage].notes if stage in found else []
        notes[-1] += [missed[stage]] if stage in missed else []
    customers = measures.pooled(tree.shops)
    return SupplyChainResult(
        method="simulation" if isinstance(cases[0].demand, str) else "replay",
        cost=sum(costs) if has_costs(cases) else None,
        fill_rate=customers.fill_rate,
        availability=customers.availability,
        bullwhip=measures.against_end_demand(tree.last).ratio("order"),
        on_hand_mean=sum(on_hand),
        periods=cases[0].run_periods,
        notes=(*measures.notes, *named(layout.names, notes)),
        _by_stage=rows,
        tables={"stages": rows.table, "trace": partial(_trace, layout, cases)},
    )
