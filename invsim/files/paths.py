"""Paths as a caller gives them, and as they may be written into a file that is sent elsewhere."""

import os
import re
from pathlib import Path

from invsim.core.errors import InputError
from invsim.core.text import abridge

# An absolute path up to its last separator. The group is its top folder.
FOLDERS = re.compile(
    r"""(?<![^\s"'`\[{(,=])(~/|/[^\s/]+/|[A-Za-z]:[\\/]|\\\\\w+)(?:[^\s"'\\/]*[\\/])*"""
)


def as_path(name: str, given: object) -> Path:
    """The path that the argument `name` gives."""
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"{name}: {abridge(given)} is not a path.", name)
    return Path(given)


def relative(path: Path, start: Path) -> str | None:
    """The way from the folder `start` to a file. On Windows there is none between two drives."""
    try:
        return Path(os.path.relpath(path.parent.resolve() / path.name, start.resolve())).as_posix()
    except ValueError:
        return None


def without_folders(text: str) -> str:
    """A message with a file's name for each path on this machine. "3 /unit/week" is no path."""
    return FOLDERS.sub(lambda found: "" if os.path.isdir(found[1]) else found[0], text)  # noqa: PTH112
