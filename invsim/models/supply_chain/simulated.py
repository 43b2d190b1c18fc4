"""Simulate a chain, or replay it, with the stock that meets any stage's service target."""

from functools import partial
from typing import Any

import numpy as np

from invsim.core.results import Columns
from invsim.models.supply_chain.result import SupplyChainResult
from invsim.models.supply_chain.targets import meet_targets
from invsim.simulator import runs
from invsim.simulator.cases.chains.costs import has_costs, transit_rates
from invsim.simulator.cases.chains.layout import ChainLayout
from invsim.simulator.cases.chains.notes import input_notes, named
from invsim.simulator.cases.chains.resolving import Stages
from invsim.simulator.cases.chains.stage import Cases, StageParameters
from invsim.simulator.cases.chains.stage_rows import StageRows, total
from invsim.simulator.cases.findings import cost_of, service_notes
from invsim.simulator.cases.targets import TargetMet
from invsim.simulator.measures import ChainMeasures
from invsim.simulator.network import Chain


def chain_of(layout: ChainLayout, cases: Cases) -> Chain:
    stages = [case.as_stage(name) for case, name in zip(cases, layout.names, strict=True)]
    return Chain(layout.tree, stages, [case.demand_to_meet for case in cases], cases[0].warm_up)


def _measure(layout: ChainLayout, cases: Cases) -> ChainMeasures:
    return runs.measure(chain_of(layout, cases), cases[0].run_periods, cases[0].seed)


def _trace(layout: ChainLayout, cases: Cases) -> Columns:
    periods = cases[0].traced_periods
    chain, more = chain_of(layout, cases), runs.TRACED_IN_A_CHAIN
    trace = runs.trace(chain, periods, cases[0].seed, more, cases[0].run_periods)
    return {"stage": np.repeat(layout.labels, periods), **trace}


def _level(case: StageParameters, found: TargetMet | None) -> float | None:
    level = case.constant_level
    return found.outputs.get("order_up_to", level) if found and level is not None else level


def simulate(stages: Stages, given: Cases, periods: int) -> SupplyChainResult:
    layout, tree = stages.layout, stages.layout.tree
    given = [case.at_length(periods) for case in given]
    cases, measures, found = meet_targets(stages, given, partial(_measure, layout))
    measures = measures.settled
    in_transit = [each.of(lambda means: means.in_transit) for each in measures.stages]
    on_hand = [each.of(lambda means: means.on_hand) for each in measures.stages]
    costs: list[Any] = [None] * len(cases)
    if has_costs(cases):
        parts = zip(cases, measures.stages, transit_rates(tree, cases), in_transit, strict=True)
        costs = [
            total([cost_of(case, each), None if units is None else rate * units])
            for case, each, rate, units in parts
        ]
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
    notes = []
    for stage, each in enumerate(measures.stages):
        # A supplier that is meant to hold nothing is nearly always short, and that is no rarity.
        passes_on = bool(tree.customers[stage]) and (levels[stage] or 0) <= 0
        passes_on = passes_on and (each.availability or 0) < 0.5
        notes.append([*input_notes(layout, cases, stage), *each.notes])
        notes[-1] += [] if passes_on else service_notes(given[stage], each)
        notes[-1] += found[stage].notes if stage in found else []
    customers, last = measures.pooled(tree.shops), measures.stages[tree.last]
    return SupplyChainResult(
        method="simulation" if isinstance(cases[0].demand, str) else "replay",
        cost=total(costs),
        fill_rate=customers.fill_rate,
        availability=customers.availability,
        bullwhip=measures.against_end_demand(tree.last).ratio("order"),
        on_hand_mean=total(on_hand),
        expedited_share=last.expedited_share if cases[tree.last].expedited_lead_time else None,
        periods=int(measures.stages[0].sizes.sum()),
        notes=(*measures.notes, *named(layout.names, notes)),
        _by_stage=rows,
        tables={"stages": rows.table, "trace": partial(_trace, layout, cases)},
    )
