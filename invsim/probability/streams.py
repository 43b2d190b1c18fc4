"""Random streams, keyed on a seed and a name and never on the worker or the case's position."""

from zlib import crc32

import numpy as np


def stream(seed: int, name: str) -> np.random.Generator:
    """The generator for one source of randomness. Equal arguments give equal draws."""
    return np.random.Generator(np.random.SFC64([seed, crc32(name.encode())]))
