"""Compiled steps that turn independent draws into correlated demands."""

from invsim.core.arrays import Floats
from invsim.core.compiled import compiled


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
