"""Replace a set of files all together or not at all, and take turns with other processes."""

import os
import shutil
import sys
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from io import FileIO
from pathlib import Path


class WriteError(OSError):
    """A set of files could not be written. The message says what state they are left in."""


def replace_together(files: Mapping[Path, bytes], remove: Collection[Path] = ()) -> None:
    """Write `files` and delete `remove`, or else leave every one as it was.

    The new files are written under temporary names first, so a full disk shows before anything
    is touched. A move can still fail, as it does on Windows while Excel has the file open, so the
    old files are held under second names until the last move is done.

    The caller holds the folder's lock. The names are fixed, so what a killed run leaves is reused.
    """
    paths = [*files, *remove]
    changed: list[Path] = []
    stuck: list[Path] = []
    path = None
    try:
        for path, content in files.items():
            _stage(_beside(path, "new"), content)
        for path in paths:
            _hold(path)
        for path in paths:
            changed.append(path)  # before the move, so that Ctrl-C cannot come between the two
            try:
                _beside(path, "new").replace(path) if path in files else path.unlink()
            except OSError:
                changed.pop()
                raise
    except BaseException as error:
        stuck = [moved for moved in changed if not _put_back(moved)]
        if not isinstance(error, OSError):
            raise
        raise WriteError(f"{path}: {error.strerror or error}. {_state(error, stuck)}") from error
    finally:
        held = [_beside(other, "old") for other in paths if other not in stuck]
        for temporary in (*(_beside(other, "new") for other in files), *held):
            with suppress(OSError):
                temporary.unlink()


def _beside(path: Path, age: str) -> Path:
    return path.with_name(f".{path.name}.invsim-{age}")


def _stage(temporary: Path, content: bytes) -> None:
    temporary.parent.mkdir(parents=True, exist_ok=True)
    temporary.unlink(missing_ok=True)
    with temporary.open("xb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _hold(path: Path) -> None:
    held = _beside(path, "old")
    held.unlink(missing_ok=True)
    if os.path.lexists(path):
        try:
            os.link(path, held, follow_symlinks=False)
        except (OSError, NotImplementedError):  # Not every file system has hard links.
            shutil.copy2(path, held, follow_symlinks=False)


def _put_back(path: Path) -> bool:
    held = _beside(path, "old")
    try:
        if not os.path.lexists(held):
            path.unlink(missing_ok=True)
            return True
        try:
            held.replace(path)
        except OSError:  # Where moves have stopped working, a copy may still succeed.
            shutil.copy2(held, path)
    except OSError:
        return False
    return True


def _state(error: OSError, stuck: list[Path]) -> str:
    advice = "If another program has it open, close it. " * isinstance(error, PermissionError)
    if not stuck:
        return f"{advice}It and the files that go with it are unchanged."
    return (
        f"{advice}{', '.join(map(str, stuck))} could not be put back, so new and old files are "
        "mixed. Each old one is beside its place, under a name that ends in .invsim-old."
    )


def _lock(handle: int, wait: bool) -> bool:
    """False if another process has the lock. Where there are no locks, it is always free."""
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(handle, fcntl.LOCK_EX if wait else fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            return not isinstance(error, BlockingIOError)
    return True


def claim(file: FileIO) -> bool:
    """Mark a file as in use until it is closed, unless another process has done so."""
    return _lock(file.fileno(), wait=False)


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Take turns with other processes in a folder, where the system can lock one."""
    folder.mkdir(parents=True, exist_ok=True)
    if sys.platform == "win32":
        yield
        return
    handle = os.open(folder, os.O_RDONLY)
    try:
        _lock(handle, wait=True)
        yield
    finally:
        os.close(handle)
