"""Finished groups of cases, saved as a run goes so that the same command can carry on.

Each process appends to a file of its own, a line for each task: a checksum, then JSON. A line that
a crash or a full disk cut short fails its checksum and is passed over. A group is found by a digest
of its model's code and its parameters.
"""

import json
import os
from base64 import b64decode, b64encode
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, suppress
from io import FileIO
from pathlib import Path
from secrets import token_hex
from typing import Any
from zlib import crc32

import numpy as np
from filelock import FileLock

from invsim.core.notes import Note, as_pair
from invsim.files.atomic import WORK_FOLDER, locked
from invsim.runner.configs.experiment import Experiment
from invsim.runner.execution.fingerprints import digest, model_digest
from invsim.runner.execution.worker import Rerun, Row


def _encode(value: Any) -> Any:
    if not isinstance(value, np.ndarray):
        raise TypeError(type(value))
    data = value.tolist() if value.dtype.hasobject else b64encode(value.tobytes()).decode()
    return {"__array__": value.dtype.str, "data": data}


def _decode(fields: dict[str, Any]) -> Any:
    if "__array__" not in fields:
        return fields
    if isinstance(fields["data"], list):
        return np.array(fields["data"], dtype=object)
    return np.frombuffer(b64decode(fields["data"]), dtype=fields["__array__"])


def _in_use(path: Path) -> FileLock:
    """The lock that a run holds while it adds to its file. Nobody waits for it."""
    return FileLock(path.with_suffix(".lock"), timeout=0, thread_local=False)


def _storable(row: Row) -> Row:
    pairs: Any = [*map(as_pair, row.notes)]
    return row._replace(notes=pairs) if pairs else row


def _restored(fields: list[Any]) -> Row:
    row = Row(*fields)
    row = row._replace(rerun=Rerun(*row.rerun)) if row.rerun else row
    return row._replace(notes=[Note(*pair) for pair in row.notes]) if row.notes else row


class Journal:
    """One experiment's saved work in one output folder.

    A user's code may read anything, so its work is reused only with `resume`. Otherwise that work
    is deleted at once, so that a later `resume` cannot mix it with this run's. `discarded` is how
    many cases it held.
    """

    def __init__(self, experiment: Experiment, out: Path, resume: bool) -> None:
        self._designs, self._out = experiment.designs, out
        self._prefix = digest(experiment.name, experiment.applied.set, experiment.applied.where)
        self._models = [model_digest(design.model) for design in self._designs]
        self._file: FileIO | None = None
        self._open = ExitStack()
        self.discarded = 0
        if experiment.has_own_code and not resume and self._files():
            groups = (rows for _, part in self.saved() for rows in part.values())
            self.discarded = sum(map(len, groups))
            self.remove()

    def _key(self, part: int, group: int) -> str | None:
        design = self._designs[part]
        cases = [design.values_of(k) for k in design.groups[group]]
        try:
            return digest(self._models[part], design.tables, cases)
        except Exception:  # A parameter of a user's model may be an object that cannot be pickled.
            return None

    def _files(self) -> list[Path]:
        return sorted((self._out / WORK_FOLDER).glob(f"{self._prefix}-*.jsonl"))

    def saved(self) -> Iterator[tuple[int, dict[int, list[Row]]]]:
        """The groups that earlier runs finished, by part."""
        found: dict[str | None, list[Any]] = {}
        for path in self._files():
            with suppress(FileNotFoundError), path.open("rb") as file:
                for line in file:
                    if line[:9] == b"%08x " % crc32(line[9:]):
                        found.update(json.loads(line[9:], object_hook=_decode))
        for part, design in enumerate(self._designs if found else ()):
            rows = ((n, found.get(self._key(part, n))) for n in range(len(design.groups)))
            yield part, {n: [*map(_restored, group)] for n, group in rows if group}

    def add(self, part: int, groups: Mapping[int, list[Row]]) -> None:
        """Save some groups. One with a failed case is not saved, so that it is tried again."""
        whole = {
            key: [*map(_storable, rows)]
            for n, rows in groups.items()
            if not any(row.error for row in rows) and (key := self._key(part, n))
        }
        try:
            text = json.dumps(whole, default=_encode, check_circular=False).encode() + b"\n"
        except TypeError:  # a user's model returned something that JSON cannot hold
            return
        if self._file is None:
            path = self._out / WORK_FOLDER / f"{self._prefix}-{token_hex(6)}.jsonl"
            with locked(self._out):
                self._open.enter_context(_in_use(path))
                self._file = self._open.enter_context(FileIO(path, "x"))
        line = memoryview(b"%08x %b" % (crc32(text), text))
        while line:
            line = line[os.write(self._file.fileno(), line) :]

    def close(self) -> None:
        self._open.close()
        self._file = None

    def remove(self) -> None:
        """Delete the saved work, except for a file that another run is still adding to."""
        self.close()
        with locked(self._out):
            for path in self._files():
                with suppress(OSError):  # The lock's Timeout is one.
                    with _in_use(path) as lock:
                        path.unlink()
                    Path(lock.lock_file).unlink()
