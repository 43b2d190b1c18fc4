"""How long a system takes to settle, if it does: its warm-up, and the run that it needs."""

from math import ceil, inf, pi

from invsim.core import limits
from invsim.core.errors import InputError
from invsim.probability.demand import Demand
from invsim.probability.estimates import BATCHES
from invsim.simulator.inventory import Policy

_RELAXATIONS_A_BATCH = 10  # so that neighbouring batches are nearly independent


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
    if policy.initial_inventory is not None and policy.constrained:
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


def periods_needed(policy: Policy, demand: Demand) -> float:
    """The shortest run whose standard errors can be trusted."""
    batch = _RELAXATIONS_A_BATCH * relaxation_time(policy, demand)
    if policy.lost_sales and policy.most < inf:
        batch += _batch_for_capped_stock(policy, demand)
    return BATCHES * batch


def _batch_for_capped_stock(policy: Policy, demand: Demand) -> float:
    """The periods that lost sales under a capacity add to a batch.

    While the capacity binds, stock is a random walk between 0 and what the level leaves room for.
    It forgets its start at the rate of a Brownian motion that is reflected at both ends.
    """
    moments = demand.moments
    spread, drift = max(moments.sd, moments.long_run_sd), policy.most - moments.mean
    on_order = policy.lead_time.mean * min(policy.most, moments.mean)
    room = max(policy.level(moments.mean) - on_order, spread)
    batch = _RELAXATIONS_A_BATCH / ((drift / spread) ** 2 + (pi * spread / room) ** 2)
    if drift < 0:  # an opening stock that outlasts the warm-up must at least end in the first batch
        opening = room if policy.initial_inventory is None else policy.initial_inventory
        draining = min(opening / -drift, (opening / spread) ** 2)
        batch = max(batch, draining - warm_up(policy, demand))
    return batch


def spirals_down(policy: Policy) -> bool:
    """Whether the forecast averages sales, under a level that leaves no room to sell more.

    A position of at most L forecasts sells at most one forecast a period, by Little's law. Chance
    can then lower the forecast, and nothing raises it again.
    """
    forecast = policy.forecast
    if not policy.censored or forecast.kind not in ("smoothing", "moving_average", "croston"):
        return False
    cover = forecast.scale * (policy.lead_time.mean + policy.safety_factor)
    return policy.safety_stock <= 0 and cover <= policy.lead_time.mean
