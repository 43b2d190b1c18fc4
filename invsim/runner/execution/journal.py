"""Finished groups of cases, saved as a run goes so that the same command can carry on.

Each process appends to a file of its own, a line for each task: a checksum, then JSON. A line that
a crash or a full disk cut short fails its checksum and is passed over. A group is found by a digest
of its model's code and its parameters. A line also lists the files that a user's model had read,
and is passed over once any of them has changed.
"""

import json
import os
from base64 import b64decode, b64encode
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache
from io import FileIO
from pathlib import Path
from secrets import token_hex
from typing import Any
from zlib import crc32

import numpy as np

from invsim.files.atomic import claim, locked
from invsim.runner.configs.experiment import Experiment
from invsim.runner.execution.fingerprints import digest, model_digest
from invsim.runner.execution.reads import content_digest
from invsim.runner.execution.worker import Row

FOLDER = ".invsim"
_READS = "reads"  # a line's only key that is not a group's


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


class Journal:
    """One experiment's saved work in one output folder.

    After `saved`, `changed_files` has the files whose change kept some work from being reused.
    """

    def __init__(self, experiment: Experiment, out: Path) -> None:
        self._designs, self._out = experiment.designs, out
        self._prefix = digest(experiment.name, experiment.applied.set, experiment.applied.where)
        self._models = [model_digest(design.model) for design in self._designs]
        self._file: FileIO | None = None
        self.changed_files: set[str] = set()

    def _key(self, part: int, group: int) -> str | None:
        design = self._designs[part]
        cases = [design.cases[k] for k in design.groups[group]]
        try:
            return digest(self._models[part], design.tables, cases)
        except Exception:  # A parameter of a user's model may be an object that cannot be read.
            return None

    def _files(self) -> list[Path]:
        return sorted((self._out / FOLDER).glob(f"{self._prefix}-*.jsonl"))

    def saved(self) -> Iterator[tuple[int, dict[int, list[Row]]]]:
        """The groups that earlier runs finished, by part."""
        found: dict[str | None, list[Any]] = {}
        digest_now = cache(content_digest)
        for path in self._files():
            with suppress(FileNotFoundError), path.open("rb") as file:
                for line in file:
                    if line[:9] != b"%08x " % crc32(line[9:]):
                        continue
                    groups = json.loads(line[9:], object_hook=_decode)
                    reads = groups.pop(_READS, ())
                    changed = {name for name, then in reads if digest_now(name) != then}
                    self.changed_files |= changed
                    if not changed:
                        found.update(groups)
        for part, design in enumerate(self._designs if found else ()):
            rows = ((n, found.get(self._key(part, n))) for n in range(len(design.groups)))
            yield part, {n: [Row(*fields) for fields in group] for n, group in rows if group}

    def add(self, part: int, groups: Mapping[int, list[Row]]) -> None:
        """Save some groups. One with a failed case is not saved, so that it is tried again."""
        if self._models[part] is None:
            return
        whole: dict[str, Any] = {
            key: rows
            for n, rows in groups.items()
            if not any(row.error for row in rows) and (key := self._key(part, n))
        }
        # A case that failed may have read a file on behalf of those after it.
        whole[_READS] = [read for rows in groups.values() for read in rows[0].reads]
        try:
            text = json.dumps(whole, default=_encode, check_circular=False).encode() + b"\n"
        except TypeError:  # a user's model returned something that JSON cannot hold
            return
        if self._file is None:
            with locked(self._out):
                (self._out / FOLDER).mkdir(exist_ok=True)
                self._file = FileIO(
                    self._out / FOLDER / f"{self._prefix}-{token_hex(6)}.jsonl", "x"
                )
                claim(self._file)
        line = memoryview(b"%08x %b" % (crc32(text), text))
        while line:
            line = line[os.write(self._file.fileno(), line) :]

    def close(self) -> None:
        if self._file is not None:
            self._file.close()
            self._file = None

    def remove(self) -> None:
        """Once the results are written. A file that another run is still adding to is left."""
        self.close()
        with locked(self._out):
            for path in self._files():
                with suppress(OSError):
                    with FileIO(path, "r+") as file:
                        free = claim(file)
                    if free:
                        path.unlink()
            with suppress(OSError):
                (self._out / FOLDER).rmdir()
