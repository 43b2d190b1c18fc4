"""Text from a file, however an editor or a spreadsheet saved it."""

import codecs
import io
import os
from pathlib import Path

from invsim.core.errors import InputError

_PIECE_BYTES = 2**20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_bytes(path: Path, limit: int) -> bytes:
    """A file's content, read in pieces: one read of `limit` bytes would reserve that much memory,
    however small the file. A pipe states no size, so the pieces are counted too."""
    content = io.BytesIO()
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            while size <= limit and (piece := file.read(_PIECE_BYTES)):
                content.write(piece)
                size = max(size, content.tell())
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}).") from None
    if size > limit:
        raise InputError(f"{path}: is larger than the limit of {limit // 10**6} MB.")
    return content.getvalue()


def guess_encoding(data: bytes) -> str:
    """By byte-order mark, then UTF-16 by its zero bytes, then UTF-8, else Windows-1252."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def decode(data: bytes, path: Path, encoding: str | None = None) -> str:
    """The text, with every kind of line end as a newline."""
    encoding = encoding or guess_encoding(data)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(f"{encoding!r} is not an encoding. Try utf-8 or cp1252.") from None
    except UnicodeError:
        raise InputError(f"{path}: is not {encoding} text. Save it as UTF-8.") from None
    if "\0" in text.rstrip("\0"):
        raise InputError(f"{path}: is not a text file. Save it as plain text.")
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
