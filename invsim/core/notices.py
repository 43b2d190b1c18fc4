"""Say why a wait is long: numba is compiling, or a large solve is under way.

This module does not import numba, so a process can speak for its workers without loading it.
"""

import logging
import threading
from collections.abc import Callable
from contextvars import ContextVar
from time import monotonic

from invsim.core.notes import COMPILING, kind_of

QUIET_SECONDS, SECONDS_BETWEEN = 3.0, 10.0
_said_compiling = threading.Lock()


def announce(message: str) -> None:
    """Log a notice. Of those about compiling, only the first in this process is logged."""
    if kind_of(message) != COMPILING or _said_compiling.acquire(blocking=False):
        logging.getLogger("invsim").warning(message)


# A worker sets this to pass its notices to the process that the user is watching.
recipient: ContextVar[Callable[[str], None]] = ContextVar("recipient", default=announce)


class Progress:
    """Passes on what a solver says of itself, but only once it has run long, and not too often.

    Time spent on compiling is left out, since that has its own notice.
    """

    compiling = 0.0  # the seconds that this process has spent on it

    def __init__(self) -> None:
        self._due = self._clock() + QUIET_SECONDS

    def _clock(self) -> float:
        return monotonic() - self.compiling

    def __call__(self, message: str) -> None:
        if self._clock() >= self._due:
            self._due = self._clock() + SECONDS_BETWEEN
            recipient.get()(message)
