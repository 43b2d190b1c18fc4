"""Keep compiled code on disk, where any number of processes may be saving it at once.

numba's own cache numbers a function's files and lists them in one index, with no lock. So two
processes can give one number to two signatures, and one then runs the other's code for ever. Here
a file is named after its signature, and itself says what it holds.
"""

import pickle
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile

_CHECKSUM_BYTES = sha256().digest_size


class _FileForEachSignature(IndexDataCacheFile):  # type: ignore[misc]
    """Each file holds a checksum, what the code was compiled from and for, and the code."""

    def _path(self, key: Any) -> Path:
        name = sha256(repr((self._version, key)).encode()).hexdigest()[:16]
        return Path(self._index_path).with_suffix(f".{name}.nbc")

    def save(self, key: Any, code: Any) -> None:
        content = self._dump(((self._source_stamp, key), code))
        with self._open_for_write(self._path(key)) as file:
            file.write(sha256(content).digest() + content)

    def load(self, key: Any) -> Any:
        stored = self._path(key).read_bytes()
        checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
        if checksum != sha256(content).digest():
            return None
        made_for, code = pickle.loads(content)
        return code if made_for == (self._source_stamp, key) else None


class CodeCache(FunctionCache):  # type: ignore[misc]
    """One function's cache. What cannot be read or written is only compiled again.

    Raises:
        RuntimeError: If no folder is writable.
    """

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _FileForEachSignature(self.cache_path, self._impl.filename_base, stamp)

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):  # An older file may name a class that is gone.
            return super().load_overload(signature, context)
        return None

    def save_overload(self, signature: Any, code: Any) -> None:
        with suppress(OSError):
            super().save_overload(signature, code)
