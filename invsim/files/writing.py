"""The one rule by which every command writes.

An input is never replaced. A file that invsim did not write, or that the user was asked to edit and
did, is replaced only by force. Each command says how to recognise its own files.
"""

import os
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from hashlib import blake2b
from pathlib import Path

from invsim.core.errors import InputError
from invsim.files.atomic import locked, replace_together

IsOurs = Callable[[Path], bool]
_SEAL = b"# invsim rewrites this file only until you edit it, which it tells by this checksum: "


@dataclass(frozen=True)
class Safeguards:
    """`inputs` are the files that the command reads. `force` gives up the user's other files."""

    inputs: Collection[Path] = ()
    force: bool = False

    def is_input(self, path: Path) -> bool:
        """Compares the files themselves, since links and capitals give one file several names."""
        return path.exists() and any(read.exists() and path.samefile(read) for read in self.inputs)

    def check(self, paths: Iterable[Path], is_ours: IsOurs) -> None:
        """Refuse unless every one of these may be written."""
        taken = [path for path in paths if os.path.lexists(path)]
        for path in taken:
            if self.is_input(path):
                raise InputError(
                    f"{path}: is an input of this command, and would be overwritten by an output. "
                    "Nothing was written. Give another output folder, or rename the file.",
                    "out",
                )
            if path.is_dir():
                raise InputError(
                    f"{path}: is a folder, so the output of that name cannot be written. Move it, "
                    "or give another output folder.",
                    "out",
                )
        theirs = [] if self.force else [str(path) for path in taken if not _owned(path, is_ours)]
        if theirs:
            is_not, them = ("is not", "it") if len(theirs) == 1 else ("are not", "them")
            raise InputError(
                f"{', '.join(theirs)}: {is_not} what invsim wrote for this output, so nothing was "
                f"written. Move {them}, give another output folder, or replace {them} with --force "
                "(force=True).",
                "out",
            )


def _owned(path: Path, is_ours: IsOurs) -> bool:
    try:
        return path.is_file() and is_ours(path)
    except (InputError, OSError):  # A file that cannot be read cannot be recognised.
        return False


def write_outputs(
    folder: Path,
    files: Mapping[Path, bytes],
    is_ours: IsOurs,
    safeguards: Safeguards,
    remove: Collection[Path] = (),
) -> list[Path]:
    with locked(folder):
        safeguards.check(files, is_ours)
        replace_together(files, remove)
    return list(files)


def leftover_notes(removed: Collection[Path], kept: Collection[Path]) -> list[str]:
    """What to say of files that are named like outputs, but that this run does not write."""
    said = {
        "Removed what an earlier run wrote and this one does not": removed,
        "Left alone, and not from this run": kept,
    }
    return [
        f"{what}: {', '.join(sorted(map(str, paths)))}." for what, paths in said.items() if paths
    ]


def checksum(content: bytes) -> str:
    """Line ends do not count, since version control may change them."""
    return blake2b(content.replace(b"\r\n", b"\n"), digest_size=8).hexdigest()


def sealed(config: str) -> bytes:
    """A config for the user to edit, ending in a comment that shows later whether they did."""
    content = config.encode()
    return content + _SEAL + checksum(content).encode() + b"\n"


def is_sealed(path: Path) -> bool:
    """Whether a file is still as `sealed` made it."""
    content, found, rest = path.read_bytes().rpartition(_SEAL)
    return bool(found and re.fullmatch(checksum(content).encode() + rb"\s*", rest))
