"""A table that fits the page.

It is tried in plain form first, then with its headings and printed values stacked, and then in
smaller type. Long text is wrapped, and columns that still do not fit go on below, with the stubs
repeated. One that is too tall for a float breaks across pages.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil
from typing import NamedTuple

from invsim.files.document.latex.text import escape, width
from invsim.files.document.tables import LEGEND, Cell, Grid
from invsim.files.mathematics import wrap_lines


class Size(NamedTuple):
    """`room` is the article class's text width in this type's ems, at the worst of 10 to 12 points,
    less the extra width of small type. `lines` is how many a float may have."""

    command: str
    room: float
    gap: float
    lines: int


_SMALL = Size(r"\small", 34.5, 1.35, 38)
_SMALLER = Size(r"\footnotesize\setlength{\tabcolsep}{3pt}", 36.6, 0.75, 55)
_SMALLEST = Size(r"\scriptsize\setlength{\tabcolsep}{2.5pt}", 42.0, 0.65, 55)
_STACKED_LEGEND = "Under ours: [as printed], and then the verdict unless that is reproduced."
_NARROWEST_TEXT = 9.0  # ems; a column of text is not wrapped to less
_HEADING_LENGTH = 10  # characters in a line of a stacked heading
_CHARACTERS_A_LINE = 75


class _Text(NamedTuple):
    latex: str
    ems: float


def _text(text: str) -> _Text:
    return _Text(escape(text), width(text))


def _remarks(cell: Cell, stacked: bool) -> list[_Text]:
    """The lines under a value: the print, the verdict with its footnote, and any other value."""
    if not cell.printed:
        return []
    mark = rf"\textsuperscript{{({cell.footnote})}}" if cell.footnote else ""
    mark_ems = 1.3 * bool(mark)
    if stacked:
        quiet = cell.verdict == "reproduced" and not mark
        lines = [f"[{cell.printed}]", *([] if quiet else [cell.short_verdict])]
        ending = _text("")
    else:
        lines, ending = [f"[{cell.printed} {cell.short_verdict}"], _text("]")
    found = [*map(_text, lines)]
    found[-1] = _Text(found[-1].latex + mark + ending.latex, found[-1].ems + mark_ems + ending.ems)
    found += [_text(f"else {cell.without}")] if cell.without else []
    return [_Text(rf"{{\scriptsize {line.latex}}}", line.ems) for line in found]


@dataclass
class _Layout:
    """A grid at one size. `wrapped` holds the columns whose text is wrapped to their width."""

    grid: Grid
    size: Size
    stacked: bool

    def __post_init__(self) -> None:
        grid = self.grid
        self.headings = [
            wrap_lines(text, _HEADING_LENGTH, break_long_words=False) if self.stacked else [text]
            for text in grid.header[-1]
        ]
        self.widths = [
            max(
                [*map(width, heading), *(self._cell_width(row[k]) for row in grid.rows)],
                default=0.0,
            )
            for k, heading in enumerate(self.headings)
        ]
        self.wrapped: set[int] = set()

    def _cell_width(self, cell: Cell) -> float:
        return max([width(cell.text), *(line.ems for line in _remarks(cell, self.stacked))])

    def total(self, columns: Sequence[int]) -> float:
        """Of these columns side by side, widened for the headings that span them."""
        widths = {k: self.widths[k] + self.size.gap for k in columns}
        for level in range(len(self.grid.header) - 1):
            for first, count, text in self.grid.spans(level):
                if under := [k for k in columns if first <= k < first + count]:
                    needed = min(width(text), self.size.room / 2) + self.size.gap
                    widths[under[-1]] += max(0.0, needed - sum(widths[k] for k in under))
        return sum(widths.values())

    def wrap_text(self) -> None:
        """Narrow the widest columns, so that the stubs leave room for the values beside them."""
        stubs, count = self.grid.stubs, len(self.widths)
        narrowed = [*self.widths]
        while max(narrowed) > _NARROWEST_TEXT:
            excess = sum(narrowed) + self.size.gap * count - self.size.room
            if excess <= 1e-6:
                break
            widest = max(range(count), key=narrowed.__getitem__)
            narrowed[widest] = max(_NARROWEST_TEXT, narrowed[widest] - min(excess, 0.5))
        share = (0.7 if stubs < count else 1.0) * self.size.room - self.size.gap * stubs
        if sum(narrowed[:stubs]) > share:
            scale = max(share, 0.2 * self.size.room) / sum(narrowed[:stubs])
            narrowed[:stubs] = [ems * scale for ems in narrowed[:stubs]]
        self.wrapped = {k for k in range(count) if narrowed[k] < self.widths[k]}
        self.widths = narrowed

    def blocks(self) -> list[list[int]]:
        """The columns of each part of the table. A heading's columns stay together if they can."""
        stubs, room = [*range(self.grid.stubs)], self.size.room + 1e-3
        groups = [[k] for k in range(self.grid.stubs, len(self.widths))]
        if len(self.grid.header) > 1:
            spans = [[*range(first, first + count)] for first, count, _ in self.grid.spans(0)]
            spans = [span for span in spans if span[0] >= len(stubs)]
            if all(self.total(stubs + span) <= room for span in spans):
                groups = spans
        blocks = [stubs]
        for group in groups:
            if blocks[-1] != stubs and self.total(blocks[-1] + group) > room:
                blocks.append(stubs)
            blocks[-1] = blocks[-1] + group
        return blocks

    def _box(self, text: str, ems: float, position: str) -> str:
        return (
            rf"\parbox[{position}]{{{ems:.1f}em}}{{\raggedright\strut {escape(text, True)}\strut}}"
        )

    def head(self, columns: Sequence[int]) -> list[str]:
        lines = [r"\toprule"]
        for level in range(len(self.grid.header) - 1):
            cells, rules, place = [], [], 1
            for first, count, text in self.grid.spans(level):
                if under := sum(first <= k < first + count for k in columns):
                    too_wide = width(text) > self.size.room / 2
                    shown = self._box(text, self.size.room / 2, "b") if too_wide else escape(text)
                    cells.append(rf"\multicolumn{{{under}}}{{c}}{{{shown}}}")
                    rules += [rf"\cmidrule(lr){{{place}-{place + under - 1}}}"] if text else []
                    place += under
            lines += [" & ".join(cells) + r" \\", "".join(rules)]
        return [*lines, " & ".join(map(self._heading, columns)) + r" \\", r"\midrule"]

    def _heading(self, column: int) -> str:
        lines = self.headings[column]
        if column in self.wrapped and max(map(width, lines), default=0) > self.widths[column]:
            return self._box(self.grid.header[-1][column], self.widths[column], "b")
        if len(lines) < 2:
            return escape("".join(lines))
        side, body = "l" if column < self.grid.stubs else "r", r" \\ ".join(map(escape, lines))
        return rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{body}\end{{tabular}}"

    def body(self, columns: Sequence[int]) -> tuple[list[str], int]:
        """The rows, and about how many lines they take. A page never ends inside a row."""
        lines, height = [], 0
        for row in self.grid.rows:
            long = {k for k in columns if k in self.wrapped and width(row[k].text) > self.widths[k]}
            found = [
                [
                    self._box(row[k].text, self.widths[k], "t")
                    if k in long
                    else escape(row[k].text)
                    for k in columns
                ]
            ]
            remarks = [[line.latex for line in _remarks(row[k], self.stacked)] for k in columns]
            for depth in range(max(map(len, remarks))):
                found.append([under[depth] if depth < len(under) else "" for under in remarks])
            joined = [" & ".join(cells) for cells in found]
            lines += [line + r" \\*" for line in joined[:-1]] + [joined[-1] + r" \\"]
            extra = (ceil(1.2 * width(row[k].text) / self.widths[k]) - 1 for k in long)
            height += len(found) + max(extra, default=0)
        return lines, height

    def alignment(self, columns: Sequence[int]) -> str:
        return "".join("l" if k < self.grid.stubs else "r" for k in columns)

    def notes(self, caption: str | None) -> list[str]:
        legend = _STACKED_LEGEND if self.stacked else LEGEND
        return [*self.grid.lines_below(legend), *filter(None, [caption])]

    def height(self, heading: str, caption: str | None) -> float:
        """In lines of the table's own type."""
        head = len(self.grid.header) + max(map(len, self.headings)) + 1
        prose = sum(ceil(len(text) / _CHARACTERS_A_LINE) + 0.3 for text in self.notes(caption))
        rows = sum(head + self.body(columns)[1] for columns in self.blocks())
        return rows + prose + 1.3 * ceil(len(heading) / 60) + 1


