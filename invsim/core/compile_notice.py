"""Say once that a long wait is numba compiling.

This module does not import numba, so a process can speak for its workers without loading it.
"""

import logging
import threading
from collections.abc import Callable
from contextvars import ContextVar

_said = threading.Lock()


def announce(message: str) -> None:
    """Log the first notice in this process, and drop the rest."""
    if _said.acquire(blocking=False):
        logging.getLogger("invsim").warning(message)


# A worker sets this to pass its notices to the process that the user is watching.
recipient: ContextVar[Callable[[str], None]] = ContextVar("recipient", default=announce)
