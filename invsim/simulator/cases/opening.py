"""The stock with which a replay opens."""

from dataclasses import replace

import numpy as np

from invsim.simulator import policies
from invsim.simulator.runs import replay
from invsim.simulator.system import System


def opened(system: System, first: float, mean: float | None) -> System:
    """A replay has no warm-up, so it opens as if demand had been steady until now."""
    forecast = system.forecast
    if forecast.rule.own and mean is None:
        # Only the function knows the level that its first order aims at.
        system = replace(system, opening_forecast=first)
        if system.initial_inventory is None:
            trial = replace(system, policy=policies.order_up_to.given(), censored=False)
            _, period = replay(trial, np.array([first]))
            return replace(system, initial_inventory=float(period["order_up_to"][0]))
    if not forecast.rule.learns or system.initial_inventory is not None:
        return system
    first = max(first, 0.0) if forecast.rule.ignores_returns else first
    return replace(
        system, initial_inventory=system.steady_position(first if mean is None else mean)
    )
