"""Text from a file, however an editor or a spreadsheet saved it."""

import io
import os
from pathlib import Path

from invsim.core.errors import InputError

_PIECE_BYTES = 2**20
# Tables have too few letters to tell other code pages from these: "£5" would be read as "Ł5".
_UTFS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
_DETECTED = ("ascii", *_UTFS, "cp1252")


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


def detect_encoding(data: bytes) -> str:
    """ASCII, a UTF or Windows-1252. Bytes that are not text get UTF-8, and fail to decode."""
    import chardet

    found = chardet.detect(
        data, max_bytes=len(data) + 1, include_encodings=_DETECTED, compat_names=False
    )
    return found["encoding"] or "utf-8"


def decode(data: bytes, path: Path, encoding: str | None = None, remedy: str = "") -> str:
    """The text, with every kind of line end as a newline.

    If it cannot be decoded, the user is told to save it as UTF-8, and then the caller's `remedy`.
    """
    encoding = encoding or detect_encoding(data)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(f"{encoding!r} is not an encoding. Try utf-8 or cp1252.") from None
    except UnicodeError:
        message = f"{path}: is not {encoding} text. Save it as UTF-8. {remedy}"
        raise InputError(message.rstrip()) from None
    if "\0" in text.rstrip("\0"):
        raise InputError(f"{path}: is not a text file. Save it as plain text, in UTF-8.")
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
