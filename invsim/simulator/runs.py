"""Run a chain on random or recorded demand, in blocks, and measure or trace each of its stages."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from math import ceil
from typing import Any

import numpy as np

from invsim.core import limits, notices
from invsim.core.arrays import Floats, Ints
from invsim.core.errors import InputError, Unbounded
from invsim.core.run_length import longest_unasked
from invsim.probability.demand.family import Demand, Draw
from invsim.probability.estimates import batch_sizes
from invsim.probability.streams import stream
from invsim.simulator.engine import NO_LEAD_TIMES, Engine
from invsim.simulator.loop import MEASURED, RECORDED
from invsim.simulator.measures import CENTRED, TOTALS, ChainMeasures, Measures, without_start_up
from invsim.simulator.network import ONE_STAGE, Chain, Stage
from invsim.simulator.run_notes import StageRun, replay_notes, with_notes
from invsim.simulator.steady_state import no_steady_state
from invsim.simulator.system import System
from invsim.simulator.warm_up import periods_needed, periods_to_fill, warm_up

SECONDS_A_PERIOD = 1.2e-8
TRACED = ("demand", "received", "sales", "inventory", "order_up_to", "desired_order", "order")
TRACED_IN_A_CHAIN = ("shipment", "backordered", "in_transit")
_DRAWN_AT_ONCE = 2048  # A draw of fewer periods would cost more than its periods do.
_CENTRED = [RECORDED.index(name) for name in CENTRED]
_LEVEL = RECORDED.index("order_up_to")
_PYTHON_COST = 100  # A rule that Python runs is at least this much slower.
Block = Mapping[str, Floats]  # It holds what is MEASURED at the first stage, over some periods.
Observer = Callable[[int, Block], None]  # It sees every block, with the number of its batch.


def _typical_size(demand: Demand | Floats) -> float:
    """The demand that sets a stage's tolerance. It is bounded, to keep that far below the sd."""
    if not isinstance(demand, Demand):
        return float(np.abs(demand).max())
    return min(abs(demand.moments.mean) + demand.moments.sd, 1e6 * demand.scale)


class _Run:
    """A chain past its warm-up, with so many `periods` to come.

    The warm-up has streams of its own, so cases with one seed meet the same random numbers in the
    measured periods however long each takes to settle. So has each shop, each lead time, the yield
    and the disruptions.
    """

    def __init__(self, chain: Chain, periods: int, seed: int) -> None:
        self._chain, self._seed, self._done = chain, seed, 0
        self.engine = Engine(chain.tree, chain.stages, [_typical_size(d) for d in chain.demands])
        self._laws = [chain.stages[stage].system.lead_time for stage in chain.tree.upstream]
        self._supply = None if chain.supply.is_reliable else chain.supply.start()
        self.centres: Floats | None = None
        discarded = warm_up(chain, periods) if chain.processes else 0
        shops = enumerate(chain.demands[shop] for shop in chain.tree.shops)
        self._shops = [self._source(place, demand, discarded + periods) for place, demand in shops]
        self._use_streams("warm-up ")
        for record, _, _ in self.blocks(discarded, in_full=False):
            self.centres = record[:, _CENTRED, -1].copy()
        self._use_streams("")

    def _source(self, place: int, demand: Demand | Floats, periods: int) -> Draw | Floats:
        """A shop's function that draws its next demands, or else all of them."""
        if not isinstance(demand, Demand):
            return demand
        if demand.is_opaque:
            return demand.path(self._stream("demand", place), periods)
        return demand.start()

    def _stream(self, name: str, place: int = 0) -> np.random.Generator:
        return stream(self._seed, f"{name} {place + 1}" if place else name)

    def _use_streams(self, prefix: str) -> None:
        self._demand_streams = [self._stream(prefix + "demand", k) for k in range(len(self._shops))]
        self._lead_time_streams = {
            row: self._stream(prefix + "lead time", self._chain.tree.upstream[row])
            for row, law in enumerate(self._laws)
            if law.varies
        }
        if self._supply:
            self._supply_streams = [self._stream(prefix + name) for name in ("yield", "disruption")]
        self.engine.loop.seed_rules(self._stream(prefix + "rules"))

    def _demands(self, count: int) -> Floats:
        """A row for each shop, and then any of the supplier's shares."""
        rows = [
            shop(rng, count) if callable(shop) else shop[self._done :][:count]
            for shop, rng in zip(self._shops, self._demand_streams, strict=True)
        ]
        if self._supply:
            rows.append(self._supply(self._supply_streams[0], self._supply_streams[1], count))
        self._done += count
        return _stacked(rows)

    def _lead_times(self, count: int) -> Ints:
        if not self.engine.has_random_lead_times:
            return NO_LEAD_TIMES
        streams = self._lead_time_streams
        rows = [
            law.draw(streams[row].random(count)) if row in streams else np.full(count, law.first)
            for row, law in enumerate(self._laws)
        ]
        return _stacked(rows)

    def blocks(self, periods: int, in_full: bool) -> Iterator[tuple[Floats, Floats, Ints]]:
        """Run some more periods. Each block gives its record, demands and drawn lead times."""
        block = self.engine.block
        at_once = block * ceil(_DRAWN_AT_ONCE / block)
        for done in range(0, periods, at_once):
            count = min(at_once, periods - done)
            all_demands, all_lead_times = self._demands(count), self._lead_times(count)
            for start in range(0, count, block):
                demands = np.ascontiguousarray(all_demands[:, start : start + block])
                lead_times = np.ascontiguousarray(all_lead_times[:, start : start + block])
                record = self.engine.advance(demands, lead_times, in_full)
                yield record, demands[: len(self._shops)], lead_times


