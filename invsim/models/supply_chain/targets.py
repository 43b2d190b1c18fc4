"""The stock that meets each stage's service target.

A stage's service depends on its suppliers' stock, so the tiers are set from the last downstream.
The stages of one tier are searched in step: each run of the chain tries a stock for every one.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NoReturn, TypeVar

from invsim.models.supply_chain.resolving import Stages
from invsim.models.supply_chain.stage import Cases, StageParameters
from invsim.simulator.cases import targets
from invsim.simulator.cases.parameters import TARGETS
from invsim.simulator.cases.targets import Found, Search
from invsim.simulator.chain.runs import ChainMeasures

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


class _Chain:
    """`cases` has each stage's stock as it stands. Until its turn, a stage has no safety stock."""

    def __init__(self, stages: Stages, given: Cases, measure: Callable[[Cases], ChainMeasures]):
        self._stages, self._given, self._measure = stages, given, measure
        self.cases: list[Any] = [_without_safety_stock(c) if c.service_target else c for c in given]
        self.found: dict[int, Found] = {}

    def set_tier(self, tier: Sequence[int]) -> None:
        searches = {k: Search(self._given[k], _ask, self._may_starve(k)) for k in tier}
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

    def _in_step(self, searches: Mapping[int, Search], work: Callable[[int], T]) -> dict[int, T]:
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
) -> tuple[Cases, ChainMeasures, dict[int, Found]]:
    """A level changes a stage's orders, and so the others' service, only if sales are lost or under
    a user's policy. The search is then repeated from what it found, until every target holds."""
    chain = _Chain(stages, given, measure)
    tiers = [[k for k in tier if given[k].service_target] for tier in stages.layout.tree.tiers]
    moves_orders = any(case.lost_sales or case.chosen_rules[1].own for case in given)
    feeds_back = moves_orders and sum(map(len, tiers)) > 1
    for rounds in range(1, _MOST_ROUNDS + 1):
        for tier in reversed(tiers):
            chain.set_tier(tier)
        measures = measure(chain.cases)
        if not feeds_back or (rounds > 1 and not misses(given, measures)):
            break
    return chain.cases, measures, chain.found


def misses(cases: Cases, measures: ChainMeasures) -> dict[int, str]:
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
