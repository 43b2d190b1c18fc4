"""A chain: its stages, who supplies whom, and the demand that each meets."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import lcm

from invsim.core import limits
from invsim.core.arrays import Floats
from invsim.probability.demand.family import Demand
from invsim.simulator.supply import Supply
from invsim.simulator.system import System


@dataclass(frozen=True)
class Tree:
    """Stages by their places in a list. The one whose supplier is None buys from outside."""

    suppliers: tuple[int | None, ...]

    @cached_property
    def customers(self) -> list[list[int]]:
        """For each stage, the stages that it supplies."""
        found: list[list[int]] = [[] for _ in self.suppliers]
        for stage, supplier in enumerate(self.suppliers):
            if supplier is not None:
                found[supplier].append(stage)
        return found

    @cached_property
    def shops(self) -> list[int]:
        """The stages that supply no other, and so meet the end customers."""
        return [stage for stage, supplied in enumerate(self.customers) if not supplied]

    @cached_property
    def tiers(self) -> list[list[int]]:
        """The stages by their distance from the last one, furthest first."""
        tiers = [[self.suppliers.index(None)]]
        while tier := [customer for stage in tiers[-1] for customer in self.customers[stage]]:
            tiers.append(tier)
        return tiers[::-1]

    @cached_property
    def upstream(self) -> list[int]:
        """Every stage, each before its supplier. Those with one supplier stand together."""
        return [stage for tier in self.tiers for stage in tier]

    @cached_property
    def rows(self) -> list[int]:
        """Each stage's place in `upstream`, which is its row in the loop's arrays."""
        return sorted(range(len(self.upstream)), key=self.upstream.__getitem__)

    @property
    def last(self) -> int:
        return self.upstream[-1]

    def summed(self, values: Sequence[float]) -> list[float]:
        """Each stage's value plus those of all the stages downstream: its echelon's."""
        totals = list(values)
        for stage in self.upstream:
            totals[stage] += sum(totals[customer] for customer in self.customers[stage])
        return totals

    def longest_path(self, lengths: Sequence[float]) -> float:
        """The largest sum of the stages' lengths, from a shop to the last stage."""
        totals = list(lengths)
        for stage in self.upstream:
            totals[stage] += max((totals[k] for k in self.customers[stage]), default=0.0)
        return totals[self.last]


@dataclass(frozen=True)
class Stage:
    """One stocking point of a chain.

    Attributes:
        system: Its lead time is the whole wait if the supplier is not short: the order's delay, and
            then the shipment's time.
        pipeline: What is due in periods 1, 2, ... from orders placed before the run.
        always_delivers: Whether it ships in full even when that takes its own stock below 0.
    """

    name: str
    system: System
    order_delay: int = 0
    share_demand: bool = False
    pipeline: tuple[float, ...] = ()
    always_delivers: bool = False

    @property
    def usual_wait(self) -> int:
        """The mean lead time, to the nearest period. Orders from before the run take this."""
        return round(self.system.lead_time.mean)

    @property
    def shipping_time(self) -> int:
        return self.usual_wait - self.order_delay


ONE_STAGE = Tree((None,))


@dataclass(frozen=True)
class Chain:
    """A chain to run.

    Attributes:
        demands: For each stage, the demand of the end customers downstream of it: a process, or
            the list that is replayed.
        warm_up: The periods to leave out of the measures, if the user has said.
    """

    tree: Tree
    stages: Sequence[Stage]
    demands: Sequence[Demand | Floats]
    warm_up: int | None = None

    @classmethod
    def of_one(cls, system: System, demand: Demand | Floats) -> "Chain":
        """A single stocking point, which buys from outside."""
        return cls(ONE_STAGE, [Stage("1", system)], [demand])

    @property
    def processes(self) -> list[Demand]:
        """Each stage's random demand. A replay has none."""
        return [demand for demand in self.demands if isinstance(demand, Demand)]

    @cached_property
    def shops_processes(self) -> list[Demand]:
        """The random demands that are drawn."""
        return [self.processes[shop] for shop in self.tree.shops] if self.processes else []

    @cached_property
    def cycle(self) -> int:
        """The periods after which all the shops' seasons repeat."""
        return lcm(*(len(process.seasons) for process in self.shops_processes))

    @property
    def supply(self) -> Supply:
        return self.stages[self.tree.last].system.supply

    @property
    def weight(self) -> int:
        """How many stages it counts as, against the limit on a run that is not asked for."""
        is_held = any(process.is_opaque for process in self.shops_processes)
        times = limits.UNASKED_STAGE_PERIODS // limits.OWN_DEMANDS if is_held else 1
        return len(self.stages) * times
