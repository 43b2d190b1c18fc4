"""The one rule by which every command writes.

An input is never written over. A file is replaced or removed outright only if the folder's list has
its checksum. Any other file that would change is first kept aside, unless the command is forced.
Without the list more is kept, and nothing else happens, so it is no stored format.
"""

import json
import os
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from invsim.core.errors import InputError
from invsim.core.notes import Note
from invsim.files.atomic import WORK_FOLDER, locked, replace_together

WRITING = "writing"  # the kind of a Note that says what became of earlier files


class _Entry(NamedTuple):
    """Who wrote a file, from what, and the checksum of its bytes."""

    writer: str
    source: str
    checksum: str


@dataclass(frozen=True)
class Outputs:
    """The files that one command, or one experiment of a run, has in a folder.

    Attributes:
        folder: The output folder, which holds the list and whatever is kept aside.
        writer: Names the command or the experiment.
        inputs: The files that the command reads.
        force: Whether to keep no copy of what is replaced.
        source: Names the config. Two configs may have one name, and neither gives up its results.
    """

    folder: Path
    writer: str
    inputs: Collection[Path] = ()
    force: bool = False
    source: str = ""

    def check(self, paths: Iterable[Path]) -> None:
        """Refuse unless every one of these may be written."""
        for path in paths:
            if _is_among(path, self.inputs):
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

    def renewed(self, table: Path, formats: Iterable[Path]) -> list[Path]:
        """Those of `formats` that are already there, beside the `table` that is always written.

        A file that has only the name of one, such as the user's paper, is passed over wherever the
        list can tell, or there has been no run.
        """
        listed = [path for path, entry in self._entries().items() if entry.writer == self.writer]
        there = [path for path in formats if path.is_file() and not _is_among(path, self.inputs)]
        if table.exists() and table not in listed:
            return there
        return [path for path in there if path in listed]

    def write(
        self,
        files: Mapping[Path, bytes],
        standing: Collection[Path] = (),
        namesakes: Collection[Path] = (),
        interim: Path | None = None,
    ) -> list[str]:
        """Write `files` together, in place of this writer's earlier ones, and return any notes.

        `standing` files still hold, and stay as they are. Any other earlier file goes, unless it
        was edited. A note names those that are left, and those of `namesakes` that nobody wrote.
        An `interim` file only stood in for these, so its removal needs no note.
        """
        with locked(self.folder):
            self.check(files)
            entries = self._entries()
            earlier = [path for path, entry in entries.items() if entry.writer == self.writer]
            earlier += [path for path in namesakes if path not in entries]
            spared = {*files, *standing, *self.inputs}
            outdated = [p for p in earlier if p.is_file() and not _is_among(p, spared)]
            removed = [path for path in outdated if _is_intact(path, entries.get(path))]
            changed = {path: new for path, new in files.items() if _content(path) != new}
            theirs = [p for p in (*changed, *removed) if not self._may_discard(p, entries.get(p))]
            shelf = self._new_shelf()
            kept = {path: shelf / path.relative_to(self.folder) for path in theirs}

            entries = {p: e for p, e in entries.items() if p not in earlier or p in standing}
            for path, content in files.items():
                entries[path] = _Entry(self.writer, self.source, sha256(content).hexdigest())
            names = {path.relative_to(self.folder).as_posix(): e for path, e in entries.items()}
            # The list comes last, so that a kill leaves it vouching for nothing new.
            replace_together(changed | {self._list: json.dumps(names).encode()}, removed, kept)
        dropped = {*removed} - {*theirs, interim}
        said = {
            f"Kept aside in {shelf}, in case you still need what was there": theirs,
            "Removed what an earlier run wrote and this one does not": dropped,
            "Left alone, and not from this run": {*outdated} - {*removed},
        }
        return [
            Note(WRITING, f"{what}: {', '.join(sorted(map(str, paths)))}.")
            for what, paths in said.items()
            if paths
        ]

    def _may_discard(self, path: Path, entry: _Entry | None) -> bool:
        is_own = entry is not None and (entry.writer, entry.source) == (self.writer, self.source)
        return self.force or not os.path.lexists(path) or (is_own and _is_intact(path, entry))

    @property
    def _list(self) -> Path:
        return self.folder / WORK_FOLDER / "written.json"

    def _entries(self) -> dict[Path, _Entry]:
        try:
            listed = json.loads(self._list.read_bytes())
            return {self.folder / name: _Entry(*entry) for name, entry in listed.items()}
        except (AttributeError, OSError, TypeError, ValueError):
            return {}

    def _new_shelf(self) -> Path:
        """A numbered folder for what one write keeps aside, so that no earlier copy is touched."""
        replaced = self.folder / WORK_FOLDER / "replaced"
        taken = [int(path.name) for path in replaced.glob("*") if path.name.isdecimal()]
        return replaced / str(max(taken, default=0) + 1)


def _is_among(path: Path, others: Collection[Path]) -> bool:
    """Compares the files themselves, since links and capitals give one file several names."""
    same = (other.exists() and path.samefile(other) for other in others)
    return path.exists() and (path in others or any(same))


def _content(path: Path) -> bytes | None:
    return path.read_bytes() if path.is_file() and os.access(path, os.R_OK) else None


def _is_intact(path: Path, entry: _Entry | None) -> bool:
    """Whether a file is still as it was written. A link in its place is the user's work."""
    if entry is None or path.is_symlink() or (content := _content(path)) is None:
        return False
    return sha256(content).hexdigest() == entry.checksum
