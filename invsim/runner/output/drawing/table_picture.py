"""Draw tables as a picture, ruled as in a journal."""

from collections.abc import Sequence
from functools import cache
from itertools import accumulate
from typing import Any

from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.textpath import text_to_path

from invsim.core.text import printable
from invsim.files.document.tables import Grid
from invsim.files.mathematics import has_mathematics, shorten, wrap_lines
from invsim.files.pictures import COLOURS, FONT_SIZE, for_matplotlib, wrap, write

_LINE, _GAP, _MARGIN, _SMALL = 0.21, 0.2, 0.25, FONT_SIZE - 1  # inches, and points
_WIDEST = 11.5  # inches; a wider table has its printed values under ours
_LONGEST = 70  # characters in a cell


@cache
def _width(text: str, size: float = FONT_SIZE) -> float:
    font = FontProperties(size=size)
    spelt, is_math = for_matplotlib(text), has_mathematics(text)
    return 1.03 * text_to_path.get_text_width_height_descent(spelt, font, is_math)[0] / 72


def _fit(text: str) -> str:
    return shorten(" ".join(printable(text).split()), _LONGEST, "…")


class _Page:
    """Text and rules, placed in inches down from the top left."""

    def __init__(self) -> None:
        self.y = 0.0
        self.texts: list[tuple[float, float, str, dict[str, Any]]] = []
        self.rules: list[tuple[float, float, float, float]] = []

    def write(self, x: float, text: str, **style: Any) -> None:
        self.texts.append((x, self.y + 0.7 * _LINE, text, style))

    def paragraph(self, text: str, width: float, size: float, **style: Any) -> None:
        for line in wrap(text, width, size * (1.1 if style else 1)):
            self.write(0, line, size=size, **style)
            self.y += 1.4 * size / 72

    def rule(self, left: float, right: float, weight: float) -> None:
        self.rules.append((left, right, self.y + 0.02, weight))

    def figure(self, width: float) -> Figure:
        height = self.y + 2 * _MARGIN
        figure = Figure(figsize=(width + 2 * _MARGIN, height))
        inches = figure.dpi_scale_trans
        for x, y, text, style in self.texts:
            write(
                figure.text(_MARGIN + x, height - _MARGIN - y, "", transform=inches, **style), text
            )
        for left, right, y, weight in self.rules:
            xs, ys = [_MARGIN + left, _MARGIN + right], [height - _MARGIN - y] * 2
            figure.add_artist(Line2D(xs, ys, lw=weight, color="black", transform=inches))
        return figure


class _Columns:
    """Each column's width, and the part of it that holds the printed values unless `stacked`."""

    def __init__(self, grid: Grid, stacked: bool = False) -> None:
        self.stacked = stacked
        self.heads = [
            wrap_lines(_fit(text), 16, break_long_words=False) for text in grid.header[-1]
        ]
        self.remarks, self.widths = [], []
        for k, head in enumerate(self.heads):
            remark = max((_width(row[k].remark, _SMALL) for row in grid.rows), default=0)
            self.remarks.append(remark + 0.06 if remark and not stacked else 0.0)
            body = max((_width(_fit(row[k].text)) for row in grid.rows), default=0)
            self.widths.append(max(body + self.remarks[k], *map(_width, head), remark) + _GAP)
        for level in range(len(grid.header) - 1):
            for first, count, text in grid.spans(level):
                lacking = _width(_fit(text)) + _GAP - sum(self.widths[first : first + count])
                for k in range(first, first + count):
                    self.widths[k] += max(lacking, 0) / count
        self.edges = [0.0, *accumulate(self.widths)]
        self.total = self.edges[-1] - _GAP


def _draw(page: _Page, grid: Grid, columns: _Columns, width: float) -> None:
    edges = columns.edges
    page.paragraph(grid.title, width, FONT_SIZE, style="italic")
    page.y += 0.06
    page.rule(0, columns.total, 1.0)
    page.y += 0.03
    for level in range(len(grid.header) - 1):
        spans = [span for span in grid.spans(level) if span.text]
        for first, count, text in spans:
            page.write((edges[first] + edges[first + count] - _GAP) / 2, _fit(text), ha="center")
        page.y += _LINE
        for first, count, _ in spans:
            page.rule(edges[first], edges[first + count] - _GAP, 0.4)
        page.y += 0.03
    for line in range(-max(map(len, columns.heads), default=0), 0):
        for k, head in enumerate(columns.heads):
            if -line <= len(head):
                align = "left" if k < grid.stubs else "center" if columns.remarks[k] else "right"
                share = {"left": 0, "center": 0.5, "right": 1}[align]
                page.write(edges[k] + share * (columns.widths[k] - _GAP), head[line], ha=align)
        page.y += 0.85 * _LINE
    page.y += 0.03
    page.rule(0, columns.total, 0.6)
    page.y += 0.03
    for row in grid.rows:
        rights = [edge - _GAP - room for edge, room in zip(edges[1:], columns.remarks, strict=True)]
        for k, cell in enumerate(row):
            stub = k < grid.stubs
            page.write(
                edges[k] if stub else rights[k], _fit(cell.text), ha="left" if stub else "right"
            )
        if columns.stacked and any(cell.remark for cell in row):
            page.y += 0.72 * _LINE
        for right, cell in zip(rights, row, strict=True):
            if cell.remark:
                colour = "#555555" if cell.verdict == "reproduced" else COLOURS[2]
                x, align = (right, "right") if columns.stacked else (right + 0.06, "left")
                page.write(x, cell.remark, size=_SMALL, color=colour, ha=align)
        page.y += _LINE
    page.rule(0, columns.total, 1.0)
    page.y += 0.08
    for note in grid.lines_below():
        page.paragraph(note, width, _SMALL)
    page.y += 0.1


def draw_tables(title: str, grids: Sequence[Grid], caption: str | None) -> Figure:
    measured = [_Columns(grid, stacked=_Columns(grid).total > _WIDEST) for grid in grids]
    width = max(6.5, *(columns.total for columns in measured))
    page = _Page()
    page.paragraph(title, width, FONT_SIZE + 1, weight="bold")
    for grid, columns in zip(grids, measured, strict=True):
        _draw(page, grid, columns, width)
    page.paragraph(caption or "", width, _SMALL)
    return page.figure(width)
