"""How long a system takes to settle, if it does: its warm-up, and the run that it needs."""

from collections.abc import Callable
from math import ceil, hypot, inf, lcm, log10, pi

from invsim.core import limits
from invsim.core.errors import InputError
from invsim.core.text import apart
from invsim.probability.demand.family import Demand
from invsim.probability.estimates import BATCHES
from invsim.simulator.network import Chain
from invsim.simulator.system import System

LEAST_WARM_UP = 1000
SHARED_WARM_UP = 10_000  # This is the least under a user's demand function.
_RELAXATIONS_A_BATCH = 10  # Neighbouring batches are then nearly independent.
_RELAXATIONS_TO_WARM = 25
_DISRUPTIONS_A_BATCH = 30  # A few long ones hold most of a cost or a variance.


def relaxation_time(system: System, demand: Demand) -> float:
    """Roughly the periods that the system takes to forget its state."""
    moments = demand.moments
    periods = demand.memory + max(system.forecast.lag, system.policy.lag) + system.lead_time.last
    periods += system.review_period / min(system.gain, 2 - system.gain)
    periods += system.supply.memory + (system.supply.function.lag if system.supply.function else 0)
    spread = max(moments.sd, moments.long_run_sd)
    if system.smallest_order > -inf and moments.mean > 0:
        # An order cycle has to pass, and customers' returns have to be worked off.
        periods += (
            system.smallest_order / moments.mean / min(system.gain, 1)
            + (spread / moments.mean) ** 2
        )
    if system.limits.pack and moments.mean > 0:  # A pack has to be used up.
        periods += system.limits.pack / moments.mean / min(system.gain, 1)
    unsold = moments.mean - system.regular_rate
    if system.expedited_lead_time and system.policy.ignores_level and unsold > 0:
        periods += (spread / unsold) ** 2  # A surplus of standing orders has to be worked off.
    return periods + backlog_time(system, demand)


def backlog_time(system: System, demand: Demand) -> float:
    """Roughly the periods that spare capacity takes to work off a backlog, or 0 if it is ample."""
    spare = system.supply_rate - demand.moments.mean
    if system.lost_sales or not 0 < spare < inf:
        return 0.0
    return (_spread_at_capacity(system, demand) / spare) ** 2


def _spread_at_capacity(system: System, demand: Demand) -> float:
    """The sd of a period's step in stock, over a long run in which the capacity binds."""
    of_supply = system.supply_rate * system.supply.long_run_cv * system.review_period**0.5
    return hypot(max(demand.moments.sd, demand.moments.long_run_sd), of_supply)


def warm_up(chain: Chain, run: int) -> int:
    """The periods that a random run of this length discards."""
    if chain.warm_up is not None:
        return chain.warm_up
    periods = _along_longest_path(chain, lambda *stage: _stage_warm_up(*stage) - LEAST_WARM_UP)
    periods += LEAST_WARM_UP
    # The measured periods start with the first season. They also start just after every stage's
    # order, unless that is seldom.
    cycle = lcm(chain.cycle, *(stage.system.review_period for stage in chain.stages))
    if any(process.is_opaque for process in chain.shops_processes):
        # A user's function draws the warm-up too, so rival policies meet the same demands only if
        # theirs are equally long. This length serves any system for which the run is long enough.
        shared = SHARED_WARM_UP + run * _RELAXATIONS_TO_WARM // (BATCHES * _RELAXATIONS_A_BATCH)
        periods, cycle = shared if periods <= shared else 10 ** ceil(log10(periods)), chain.cycle
    if cycle > limits.LEAD_TIME:
        cycle = chain.cycle if chain.cycle <= limits.WARM_UP / 100 else 1
    return cycle * ceil(periods / cycle)


def periods_needed(chain: Chain) -> float:
    """The shortest run whose standard errors can be trusted."""
    return BATCHES * _along_longest_path(chain, _shortest_batch)


def periods_to_fill(chain: Chain) -> int:
    """The first periods of a replay, in which some stage's pipeline is not yet full.

    A supplier's starts to fill only when the first orders have reached it.
    """
    delays, filling = [0] * len(chain.stages), 0
    for k in chain.tree.upstream:
        stage, customers = chain.stages[k], chain.tree.customers[k]
        waited = max((delays[customer] for customer in customers), default=0)
        delays[k] = waited if stage.pipeline else waited + stage.order_delay
        filling = max(filling, waited + (0 if stage.pipeline else stage.system.lead_time.last - 1))
    return filling


