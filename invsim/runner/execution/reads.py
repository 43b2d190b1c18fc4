"""The files that a user's model reads as it runs, each with a digest of what it held then.

Python's audit events report every file that is opened and every folder that is listed. A model may
keep what it read for its later cases, so a case depends on all that its process has read so far.
"""

import os
import stat
import sys
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache, lru_cache
from hashlib import blake2b, file_digest
from importlib.util import source_from_cache
from pathlib import Path
from typing import Any

from invsim.runner.execution.own_code import is_installed

Read = tuple[str, str | None]  # a path as the model gave it, and its digest; None if it is missing

LARGEST_HASHED = 2**28  # bytes; a larger file is known by its size and the time of its last change
_CLOCK_STEP = 2.0  # seconds; two changes to a file within this may get the same time
_EVENTS = frozenset({"open", "sqlite3.connect", "os.listdir", "os.scandir"})
_NOT_DATA = ("/dev/null", "/dev/urandom", "/proc/", "/sys/")
_NUMBA_CACHE = (".nbi", ".nbc")


def content_digest(name: str) -> str | None:
    """Of a file's bytes or of the names in a folder."""
    path = Path(name)
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            return blake2b(repr(sorted(path.iterdir())).encode(), digest_size=12).hexdigest()
        if status.st_size > LARGEST_HASHED or not stat.S_ISREG(status.st_mode):
            return f"{status.st_size} bytes at {status.st_mtime_ns}"
        settled = time.time() - max(status.st_mtime, status.st_ctime) > _CLOCK_STEP
        version = status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
        return (_bytes_digest if settled else _bytes_digest.__wrapped__)(path, version)
    except (OSError, ValueError):
        return None


@lru_cache(maxsize=4096)
def _bytes_digest(path: Path, version: tuple[int, ...]) -> str:
    """A file that every case opens is hashed once for each version of it."""
    with path.open("rb") as file:
        return file_digest(file, lambda: blake2b(digest_size=12)).hexdigest()


@lru_cache(maxsize=1)
def _own_sources(modules: int) -> list[str]:
    """The files of the user's modules, which are looked for again only after an import."""
    loaded = [getattr(module, "__dict__", {}) for module in list(sys.modules.values())]
    files = {namespace.get("__file__") for namespace in loaded}
    return [file for file in files if isinstance(file, str) and not is_installed(file)]


class _History:
    """What the models of one module have done with files in this process."""

    def __init__(self) -> None:
        self.read: dict[str, str | None] = {}
        self.written: set[str] = set()
        self.created: set[str] = set()


class Reads:
    """The reads behind one task's cases."""

    def __init__(self, history: _History) -> None:
        self._history, self._first = history, True
        self._opened: set[Read] = set()
        self._named: set[Read] = set()

    def add_parameters(self, value: Any) -> None:
        """A file that a parameter names counts as read, since compiled code opens files unseen."""
        if isinstance(value, Mapping | list | tuple):
            for item in value.values() if isinstance(value, Mapping) else value:
                self.add_parameters(item)
        elif isinstance(value, str | os.PathLike) and os.path.isfile(value):  # noqa: PTH113
            with _unwatched():
                self._named.add((os.fsdecode(value), content_digest(os.fsdecode(value))))

    def take(self) -> list[Read]:
        """The reads since the last call. The first call also gives those of earlier tasks."""
        history = self._history
        named = {read for read in self._named if read[0] not in history.written}
        history.read.update(named)
        found, self._opened, self._named = self._opened | named, set(), set()
        if self._first:
            with _unwatched():
                found |= {(file, content_digest(file)) for file in _own_sources(len(sys.modules))}
            found |= set(history.read.items())
            self._first = False
        return list(found)

    def opened(self, name: str, flags: int) -> None:
        history = self._history
        if flags & (os.O_TRUNC | os.O_EXCL):
            history.created.add(name)
        if flags & (os.O_WRONLY | os.O_TRUNC | os.O_EXCL):
            history.written.add(name)
        elif name not in history.created:  # A model's own scratch file is not an input.
            history.read[name] = content_digest(name)
            self._opened.add((name, history.read[name]))


_histories: dict[str, _History] = {}
_watching: list[Reads] = []
_this_thread = threading.local()


@contextmanager
def _unwatched() -> Iterator[None]:
    """Taking a file's digest opens it, which must not count as a read."""
    _this_thread.unwatched = True
    try:
        yield
    finally:
        _this_thread.unwatched = False


def _audit(event: str, arguments: tuple[Any, ...]) -> None:
    if not _watching or event not in _EVENTS or getattr(_this_thread, "unwatched", False):
        return
    # An error in here would be raised by the model's own call. A descriptor gives a TypeError.
    with suppress(OSError, TypeError, ValueError), _unwatched():
        name = os.fsdecode("." if arguments[0] is None else arguments[0])
        if event in ("os.listdir", "os.scandir"):
            if "importlib" in sys._getframe(1).f_code.co_filename:  # Python looks for a module.
                return
        elif Path(name).is_dir():
            return
        if name.endswith(".pyc"):
            name = source_from_cache(name)
        if name.startswith(_NOT_DATA) or name.endswith(_NUMBA_CACHE) or is_installed(name):
            return
        for reads in list(_watching):
            reads.opened(name, arguments[2] if event == "open" else os.O_RDONLY)


@cache
def _listen() -> None:
    """A hook cannot be removed, so it is added once, and only when a user's model runs."""
    sys.addaudithook(_audit)


@contextmanager
def watch(function: Any) -> Iterator[Reads]:
    """Record the files that are read in here, as those of this function."""
    _listen()
    module = str(getattr(function, "__module__", None))
    reads = Reads(_histories.setdefault(module, _History()))
    _watching.append(reads)
    try:
        yield reads
    finally:
        _watching.remove(reads)
