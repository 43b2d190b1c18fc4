"""A supplier's `mmse`: the conditional mean of the orders that it will get.

Those orders are a linear system's output, so this is its steady Kalman filter. The supplier sees
the orders or, with `share_demand`, the end customers' demand. The two give one forecast wherever
the orders reveal that demand's innovations.
"""

from math import ceil

import numpy as np

from invsim.core.arrays import Floats
from invsim.simulator.linear.flows import DEMAND, END_DEMAND
from invsim.simulator.linear.state_space import StateSpace, covariance_root, narrowed
from invsim.simulator.rules.forecasts import Horizon
from invsim.simulator.rules.rule import BoundRule, Function, Now, Rule
from invsim.simulator.state import ring_length

_MOST_STEPS = 500
_SETTLED = 1e-13
_NO_NEWS = 1e-7  # A demand whose surprise is this share of the largest was known already.
# Where the orders only just reveal the innovations, the best filter never forgets. This one does.
_SLOWEST = 1 - 1e-8
_LONGEST_LAG = 1000.0  # A slower filter starts where it will stay, so it needs no longer warm-up.


def _follow_orders(now: Now, terms: Floats, cycle: int, states: int) -> tuple[float, float]:
    """The memory holds this cycle's demands, the estimated state, and room for the next one.

    Each row of `terms` is a constant, and weights on that memory. Each period of the cycle has two,
    for the forecast and the total, and the rest give the next state.
    """
    memory, place, known = now.memory, (now.period - 1) % cycle, cycle + states
    memory[place] = now.demand
    served, total = terms[2 * place, 0], terms[2 * place + 1, 0]
    for j in range(known):
        served += terms[2 * place, 1 + j] * memory[j]
        total += terms[2 * place + 1, 1 + j] * memory[j]
    if place == cycle - 1:
        for i in range(states):
            value = terms[2 * cycle + i, 0]
            for j in range(known):
                value += terms[2 * cycle + i, 1 + j] * memory[j]
            memory[known + i] = value
        for i in range(states):
            memory[cycle + i] = memory[known + i]
    return served, total


_TRAITS: dict[str, Function] = {
    "memory_size": lambda cycle, states: cycle + 2 * states,
    "cycle": lambda cycle: cycle,
    "lag": lambda lag: lag,
}
_FOLLOW_ORDERS = Rule("forecast", "mmse", _follow_orders, _TRAITS, linear=True)


def forecast_of_orders(incoming: StateSpace, horizon: Horizon, share_demand: bool) -> BoundRule:
    """The forecast for a supplier that `incoming` reaches."""
    cycle, states, seen = incoming.cycle, incoming.states, END_DEMAND if share_demand else DEMAND
    observed = incoming.rows[:, seen]
    error, slowest = _steady_error(incoming, observed)
    ahead, means = _orders_ahead(incoming, cycle + horizon.last)
    windows = [slice(place + 1, place + 1 + horizon.last) for place in range(cycle)]
    targets = np.concatenate([*(horizon.weights @ ahead[w] for w in windows), incoming.step])
    constants = np.concatenate([*(horizon.weights @ means[w] for w in windows), np.zeros(states)])
    news, from_surprises = _news(_on_errors(observed, error))
    gains = _on_errors(targets, error) @ news.T
    # A forecast knows only the demands up to its own period.
    gains[: 2 * cycle] *= np.tri(cycle).repeat(2, axis=0)
    gains = gains @ from_surprises
    on_state = targets[:, :states] - gains @ observed[:, :states]
    terms = np.column_stack((constants - gains @ incoming.means[:, seen], gains, on_state))
    # Stages whose terms have one shape share their compiled code, so few shapes are used.
    terms = np.pad(terms, (0, ring_length(states) - states))
    lag = min(cycle / (1 - slowest), _LONGEST_LAG)
    mean = float(incoming.means[:, DEMAND].mean())
    return _FOLLOW_ORDERS.given(terms=terms, cycle=cycle, states=states, lag=lag, mean=mean)


def _orders_ahead(incoming: StateSpace, periods: int) -> tuple[Floats, Floats]:
    """The weights of the coming orders on the state and on this cycle's shocks, and their means."""
    rows, state = [incoming.rows[:, DEMAND]], incoming.step
    for _ in range(ceil(periods / incoming.cycle) - 1):
        rows.append(incoming.rows[:, DEMAND, : incoming.states] @ state)
        state = incoming.transition @ state
    return np.concatenate(rows), np.tile(incoming.means[:, DEMAND], len(rows))


def _on_errors(weights: Floats, error: Floats) -> Floats:
    """Weights on independent shocks, if the state's estimate has the covariance `error` error'."""
    return np.concatenate((weights[:, : len(error)] @ error, weights[:, len(error) :]), axis=1)


def _news(surprises: Floats) -> tuple[Floats, Floats]:
    """What each demand of a cycle adds to the earlier ones, by Gram and Schmidt's method.

    The second matrix gives the first from `surprises`. A demand that adds nothing has zeros.
    """
    news, mix = surprises.copy(), np.eye(len(surprises))
    least = _NO_NEWS * np.abs(surprises).max()
    for place in range(len(news)):
        size = np.linalg.norm(news[place])
        scale = 1 / size if size > least else 0.0
        news[place], mix[place] = scale * news[place], scale * mix[place]
        shared = news[place + 1 :] @ news[place]
        news[place + 1 :] -= np.outer(shared, news[place])
        mix[place + 1 :] -= np.outer(shared, mix[place])
    return news, mix


def _steady_error(incoming: StateSpace, observed: Floats) -> tuple[Floats, float]:
    """A root of the covariance of the state's error, and the filter's largest root.

    Once a filter is stable, each step goes straight to its steady error (Hewer, 1971). That takes
    a few steps, where the filter's own would take thousands near a root of 1.
    """
    states, scale = incoming.states, np.abs(incoming.step[:, incoming.states :]).max(initial=0.0)
    error, last, kept = scale * np.eye(states), np.inf, None
    for _ in range(_MOST_STEPS):
        news, from_surprises = _news(_on_errors(observed, error))
        gains = _on_errors(incoming.step, error) @ news.T @ from_surprises
        missed = incoming.step - gains @ observed
        slowest = float(np.abs(np.linalg.eigvals(missed[:, :states])).max(initial=0.0))
        if slowest >= _SLOWEST:
            if kept:
                break
            error = narrowed(_on_errors(missed, error))
            continue
        kept = error, slowest
        error = covariance_root(missed[:, :states], missed[:, states:])
        if last - (size := float((error**2).sum())) <= _SETTLED * (size + _SETTLED * scale**2):
            break
        last = size
    return kept or (error, _SLOWEST)
