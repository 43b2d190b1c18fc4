"""Run a policy on random or recorded demand, in blocks, and measure what it does."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from math import ceil, inf
from types import SimpleNamespace
from typing import Any

import numpy as np

from invsim.core import limits, trust
from invsim.core.arrays import Floats, Ints
from invsim.core.demand import Demand
from invsim.core.errors import InputError
from invsim.core.estimates import batch_sizes, jackknife
from invsim.core.inventory import Inventory, Policy
from invsim.core.streams import stream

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

    def of(self, statistic: Callable[[Any], Any]) -> float | None:
        """A function of the means of the loop's totals, which it gets as attributes."""
        from invsim.core.loop import TOTALS

        def named(means: Floats) -> Any:
            return statistic(SimpleNamespace(**dict(zip(TOTALS, means, strict=True))))

        return jackknife(named, self.totals, self.sizes)

    def _defined(self, statistic: Callable[[Any], Any]) -> float:
        value = self.of(statistic)
        if value is None:
            raise ArithmeticError("the simulated system grew without bound")
        return value

    def variance(self, name: str) -> float:
        return self._defined(lambda means: _variance(means, name))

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
        return self._defined(lambda means: centre + getattr(means, name))

    @property
    def availability(self) -> float:
        return self._defined(lambda means: means.available)

    @property
    def fill_rate(self) -> float | None:
        return self.of(lambda means: means.met / means.wanted)


def _variance(means: Any, name: str) -> Floats:
    square = getattr(means, name + "2")
    variance = square - getattr(means, name) ** 2
    return np.where(variance > 1e-13 * square, variance, 0.0)  # a constant's rounding is not spread


def relaxation_time(policy: Policy, demand: Demand) -> float:
    """Roughly the periods that the system takes to forget its state."""
    moments = demand.moments
    periods = demand.memory + policy.forecast.lag + policy.lead_time.last
    periods += 1 / min(policy.gain, 2 - policy.gain)
    spread = max(moments.sd, moments.long_run_sd)
    if policy.least > -inf and moments.mean > 0:  # an order cycle, and working off returns
        periods += policy.least / moments.mean / min(policy.gain, 1) + (spread / moments.mean) ** 2
    if moments.mean < policy.most < inf and not policy.lost_sales:  # working off a backlog
        periods += (spread / (policy.most - moments.mean)) ** 2
    return periods


def warm_up(policy: Policy, demand: Demand) -> int:
    """Periods to discard: many relaxation times, and time to clear an unusual opening stock."""
    periods = 1000 + 25 * relaxation_time(policy, demand)
    if policy.initial_inventory is not None and (policy.least > -inf or policy.most < inf):
        mean = demand.moments.mean
        speeds = [speed for speed in (mean, policy.most - mean) if speed > 0]
        level = abs(policy.order_up_to or policy.safety_stock) + policy.lead_time.last * mean
        periods += 2 * (abs(policy.initial_inventory) + level) / min(speeds, default=inf)
    if periods > limits.WARM_UP:
        raise InputError(
            f"This system needs about {periods:.2g} periods to settle, and the limit on a warm-up "
            f"is {limits.WARM_UP:,}. It is too close to having no steady state to simulate."
        )
    return ceil(periods)


def check_run(policy: Policy, demand: Demand) -> None:
    """Refuse a system that takes too long to settle, or whose stock would swallow its demands."""
    warm_up(policy, demand)
    mean, sd = demand.moments.mean, demand.moments.sd
    sizes = {
        "mean": policy.lead_time.last * mean,
        "order_up_to": abs(policy.order_up_to or 0.0),
        "safety_stock": abs(policy.safety_stock),
        "safety_factor": abs(policy.safety_factor) * mean,
        "initial_inventory": abs(policy.initial_inventory or 0.0),
    }
    key = max(sizes, key=sizes.__getitem__)
    if sizes[key] > limits.RESOLUTION * sd:
        raise InputError(
            f"{key}: this gives quantities of {sizes[key] / sd:.3g} sd of demand, and the limit "
            f"for a simulation is {limits.RESOLUTION:g}, since rounding would hide demand's "
            "variation. Bring it nearer to 0.",
            key,
        )


