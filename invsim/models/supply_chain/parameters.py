"""A chain's parameters."""

from collections.abc import Mapping
from typing import Literal

from pydantic import Field

from invsim.core import limits
from invsim.core.errors import InputError
from invsim.core.run_length import RunNeeds
from invsim.models.supply_chain import serial
from invsim.models.supply_chain.simulated import chain_of
from invsim.simulator.cases.chains.parameters import ChainParameters
from invsim.simulator.cases.parameters import ONLY_SIMULATED
from invsim.simulator.warm_up import check_held, periods_needed, warm_up


class SupplyChainParameters(ChainParameters):
    """Stages in series or in a distribution tree, where a supplier's shortage delays shipments.

    Each stage takes the parameters of simulation. One that stands beside stages is every stage's
    default, and a key such as warehouse.lead_time or 2.lead_time sets one stage's. Stages that
    supply no other meet the end customers. The exact method is for base-stock levels in series.
    """

    method: Literal["simulation", "exact"] = Field(
        default="simulation", description="exact is for base-stock levels in series, under backlog."
    )

    @property
    def trace_rows(self) -> int:
        cases = self.resolved_stages.cases
        return 0 if self.method == "exact" else len(cases) * cases[0].traced_periods

    def unused(self) -> Mapping[str, str]:
        simulated = dict.fromkeys(ONLY_SIMULATED, "with method: simulation")
        return {**super().unused(), **(simulated if self.method == "exact" else {})}

    def check(self) -> None:
        super().check()
        stages = self.resolved_stages
        if self.method == "exact":
            serial.check(stages, "method: exact")
        if any(case.is_optimal for case in stages.cases):
            serial.check(stages, "order_up_to: optimal")
            serial.check_costs(stages)
        if self.method == "simulation":
            self._check_size()

    def run_needs(self) -> RunNeeds | None:
        stages = self.resolved_stages
        if self.method == "exact" or stages.cases[0].is_replay:
            return None
        chain = chain_of(stages.layout, stages.cases)
        targets = (case.periods_for_target() for case in stages.cases)
        return RunNeeds(max(periods_needed(chain), *targets), chain.weight)

    def _check_size(self) -> None:
        stages = self.resolved_stages
        chain, count = chain_of(stages.layout, stages.cases), len(stages.cases)
        periods = self.planned_periods() or self.periods
        discarded = warm_up(chain, periods) if chain.processes else 0
        if chain.processes:
            check_held(chain, periods)
        if count * (stages.cases[0].run_periods + discarded) > limits.STAGE_PERIODS:
            raise InputError(
                f"periods: each stage, of {count:,}, would run {self.periods:,} periods, after a "
                f"warm-up of {discarded:,}. The limit is {limits.STAGE_PERIODS:,} in all. Give "
                "fewer periods, and sweep seed.",
                "periods",
            )
        if self.trace_rows > limits.TRACE_ROWS:
            raise InputError(
                f"trace_periods: the trace would have {self.trace_rows:,} rows, one for each stage "
                f"and period, and the limit is {limits.TRACE_ROWS:,}.",
                "trace_periods",
            )
        parts = (part for stage in chain.stages for part in stage.system.rules)
        if (memory := sum(part.memory_size for part in parts)) > limits.CHAIN_MEMORY:
            raise InputError(
                f"The stages' forecasts and policies would keep {memory:,} numbers, and the limit "
                f"is {limits.CHAIN_MEMORY:,}. Lower window or memory_size.",
                "stages",
            )
