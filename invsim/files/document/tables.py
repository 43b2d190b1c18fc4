"""A table as people see it: headings, cells, and the values that a paper printed beside ours."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from invsim.files.document.inline import Inline, Line, parts, words

LEGEND = "Ours, then [as printed, and the verdict]; ok means reproduced."


@dataclass(frozen=True)
class Cell:
    """`text` is what every writer can show, and `number` what it stands for.

    Attributes:
        printed: A paper's value, to show beside ours with the next three.
        verdict: The verdict on `printed`. Without that, it only says that `text` is a verdict.
        footnote: The number, from 1, of the table's footnote that explains the verdict.
        without: For a replayed value, ours without the step that the paper does not give.
        rich: The text again with its links and styles, if it has any.
        repeats: The text of the cell above, in a cell that is blank so as not to repeat it.
    """

    text: str = ""
    number: float | None = None
    printed: str = ""
    verdict: str = ""
    footnote: int | None = None
    without: str = ""
    rich: Sequence[Inline] = ()
    repeats: str = ""

    @classmethod
    def of(cls, line: Line) -> "Cell":
        return cls(words(line), rich=() if isinstance(line, str) else parts(line))

    @property
    def short_verdict(self) -> str:
        return "ok" if self.verdict == "reproduced" else self.verdict

    @property
    def remark(self) -> str:
        """All that is said of the printed value, in plain text: [0.90 erratum (1)]."""
        if not self.printed:
            return ""
        footnote = f" ({self.footnote})" if self.footnote else ""
        without = f", else {self.without}" if self.without else ""
        return f"[{self.printed} {self.short_verdict}{footnote}{without}]"

    def __str__(self) -> str:
        return f"{self.text} {self.remark}".strip()


class Span(NamedTuple):
    """A heading over one column or several."""

    first_column: int
    width: int
    text: str


@dataclass
class Grid:
    """The first `stubs` columns name the rows, and are set flush left. The rest hold values.

    Attributes:
        notes: Sentences under the table. They follow the legend and the footnotes.
        footnotes: The reasons that cells refer to by number.
        name: Unique in its document, for a LaTeX label and an HTML anchor.
        shown: The printed values in it, each by its table, row and column in the results.
        bare_names: The column's name with which a heading or a stub begins, where no label
            replaced it. The key is its line, counted from the header's first, and its column.
    """

    title: str
    header: list[list[str]]
    stubs: int
    rows: list[list[Cell]]
    notes: list[str] = field(default_factory=list)
    footnotes: list[str] = field(default_factory=list)
    name: str = ""
    shown: set[tuple[str, int, str]] = field(default_factory=set)
    bare_names: dict[tuple[int, int], str] = field(default_factory=dict)

    @classmethod
    def of_text(
        cls, title: str, header: Sequence[str], rows: Sequence[Sequence[Line]], name: str = ""
    ) -> "Grid":
        """A table of words, with every column flush left."""
        cells = [[Cell.of(line) for line in row] for row in rows]
        return cls(title, [list(header)], len(header), cells, name=name)

    @property
    def has_printed(self) -> bool:
        return any(cell.printed for row in self.rows for cell in row)

    def lines_below(self, legend: str = LEGEND) -> list[str]:
        """The legend if a cell needs it, the footnotes with their numbers, and the notes."""
        footnotes = [f"({number}) {text}" for number, text in enumerate(self.footnotes, start=1)]
        return [*([legend] if self.has_printed else []), *footnotes, *self.notes]

    def spans(self, level: int) -> list[Span]:
        """A header row's cells, with repeats joined."""
        spans: list[Span] = []
        for column, text in enumerate(self.header[level]):
            above = [row[column - 1 : column + 1] for row in self.header[: level + 1]]
            if column > self.stubs and all(left == right for left, right in above):
                spans[-1] = spans[-1]._replace(width=spans[-1].width + 1)
            else:
                spans.append(Span(column, 1, text))
        return spans
