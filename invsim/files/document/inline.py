"""What a line of text is made of. A plain string is always text, and never markup."""

from collections.abc import Sequence
from dataclasses import dataclass
from urllib.parse import quote


@dataclass(frozen=True)
class Code:
    """A command, or the name of a file or a test."""

    text: str


@dataclass(frozen=True)
class Strong:
    text: str


@dataclass(frozen=True)
class Emphasis:
    text: str


@dataclass(frozen=True)
class Link:
    """A link, whose `target` is a path from the document's folder, or # and a block's name.

    It is not yet quoted as a URL. A writer that cannot link gives the text alone.
    """

    text: str
    target: str

    @property
    def url(self) -> str:
        return self.target if isinstance(self, WebLink) else url_of(self.target)


class WebLink(Link):
    """A link whose `target` is a whole web or email address, which is already quoted."""


Inline = str | Code | Strong | Emphasis | Link
Line = str | Sequence[Inline]


def url_of(target: str) -> str:
    """A link's target as a URL. A colon is quoted, so that no file's name is read as a scheme."""
    return "#" + anchor(target[1:]) if target.startswith("#") else quote(target)


def anchor(name: str) -> str:
    """What marks the section or the table of that name in a page."""
    return quote(name, safe="/:")


def parts(line: Line) -> Sequence[Inline]:
    return [line] if isinstance(line, str) else line


def words(line: Line) -> str:
    """The line without its links and styles."""
    return "".join(part if isinstance(part, str) else part.text for part in parts(line))
