"""Simulate a chain, or replay it, with the stock that meets any stage's service target."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from invsim.core.results import Columns
from invsim.models.supply_chain.costs import has_costs, transit_rates
from invsim.models.supply_chain.layout import Layout
from invsim.models.supply_chain.notes import input_notes, named
from invsim.models.supply_chain.resolving import Stages
from invsim.models.supply_chain.result import SupplyChainResult, stage_table
from invsim.models.supply_chain.stage import StageParameters
from invsim.simulator import forecasts
from invsim.simulator.cases.findings import cost_of
from invsim.simulator.cases.parameters import TARGETS
from invsim.simulator.cases.targets import Found, meet_target
from invsim.simulator.chain import runs
from invsim.simulator.runs import Measures

Cases = Sequence[StageParameters]
_MOST_ROUNDS = 5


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


def _without_safety_stock(case: StageParameters) -> StageParameters:
    stock = 0.0
    if case.searched_stock == "order_up_to":
        stock = case.system().level(case.mean_demand or 0.0)
        stock = float(round(stock)) if case.whole_units else stock
    return case.model_copy(update={case.searched_stock: stock, str(case.service_target): None})


def _meet_targets(
    stages: Stages, given: Cases
) -> tuple[Cases, runs.ChainMeasures, dict[int, Found]]:
    """A stage's service depends on its suppliers' stock, so they are set first.

    A level changes the orders only if sales are lost, or under a user's policy. The search is then
    repeated until every target holds.
    """
    layout, found = stages.layout, dict[int, Found]()
    searched = [stage for stage in reversed(layout.tree.upstream) if given[stage].service_target]
    cases: list[Any] = list(given)
    for stage in searched:  # Until its turn comes, a stage has no safety stock.
        cases[stage] = _without_safety_stock(given[stage])

    def measure_at(stage: int, case: Any) -> Measures:
        return _measure(layout, [*cases[:stage], case, *cases[stage + 1 :]]).stages[stage]

    feeds_back = len(searched) > 1 and any(c.lost_sales or c.chosen_rules[1].own for c in given)
    for rounds in range(1, _MOST_ROUNDS + 1):
        for stage in searched:
            with stages.at(stage):
                target = str(given[stage].service_target)
                found[stage] = meet_target(given[stage], target, partial(measure_at, stage))
            cases[stage] = found[stage].case
        measures = _measure(layout, cases)
        if not feeds_back or (rounds > 1 and not _misses(given, measures)):
            break
    return cases, measures, found


def _misses(cases: Cases, measures: runs.ChainMeasures) -> dict[int, str]:
    """A note for each stage that is further below its target than its standard error."""
    notes = {}
    for stage, case in enumerate(cases):
        if target := case.service_target:
            service = getattr(measures.stages[stage], TARGETS[target])
            if float(service) + getattr(service, "se", 0.0) + 1e-9 < getattr(case, target):
                notes[stage] = (
                    f"Its {TARGETS[target]} is {service:.4f}, which misses its target, because the "
                    "stages' levels did not settle. Search them together, with optimise."
                )
    return notes


def _level(case: StageParameters, found: Found | None) -> float | None:
    """Only a constant forecast gives a constant level, and a user's policy need not follow it."""
    forecast, policy = case.chosen_rules
    given = (case.order_up_to, case.safety_stock, case.safety_factor) != (None, None, None)
    if forecast is not forecasts.constant or (policy.own and not given):
        return None
    system = case.system()
    level = system.level(system.first_forecast)
    return found.outputs.get("order_up_to", level) if found else level


def simulate(stages: Stages, given: Cases) -> SupplyChainResult:
    layout, tree = stages.layout, stages.layout.tree
    cases, measures, found = _meet_targets(stages, given)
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

    def table() -> Columns:
        levels = [_level(case, found.get(stage)) for stage, case in enumerate(cases)]
        return stage_table(layout, levels, [row(stage) for stage in range(len(cases))])

    notes, missed = [], _misses(given, measures)
    for stage, each in enumerate(measures.stages):
        # A supplier that is meant to hold nothing is nearly always short, and that is no rarity.
        passes_on = bool(tree.customers[stage]) and (_level(cases[stage], None) or 0) <= 0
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
        tables={"stages": table, "trace": partial(_trace, layout, cases)},
    )
