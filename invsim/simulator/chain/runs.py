"""Run a chain on random or recorded demand, in blocks, and measure each of its stages."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from math import ceil, lcm

import numpy as np

from invsim.core import limits
from invsim.core.arrays import Floats, Ints
from invsim.core.errors import InputError
from invsim.probability.demand import Demand
from invsim.probability.estimates import batch_sizes, jackknife
from invsim.probability.streams import stream
from invsim.simulator.chain.inventories import Inventories
from invsim.simulator.chain.loop import RECORDED
from invsim.simulator.chain.network import Stage, Tree
from invsim.simulator.runs import Measures, finite, replay_notes, typical_size, with_notes
from invsim.simulator.settling import LEAST_WARM_UP, periods_needed, warm_up

_DRAWN_AT_ONCE = 2048  # periods, at least. A shorter draw would cost more than its periods do.
_CENTRED = [RECORDED.index(name) for name in ("demand", "order", "inventory")]
_LEVEL = RECORDED.index("order_up_to")
_TRACED = ("demand", "received", "sales", "inventory", "order_up_to", "desired_order", "order")
Block = tuple[Floats, Floats, Ints]  # the record, the shops' demands, and the lead times drawn


@dataclass(frozen=True)
class Chain:
    """`demands` has, for each stage, the demand of the end customers downstream of it: a process,
    or the list that is replayed."""

    tree: Tree
    stages: Sequence[Stage]
    demands: Sequence[Demand | Floats]

    @property
    def processes(self) -> list[Demand]:
        """None, in a replay."""
        return [demand for demand in self.demands if isinstance(demand, Demand)]

    def _along_longest_path(self, periods: Callable[..., float]) -> float:
        """A stage starts to settle only once the stages next to it have."""
        pairs = zip(self.stages, self.processes, strict=True)
        return self.tree.longest_path([periods(stage.system, demand) for stage, demand in pairs])

    @property
    def warm_up(self) -> int:
        periods = self._along_longest_path(lambda *stage: warm_up(*stage) - LEAST_WARM_UP)
        # The measured periods start just after every stage's order, unless that is seldom.
        cycle = lcm(*(stage.system.review_period for stage in self.stages))
        cycle = cycle if cycle <= limits.LEAD_TIME else 1
        return cycle * ceil((LEAST_WARM_UP + periods) / cycle)

    @property
    def periods_needed(self) -> float:
        return self._along_longest_path(periods_needed)


@dataclass(frozen=True)
class ChainMeasures:
    """Each stage's measures, and the totals by batch of its stock in transit.

    `end_demand` holds the totals of all the end customers' demand, and of its square.
    """

    stages: Sequence[Measures]
    transit_totals: Floats
    end_demand: Floats
    notes: tuple[str, ...]

    def against_end_demand(self, stage: int) -> Measures:
        """A stage's measures, with ratios that are over the end customers' variance."""
        measures = self.stages[stage]
        return replace(measures, totals=np.vstack([self.end_demand, measures.totals[2:]]))

    def pooled(self, stages: Sequence[int]) -> Measures:
        """For availability and the fill rate, over all these stages' periods."""
        first, totals = self.stages[0], sum(self.stages[stage].totals for stage in stages)
        return Measures(np.asarray(totals), first.sizes * len(stages), first.centres)

    def in_transit(self, stage: int) -> float:
        totals, sizes = self.transit_totals[[stage]], self.stages[stage].sizes
        return finite(jackknife(lambda means: means[0], totals, sizes))


class _Run:
    """A chain past its warm-up. Its first shop and its first stage draw from the streams that one
    stocking point does, and each of the others from streams of its own."""

    def __init__(self, chain: Chain, seed: int) -> None:
        self._chain, self._seed, self._done = chain, seed, 0
        scales = [
            typical_size(demand) if isinstance(demand, Demand) else float(np.abs(demand).max())
            for demand in chain.demands
        ]
        self.inventories = Inventories(chain.tree, chain.stages, scales)
        self._shops = [chain.demands[shop] for shop in chain.tree.shops]
        self._draws = [shop.start() for shop in self._shops if isinstance(shop, Demand)]
        self._laws = [chain.stages[stage].system.lead_time for stage in chain.tree.upstream]
        self.centres: Floats | None = None
        if self._draws:
            self._use_streams("warm-up ")
            for record, _, _ in self.blocks(chain.warm_up, in_full=False):
                self.centres = record[:, _CENTRED, -1].copy()
        self._use_streams("")

    def _use_streams(self, prefix: str) -> None:
        def numbered(name: str, place: int) -> np.random.Generator:
            return stream(self._seed, f"{prefix}{name} {place + 1}" if place else prefix + name)

        self._demand_streams = [numbered("demand", shop) for shop in range(len(self._draws))]
        self._lead_time_streams = {
            row: numbered("lead time", stage)
            for row, (stage, law) in enumerate(
                zip(self._chain.tree.upstream, self._laws, strict=True)
            )
            if law.last > law.first
        }
        self.inventories.seed_rules(numbered("rules", 0))

    def _inputs(self, count: int) -> tuple[Floats, Ints]:
        if self._draws:
            rows = [d(rng, count) for d, rng in zip(self._draws, self._demand_streams, strict=True)]
        else:
            rows = [np.asarray(shop)[self._done :][:count] for shop in self._shops]
            self._done += count
        lead_times = np.empty((len(self._laws) if self._lead_time_streams else 0, count), np.int64)
        for row in range(len(lead_times)):
            law, rng = self._laws[row], self._lead_time_streams.get(row)
            lead_times[row] = law.draw(rng.random(count)) if rng else law.first
        return np.array(rows), lead_times

    def blocks(self, periods: int, in_full: bool) -> Iterator[Block]:
        block = self.inventories.block
        at_once = block * ceil(_DRAWN_AT_ONCE / block)
        for done in range(0, periods, at_once):
            all_demands, all_lead_times = self._inputs(min(at_once, periods - done))
            for start in range(0, all_demands.shape[1], block):
                demands = np.ascontiguousarray(all_demands[:, start : start + block])
                lead_times = np.ascontiguousarray(all_lead_times[:, start : start + block])
                yield self.inventories.advance(demands, lead_times, in_full), demands, lead_times


