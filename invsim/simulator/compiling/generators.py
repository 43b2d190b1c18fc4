"""The generators behind `numpy.random` and `random`, lent to a run's rules a block at a time.

Compiled code has a pair of its own, apart from Python's. All four are Mersenne twisters, so Python
can go on from where compiled code stood. Whoever had them before gets them back as they were.
"""

import ctypes
import random
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from threading import RLock
from types import BuiltinMethodType, MethodType
from typing import Any

import numba
import numpy as np
from numba.np.ufunc.dufunc import DUFunc

# This is numba's state: the place, the 624 words, whether a normal is left over, and that normal.
_TWISTER = struct.Struct("i624Iid")
_python_in_use = RLock()  # Threads share Python's generators, though each has its own of numba's.
_numpy: Any = np.random
_helperlib: Any = numba._helperlib


def may_draw(value: Any) -> bool:
    """Whether compiled code can draw by calling this. Nothing is known of a user's ufunc."""
    is_method = isinstance(value, MethodType | BuiltinMethodType)
    is_draw = is_method and isinstance(value.__self__, random.Random | np.random.RandomState)
    return is_draw or isinstance(value, DUFunc)


def _addresses() -> tuple[int, int]:
    return _helperlib.rnd_get_np_state_ptr(), _helperlib.rnd_get_py_state_ptr()


@cache
def _bytes_at(address: int) -> memoryview:
    return memoryview((ctypes.c_char * _TWISTER.size).from_address(address)).cast("B")


def compiled_states() -> list[bytes]:
    return [_bytes_at(address).tobytes() for address in _addresses()]


def set_compiled_states(states: list[bytes]) -> None:
    for address, state in zip(_addresses(), states, strict=True):
        _bytes_at(address)[:] = state


def seeded(seed: int) -> list[bytes]:
    """States for compiled code's pair. With one seed, the two would give the same numbers."""
    before = compiled_states()
    for address, number in zip(_addresses(), (seed, seed ^ 1), strict=True):
        _helperlib.rnd_seed(address, number)
    states = compiled_states()
    set_compiled_states(before)
    return states


def all_states() -> tuple[Any, ...]:
    name, words, *rest = _numpy.get_state()
    return (name, words.tolist(), *rest), random.getstate(), compiled_states()


def set_all_states(states: tuple[Any, ...]) -> None:
    _numpy.set_state(states[0])
    random.setstate(states[1])
    set_compiled_states(states[2])


def for_python(compiled: list[bytes]) -> tuple[Any, ...]:
    """All four states, with Python's where compiled code's were.

    A rule in Python may call a compiled helper, so those start anew, not to repeat Python's draws.
    """
    place, *words, has_normal, normal = _TWISTER.unpack(compiled[0])
    for_numpy = ("MT19937", words, place, has_normal, normal)
    place, *words, has_normal, normal = _TWISTER.unpack(compiled[1])
    return for_numpy, (3, (*words, place), normal if has_normal else None), seeded(words[1])


@contextmanager
def lent_to_python(states: tuple[Any, ...]) -> Iterator[None]:
    with _python_in_use:
        twister, callers = _numpy.get_bit_generator(), _numpy.get_state(legacy=False)
        others = random.getstate(), compiled_states()
        _numpy.set_bit_generator(np.random.MT19937(0))  # The caller's may be of another kind.
        try:
            set_all_states(states)
            yield
        finally:
            _numpy.set_bit_generator(twister)
            set_all_states((callers, *others))
