"""numba's compiler, with a disk cache wherever one can be written, and a notice when it is slow.

numba refreshes a cached function only when its own file changes. So compiled functions that call
each other, and the constants they read, must share a file, or be joined by `link`.
"""

from collections.abc import Callable
from contextlib import suppress
from threading import Timer
from time import monotonic
from typing import Any, TypeVar, cast
from weakref import WeakKeyDictionary

import numba
from numba.core import event

from invsim.core.code_cache import CodeCache
from invsim.core.notes import COMPILING, Note
from invsim.core.notices import Progress, recipient

F = TypeVar("F", bound=Callable[..., object])

QUIET_SECONDS = 1.5
_CACHED = "Compiling numerical code. This happens only on first use."
_OWN = "Compiling your function into the inventory loop. This happens once in each process."
_UNCACHED = (
    "Compiling numerical code. This happens in every run, because there is nowhere to keep the "
    "result. Set NUMBA_CACHE_DIR to a folder that you can write to."
)
_notices: WeakKeyDictionary[Any, str] = WeakKeyDictionary()  # for each function compiled here


class _Stopwatch(event.Listener):  # type: ignore[misc]
    """Gives notice once this process has spent `QUIET_SECONDS` in all on compiling.

    numba sends no event for a function that it loads from the cache. It compiles under one lock,
    so events from different threads never overlap, but a callee's lie inside its caller's.
    """

    def __init__(self) -> None:
        self._started = 0.0
        self._outermost: Any = None
        self._timer: Timer | None = None

    def on_start(self, compiling: Any) -> None:
        notice = _notices.get(compiling.data["dispatcher"])
        if notice is None or self._timer is not None:
            return
        self._outermost, self._started = compiling.data, monotonic()
        wait = max(0.0, QUIET_SECONDS - Progress.compiling)
        self._timer = Timer(wait, recipient.get(), [Note(COMPILING, notice)])
        self._timer.daemon = True
        self._timer.start()

    def on_end(self, compiling: Any) -> None:
        if self._timer is not None and compiling.data is self._outermost:
            self._timer.cancel()
            self._timer = self._outermost = None
            Progress.compiling += monotonic() - self._started


event.register("numba:compile", _Stopwatch())


def compiled(*, reorder: bool = False, own: bool = False) -> Callable[[F], F]:
    """Compile a function. `reorder` lets sums be taken in any order, so that they vectorise.

    One that holds a user's `own` code is not kept on disk, where every edit would leave a file.
    """

    def decorate(function: F) -> F:
        fastmath = {"reassoc", "nsz"} if reorder else False
        options = {"nogil": True, "error_model": "numpy", "fastmath": fastmath}
        options["no_cfunc_wrapper"] = True  # No C code calls it, and the wrapper is slow to build.
        dispatcher = numba.njit(**options)(function)
        _notices[dispatcher] = _OWN if own else _UNCACHED
        if not own:
            with suppress(RuntimeError):  # No folder is writable.
                dispatcher._cache, _notices[dispatcher] = CodeCache(function), _CACHED
        return dispatcher

    return decorate


def subroutine(function: F) -> F:
    """Compile a private function for the compiled functions of its file. Python must not call it.

    It gets no entry from Python and no cache of its own, so it compiles in about half the time.
    """
    options = {"error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(F, numba.njit(**options)(function))
