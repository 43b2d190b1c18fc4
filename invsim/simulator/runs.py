"""Run a system on random or recorded demand, in blocks, and measure what it does."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from math import inf
from types import SimpleNamespace
from typing import Any

import numpy as np

from invsim.core.arrays import Floats, Ints
from invsim.probability.demand import Demand
from invsim.probability.estimates import batch_sizes, jackknife
from invsim.probability.streams import stream
from invsim.simulator import forecasts, trust
from invsim.simulator.inventory import Inventory
from invsim.simulator.settling import periods_needed, spirals_down, warm_up
from invsim.simulator.system import System

BLOCK = 16_384  # periods at a time: a block's arrays stay in the processor's cache
SECONDS_A_PERIOD = 1.2e-8
Block = Mapping[str, Floats]


@dataclass(frozen=True)
class Measures:
    """A run's totals by batch. Each measure is an Estimate, or a float for a replay."""

    totals: Floats
    sizes: Ints
    centres: Floats
    notes: tuple[str, ...] = ()
    service_notes: tuple[str, ...] = ()  # for a result that reports availability or shortages
    constraint_notes: tuple[str, ...] = ()  # for one that reports how often the constraint binds

    def by_batch(self, name: str) -> Floats:
        """One of the loop's totals."""
        from invsim.simulator.totals import TOTALS

        return np.asarray(self.totals[TOTALS.index(name)])

    def of(self, statistic: Callable[[Any], Any]) -> float | None:
        """A function of the means of the loop's totals, which it gets as attributes."""
        from invsim.simulator.totals import TOTALS

        def named(means: Floats) -> Any:
            return statistic(SimpleNamespace(**dict(zip(TOTALS, means, strict=True))))

        return jackknife(named, self.totals, self.sizes)

    def defined(self, statistic: Callable[[Any], Any]) -> float:
        return finite(self.of(statistic))

    def variance(self, name: str) -> float:
        return self.defined(lambda means: _variance(means, name))

    def ratio(self, name: str) -> float | None:
        """A variance over demand's."""
        return self.of(lambda means: _variance(means, name) / _variance(means, "demand"))

    def variances(self) -> dict[str, Any]:
        """What every simulated result holds, by the outputs' names."""
        return {
            "order_var": self.variance("order"),
            "inventory_var": self.variance("inventory"),
            "bullwhip": self.ratio("order"),
            "inventory_ratio": self.ratio("inventory"),
            "periods": int(self.sizes.sum()),
            "notes": self.notes,
        }

    def mean(self, name: str) -> float:
        centre = self.centres[("demand", "order", "inventory").index(name)]
        return self.defined(lambda means: centre + getattr(means, name))

    @property
    def availability(self) -> float:
        return self.defined(lambda means: means.available)

    @property
    def fill_rate(self) -> float | None:
        return self.of(lambda means: means.met / means.wanted)


def finite(measure: float | None) -> float:
    """For a measure that is undefined only if a sum has overflowed."""
    if measure is None:
        raise ArithmeticError("the simulated system grew without bound")
    return measure


def _variance(means: Any, name: str) -> Floats:
    square = getattr(means, name + "2")
    variance = square - getattr(means, name) ** 2
    return np.where(variance > 1e-13 * square, variance, 0.0)  # a constant's rounding is not spread


def typical_size(demand: Demand) -> float:
    """What a tie is a share of. It is bounded, so that a tie stays far below the sd."""
    return min(demand.moments.mean + demand.moments.sd, 1e6 * demand.moments.sd)


class Run:
    """A system on random demand, past its warm-up.

    The warm-up has streams of its own, so cases with one seed meet the same random numbers in the
    measured periods however long each takes to settle.
    """

    def __init__(self, system: System, demand: Demand, seed: int) -> None:
        self.inventory = Inventory(system, typical_size(demand))
        self._draw, self._lead_time = demand.start(), system.lead_time
        self._fixed = np.full(BLOCK, system.lead_time.first)
        self._streams = stream(seed, "warm-up demand"), stream(seed, "warm-up lead time")
        self.inventory.seed_rules(stream(seed, "warm-up rules"))
        for block in self.blocks(warm_up(system, demand)):
            self.centres = _centres(block)
        self._streams = stream(seed, "demand"), stream(seed, "lead time")
        self.inventory.seed_rules(stream(seed, "rules"))

    def blocks(self, periods: int) -> Iterator[Block]:
        demand_stream, lead_time_stream = self._streams
        for done in range(0, periods, BLOCK):
            count = min(BLOCK, periods - done)
            lead_times = self._fixed[:count]
            if self._lead_time.last > self._lead_time.first:
                lead_times = self._lead_time.draw(lead_time_stream.random(count))
            block = self.inventory.advance(self._draw(demand_stream, count), lead_times)
            yield {**block, "lead_time": lead_times}


def _centres(block: Block) -> Floats:
    return np.array([block[name][-1] for name in ("demand", "order", "inventory")])


