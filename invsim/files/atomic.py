"""Replace a set of files all together or not at all, and take turns with other processes."""

import os
import shutil
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

WORK_FOLDER = ".invsim"  # In an output folder, it holds all that is not a result.


class WriteError(OSError):
    """A set of files could not be written. The message says what state they are left in."""


def replace_together(
    files: Mapping[Path, bytes], remove: Collection[Path], keep: Mapping[Path, Path]
) -> None:
    """Write `files` and delete `remove`, or else leave every one as it was.

    The new files are written under temporary names first, so a full disk shows before anything
    is touched. A move can still fail, as it does on Windows while Excel has the file open, so the
    old files are held under second names until the last move is done. `keep` gives the second
    names of those that are then to stay.

    The caller holds the folder's lock. The names are fixed, so what a killed run leaves is reused.
    """
    paths = [*remove, *files]
    held = {path: keep.get(path, _beside(path, "old")) for path in paths}
    changed: list[Path] = []
    staying: Collection[Path] = changed  # Until the end is known, no changed file's old one goes.
    path = None
    try:
        for path, content in files.items():
            _stage(_beside(path, "new"), content)
        for path in paths:
            _hold(path, held[path])
        for path in paths:
            changed.append(path)  # before the move, so that Ctrl-C cannot come between the two
            try:
                _beside(path, "new").replace(path) if path in files else path.unlink()
            except OSError:
                changed.pop()
                raise
        staying = keep
    except BaseException as error:
        staying = stuck = {p: held[p] for p in changed if not _put_back(p, held[p])}
        if not isinstance(error, OSError):
            raise
        raise WriteError(f"{path}: {error.strerror or error}. {_state(error, stuck)}") from error
    finally:
        spent = {*held.values(), *(_beside(p, age) for p in paths for age in ("new", "old"))}
        for temporary in spent - {held[other] for other in staying}:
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


def _hold(path: Path, held: Path) -> None:
    held.parent.mkdir(parents=True, exist_ok=True)
    held.unlink(missing_ok=True)
    if os.path.lexists(path):
        try:
            os.link(path, held, follow_symlinks=False)
        except (OSError, NotImplementedError):  # Not every file system has hard links.
            shutil.copy2(path, held, follow_symlinks=False)


def _put_back(path: Path, held: Path) -> bool:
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


def _state(error: OSError, stuck: Mapping[Path, Path]) -> str:
    advice = "If another program has it open, close it. " * isinstance(error, PermissionError)
    if not stuck:
        return f"{advice}It and the files that go with it are unchanged."
    return (
        f"{advice}{', '.join(map(str, stuck))} could not be put back, so new and old files are "
        f"mixed. The old ones are {', '.join(map(str, stuck.values()))}."
    )


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Take turns with other processes that write to a folder, which is made if need be.

    Whoever holds the lock may take it again.
    """
    from filelock import FileLock

    work = folder / WORK_FOLDER
    work.mkdir(parents=True, exist_ok=True)
    with FileLock(work / "lock", is_singleton=True):
        if not (work / ".gitignore").exists():
            (work / ".gitignore").write_bytes(b"*\n")
        yield
