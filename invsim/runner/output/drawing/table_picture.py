"""Draw tables as a picture, ruled as in a journal."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any

from matplotlib.lines import Line2D

from invsim.files.document.fitting import LONGEST_LINE, FittedTable, Medium, fit_table
from invsim.files.document.tables import Grid, Run
from invsim.files.mathematics import shorten, with_minus
from invsim.files.pictures import set_text
from invsim.runner.output.drawing.figure_style import SPARE_WIDTH, FigureStyle, StyledFigure

# These are in inches, for text of the default size. The tight ones are for a width that is given.
_ROW, _LINE = 0.21, 0.15
_GAP, _MARGIN, _TIGHT_GAP, _TIGHT_MARGIN = 0.2, 0.1, 0.12, 0.04
_NARROWEST = 5.0
_SMALLER_TYPE = 8, 7  # points


class _Page:
    """Text and rules, placed in inches down from the top left."""

    def __init__(self, style: FigureStyle) -> None:
        self.style, self.y = style, 0.0
        self.texts: list[tuple[float, float, str, dict[str, Any]]] = []
        self.rules: list[tuple[float, float, float, float]] = []

    def down(self, inches: float) -> None:
        self.y += inches * self.style.scale

    def write(self, x: float, lines: Sequence[str], skipped: int = 0, **font: Any) -> None:
        """Write some lines in the current row, starting `skipped` lines down."""
        font.setdefault("size", self.style.points())
        for number, line in enumerate(lines, start=skipped):
            below = (0.7 * _ROW + number * _LINE) * self.style.scale
            self.texts += [(x, self.y + below, with_minus(line), font)] if line else []

    def number(self, right: float, runs: Sequence[Run]) -> None:
        """Write a number flush right, leaving room for its blanks."""

        def advance(text: str) -> float:
            """Only ink is measured, so spaces at an end count only between other letters."""
            return (self.style.inches(f"|{text}|") - self.style.inches("||")) / SPARE_WIDTH

        for run in reversed(runs):
            if not run.blank:
                self.write(right, [run.text], ha="right", weight="bold" if run.bold else "normal")
            right -= advance(run.text)

    def paragraph(self, text: str, width: float, step: float, **font: Any) -> None:
        size = self.style.points(step)
        for line in self.style.wrap(text, width, step, bold=bool(font)):
            self.write(0, [line], size=size, **font)
            self.y += 1.4 * size / 72

    def rule(self, left: float, right: float, weight: float) -> None:
        self.rules.append((left, right, self.y + 0.02 * self.style.scale, weight))

    def figure(self, width: float, margin: float) -> StyledFigure:
        style, needed = self.style, self.y + 2 * margin
        height = style.height or needed
        if height < needed:
            raise style.too_small("the table's rows", f"a height of {needed + 0.05:.1f} or none")
        figure = StyledFigure(figsize=(style.width or width + 2 * margin, height))
        figure.style, inches = style, figure.dpi_scale_trans
        for x, y, text, font in self.texts:
            set_text(
                figure.text(margin + x, height - margin - y, "", transform=inches, **font), text
            )
        for left, right, y, weight in self.rules:
            xs, ys = [margin + left, margin + right], [height - margin - y] * 2
            figure.add_artist(Line2D(xs, ys, lw=weight, color="black", transform=inches))
        return figure


def _fitted(grid: Grid, style: FigureStyle, room: float) -> FittedTable:
    """The table within `room` inches. A cell is cut short past three full lines."""
    rows = [
        [replace(cell, text=shorten(cell.text, 3 * LONGEST_LINE, "…")) for cell in row]
        for row in grid.rows
    ]
    gaps = [_TIGHT_GAP] if style.width else [_GAP, _TIGHT_GAP]
    for gap in gaps:
        medium = Medium(
            room=room,
            gap=style.scale * gap,
            text_width=lambda line: style.inches(with_minus(line)),
            heading_letters=16,
        )
        table = fit_table(replace(grid, rows=rows), medium)
        if table.fits_whole:
            break
    if style.width and not table.fits:
        raise style.too_small("even one column of the table", "more width, shorter labels")
    return table


def _in_best_type(
    grids: Sequence[Grid], style: FigureStyle, room: float
) -> tuple[list[FittedTable], FigureStyle]:
    """The tables in smaller type, if that keeps them whole and the config has chosen no size."""
    smaller = () if style.font_size or style.width else _SMALLER_TYPE
    for tried in (style, *(replace(style, font_size=points) for points in smaller)):
        tables = [_fitted(grid, tried, room) for grid in grids]
        if all(table.fits_whole for table in tables):
            return tables, tried
    return [_fitted(grid, style, room) for grid in grids], style


def _draw_part(page: _Page, table: FittedTable, columns: Sequence[int]) -> None:
    grid, widths = table.grid, table.widths(columns)
    lefts = [0.0, *accumulate(width + table.medium.gap for width in widths[:-1])]
    rights = [left + width for left, width in zip(lefts, widths, strict=True)]

    def rule(weight: float) -> None:
        page.rule(0, rights[-1], weight)
        page.down(0.03)

    def headings(placed: Sequence[tuple[float, str, list[str]]]) -> None:
        """Write a row of headings, each from its x, alignment and lines, level at the foot."""
        tallest = max(len(lines) for _, _, lines in placed)
        for x, align, lines in placed:
            page.write(x, lines, tallest - len(lines), ha=align)
        page.down(_ROW + _LINE * (tallest - 1))

    page.down(0.06)
    rule(1.0)
    for level in range(len(grid.header) - 1):
        spans = [
            (lefts[first], rights[first + count - 1], text)
            for first, count, text in table.grid.spans(level, columns)
        ]
        headings([((left + right) / 2, "center", table.lines(text)) for left, right, text in spans])
        for left, right, text in spans:
            if text:
                page.rule(left, right, 0.4)
        page.down(0.03)
    anchors = [
        (left, "left") if k < grid.stubs else (right, "right")
        for k, left, right in zip(columns, lefts, rights, strict=True)
    ]
    headings([(*anchor, table.headings[k]) for k, anchor in zip(columns, anchors, strict=True)])
    rule(0.6)
    for row in grid.rows:
        tallest = 1
        for k, (x, align) in zip(columns, anchors, strict=True):
            cell, lines = row[k], table.cell_lines(row[k], k)
            if not cell.is_figure:
                page.write(x, lines, ha=align, weight="bold" if cell.bold else "normal")
            else:
                page.number(x, grid.alignments[k].runs(cell))
            tallest = max(tallest, len(lines))
        page.down(_ROW + _LINE * (tallest - 1))
    rule(1.0)
    page.down(0.05)


def draw_tables(
    title: str, grids: Sequence[Grid], caption: str, verdict: str, style: FigureStyle
) -> StyledFigure:
    margin = _TIGHT_MARGIN if style.width else _MARGIN
    room = (style.width or style.widest) - 2 * margin
    tables, style = _in_best_type(grids, style, room)
    used = [table.width(columns) for table in tables for columns in table.parts]
    width = room if style.width else max([_NARROWEST, *used])
    page = _Page(style)
    page.paragraph(title, width, 1, weight="bold")
    page.paragraph(caption, width, -1)
    for table in tables:
        page.paragraph(table.grid.title, width, 0, style="italic")
        for columns in table.parts:
            _draw_part(page, table, columns)
        for note in table.grid.lines_below():
            page.paragraph(note, width, -1)
        page.down(0.1)
    page.paragraph(verdict, width, -1)
    return page.figure(width, margin)
