"""A document: what it says and in which order, with nothing of any format."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from invsim.files.document.inline import Line, Link
from invsim.files.document.tables import Grid

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Paragraph:
    text: Line


@dataclass(frozen=True)
class Callout:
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
class SteppedFigure:
    """A figure in which some artists have a `step_id`. `title` is for one who cannot see it."""

    title: str
    figure: "Figure"


@dataclass(frozen=True)
class Slider:
    """A control that steps through the `values` of something, and the figures that it moves."""

    name: str
    values: Sequence[str]
    figures: Sequence[SteppedFigure]
    notes: Sequence[str]


@dataclass(frozen=True)
class Picture:
    """A figure, which a writer either embeds by calling `draw` or points to by its `file`.

    Attributes:
        title: What it shows, for a reader who cannot see it.
        draw: Gives None if there turns out to be nothing to plot.
        file: A PNG that exists, as a path from the document's folder.
        sliders: What a page shows besides. `draw` leaves those plots out, and `file` has them.
    """

    title: str
    draw: Callable[[], "Figure | None"]
    file: str | None = None
    sliders: Callable[[], Sequence[Slider]] = tuple


@dataclass(frozen=True)
class Section:
    """Blocks under a title. `name` is what a link to it gives, and is unique in its document.

    `back` leads to where a reader of a long page came from. It is not for paper.
    """

    title: Line
    blocks: Sequence["Block"]
    name: str = ""
    back: Link | None = None


Block = Paragraph | Callout | Bullets | Listing | Picture | Grid | Section


@dataclass(frozen=True)
class Document:
    """A titled sequence of blocks. `caption` describes the whole, as a config's does."""

    title: str
    blocks: Sequence[Block]
    caption: str | None = None

    @property
    def grids(self) -> list[Grid]:
        """Every table, in reading order."""
        return _grids(self.blocks)


def _grids(blocks: Sequence[Block]) -> list[Grid]:
    found = [_grids(block.blocks) if isinstance(block, Section) else [block] for block in blocks]
    return [block for some in found for block in some if isinstance(block, Grid)]
