"""Continuous draws by inverse cdf, from a table that is quicker than numpy's own generators.

Each tail probability from 2^-54 to 1/2 falls in one of 64 pieces of its octave, which its floating
point bits name directly. A cubic on each piece gives the quantile to about 1e-10 sd.
"""

from collections.abc import Callable

import numpy as np

from invsim.core.arrays import Floats
from invsim.core.compiled import compiled

_OCTAVES, _SPLIT_BITS = 53, 6
_PIECES = _OCTAVES << _SPLIT_BITS
_SHIFT = 52 - _SPLIT_BITS
_FIRST = (1023 - 54) << _SPLIT_BITS
_HALF_STEP = 2.0**-54  # uniforms are multiples of 2^-53 below 1; this centres them


def quantile_table(lower: Callable[[Floats], Floats], upper: Callable[[Floats], Floats]) -> Floats:
    """From the values that have a given probability below them, and above them."""
    edges = ((np.arange(_PIECES + 1) + _FIRST) << _SHIFT).view(np.float64)
    nodes = 0.5 - 0.5 * np.cos(np.pi * (np.arange(4) + 0.5) / 4)
    tails = edges[:-1, None] + np.diff(edges)[:, None] * nodes
    values = np.concatenate([lower(tails), upper(tails)])
    start = values[:, :1]  # fitting differences keeps the digits of a narrow law far from 0
    table = (values - start) @ np.linalg.inv(np.vander(nodes, increasing=True)).T
    table[:, :1] += start
    return table.ravel()


@compiled()
def invert(table: Floats, shift: float, scale: float, uniforms: Floats) -> None:
    """Turn uniforms into shift + scale * quantile, in place."""
    pieces = np.empty(len(uniforms), np.uint32)
    for t in range(len(uniforms)):  # on its own, this loop vectorises
        u = uniforms[t]
        upper = u >= 0.5
        bits = np.float64((1.0 - u) - _HALF_STEP if upper else u + _HALF_STEP).view(np.int64)
        pieces[t] = min((bits >> _SHIFT) - _FIRST, _PIECES - 1) + _PIECES * upper
        uniforms[t] = (bits & ((1 << _SHIFT) - 1)) * 2.0**-_SHIFT
    cubics = table.reshape(2 * _PIECES, 4)
    for t in range(len(uniforms)):
        k, x = pieces[t], uniforms[t]
        value = cubics[k, 0] + x * (cubics[k, 1] + x * (cubics[k, 2] + x * cubics[k, 3]))
        uniforms[t] = shift + scale * value