def _refuse_explosion(chain: Chain, mean_squares: Floats) -> None:
    """Bullwhip multiplies from stage to stage, so a long chain's sums can overflow."""
    for row in np.flatnonzero(~(mean_squares < limits.CHAIN_ORDER**2)):
        name = chain.stages[chain.tree.upstream[row]].name
        raise InputError(
            f"At stage {name}: orders swing by more than the limit of {limits.CHAIN_ORDER:g} "
            "units, because each stage amplifies those that it gets. Use fewer stages, slower "
            "forecasts or share_demand."
        )


def measure(chain: Chain, periods: int, seed: int) -> ChainMeasures:
    """Memory does not grow with the periods. A replay's `periods` are those of its lists."""
    from invsim.simulator.totals import TOTALS

    run, tree = _Run(chain, seed), chain.tree
    sizes = batch_sizes(periods) if chain.processes else np.array([periods])
    totals = np.zeros((len(sizes), len(chain.stages), len(TOTALS)))
    in_transit, revised = np.zeros((2, len(sizes), len(chain.stages)))
    end_demand, centres, end_centre = np.zeros((2, len(sizes))), run.centres, None
    stepped = any(stage.system.forecast.stepped for stage in chain.stages)
    for batch, size in enumerate(sizes):
        for record, demands, _ in run.blocks(int(size), in_full=stepped):
            centres = record[:, _CENTRED, -1].copy() if centres is None else centres
            run.inventories.add_totals(centres, totals[batch], in_transit[batch])
            if stepped:
                revised[batch] += np.count_nonzero(np.diff(record[:, _LEVEL]), axis=1)
            if len(demands) > 1:
                summed = demands.sum(axis=0)
                end_centre = summed[0] if end_centre is None else end_centre
                end_demand[:, batch] += (
                    (summed - end_centre).sum(),
                    ((summed - end_centre) ** 2).sum(),
                )
        _refuse_explosion(chain, totals[batch, :, TOTALS.index("order2")] / size)
    assert centres is not None
    rows, rounding, stages = np.argsort(tree.upstream), run.inventories.rounding, []
    needed = chain.periods_needed if chain.processes else 0.0
    for stage, (row, demand) in enumerate(zip(rows, chain.demands, strict=True)):
        found, error = Measures(totals[:, row].T, sizes, centres[row]), float(rounding[row])
        if isinstance(demand, Demand):
            system, is_shop = chain.stages[stage].system, not tree.customers[stage]
            found = with_notes(found, system, demand, needed, error, revised[:, row], is_shop)
        else:
            found = replace(found, notes=replay_notes(demand, error))
        stages.append(found)
    if len(tree.shops) == 1:
        end_demand = stages[tree.shops[0]].totals[:2]
    return ChainMeasures(stages, in_transit.T[rows], end_demand, run.inventories.notes)


def trace(chain: Chain, periods: int, seed: int) -> dict[str, Floats | Ints]:
    """The first measured periods of the run that `measure` makes, stage by stage."""
    blocks = [
        (record.copy(), drawn) for record, _, drawn in _Run(chain, seed).blocks(periods, True)
    ]
    rows = np.argsort(chain.tree.upstream)
    record, drawn = (np.concatenate(arrays, axis=-1) for arrays in zip(*blocks, strict=True))
    fixed = np.repeat([stage.system.lead_time.first for stage in chain.stages], periods)
    columns = {name: record[rows, k].ravel() for k, name in enumerate(RECORDED)}
    return {
        "period": np.tile(np.arange(1, periods + 1), len(rows)),
        **{name: columns.pop(name) for name in _TRACED},
        "lead_time": drawn[rows].ravel() if len(drawn) else fixed,
        **columns,
    }
