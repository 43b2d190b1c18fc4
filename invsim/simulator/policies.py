"""The built-in policies. Each returns the order that it wants, and the constraints then apply.

To add one, write it here as a user would, under `@policy()`.
"""

from invsim.simulator.rules import Now, Rule, registry

POLICIES: dict[str, Rule] = {}
policy = registry("policy", POLICIES)


@policy(gain=lambda gain: None if gain == 1 else gain)
def order_up_to(now: Now, gain: float | None = None, review_period: float = 1.0) -> float:
    """Close a share of the gap to the level, and make up the rest of the expected demand.

    A gain of 1 is passed as None, so that its loop is compiled without the extra arithmetic.
    """
    if gain is None:
        return now.gap
    return gain * now.gap + (1.0 - gain) * review_period * now.forecast
