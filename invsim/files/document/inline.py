"""What a line of text is made of. A plain string is always text, and never markup."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Code:
    """A command, or the name of a file or a test."""

    text: str


@dataclass(frozen=True)
class Strong:
    text: str


@dataclass(frozen=True)
class Link:
    """`target` is a path from the document's folder, or # and a section's or a table's name.

    It is not yet quoted as a URL. A writer that cannot link gives the text alone.
    """

    text: str
    target: str


Inline = str | Code | Strong | Link
Line = str | Sequence[Inline]


def parts(line: Line) -> Sequence[Inline]:
    return [line] if isinstance(line, str) else line


def words(line: Line) -> str:
    """The line without its links and styles."""
    return "".join(part if isinstance(part, str) else part.text for part in parts(line))
