"""numba's compiler, with a disk cache wherever one can be written.

numba refreshes a cached function only when its own file changes. So compiled functions that call
each other, and the constants they read, must share a file.
"""

from collections.abc import Callable
from typing import TypeVar

import numba

F = TypeVar("F", bound=Callable[..., object])


def compiled(*, reorder: bool = False) -> Callable[[F], F]:
    """Compile a function. `reorder` lets sums be taken in any order, so that they vectorise."""

    def decorate(function: F) -> F:
        fastmath = {"reassoc", "nsz"} if reorder else False
        options = {"nogil": True, "error_model": "numpy", "fastmath": fastmath}
        try:
            return numba.njit(cache=True, **options)(function)
        except RuntimeError:  # no folder is writable
            return numba.njit(**options)(function)

    return decorate
