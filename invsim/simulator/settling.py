"""How long a system takes to settle, if it does: its warm-up, and the run that it needs."""

from math import ceil, inf, pi

from invsim.core import limits
from invsim.core.errors import InputError
from invsim.probability.demand import Demand
from invsim.probability.estimates import BATCHES
from invsim.simulator.system import System

LEAST_WARM_UP = 1000
_RELAXATIONS_A_BATCH = 10  # so that neighbouring batches are nearly independent


def relaxation_time(system: System, demand: Demand) -> float:
    """Roughly the periods that the system takes to forget its state."""
    moments = demand.moments
    periods = demand.memory + max(system.forecast.lag, system.policy.lag) + system.lead_time.last
    periods += system.review_period / min(system.gain, 2 - system.gain)
    spread = max(moments.sd, moments.long_run_sd)
    if (
        system.limits.minimum_order > -inf and moments.mean > 0
    ):  # an order cycle, and working off returns
        periods += (
            system.limits.minimum_order / moments.mean / min(system.gain, 1)
            + (spread / moments.mean) ** 2
        )
    if system.limits.pack and moments.mean > 0:  # using up a pack
        periods += system.limits.pack / moments.mean / min(system.gain, 1)
    if moments.mean < system.supply_rate < inf and not system.lost_sales:  # working off a backlog
        periods += (spread / (system.supply_rate - moments.mean)) ** 2
    return periods


def warm_up(system: System, demand: Demand) -> int:
    """Periods to discard: many relaxation times, and time to clear an unusual opening stock."""
    periods = LEAST_WARM_UP + 25 * relaxation_time(system, demand)
    if system.initial_inventory is not None and system.limits.constrained:
        mean = demand.moments.mean
        speeds = [speed for speed in (mean, system.supply_rate - mean) if speed > 0]
        level = abs(system.order_up_to or system.safety_stock) + system.lead_time.last * mean
        periods += 2 * (abs(system.initial_inventory) + level) / min(speeds, default=inf)
    if periods > limits.WARM_UP:
        raise InputError(
            f"This system needs about {periods:.2g} periods to settle, and the limit on a warm-up "
            f"is {limits.WARM_UP:,}. It is too close to having no steady state to simulate."
        )
    # Whole review periods, so that the measured periods start just after an order in every case.
    return system.review_period * ceil(periods / system.review_period)


def check_run(system: System, demand: Demand) -> None:
    """Refuse a system that takes too long to settle, or whose stock would swallow its demands."""
    warm_up(system, demand)
    mean, sd = demand.moments.mean, demand.moments.sd
    sizes = {
        "mean": system.lead_time.last * mean,
        "order_up_to": abs(system.order_up_to or 0.0),
        "safety_stock": abs(system.safety_stock),
        "safety_factor": abs(system.safety_factor) * mean,
        "initial_inventory": abs(system.initial_inventory or 0.0),
    }
    key = max(sizes, key=sizes.__getitem__)
    if sizes[key] > limits.RESOLUTION * sd:
        raise InputError(
            f"{key}: this gives quantities of {sizes[key] / sd:.3g} sd of demand, and the limit "
            f"for a simulation is {limits.RESOLUTION:g}, since rounding would hide demand's "
            "variation. Bring it nearer to 0.",
            key,
        )


def periods_needed(system: System, demand: Demand) -> float:
    """The shortest run whose standard errors can be trusted."""
    batch = _RELAXATIONS_A_BATCH * relaxation_time(system, demand)
    if system.lost_sales and system.supply_rate < inf:
        batch += _batch_for_capped_stock(system, demand)
    return BATCHES * batch


def _batch_for_capped_stock(system: System, demand: Demand) -> float:
    """The periods that lost sales under a capacity add to a batch.

    While the capacity binds, stock is a random walk between 0 and what the level leaves room for.
    It forgets its start at the rate of a Brownian motion that is reflected at both ends.
    """
    moments = demand.moments
    spread, drift = max(moments.sd, moments.long_run_sd), system.supply_rate - moments.mean
    on_order = system.lead_time.mean * min(system.supply_rate, moments.mean)
    room = max(system.level(moments.mean) - on_order, spread)
    batch = _RELAXATIONS_A_BATCH / ((drift / spread) ** 2 + (pi * spread / room) ** 2)
    if drift < 0:  # an opening stock that outlasts the warm-up must at least end in the first batch
        opening = room if system.initial_inventory is None else system.initial_inventory
        draining = min(opening / -drift, (opening / spread) ** 2)
        batch = max(batch, draining - warm_up(system, demand))
    return batch


def spirals_down(system: System) -> bool:
    """Whether the forecast averages sales, under a level that leaves no room to sell more.

    A position of at most L forecasts sells at most one forecast a period, by Little's law. Chance
    can then lower the forecast, and nothing raises it again.
    """
    if not (system.censored and system.forecast.rule.learns) or system.policy.rule.own:
        return False
    cover = system.forecast.bias * (system.periods_covered + system.safety_factor)
    # An order that is rounded up to a pack is a safety stock of its own.
    return system.safety_stock <= 0 and cover <= system.periods_covered and not system.limits.pack
