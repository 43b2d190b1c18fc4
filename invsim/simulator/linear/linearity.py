"""Refuse a system that is not linear. A built-in rule says if it is, and a user's is tested."""

import numpy as np

from invsim.core import limits
from invsim.core.arrays import Floats, Ints
from invsim.core.errors import InputError
from invsim.core.text import joined
from invsim.simulator.linear.warm_stage import HUGE, WarmStage, noise
from invsim.simulator.rules.user_rules import place_of
from invsim.simulator.system import System

_SIMULATE = "Use the model simulation, or supply_chain for several stages."
# Demand swings by these multiples of its sd. They are closest where a narrow bend would matter.
_SWINGS = np.array(
    [1e-6, 1e-3, 0.03, 0.3, 1, 1, 1, 2, 4, 8, 16, 40, 100, 1e3, 1e5, 1e8, 1e15, 1e40]
)
_SWINGS = np.concatenate((_SWINGS, -_SWINGS, [HUGE, -HUGE]))
TESTED_PERIODS = 160
_COMPARED_PERIODS, _FIRST_COMPARED, _FAR_AHEAD = 1000, 16, 1_000_000
_ROUNDING = 1e-10
_ROUNDING_OF_TIME = 1e-8  # The sine of a millionth period keeps about this many digits.


class NotLinear(InputError):
    """A system's orders are not a fixed linear function of the demands."""


def check_declared(system: System) -> None:
    """Refuse what is known not to be linear without running it."""
    causes = {
        "lost_sales": system.lost_sales and "sales stop where stock runs out",
        "censored": system.censored and "sales stop where stock runs out",
        "capacity": system.limits.capacity < np.inf and "it cuts orders off",
        "moq": system.limits.minimum_order > 0 and "it cuts orders off",
        "constraint": system.limits.constrained and "it cuts orders off",
        "pack": bool(system.limits.pack) and "it rounds orders",
        "expedited_lead_time": bool(system.expedited_lead_time) and "expediting has a floor of 0",
        "supply": system.supply.function is not None and "a function decides what arrives",
        "disruption_probability": system.supply.down_share > 0 and "it stops orders by chance",
        "yield_cv": system.supply.yield_cv > 0 and "chance multiplies each order",
    }
    if system.supply.mean_share != 1 and not any(causes.values()):
        raise NotLinear(
            f"yield_mean: there is no exact answer with a yield. {_SIMULATE}", "yield_mean"
        )
    for rule in (system.forecast.rule, system.policy.rule):
        is_linear = rule.own or rule.linear
        causes[rule.kind] = (
            not is_linear and f"{rule.name} has a bound, a branch or a product in it"
        )
    for key, cause in causes.items():
        if cause:
            raise NotLinear(f"{key}: the system is not linear, since {cause}. {_SIMULATE}", key)


def refusal(stage: WarmStage, fault: str, key: str | None = None) -> NotLinear:
    rules = stage.own_rules
    names = joined([f"the {rule.kind} {rule.name}" for rule in rules], "or")
    place = place_of(rules[0].function) if len(rules) == 1 else ""
    return NotLinear(f"{place}{names} {fault} {_SIMULATE}", key or rules[-1].kind)


def check_superposition(stage: WarmStage, periods: int) -> None:
    """Any mix of two patterns of demand, of any size and sign, must give that mix of orders."""
    periods, inputs = min(periods, stage.safe_periods), stage.copies.inputs
    angles = np.arange(len(_SWINGS))
    mixes = stage.sd * _SWINGS[:, None] * np.column_stack((np.cos(angles), np.sin(angles)))
    # First come steady demand, each pattern alone, and one run twice over.
    first = np.array([[0, 0], [HUGE, 0], [0, HUGE], [stage.sd, 0], [stage.sd, 0]])
    mixes = np.concatenate((first, mixes))
    demands = stage.mean + (mixes @ noise(2, inputs * periods)).reshape(-1, inputs, periods)
    states = np.tile(stage.states[0], (len(mixes), 1))
    try:
        orders = stage.copies.run(states, stage.done, demands).orders
    except InputError as error:
        cause = str(error).partition("\n")[0]
        raise refusal(stage, f"is not linear, since it fails at some demands: {cause}") from error
    if (orders[3] != orders[4]).any():
        raise refusal(stage, "is not linear, since it draws random numbers.")
    responses = (orders[1:3] - orders[0]) / HUGE
    # An unstable rule amplifies rounding as it does anything else.
    reach = np.maximum.accumulate(np.abs(responses).max(axis=0, initial=1.0))
    size = max(stage.scale, np.abs(stage.states[0, : stage.copies.memory_start]).max())
    allowed = _ROUNDING * np.outer(np.abs(mixes).sum(axis=1) + size, reach)
    if (np.abs(orders - orders[0] - mixes @ responses) > allowed).any():
        raise refusal(
            stage,
            "is not linear: twice the swing in demand does not always give twice the swing in "
            "orders, or two swings together their sum. A max, a min, a rounding, a product or a "
            "branch does that, even one that acts only far from the steady state.",
        )


def _agree(first: Floats, second: Floats, scale: float, share: float) -> bool:
    reach = np.maximum.accumulate(np.maximum(np.abs(first), scale))
    return bool((np.abs(first - second) <= share * reach).all())


def cycle_of(stage: WarmStage) -> int:
    """The periods after which the rules repeat, as one with a season or a ring of demands does.

    From one state and on the same demands, they then give the same orders a cycle later.
    """
    step, moving, random = stage.system.review_period, stage.moving, stage.states[1]
    periods = min(_COMPARED_PERIODS, stage.safe_periods)
    demands = stage.mean + stage.sd * noise(1, stage.copies.inputs, periods)

    def orders(periods: int, later: int = 0) -> Floats:
        state = np.where(moving, random, stage.states[1])[None]
        return stage.copies.run(state, stage.done + later, demands[..., :periods]).orders[0]

    first = orders(periods)
    for cycle in range(step, limits.LINEAR_CYCLE + 1, step):
        stage.advance(step)
        trials = [(periods, 0), (periods, cycle * (_FAR_AHEAD // cycle))]
        # Most candidates fail at once, so a short run comes first.
        trials = [(_FIRST_COMPARED, 0), *trials] if cycle > step else trials
        if all(
            _agree(first[:n], orders(n, by), stage.scale, _ROUNDING_OF_TIME) for n, by in trials
        ):
            return cycle
    raise refusal(
        stage,
        f"changes with time, and does not repeat within {limits.LINEAR_CYCLE:,} periods, so it "
        "has no one linear form.",
    )


def heeds_arrivals(stage: WarmStage, earliest: int, latest: int) -> bool:
    """Whether the orders depend on when deliveries come, if each takes between these periods."""
    if not stage.own_rules:
        return False
    periods = min(_COMPARED_PERIODS + 2 * latest, stage.safe_periods)
    demands = np.tile(stage.mean + stage.sd * noise(stage.copies.inputs, periods), (2, 1, 1))
    lead_times: Ints = np.full((2, periods), stage.copies.lead_time)
    lead_times[1] = np.where(noise(periods, skip=periods) > 0, earliest, latest)
    orders = stage.copies.run(stage.states[[1, 1]], stage.done, demands, lead_times).orders
    return not _agree(orders[0], orders[1], stage.scale, _ROUNDING_OF_TIME)
