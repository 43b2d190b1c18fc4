"""The stock with which a replay opens."""

from dataclasses import replace

import numpy as np

from invsim.simulator.network import Chain
from invsim.simulator.rules import policies
from invsim.simulator.runs import trace
from invsim.simulator.system import System


def opened(system: System, first: float, mean: float | None) -> System:
    """The system with its opening stock, for a replay whose first demand is `first`.

    A replay has no warm-up, so it opens as if demand had been steady until then.
    """
    forecast = system.forecast
    if forecast.rule.own and mean is None:
        # Only the function knows the level that its first order aims at.
        system = replace(system, opening_forecast=first)
        if system.initial_inventory is None:
            trial = replace(system, policy=policies.order_up_to.given(), censored=False)
            period = trace(Chain.of_one(trial, np.array([first])), periods=1, seed=0)
            return replace(system, initial_inventory=float(period["order_up_to"][0]))
    if not forecast.rule.learns or system.initial_inventory is not None:
        return system
    first = max(first, 0.0) if forecast.rule.ignores_returns else first
    return replace(
        system, initial_inventory=system.steady_position(first if mean is None else mean)
    )
