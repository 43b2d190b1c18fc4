"""The comment by which the report knows its own files, and whether they have been edited."""

import re
from pathlib import Path

from invsim.files.csv_text import stored_header
from invsim.files.writing import checksum

_WORDS = "Written by 'invsim report'"
README_STAMP = f"<!-- {_WORDS} from the CSV files in this folder. -->"  # as in every release
_STAMP = re.compile(rf"^(?:<!--|%) {_WORDS}\. Checksum: (\w+)(?: -->)?\s*".encode(), re.MULTILINE)


def stamped(path: Path, text: str) -> bytes:
    """The checksum covers the file's name, so that a copy under another one is the user's."""
    content = text.encode()
    comment = f"{_WORDS}. Checksum: {checksum(path.name.encode() + content)}"
    if path.suffix == ".tex":
        return f"% {comment}\n".encode() + content
    stamp = f"<!-- {comment} -->\n".encode()
    return content + stamp if path.suffix == ".html" else stamp + content


def is_report(path: Path) -> bool:
    if path.suffix == ".csv":
        return set(stored_header(path)) >= {"experiment", "cell", "printed", "tolerance", "verdict"}
    content = path.read_bytes()
    return README_STAMP.encode() in content or bool(_STAMP.search(content))


def is_unedited(path: Path) -> bool:
    content = path.read_bytes()
    stamp = _STAMP.search(content)
    rest = path.name.encode() + _STAMP.sub(b"", content, count=1)
    return stamp is not None and stamp[1].decode() == checksum(rest)
