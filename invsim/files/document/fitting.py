"""Fit a table to a width, in the same way for a terminal, a picture and LaTeX.

A table that is too wide first has its headings wrapped and any printed values stacked.
Then its longest texts are wrapped. Columns that still do not fit go on below, with the columns that
name the rows repeated. Words are broken only if nothing else will do.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from invsim.core.text import printable
from invsim.files.document.tables import Cell, Grid
from invsim.files.mathematics import wrap_lines

LONGEST_LINE = 70  # letters
_NARROW_HEADINGS = (16, 13, 10)  # letters in a line


@dataclass(frozen=True)
class Medium:
    """Where a table is to be set. Widths are in the medium's own unit, such as inches or ems.

    Attributes:
        room: The width that the table may take.
        gap: The space between two columns.
        remark_width: The width of a cell's printed value and verdict, stacked or not, in a medium
            that shows them under ours.
        heading_letters: The longest line of a column's heading.
    """

    room: float
    gap: float
    text_width: Callable[[str], float]
    remark_width: Callable[[Cell, bool], float] = lambda cell, stacked: 0
    heading_letters: int = LONGEST_LINE


@dataclass(frozen=True)
class FittedTable:
    """A grid whose text is wrapped to lines of so many `letters`."""

    grid: Grid
    medium: Medium
    stacked: bool
    letters: int = LONGEST_LINE
    breaks_words: bool = False

    def lines(self, text: str) -> list[str]:
        return _wrapped(text, self.letters, self.breaks_words)

    def cell_lines(self, cell: Cell, column: int) -> list[str]:
        """A number stays on one line with its error, and has digits in place of its blanks."""
        if not cell.is_figure:
            return self.lines(cell.text + cell.mark)
        return ["".join(run.text for run in self.grid.alignments[column].runs(cell))]

    @cached_property
    def _cell_widths(self) -> list[float]:
        """The width that each column's cells need."""
        widths = []
        for k in range(len(self.grid.header[-1])):
            cells = [row[k] for row in self.grid.rows]
            value = self._widest({line for cell in cells for line in self.cell_lines(cell, k)})
            remarks = (self.medium.remark_width(c, self.stacked) for c in cells if c.printed)
            widths.append(max([value, *remarks]))
        return widths

    @cached_property
    def headings(self) -> list[list[str]]:
        """The lines of each column's own heading. A stacked table wraps it to its cells' width."""
        headings = []
        for text, room in zip(self.grid.header[-1], self._cell_widths, strict=True):
            for letters in (self.medium.heading_letters, *_NARROW_HEADINGS):
                lines = [x for line in _wrapped(text, letters, False) for x in self.lines(line)]
                if not self.stacked or self._widest(lines) <= room:
                    break
            headings.append(lines)
        return headings

    def _widest(self, lines: Iterable[str]) -> float:
        return max(map(self.medium.text_width, lines), default=0)

    def widths(self, columns: Sequence[int]) -> list[float]:
        """The widths of some columns side by side, widened for the headings that span them."""
        widths = [max(self._cell_widths[k], self._widest(self.headings[k])) for k in columns]
        for level in range(len(self.grid.header) - 1):
            for first, count, text in self.grid.spans(level, columns):
                needed = self._widest(self.lines(text))
                spanned = sum(widths[first : first + count]) + self.medium.gap * (count - 1)
                for place in range(first, first + count):
                    widths[place] += max(needed - spanned, 0) / count
        return widths

    def width(self, columns: Sequence[int]) -> float:
        return sum(self.widths(columns)) + self.medium.gap * (len(columns) - 1)

    @cached_property
    def parts(self) -> list[list[int]]:
        """The columns of each part of the table. A heading's columns stay together if they can."""
        stubs, room = list(range(self.grid.stubs)), self.medium.room
        groups = [[k] for k in range(len(stubs), len(self.headings))]
        if len(self.grid.header) > 1:
            spans = [list(range(first, first + count)) for first, count, _ in self.grid.spans(0)]
            spans = [span for span in spans if span[0] >= len(stubs)]
            if all(self.width(stubs + span) <= room for span in spans):
                groups = spans
        parts = [stubs]
        for group in groups:
            if parts[-1] != stubs and self.width(parts[-1] + group) > room:
                parts.append(stubs)
            parts[-1] = parts[-1] + group
        return parts

    @property
    def fits(self) -> bool:
        return all(self.width(columns) <= self.medium.room for columns in self.parts)

    @property
    def fits_whole(self) -> bool:
        """Whether it fits in one part."""
        return self.width(range(len(self.headings))) <= self.medium.room


def _wrapped(text: str, letters: int, break_words: bool) -> list[str]:
    """At least one line. The text's own line breaks are kept."""
    lines = printable(text).replace("\t", " ").split("\n")
    return [
        piece
        for line in lines
        for piece in (wrap_lines(line, letters, break_words) if len(line) > letters else [line])
    ] or [""]


def fit_table(grid: Grid, medium: Medium) -> FittedTable:
    """The roomiest form of a table that fits in the fewest parts, or else the narrowest."""
    stacked = [FittedTable(grid, medium, True, letters) for letters in range(LONGEST_LINE, 19, -5)]
    for table in (FittedTable(grid, medium, stacked=False), *stacked):
        if table.fits_whole:
            return table
    if parted := [table for table in stacked if table.fits]:
        return min(parted, key=lambda table: len(table.parts))
    narrow = [FittedTable(grid, medium, True, letters) for letters in (15, 10)]
    broken = [FittedTable(grid, medium, True, letters, True) for letters in range(40, 4, -2)]
    return next((table for table in (*narrow, *broken) if table.fits), broken[-1])
