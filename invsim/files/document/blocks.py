"""A document: what it says and in which order, with nothing of any format."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from invsim.files.document.inline import Line
from invsim.files.document.tables import Grid

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Paragraph:
    text: Line


@dataclass(frozen=True)
class Note:
    """A warning, set apart from the text."""

    text: Line


@dataclass(frozen=True)
class Bullets:
    items: Sequence[Line]
    numbered: bool = False


@dataclass(frozen=True)
class Listing:
    """Text whose lines and spaces matter, such as a config. One with a `title` may be folded away
    under it."""

    text: str
    language: str = ""
    title: str = ""


@dataclass(frozen=True)
class UserMarkdown:
    """Markdown that a user wrote. Its headings are set under that of its section.

    `locate` gives the path from the document's folder to a file that the text links to, or None if
    a reader will not have it.
    """

    text: str
    locate: Callable[[str], str | None] = lambda path: None


@dataclass(frozen=True)
class Picture:
    """A writer that embeds it calls `draw`, in the house style. The others point to `file`.

    Attributes:
        title: What it shows, for a reader who cannot see it.
        draw: Gives None if there turns out to be nothing to plot.
        file: A PNG that exists, as a path from the document's folder.
    """

    title: str
    draw: Callable[[], "Figure | None"]
    file: str | None = None


@dataclass(frozen=True)
class Section:
    """`name` is what a link to it gives, and is unique in its document."""

    title: Line
    blocks: Sequence["Block"]
    name: str = ""


Block = Paragraph | Note | Bullets | Listing | UserMarkdown | Picture | Grid | Section


@dataclass(frozen=True)
class Document:
    """`caption` describes the whole, as a config's does."""

    title: str
    blocks: Sequence[Block]
    caption: str | None = None

    @property
    def grids(self) -> list[Grid]:
        return [block for block in walk(self.blocks) if isinstance(block, Grid)]


def walk(blocks: Sequence[Block]) -> Iterator[Block]:
    """Every block in reading order, with a section before what it holds."""
    for block in blocks:
        yield block
        if isinstance(block, Section):
            yield from walk(block.blocks)