def _stacked(rows: Sequence[Any]) -> Any:
    """The rows as one array. A copy of a single row would add a tenth to the time of its run."""
    return rows[0][None] if len(rows) == 1 else np.array(rows)


def _stop_explosion(chain: Chain, mean_squares: Floats) -> None:
    """Stop a run before its sums overflow, given the mean square of each stage's orders."""
    for row in np.flatnonzero(~(mean_squares < limits.CHAIN_ORDER**2)):
        if len(chain.stages) == 1 or any(stage.system.has_own_rule for stage in chain.stages):
            raise Unbounded("The orders grow without bound.")
        # Stable stages get there too, since bullwhip multiplies from one to the next.
        name = chain.stages[chain.tree.upstream[row]].name
        raise InputError(
            f"At stage {name}: orders swing by more than the limit of {limits.CHAIN_ORDER:g} "
            "units, because each stage amplifies those that it gets. Use fewer stages, slower "
            "forecasts or share_demand."
        )


class _Sums:
    """A run's sums over batches of these sizes, in memory that does not grow with their length.

    Attributes:
        totals: By batch, row of the loop and name in TOTALS.
        revised: The changes of level, by batch and row, if some forecast moves in steps.
        end_demand: The totals by batch of all the shops' demand together, and of its square.
    """

    def __init__(self, chain: Chain, sizes: Ints, seed: int, observe: Observer | None) -> None:
        run, stages = _Run(chain, int(sizes.sum()), seed), len(chain.stages)
        self.totals = np.zeros((len(sizes), stages, len(TOTALS)))
        self.revised, self.end_demand = np.zeros((len(sizes), stages)), np.zeros((2, len(sizes)))
        centres, end_centre = run.centres, None
        stepped = any(stage.system.forecast.stepped for stage in chain.stages)
        repeats = all(process.is_certain for process in chain.shops_processes)
        say, periods = notices.Progress(), int(sizes.sum())
        for batch, size in enumerate(sizes.tolist()):
            say(f"A run of {periods:,} periods is {batch / len(sizes):.0%} done.")
            for record, demands, _ in run.blocks(size, in_full=stepped):
                centres = record[:, _CENTRED, -1].copy() if centres is None else centres
                run.engine.add_totals(centres, self.totals[batch], repeats)
                if stepped:
                    self.revised[batch] += np.count_nonzero(np.diff(record[:, _LEVEL]), axis=1)
                if len(demands) > 1:
                    summed = demands.sum(axis=0)
                    end_centre = summed[0] if end_centre is None else end_centre
                    summed -= end_centre
                    self.end_demand[:, batch] += summed.sum(), (summed**2).sum()
                if observe is not None:
                    observe(batch, dict(zip(MEASURED, record[0], strict=False)))
            if size and (stages > 1 or batch == len(sizes) - 1):
                _stop_explosion(chain, self.totals[batch, :, TOTALS.index("order2")] / size)
        assert centres is not None
        self.centres, self.engine = centres, run.engine
        if len(shops := chain.tree.shops) == 1:
            self.end_demand = self.totals[:, chain.tree.rows[shops[0]], :2].T