def _fitted(grid: Grid, sizes: Sequence[Size]) -> _Layout:
    for size in sizes:
        for stacked in (False, True):
            layout = _Layout(grid, size, stacked)
            if layout.total(range(len(layout.widths))) <= size.room:
                return layout
    layout.wrap_text()
    if len(layout.blocks()) > 1:
        smallest = _Layout(grid, _SMALLEST, stacked=True)
        if len(smallest.blocks()) == 1 and smallest.total(smallest.blocks()[0]) <= _SMALLEST.room:
            return smallest
    return layout


def table(grid: Grid, heading: str, caption: str | None, floats: bool = True) -> list[str]:
    """`caption` is a last note. Without `floats`, the table is set where it stands."""
    layout = _fitted(grid, (_SMALL, _SMALLER))
    if floats and layout.height(heading, caption) > layout.size.lines:
        smaller = _fitted(grid, (_SMALLER,))
        floats = smaller.height(heading, caption) <= _SMALLER.lines
        layout = smaller if floats else layout
    title = rf"\caption{{{escape(heading, True)}}}" if heading else ""
    if title and (name := re.sub(r"[^A-Za-z0-9]+", "-", grid.name).strip("-")):
        title += rf"\label{{tab:{name}}}"
    notes = [
        rf"\par\smallskip{{\footnotesize\raggedright\noindent {escape(note, True)}\par}}"
        for note in layout.notes(caption)
    ]
    if not floats:
        return [
            r"\begingroup" + layout.size.command,
            *_long(layout, title),
            *notes,
            r"\endgroup",
            "",
        ]
    lines = [r"\begin{table}", r"\centering" + layout.size.command, title, r"\smallskip"]
    for number, columns in enumerate(layout.blocks()):
        lines += [r"\par\medskip"] if number else []
        lines += [rf"\begin{{tabular}}{{{layout.alignment(columns)}}}", *layout.head(columns)]
        lines += [*layout.body(columns)[0], r"\bottomrule", r"\end{tabular}"]
    return [*lines, *notes, r"\end{table}", ""]


def _long(layout: _Layout, title: str) -> list[str]:
    """Each page repeats the headings. Every longtable takes a number, which only one may keep."""
    lines = [r"\setlength{\LTcapwidth}{\linewidth}\setlength{\LTpost}{0pt}"]
    for number, columns in enumerate(layout.blocks()):
        head = layout.head(columns)
        lines += [rf"\begin{{longtable}}{{{layout.alignment(columns)}}}"]
        lines += [title + r" \\"] if title and not number else []
        lines += [*head, r"\endfirsthead", *head, r"\endhead", r"\bottomrule", r"\endfoot"]
        lines += [*layout.body(columns)[0], r"\end{longtable}"]
        lines += [r"\addtocounter{table}{-1}"] if number or not title else []
    return lines
