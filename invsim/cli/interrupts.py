"""Make Ctrl-C stop the program promptly, whatever it is doing."""

import os
import signal
import socket
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

CARRY_ON = "The same command carries on a run; one with your own code needs --resume."
MESSAGE = f"Interrupted. {CARRY_ON}"
_GRACE_SECONDS = 1.2


def _leave() -> None:
    """End this process at once.

    Workers end by themselves once their parent has.
    """
    cursor = "\x1b[?25h\n" if sys.stderr.isatty() else ""  # the progress bar hides it
    print(cursor + MESSAGE, file=sys.stderr, flush=True)
    os._exit(130)


def _watch(signals: socket.socket, interrupted: threading.Event) -> None:
    """End the process at a second Ctrl-C, or if the first gets nowhere. Return once it is over."""
    with signals, suppress(TimeoutError):
        while number := signals.recv(1):
            if number[0] != signal.SIGINT:
                continue
            if interrupted.is_set():
                break
            interrupted.set()
            signals.settimeout(_GRACE_SECONDS)
        else:
            return
    _leave()


@contextmanager
def prompt_interrupts() -> Iterator[None]:
    """Make sure that Ctrl-C ends the process.

    A compiler can swallow KeyboardInterrupt, and Python runs no handler while compiled code runs.
    But it writes each signal's number to a socket at once, so a thread watches that.
    """
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    (signals, sender), interrupted = socket.socketpair(), threading.Event()
    sender.setblocking(False)
    before = signal.set_wakeup_fd(sender.fileno())
    watcher = threading.Thread(target=_watch, args=(signals, interrupted), daemon=True)
    watcher.start()
    try:
        try:
            yield
        finally:
            signal.set_wakeup_fd(before)
            with sender:
                sender.shutdown(socket.SHUT_WR)
            watcher.join()
    except Exception:
        if not interrupted.is_set():
            raise
        raise KeyboardInterrupt from None  # A library turned it into another error.