def measure(
    chain: Chain, periods: int, seed: int, observe: Observer | None = None
) -> ChainMeasures:
    """Measure a run. A replay's `periods` are those of its lists."""
    if not chain.processes:
        return _measure_replay(chain, periods, seed)
    sizes, tree = batch_sizes(periods, chain.cycle), chain.tree
    try:
        sums = _Sums(chain, sizes, seed, observe)
    except Unbounded:
        notes, unsettled = no_steady_state("The orders are unstable, and grow without bound.")
        nothing = np.full((len(TOTALS), len(sizes)), np.nan)
        empty = Measures(nothing, sizes, np.zeros(len(CENTRED)), notes, unsettled=unsettled)
        return ChainMeasures([empty] * len(chain.stages), nothing[:2], ())
    needed, rounding, stages = periods_needed(chain), sums.engine.rounding, []
    slowness = 1 if sums.engine.loop.is_compiled else _PYTHON_COST
    longest = longest_unasked(max(chain.weight, len(chain.stages) * slowness))
    for k, (row, demand) in enumerate(zip(tree.rows, chain.processes, strict=True)):
        found = Measures(sums.totals[:, row].T, sizes, sums.centres[row])
        stage = StageRun(chain.stages[k].system, demand, rounding[row], not tree.customers[k])
        stages.append(with_notes(found, stage, needed, longest, sums.revised[:, row]))
    return ChainMeasures(stages, sums.end_demand, sums.engine.loop.notes)


def _measure_replay(chain: Chain, periods: int, seed: int) -> ChainMeasures:
    """Every measure leaves out a warm-up that is given. Without one, the variances leave out the
    periods in which the pipelines first fill."""
    start_up = min(periods_to_fill(chain), periods) if chain.warm_up is None else chain.warm_up
    sizes = np.array([start_up, periods - start_up])
    sums = _Sums(chain, sizes, seed, None)

    def joined(totals: Floats, moments: int) -> Floats:
        if chain.warm_up is not None:
            return totals[:, 1:]
        whole = totals.sum(axis=1, keepdims=True)
        for row in range(0, 2 * moments, 2) if start_up else ():
            whole[row : row + 2] = without_start_up(totals[row : row + 2], sizes)
        return whole

    stages = [
        Measures(
            joined(sums.totals[:, row].T, len(CENTRED)),
            np.array([periods - (chain.warm_up or 0)]),
            sums.centres[row],
            replay_notes(np.asarray(demand), float(sums.engine.rounding[row]), sizes),
        )
        for row, demand in zip(chain.tree.rows, chain.demands, strict=True)
    ]
    return ChainMeasures(stages, joined(sums.end_demand, 1), sums.engine.loop.notes)


def trace(
    chain: Chain, periods: int, seed: int, more: Sequence[str] = (), whole_run: int = 0
) -> dict[str, Any]:
    """The first periods after the warm-up of a run that `measure` makes, stage by stage.

    The columns are the period, those TRACED, the lead time, what the supply adds, and any
    `more` that are RECORDED. A user's demands may depend on the length of the `whole_run`.
    """
    try:
        run = _Run(chain, whole_run or periods, seed)
        blocks = [(record.copy(), drawn) for record, _, drawn in run.blocks(periods, True)]
    except Unbounded:  # The numbers have overflowed, as the measures' note says.
        blocks = [(np.full((len(chain.stages), len(RECORDED), periods), np.nan), NO_LEAD_TIMES)]
    record, drawn = (np.concatenate(arrays, axis=-1) for arrays in zip(*blocks, strict=True))
    rows, supply = chain.tree.rows, chain.supply

    def column(name: str) -> Any:
        return record[rows, RECORDED.index(name)].ravel()

    fixed = np.repeat([stage.system.lead_time.first for stage in chain.stages], periods)
    columns = {name: column(name) for name in TRACED}
    columns["lead_time"] = drawn[rows].ravel() if len(drawn) else fixed
    if supply.function and len(drawn):
        columns["lead_time"] = column("lead_time").astype(int)
    if not supply.is_reliable:
        columns |= {"delivery": column("delivery"), "supplier_down": column("supplier_down") == 1}
    if chain.stages[chain.tree.last].system.expedited_lead_time:
        columns["expedited"] = column("expedited")
    periods_column = np.tile(np.arange(1, periods + 1), len(rows))
    return {"period": periods_column, **columns, **{name: column(name) for name in more}}


def replay(system: System, demands: Floats, lead_times: Ints, scale: float) -> dict[str, Floats]:
    """What is TRACED at one stage, for these demands and each order's lead time.

    The system's own lead time must span `lead_times`. `scale` is the size of a typical demand.
    """
    engine = Engine(ONE_STAGE, [Stage("1", system)], [scale], block=len(demands))
    (record,) = engine.advance(demands[None], lead_times[None], in_full=True)
    return {name: record[RECORDED.index(name)] for name in TRACED}