class Run:
    """A system on random demand, past its warm-up.

    The warm-up has streams of its own, so cases with one seed meet the same random numbers in the
    measured periods however long each takes to settle.
    """

    def __init__(self, policy: Policy, demand: Demand, seed: int) -> None:
        mean, sd = demand.moments.mean, demand.moments.sd
        self.inventory = Inventory(policy, min(mean + sd, 1e6 * sd))  # a tie stays far below the sd
        self._draw, self._lead_time = demand.start(), policy.lead_time
        self._fixed = np.full(BLOCK, policy.lead_time.first)
        self._streams = stream(seed, "warm-up demand"), stream(seed, "warm-up lead time")
        for block in self.blocks(warm_up(policy, demand)):
            self.centres = _centres(block)
        self._streams = stream(seed, "demand"), stream(seed, "lead time")

    def blocks(self, periods: int) -> Iterator[Block]:
        demands, lead_times = self._streams
        for done in range(0, periods, BLOCK):
            count = min(BLOCK, periods - done)
            random = self._lead_time.last > self._lead_time.first
            waits = (
                self._lead_time.draw(lead_times.random(count)) if random else self._fixed[:count]
            )
            block = self.inventory.advance(self._draw(demands, count), waits)
            yield {**block, "lead_time": waits}  # type: ignore[dict-item]


def _centres(block: Block) -> Floats:
    return np.array([block[name][-1] for name in ("demand", "order", "inventory")])


def simulate(
    policy: Policy,
    demand: Demand,
    periods: int,
    seed: int,
    observe: Callable[[int, Block], None] | None = None,
) -> Measures:
    """Measure a long run. `observe(batch, block)` sees every block; memory does not grow."""
    from invsim.core.loop import TOTALS

    run = Run(policy, demand, seed)
    sizes = batch_sizes(periods)
    totals = np.zeros((len(sizes), len(TOTALS)))
    for batch, size in enumerate(sizes):
        for block in run.blocks(int(size)):
            run.inventory.add_totals(run.centres, totals[batch])
            if observe is not None:
                observe(batch, block)
    measures, rounding = Measures(totals.T, sizes, run.centres), run.inventory.rounding
    by_name, sd = dict(zip(TOTALS, totals.T, strict=True)), demand.moments.sd
    needed = 10 * len(sizes) * relaxation_time(policy, demand)
    notes: tuple[str, ...]
    if periods < needed:
        notes = (
            "The run is short for a system that settles this slowly, so its standard errors may "
            f"be too small. Give periods of {ceil(needed / 1000) * 1000:,} or more.",
        )
    else:
        notes = trust.unsettled_note(by_name["inventory"] / sizes, rounding)
        notes += trust.unrepresentative_note(measures.variance("demand"), sd**2)
    notes += trust.rounding_note(rounding, 0.3 * sd / periods**0.5)  # beside a standard error
    rare = trust.rare_event_note(by_name["available"], sizes)
    return replace(measures, notes=notes, service_notes=demand.notes + rare)


def trace(policy: Policy, demand: Demand, periods: int, seed: int) -> dict[str, Any]:
    """The first measured periods of the run that `simulate` makes with this seed."""
    blocks = Run(policy, demand, seed).blocks(periods)
    copies = [{name: values.copy() for name, values in block.items()} for block in blocks]
    columns = {name: np.concatenate([copy[name] for copy in copies]) for name in copies[0]}
    return {"period": np.arange(1, periods + 1), **columns}


def _finest(demands: Floats) -> float:
    """The least quantity that a replay must resolve: its smallest demand, or their range."""
    sizes = np.append(np.abs(demands), np.ptp(demands))
    return float(sizes[sizes > 0].min(initial=inf))


def replay(policy: Policy, demands: Floats, seed: int = 0) -> tuple[Measures, dict[str, Any]]:
    """Measure and trace recorded demands, with no warm-up. The seed draws a random lead time."""
    from invsim.core.loop import TOTALS

    count, lead_time = len(demands), policy.lead_time
    waits = np.full(count, lead_time.first)
    if lead_time.last > lead_time.first:
        waits = lead_time.draw(stream(seed, "lead time").random(count))
    inventory = Inventory(policy, float(np.abs(demands).max()))
    block = inventory.advance(demands, waits)
    centres, totals = _centres(block), np.zeros(len(TOTALS))
    inventory.add_totals(centres, totals)
    notes = trust.rounding_note(inventory.rounding, 1e-3 * _finest(demands))
    measures = Measures(totals[:, None], np.array([count]), centres, notes)
    return measures, {"period": np.arange(1, count + 1), **block, "lead_time": waits}
