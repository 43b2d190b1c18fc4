"""Make Ctrl-C stop the program promptly, whatever it is doing."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

MESSAGE = "Interrupted. The same command carries on a run."
_GRACE_SECONDS = 1.2


def _leave() -> None:
    """Workers end by themselves once their parent has."""
    cursor = "\x1b[?25h\n" if sys.stderr.isatty() else ""  # the progress bar hides it
    print(cursor + MESSAGE, file=sys.stderr, flush=True)
    os._exit(130)


@contextmanager
def prompt_interrupts() -> Iterator[None]:
    """A compiler can swallow KeyboardInterrupt, so a timer ends the process if it gets nowhere."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    timer = threading.Timer(_GRACE_SECONDS, _leave)

    def interrupt(number: int, frame: object) -> None:
        if timer.ident is None:
            timer.start()
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    except Exception:
        if timer.ident is None:
            raise
        raise KeyboardInterrupt from None  # a library turned it into another error
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, signal.default_int_handler)
