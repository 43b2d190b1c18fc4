"""Draw tables as a picture, ruled as in a journal."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any

from matplotlib.lines import Line2D

from invsim.core.text import printable
from invsim.files.document.tables import Grid
from invsim.files.mathematics import shorten, wrap_lines
from invsim.files.pictures import COLOURS, write
from invsim.runner.output.drawing.looks import Look, Picture

_LINE, _GAP, _MARGIN = 0.21, 0.2, 0.25  # inches, with text of the house's size
_TIGHT_GAP, _TIGHT_MARGIN = 0.12, 0.04  # inches, where the width is given
_WIDEST = 11.5  # inches; a wider table has its printed values under ours
_LONGEST = 70  # characters in a line of a cell
_HEADING = 16  # characters in a line of a column's heading


def _fit(text: str, longest: int = _LONGEST) -> str:
    return shorten(" ".join(printable(text).split()), longest, "…")


class _Page:
    """Text and rules, placed in inches down from the top left."""

    def __init__(self, look: Look) -> None:
        self.look, self.y = look, 0.0
        self.texts: list[tuple[float, float, str, dict[str, Any]]] = []
        self.rules: list[tuple[float, float, float, float]] = []

    def down(self, inches: float) -> None:
        self.y += inches * self.look.scale

    def write(self, x: float, text: str, line: int = 0, **style: Any) -> None:
        below = (0.7 + 0.72 * line) * _LINE * self.look.scale
        self.texts.append((x, self.y + below, text, style))

    def paragraph(self, text: str, width: float, step: float, **style: Any) -> None:
        size = self.look.points(step)
        for line in self.look.wrap(text, width, step, bold=bool(style)):
            self.write(0, line, size=size, **style)
            self.y += 1.4 * size / 72

    def rule(self, left: float, right: float, weight: float) -> None:
        self.rules.append((left, right, self.y + 0.02 * self.look.scale, weight))

    def figure(self, width: float, margin: float) -> Picture:
        look, needed = self.look, self.y + 2 * margin
        height = look.height or needed
        if height < needed:
            raise look.too_small("the table's rows", f"a height of {needed + 0.05:.1f} or none")
        figure = Picture(figsize=(look.width or width + 2 * margin, height))
        figure.look, inches = look, figure.dpi_scale_trans
        for x, y, text, style in self.texts:
            write(figure.text(margin + x, height - margin - y, "", transform=inches, **style), text)
        for left, right, y, weight in self.rules:
            xs, ys = [margin + left, margin + right], [height - margin - y] * 2
            figure.add_artist(Line2D(xs, ys, lw=weight, color="black", transform=inches))
        return figure


class _Columns:
    """Each column's width, and the part of it that holds the printed values unless `stacked`.

    A cell that names a row is wrapped to `stub_length` characters.
    """

    def __init__(
        self, grid: Grid, look: Look, stacked: bool = False, stub_length: int = _LONGEST
    ) -> None:
        self.grid, self.stacked, self.stub_length = grid, stacked, stub_length
        self.gap = look.scale * (_TIGHT_GAP if look.width else _GAP)
        self.heads = [
            wrap_lines(_fit(text), min(_HEADING, stub_length), False) for text in grid.header[-1]
        ]
        self.remarks, self.widths = [], []
        for k, head in enumerate(self.heads):
            remark = max((look.inches(row[k].remark, -1) for row in grid.rows), default=0)
            self.remarks.append(remark + 0.06 if remark and not stacked else 0.0)
            lines = [line for row in grid.rows for line in self.lines(row[k].text, k)]
            body = max(map(look.inches, lines), default=0)
            self.widths.append(
                max(body + self.remarks[k], *map(look.inches, head), remark) + self.gap
            )
        for level in range(len(grid.header) - 1):
            for first, count, text in grid.spans(level):
                lacking = (
                    look.inches(_fit(text)) + self.gap - sum(self.widths[first : first + count])
                )
                for k in range(first, first + count):
                    self.widths[k] += max(lacking, 0) / count
        self.edges = [0.0, *accumulate(self.widths)]
        self.total = self.edges[-1] - self.gap

    def lines(self, text: str, column: int) -> list[str]:
        if column < self.grid.stubs:  # A paper's claim names its row, and may take a few lines.
            return wrap_lines(_fit(text, 3 * _LONGEST), self.stub_length, False) or [""]
        return [_fit(text)]


def _with_columns(grid: Grid, first: int, end: int) -> Grid:
    """The columns that name the rows, and those from `first` up to `end`."""
    kept = [*range(grid.stubs), *range(first, end)]
    header, rows = (
        [[h[k] for k in kept] for h in grid.header],
        [[r[k] for k in kept] for r in grid.rows],
    )
    return replace(grid, header=header, rows=rows)


def _fitted(grid: Grid, look: Look, width: float, stub_lengths: Sequence[int]) -> _Columns | None:
    tries = (
        _Columns(grid, look, stacked, length)
        for length in stub_lengths
        for stacked in (False, True)
    )
    return next((columns for columns in tries if columns.total <= width), None)


def _blocks(grid: Grid, look: Look, width: float) -> list[_Columns]:
    """A table within a width: whole if it can be, or else some of its columns at a time."""
    if whole := _fitted(grid, look, width, (_LONGEST, 40, 30, 20)):
        return [whole]
    blocks, first, count = list[_Columns](), grid.stubs, len(grid.header[-1])
    while first < count or not blocks:
        block = None
        for end in range(min(first + 1, count), count + 1):
            lengths = (_LONGEST, 20) if block else (_LONGEST, 20, 10)
            if not (wider := _fitted(_with_columns(grid, first, end), look, width, lengths)):
                break
            block = wider
        if block is None:
            raise look.too_small("even one column of the table", "more width, shorter labels")
        blocks.append(block)
        first += len(block.heads) - grid.stubs
    return blocks


def _draw(page: _Page, columns: _Columns) -> None:
    grid, edges = columns.grid, columns.edges
    page.down(0.06)
    page.rule(0, columns.total, 1.0)
    page.down(0.03)
    for level in range(len(grid.header) - 1):
        spans = [span for span in grid.spans(level) if span.text]
        for first, count, text in spans:
            page.write(
                (edges[first] + edges[first + count] - columns.gap) / 2, _fit(text), ha="center"
            )
        page.down(_LINE)
        for first, count, _ in spans:
            page.rule(edges[first], edges[first + count] - columns.gap, 0.4)
        page.down(0.03)
    for line in range(-max(map(len, columns.heads), default=0), 0):
        for k, head in enumerate(columns.heads):
            if -line <= len(head):
                align = "left" if k < grid.stubs else "center" if columns.remarks[k] else "right"
                share = {"left": 0, "center": 0.5, "right": 1}[align]
                page.write(
                    edges[k] + share * (columns.widths[k] - columns.gap), head[line], ha=align
                )
        page.down(0.85 * _LINE)
    page.down(0.03)
    page.rule(0, columns.total, 0.6)
    page.down(0.03)
    for row in grid.rows:
        rights = [
            edge - columns.gap - room for edge, room in zip(edges[1:], columns.remarks, strict=True)
        ]
        tallest = 1
        for k, cell in enumerate(row):
            x, align = (edges[k], "left") if k < grid.stubs else (rights[k], "right")
            for line, text in enumerate(columns.lines(cell.text, k)):
                page.write(x, text, line, ha=align)
                tallest = max(tallest, line + 1)
        page.down(0.72 * _LINE * (tallest - 1))
        if columns.stacked and any(cell.remark for cell in row):
            page.down(0.72 * _LINE)
        for right, cell in zip(rights, row, strict=True):
            if cell.remark:
                colour = "#555555" if cell.verdict == "reproduced" else COLOURS[2]
                x, align = (right, "right") if columns.stacked else (right + 0.06, "left")
                page.write(x, cell.remark, size=page.look.points(-1), color=colour, ha=align)
        page.down(_LINE)
    page.rule(0, columns.total, 1.0)
    page.down(0.08)


def draw_tables(
    title: str, grids: Sequence[Grid], caption: str | None, look: Look | None = None
) -> Picture:
    look = look or Look()
    if look.width:
        width, margin = look.width - 2 * _TIGHT_MARGIN, _TIGHT_MARGIN
        measured = [_blocks(grid, look, width) for grid in grids]
    else:
        widest, margin = _WIDEST * look.scale, _MARGIN
        measured = [[_Columns(grid, look, _Columns(grid, look).total > widest)] for grid in grids]
        width = max([6.5, *(columns.total for (columns,) in measured)])
    page = _Page(look)
    page.paragraph(title, width, 1, weight="bold")
    for grid, blocks in zip(grids, measured, strict=True):
        page.paragraph(grid.title, width, 0, style="italic")
        for columns in blocks:
            _draw(page, columns)
        for note in grid.lines_below():
            page.paragraph(note, width, -1)
        page.down(0.1)
    page.paragraph(caption or "", width, -1)
    return page.figure(width, margin)
