"""Write a set of files so that a failure or an interruption leaves the earlier ones whole."""

import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from io import FileIO
from pathlib import Path

from invsim.core.errors import InputError


def write_files(files: Mapping[Path, bytes]) -> None:
    """Write every file under a temporary name, and only then move them all into place.

    The caller holds the folder's lock. The names are fixed, so what a killed run leaves is reused.
    """
    staged: dict[Path, Path] = {}
    try:
        for path, content in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            staged[path] = path.with_name(f".{path.name}.tmp")
            with staged[path].open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
        for path, temporary in staged.items():
            temporary.replace(path)
    finally:
        for temporary in staged.values():
            temporary.unlink(missing_ok=True)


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


def write_beside(files: Mapping[Path, bytes], folder: Path, source: Path | None) -> list[Path]:
    """Write files in a folder under its lock, but never over the `source` that they came from."""
    if source and any(path.exists() and path.samefile(source) for path in files):
        raise InputError(f"{source}: would be overwritten. Give another --out.", "out")
    with locked(folder):
        write_files(files)
    return list(files)
