"""The stock that meets each stage's service target.

A stage's service depends on its suppliers' stock, so the tiers are set from the last downstream.
The stages of one tier are searched in step: each run of the chain tries a stock for every one.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NoReturn, TypeVar

from invsim.core.errors import InputError
from invsim.simulator.cases import targets
from invsim.simulator.cases.chains.resolving import Stages
from invsim.simulator.cases.chains.stage import Cases, StageParameters
from invsim.simulator.cases.parameters import TARGETS
from invsim.simulator.cases.targets import TargetMet, TargetSearch
from invsim.simulator.measures import ChainMeasures

T = TypeVar("T")
_MOST_ROUNDS = 5


class _NotYetRun(Exception):
    """A search needs a run of the case that this holds."""


def _ask(case: Any) -> NoReturn:
    raise _NotYetRun(case)


def _without_safety_stock(case: StageParameters) -> StageParameters:
    stock = 0.0
    if case.searched_stock == "order_up_to":
        stock = case.system().level(case.mean_demand or 0.0)
        stock = float(round(stock)) if case.whole_units else stock
    return case.model_copy(update={case.searched_stock: stock, str(case.service_target): None})


class _ChainSearch:
    """The search so far. `cases` has each stage's stock, with no safety stock until its turn."""

    def __init__(self, stages: Stages, given: Cases, measure: Callable[[Cases], ChainMeasures]):
        self._stages, self._given, self._measure = stages, given, measure
        self.cases: list[Any] = [_without_safety_stock(c) if c.service_target else c for c in given]
        self.found: dict[int, TargetMet] = {}

    def set_tier(self, tier: Sequence[int]) -> None:
        searches = {k: TargetSearch(self._given[k], _ask, self._may_starve(k)) for k in tier}
        near = {k: getattr(self.cases[k], searches[k].key) for k in tier if k in self.found}

        def least_stock(stage: int) -> tuple[float, float]:
            low, high = targets.least_stock(searches[stage], near.get(stage))
            self.cases[stage] = searches[stage].at(high)
            return low, high

        ends = self._in_step(searches, least_stock)
        self.found |= self._in_step(searches, lambda k: targets.describe(searches[k], *ends[k]))

    def _may_starve(self, stage: int) -> bool:
        suppliers = self._stages.layout.tree.suppliers
        while (supplier := suppliers[stage]) is not None:
            if targets.may_fall_behind(self.cases[supplier]):
                return True
            stage = supplier
        return False

    def _in_step(
        self, searches: Mapping[int, TargetSearch], work: Callable[[int], T]
    ) -> dict[int, T]:
        """A search that lacks a run begins again after it. It keeps its runs, so that is quick."""
        done: dict[int, T] = {}
        while True:
            wanted = {}
            for stage in (stage for stage in searches if stage not in done):
                try:
                    with self._stages.at(stage):
                        done[stage] = work(stage)
                except _NotYetRun as needed:
                    (wanted[stage],) = needed.args
            if not wanted:
                return done
            measures = self._measure([wanted.get(k, case) for k, case in enumerate(self.cases)])
            for stage, case in wanted.items():
                searches[stage].runs[getattr(case, searches[stage].key)] = measures.stages[stage]


def meet_targets(
    stages: Stages, given: Cases, measure: Callable[[Cases], ChainMeasures]
) -> tuple[Cases, ChainMeasures, dict[int, TargetMet]]:
    """The stages at the stock that meets their targets, their measures, and what was found.

    Suppliers come first, and each tier takes about ten runs. A level changes a stage's orders, and
    so the others' service, only if sales are lost or under a user's policy. The search is then
    repeated from what it found, until every target holds.
    """
    chain = _ChainSearch(stages, given, measure)
    tiers = [[k for k in tier if given[k].service_target] for tier in stages.layout.tree.tiers]
    moves_orders = any(case.lost_sales or case.chosen_rules[1].own or case.supply for case in given)
    feeds_back = moves_orders and sum(map(len, tiers)) > 1
    for rounds in range(1, _MOST_ROUNDS + 1):
        for tier in reversed(tiers):
            chain.set_tier(tier)
        measures = measure(chain.cases)
        missed = _first_miss(given, measures) if feeds_back else None
        if not feeds_back or (rounds > 1 and missed is None):
            found, stage_runs = chain.found, enumerate(measures.stages)
            measured = [found[k].errors(run) if k in found else run for k, run in stage_runs]
            return chain.cases, replace(measures, stages=measured), found
    assert missed is not None
    target = given[missed].service_target
    with stages.at(missed):
        raise InputError(
            f"{target}: no levels were found that meet all the stages' targets, since each moves "
            "the others' service. Search the levels together, with optimise and subject_to.",
            target,
        )


def _first_miss(cases: Cases, measures: ChainMeasures) -> int | None:
    """A stage that is further below its target than its standard error."""
    for stage, case in enumerate(cases):
        if target := case.service_target:
            service = getattr(measures.stages[stage], TARGETS[target])
            if float(service) + getattr(service, "se", 0.0) + 1e-9 < getattr(case, target):
                return stage
    return None
