"""Compiled steps that turn independent draws into correlated demands."""

from collections.abc import Callable

import numpy as np

from invsim.core.arrays import Floats
from invsim.core.compiled import compiled
from invsim.probability.discrete import Discrete


@compiled()
def filter_arma(ar: Floats, loading: Floats, state: Floats, mean: float, shocks: Floats) -> None:
    """Turn shocks into ARMA demands in place, carrying the state."""
    last = len(state) - 1
    if last == 0:
        value = state[0]
        for t in range(len(shocks)):
            value = ar[0] * value + loading[0] * shocks[t]
            shocks[t] = mean + value
        state[0] = value
        return
    for t in range(len(shocks)):
        previous = state[0]
        for j in range(last):
            state[j] = ar[j] * previous + state[j + 1] + loading[j] * shocks[t]
        state[last] = ar[last] * previous + loading[last] * shocks[t]
        shocks[t] = mean + state[0]


@compiled()
def walk_chain(cdf: Floats, state: int, uniforms: Floats) -> int:
    """Turn uniforms into a Markov chain's states in place, by inverse cdf. Return the last."""
    for t in range(len(uniforms)):
        row, u = cdf[state], uniforms[t]
        while row[state] <= u:  # the next state is near this one, so search from here
            state += 1
        while state > 0 and row[state - 1] > u:
            state -= 1
        uniforms[t] = state
    return state


@compiled()
def mark_outages(
    fails: float, stays_down: float, is_down: bool, uniforms: Floats, values: Floats, mark: float
) -> bool:
    """Put a mark among the values where a chain of two states is down. Return its last state.

    This has no branch to mispredict, so it is several times as fast as `walk_chain`.
    """
    for t in range(len(uniforms)):
        is_down = (is_down & (uniforms[t] < stays_down)) | ((not is_down) & (uniforms[t] < fails))
        values[t] = mark if is_down else values[t]
    return is_down


def chain_walker(
    transitions: Floats, before: Discrete
) -> Callable[[np.random.Generator, int, int], Floats]:
    """A function that draws a chain's next periods, with a row of so many uniforms for each.

    The first of each row is turned into the state, counted from 0. `before` is the law of the state
    that precedes the first period.
    """
    cdf = np.cumsum(transitions, axis=1)
    cdf[:, -1] = 1.0
    state: int | None = None

    def walk(rng: np.random.Generator, count: int, width: int) -> Floats:
        nonlocal state
        if state is None:
            state = int(before.draw(rng.random(1))[0]) - before.first
        uniforms = rng.random((count, width))
        state = walk_chain(cdf, state, uniforms[:, 0])
        return uniforms

    return walk