def _along_longest_path(chain: Chain, periods: Callable[[System, Demand], float]) -> float:
    """A stage starts to settle only once the stages next to it have, so their periods add up."""
    pairs = zip(chain.stages, chain.processes, strict=True)
    return chain.tree.longest_path([periods(stage.system, demand) for stage, demand in pairs])


def _stage_warm_up(system: System, demand: Demand) -> int:
    """One stage's warm-up: many relaxation times, and time to clear an unusual opening stock."""
    periods = LEAST_WARM_UP + _RELAXATIONS_TO_WARM * relaxation_time(system, demand)
    is_limited = system.smallest_order > -inf or system.supply_rate < inf
    if system.initial_inventory is not None and is_limited:
        mean = demand.moments.mean
        speeds = [speed for speed in (mean, system.supply_rate - mean) if speed > 0]
        level = abs(system.order_up_to or system.safety_stock) + system.lead_time.last * mean
        surplus = abs(system.initial_inventory) + system.initial_on_order
        periods += 2 * (surplus + level) / min(speeds, default=inf)
    if periods > limits.WARM_UP:
        needed = apart(periods, limits.WARM_UP, digits=2)
        raise InputError(
            f"This system needs about {needed} periods to settle, and the limit on a warm-up "
            f"is {limits.WARM_UP:,}. It is too close to having no steady state to simulate."
        )
    # Whole review periods, so that the measured periods start just after an order in every case.
    return system.review_period * ceil(periods / system.review_period)


def check_run(system: System, demand: Demand) -> None:
    """Refuse a system that takes too long to settle, or whose stock would swallow its demands."""
    _stage_warm_up(system, demand)
    mean, sd = abs(demand.moments.mean), demand.scale
    sizes = {
        "mean": system.lead_time.last * mean,
        "order_up_to": abs(system.order_up_to or 0.0),
        "safety_stock": abs(system.safety_stock),
        "safety_factor": abs(system.safety_factor) * mean,
        "initial_inventory": abs(system.initial_inventory or 0.0),
    }
    key = max(sizes, key=sizes.__getitem__)
    if sizes[key] > limits.RESOLUTION * sd:
        size = apart(sizes[key] / sd, limits.RESOLUTION, digits=3)
        raise InputError(
            f"{key}: this gives quantities of {size} sd of demand, and the limit "
            f"for a simulation is {limits.RESOLUTION:g}, since rounding would hide demand's "
            "variation. Bring it nearer to 0.",
            key,
        )


def _shortest_batch(system: System, demand: Demand) -> float:
    batch = _RELAXATIONS_A_BATCH * relaxation_time(system, demand)
    if system.lost_sales and system.supply_rate < inf:
        batch += _batch_for_capped_stock(system, demand)
    between = system.supply.periods_between_disruptions(system.review_period)
    return max(batch, _DISRUPTIONS_A_BATCH * between)


def _batch_for_capped_stock(system: System, demand: Demand) -> float:
    """The periods that lost sales under a capacity add to a batch.

    While the capacity binds, stock is a random walk between 0 and what the level leaves room for.
    It forgets its start at the rate of a Brownian motion that is reflected at both ends.
    """
    moments = demand.moments
    spread, drift = _spread_at_capacity(system, demand), system.supply_rate - moments.mean
    if not spread:  # Nothing is left to chance, so the stock goes straight to one end.
        return 0.0
    on_order = system.lead_time.mean * min(system.supply_rate, moments.mean)
    room = max(system.level(moments.mean) - on_order, spread)
    reflection = 0.0 if system.policy.ignores_level else pi * spread / room
    batch = _RELAXATIONS_A_BATCH / ((drift / spread) ** 2 + reflection**2)
    if drift < 0:  # an opening stock that outlasts the warm-up must at least end in the first batch
        opening = room if system.initial_inventory is None else system.initial_inventory
        draining = min(opening / -drift, (opening / spread) ** 2)
        batch = max(batch, draining - _stage_warm_up(system, demand))
    return batch


def check_held(chain: Chain, periods: int) -> None:
    """Refuse a run for which users' functions would have to return too many demands."""
    held = sum(process.is_opaque for process in chain.shops_processes)
    if held * max(periods, warm_up(chain, periods)) > limits.OWN_DEMANDS:
        raise InputError(
            f"periods: a demand function returns a whole run's demands at once, and the limit is "
            f"{limits.OWN_DEMANDS:,} in all, for the run and again for its warm-up. Give fewer "
            "periods, and sweep seed.",
            "periods",
        )