def simulate(
    system: System,
    demand: Demand,
    periods: int,
    seed: int,
    observe: Callable[[int, Block], None] | None = None,
) -> Measures:
    """Measure a long run. `observe(batch, block)` sees every block; memory does not grow."""
    from invsim.simulator.totals import TOTALS

    run = Run(system, demand, seed)
    sizes = batch_sizes(periods)
    totals = np.zeros((len(sizes), len(TOTALS)))
    revised = np.zeros(len(sizes))
    for batch, size in enumerate(sizes):
        for block in run.blocks(int(size)):
            run.inventory.add_totals(run.centres, totals[batch])
            if system.forecast.stepped:
                levels = block["order_up_to"]
                revised[batch] += np.count_nonzero(levels[1:] != levels[:-1])
            if observe is not None:
                observe(batch, block)
    measures = Measures(totals.T, sizes, run.centres, run.inventory.notes)
    needed = periods_needed(system, demand)
    return with_notes(measures, system, demand, needed, run.inventory.rounding, revised)


def with_notes(
    measures: Measures,
    system: System,
    demand: Demand,
    needed: float,
    rounding: float,
    revised: Floats,
    is_drawn: bool = True,
) -> Measures:
    """Say how far a random run can be trusted.

    `needed` is the shortest run that can be, and `revised` counts each batch's changes of level.
    A supplier's demand is not drawn: it is the orders of the stages that it supplies.
    """
    sizes, periods = measures.sizes, int(measures.sizes.sum())
    notes = measures.notes + _run_notes(system, demand, measures, needed, rounding, is_drawn)
    if _can_bind(system, demand):
        constrained = measures.by_batch("constrained")
        rare = trust.rare_event_note(constrained, sizes, "an order that the constraint changed")
        # A constraint that seldom binds hardly moves the usual measures, but one that nearly
        # always does leaves them resting on a few periods.
        if 2 * constrained.sum() > periods:
            notes += rare
        else:
            measures = replace(measures, constraint_notes=rare)
    if system.forecast.stepped:
        notes += trust.rare_event_note(revised, sizes, "a change in the forecast")
    notable = 0.3 * demand.moments.sd / periods**0.5  # beside a standard error
    notes += trust.rounding_note(rounding, notable)
    rare = trust.rare_event_note(sizes - measures.by_batch("available"), sizes, "a stock-out")
    return replace(measures, notes=notes, service_notes=demand.notes + rare)


def _run_notes(
    system: System,
    demand: Demand,
    measures: Measures,
    needed: float,
    rounding: float,
    is_drawn: bool,
) -> tuple[str, ...]:
    """Notes on a run that never settled, or that is too short to show all that can happen."""
    sizes, periods = measures.sizes, int(measures.sizes.sum())
    if spirals_down(system):
        return (trust.SPIRAL_NOTE,)
    if periods < needed:
        return trust.short_run_note(needed)
    stock, sales = (measures.by_batch(name) / sizes for name in ("inventory", "met"))
    notes = trust.unsettled_note(stock, rounding, "Inventory drifts")
    notes = notes or trust.unsettled_note(sales, rounding, "Sales drift")
    if is_drawn:
        notes += trust.unrepresentative_note(measures.variance("demand"), demand.moments.sd**2)
    # The mean square of an order that is placed says how much one late order weighs.
    orders = max(measures.by_batch("placed").sum(), 1.0)
    square = (measures.variance("order") + measures.mean("order") ** 2) * periods / orders
    variance = measures.variance("inventory")
    return notes + trust.rare_lead_time_note(system.lead_time, orders, square / periods, variance)


def _can_bind(system: System, demand: Demand) -> bool:
    """False if there is no constraint, or if no order can ever reach it."""
    varies = system.forecast.rule is not forecasts.constant or system.policy.rule.own
    if varies or system.gain != 1 or system.review_period > 1:
        return system.limits.constrained
    # Each order now replaces a period's demand, or under lost sales its sales.
    bounded = system.lost_sales and demand.smallest >= 0  # customers' returns can lift stock higher
    largest = system.level(system.forecast.opening) if bounded else inf
    return system.limits.minimum_order > demand.smallest or system.supply_rate < largest


def trace(system: System, demand: Demand, periods: int, seed: int) -> dict[str, Any]:
    """The first measured periods of the run that `simulate` makes with this seed."""
    blocks = Run(system, demand, seed).blocks(periods)
    copies = [{name: values.copy() for name, values in block.items()} for block in blocks]
    columns = {name: np.concatenate([copy[name] for copy in copies]) for name in copies[0]}
    return {"period": np.arange(1, periods + 1), **columns}


def replay_notes(demands: Floats, rounding: float) -> tuple[str, ...]:
    """A replay must resolve its smallest demand, and their range."""
    sizes = np.append(np.abs(demands), np.ptp(demands))
    return trust.rounding_note(rounding, 1e-3 * float(sizes[sizes > 0].min(initial=inf)))


def replay(system: System, demands: Floats, seed: int = 0) -> tuple[Measures, dict[str, Any]]:
    """Measure and trace recorded demands, with no warm-up. The seed draws a random lead time."""
    from invsim.simulator.totals import TOTALS

    count, lead_time = len(demands), system.lead_time
    lead_times = np.full(count, lead_time.first)
    if lead_time.last > lead_time.first:
        lead_times = lead_time.draw(stream(seed, "lead time").random(count))
    inventory = Inventory(system, float(np.abs(demands).max()))
    inventory.seed_rules(stream(seed, "rules"))
    block = inventory.advance(demands, lead_times)
    centres, totals = _centres(block), np.zeros(len(TOTALS))
    inventory.add_totals(centres, totals)
    notes = inventory.notes + replay_notes(demands, inventory.rounding)
    measures = Measures(totals[:, None], np.array([count]), centres, notes)
    return measures, {"period": np.arange(1, count + 1), **block, "lead_time": lead_times}
