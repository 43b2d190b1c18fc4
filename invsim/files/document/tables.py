"""A table as people see it: headings, cells, and the values that a paper printed beside ours."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from invsim.files.document.inline import Inline, Line, parts, words
from invsim.files.mathematics import with_minus

LEGEND = "Ours, then [as printed, and the verdict]; ok means reproduced."
PLUS_MINUS = " ± "


@dataclass(frozen=True)
class Cell:
    """A table's cell. `text` is what every writer can show, and `number` what it stands for.

    Attributes:
        printed: A paper's value, to show beside ours with the next three.
        verdict: The verdict on `printed`. Without that, it only says that `text` is a verdict.
        footnote: The number, from 1, of the table's footnote that explains the verdict.
        without: For a replayed value, ours without the step that the paper does not give.
        rich: The text again with its links and styles, if it has any.
        repeats: The text of the cell above, in a cell that is blank so as not to repeat it.
        marks: The letters of the notes on its case, such as "(a, b)". `text` starts with them.
        mark: The raised letter of a footnote on the print, which follows the text.
        error: The number that `text` gives after ±.
        decimals: Those of `number` and `error`, if the column is to be aligned on their points.
        bold: Whether the value stands out, as a row's winner does.
        source: For a printed value, the table, row and column of ours in the results.
        name: What a link to it gives. It is unique in its document.
    """

    text: str = ""
    number: float | None = None
    printed: str = ""
    verdict: str = ""
    footnote: int | None = None
    without: str = ""
    rich: Sequence[Inline] = ()
    repeats: str = ""
    marks: str = ""
    mark: str = ""
    error: float | None = None
    decimals: int | None = None
    bold: bool = False
    source: tuple[str, int, str] | None = None
    name: str = ""

    @classmethod
    def of(cls, line: Line) -> "Cell":
        return cls(words(line), rich=() if isinstance(line, str) else parts(line))

    @property
    def is_figure(self) -> bool:
        """Whether it is set as a number is, on one line. So is a dash that stands for one."""
        return self.number is not None or self.decimals is not None

    @property
    def value_text(self) -> str:
        return self.text.partition(PLUS_MINUS)[0] if self.error else self.text

    @property
    def error_text(self) -> str:
        return self.text.partition(PLUS_MINUS)[2] if self.error else ""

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
        return f"{self.text}{self.mark} {self.remark}".strip()


class Run(NamedTuple):
    """A piece of a number's cell. One that is `blank` only takes the room of its text."""

    text: str
    bold: bool = False
    blank: bool = False


class Alignment(NamedTuple):
    """What a column of numbers must make room for, so that its points and its ± line up."""

    decimals: int = 0
    error_decimals: int = 0
    error_digits: int = 0  # before the point
    mark: str = ""  # the longest

    @classmethod
    def of(cls, cells: Sequence[Cell]) -> "Alignment":
        """A column that has printed values is left flush right, as they are."""
        if any(cell.printed for cell in cells):
            return cls()
        uncertain = [cell for cell in cells if cell.error]
        return cls(
            max((cell.decimals or 0 for cell in cells), default=0),
            max((cell.decimals or 0 for cell in uncertain), default=0),
            max((len(cell.error_text.partition(".")[0]) for cell in uncertain), default=0),
            max((cell.mark for cell in cells), key=len, default=""),
        )

    def runs(self, cell: Cell) -> list[Run]:
        """A cell in pieces, with blanks for the digits that it lacks, to be set flush right."""

        def fraction(decimals: int) -> str:
            return "." + "0" * decimals if decimals else ""

        mark, unmarked = Run(cell.mark), Run(self.mark[len(cell.mark) :], blank=True)
        if cell.decimals is None:
            return [Run(cell.text, cell.bold), *(run for run in (mark, unmarked) if run.text)]
        own = len(fraction(cell.decimals))
        value = Run(with_minus(cell.value_text), cell.bold)
        short = Run(fraction(self.decimals)[own:], blank=True)
        runs = [value, mark, short]
        if cell.error:
            digits = len(cell.error_text.partition(".")[0])
            runs = [
                value,
                short,
                Run(PLUS_MINUS),
                Run("0" * (self.error_digits - digits), blank=True),
            ]
            runs += [
                Run(cell.error_text),
                mark,
                Run(fraction(self.error_decimals)[own:], blank=True),
            ]
        elif self.error_digits:
            widest = "0" * self.error_digits + fraction(self.error_decimals)
            runs.append(Run(PLUS_MINUS + widest, blank=True))
        return [run for run in (*runs, unmarked) if run.text]


class Span(NamedTuple):
    """A heading over one column or several."""

    first_column: int
    width: int
    text: str


@dataclass
class Grid:
    """A table. The first `stubs` columns name the rows and are set flush left.

    Attributes:
        notes: Sentences under the table. They follow the legend and the footnotes.
        footnotes: The reasons that cells refer to by number.
        name: Unique in its document, for a LaTeX label and an HTML anchor.
        shown: The printed values in it, each by its table, row and column in the results.
        key: What the numbers are, where the headings do not say.
        bold_means: What the bold cells are, such as "the lowest cost in each row".
        marks: The raised letter of each of the notes on the print, by its cause.
        has_total: Whether the last row sums up the others, and so stays last when they are sorted.
    """

    title: str
    header: list[list[str]]
    stubs: int
    rows: list[list[Cell]]
    notes: list[str] = field(default_factory=list)
    footnotes: list[str] = field(default_factory=list)
    name: str = ""
    shown: set[tuple[str, int, str]] = field(default_factory=set)
    key: str = ""
    bold_means: str = ""
    marks: dict[str, str] = field(default_factory=dict)
    has_total: bool = False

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

    @cached_property
    def alignments(self) -> list[Alignment]:
        return [Alignment.of(column) for column in zip(*self.rows, strict=True)]

    def key_line(self, bold: str = "Bold") -> str:
        """The key, and what is meant by `bold`, or by whatever stands for it."""
        winners = f" {bold} marks {self.bold_means}." if self.bold_means else ""
        return (self.key + winners).strip()

    def lines_below(self, legend: str = LEGEND, bold: str = "Bold") -> list[str]:
        """The key and the legend if they are needed, the numbered footnotes, and the notes."""
        footnotes = [f"({number}) {text}" for number, text in enumerate(self.footnotes, start=1)]
        first = filter(None, [self.key_line(bold), legend if self.has_printed else ""])
        return [*first, *footnotes, *self.notes]

    def spans(self, level: int, columns: Sequence[int] = ()) -> list[Span]:
        """A header row's cells with repeats joined, by their places among `columns` or all."""

        def headings(column: int) -> tuple[int, list[str]]:
            return min(column, self.stubs), [row[column] for row in self.header[: level + 1]]

        spans, first = [], 0
        for (_, texts), run in groupby(columns or range(len(self.header[level])), headings):
            spans.append(Span(first, len(list(run)), texts[-1]))
            first += spans[-1].width
        return spans
