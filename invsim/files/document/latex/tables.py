"""A table that fits the page.

It is set in smaller type sooner than have its text wrapped or its columns parted. One that is too
tall for a float breaks across pages.
"""

import re
from collections.abc import Sequence
from itertools import zip_longest
from math import ceil
from typing import NamedTuple

from invsim.files.document.fitting import LONGEST_LINE, FittedTable, Medium, fit_table
from invsim.files.document.latex.text import escape, width
from invsim.files.document.tables import LEGEND, PLUS_MINUS, Cell, Grid, Run


class TypeSize(NamedTuple):
    """A size of type, and what a page holds of it.

    Attributes:
        room: The article class's text width in this type's ems, at the worst of 10 to 12 points,
            less the extra width of small type.
        gap: The ems between two columns.
        lines: The most lines that a float may have.
    """

    command: str
    room: float
    gap: float
    lines: int


_SMALL = TypeSize(r"\small", 34.5, 1.35, 38)
_SMALLER = TypeSize(r"\footnotesize\setlength{\tabcolsep}{3pt}", 36.6, 0.75, 55)
_SMALLEST = TypeSize(r"\scriptsize\setlength{\tabcolsep}{2.5pt}", 42.0, 0.65, 55)
_STACKED_LEGEND = "Under ours: [as printed], and then the verdict unless that is reproduced."
_CHARACTERS_AN_EM = 2.1
_COLUMN_SHARE = 0.66  # of a type's room, in one of two columns at 10 or 11 points
_NARROWEST_NOTE = 20  # ems


def _remarks(cell: Cell, stacked: bool) -> list[tuple[str, float]]:
    """The lines under a value, each as LaTeX and with its width in ems.

    They give the printed value, the verdict with its footnote, and any other value of ours.
    """
    if not cell.printed:
        return []
    mark = rf"\textsuperscript{{({cell.footnote})}}" if cell.footnote else ""
    if not stacked:
        lines = [(f"[{cell.printed} {cell.short_verdict}", mark, "]")]
    elif cell.verdict == "reproduced" and not mark:
        lines = [(f"[{cell.printed}]", "", "")]
    else:
        lines = [(f"[{cell.printed}]", "", ""), (cell.short_verdict, mark, "")]
    lines += [(f"else {cell.without}", "", "")] if cell.without else []
    return [
        (
            rf"{{\scriptsize {escape(text)}{mark}{escape(end)}}}",
            width(text + end) + 1.3 * bool(mark),
        )
        for text, mark, end in lines
    ]


def _fitted(grid: Grid, size: TypeSize) -> FittedTable:
    medium = Medium(
        room=size.room - size.gap,  # A tabular has half a gap at either side.
        gap=size.gap,
        text_width=width,
        remark_width=lambda cell, stacked: max(ems for _, ems in _remarks(cell, stacked)),
    )
    return fit_table(grid, medium)


def _stack(lines: Sequence[str], side: str, baseline: str) -> str:
    """Some lines as one cell, which lines up with its neighbours at its top or its bottom."""
    body = r" \\ ".join(map(escape, lines))
    if len(lines) == 1:
        return body
    return rf"\begin{{tabular}}[{baseline}]{{@{{}}{side}@{{}}}}{body}\end{{tabular}}"


def _sides(fitted: FittedTable, columns: Sequence[int]) -> str:
    return "".join("l" if k < fitted.grid.stubs else "r" for k in columns)


def _head(fitted: FittedTable, columns: Sequence[int]) -> list[str]:
    lines = [r"\toprule"]
    for level in range(len(fitted.grid.header) - 1):
        cells, rules = [], []
        for first, count, text in fitted.grid.spans(level, columns):
            words = _stack(fitted.lines(text), "c", "b")
            cells.append(rf"\multicolumn{{{count}}}{{c}}{{{words}}}" if text or count > 1 else "")
            rules += [rf"\cmidrule(lr){{{first + 1}-{first + count}}}"] if text else []
        lines += [" & ".join(cells) + r" \\", "".join(rules)]
    headings = (_stack(fitted.headings[k], _sides(fitted, [k]), "b") for k in columns)
    return [*lines, " & ".join(headings) + r" \\", r"\midrule"]


def _cell(fitted: FittedTable, cell: Cell, column: int) -> str:
    if not cell.is_figure:
        return _stack(fitted.cell_lines(cell, column), _sides(fitted, [column]), "t")
    return "".join(map(_run, fitted.grid.alignments[column].runs(cell)))


def _run(run: Run) -> str:
    text = r" $\pm$ ".join(map(escape, run.text.split(PLUS_MINUS))).replace(escape("−"), "$-$")
    if run.bold:
        return r"\textbf{" + r"\boldmath" * ("$" in text) + text + "}"
    return rf"\phantom{{{text}}}" if run.blank else text


def _body(fitted: FittedTable, columns: Sequence[int]) -> list[str]:
    """The rows. A page never ends between a value and the printed one under it."""
    lines = []
    for row in fitted.grid.rows:
        values = [_cell(fitted, row[k], k) for k in columns]
        remarks = ([latex for latex, _ in _remarks(row[k], fitted.stacked)] for k in columns)
        *upper, last = map(" & ".join, (values, *zip_longest(*remarks, fillvalue="")))
        lines += [*(line + r" \\*" for line in upper), last + r" \\"]
    return lines


def _notes(fitted: FittedTable, caption: str | None) -> list[str]:
    legend = _STACKED_LEGEND if fitted.stacked else LEGEND
    return [*fitted.grid.lines_below(legend), *filter(None, [caption])]


def _height(fitted: FittedTable, heading: str, caption: str | None) -> float:
    """About how many lines of its own type the table takes, with its heading and its notes."""
    head = len(fitted.grid.header) + max(map(len, fitted.headings)) + 1
    body = sum(
        max(len(fitted.cell_lines(row[k], k)) for k in columns)
        + max(len(_remarks(row[k], fitted.stacked)) for k in columns)
        for columns in fitted.parts
        for row in fitted.grid.rows
    )
    letters = _CHARACTERS_AN_EM * max(_NARROWEST_NOTE, *map(fitted.width, fitted.parts))
    prose = sum(ceil(len(text) / letters) + 0.3 for text in _notes(fitted, caption))
    return head * len(fitted.parts) + body + prose + 1.3 * ceil(len(heading) / 60) + 1


def _in_best_size(grid: Grid, sizes: Sequence[TypeSize]) -> tuple[FittedTable, TypeSize]:
    """The table in the first size that needs no wrapping, or else in the last. The smallest type
    is used only to keep a table in one part."""
    for size in sizes:
        fitted = _fitted(grid, size)
        if fitted.fits_whole and fitted.letters == LONGEST_LINE:
            break
    if not fitted.fits_whole and (smallest := _fitted(grid, _SMALLEST)).fits_whole:
        return smallest, _SMALLEST
    return fitted, size


def table(grid: Grid, heading: str, caption: str | None, floats: bool = True) -> list[str]:
    """A table's lines, with `caption` as a last note.

    Unless it `floats`, it is set in place in a report, where a number would be taken for a paper's.
    """
    command = r"\caption" if floats else r"\caption*"
    fitted, size = _in_best_size(grid, (_SMALL, _SMALLER))
    if floats and _height(fitted, heading, caption) > size.lines:
        smaller = _in_best_size(grid, (_SMALLER,))
        floats = _height(smaller[0], heading, caption) <= _SMALLER.lines
        fitted, size = smaller if floats else (fitted, size)
    title = f"{command}{{{escape(heading, True)}}}" if heading else ""
    if title and (name := re.sub(r"[^A-Za-z0-9]+", "-", grid.name).strip("-")):
        title += rf"\label{{tab:{name}}}"
    notes = [
        rf"\par\smallskip{{\footnotesize\raggedright\noindent {escape(note, True)}\par}}"
        for note in _notes(fitted, caption)
    ]
    if floats:
        return _float(fitted, size, title, notes)
    # A longtable cannot be set in two columns, so there it gets pages of its own.
    start = r"\begingroup\csname if@twocolumn\endcsname\onecolumn\aftergroup\twocolumn\fi"
    return [start, size.command, *_long_table(fitted, title), *notes, r"\endgroup", ""]


def _float(fitted: FittedTable, size: TypeSize, title: str, notes: Sequence[str]) -> list[str]:
    """A float that spans both columns of a page if it must. Its notes are as wide as its rules."""
    is_wide = max(map(fitted.width, fitted.parts)) + size.gap > _COLUMN_SHARE * size.room
    environment = "table*" if is_wide else "table"
    lines = [rf"\begin{{{environment}}}", r"\centering" + size.command, title, r"\smallskip"]
    lines += [rf"\dimen8={_NARROWEST_NOTE}em"] if notes else []
    for number, columns in enumerate(fitted.parts):
        tabular = [rf"\begin{{tabular}}{{{_sides(fitted, columns)}}}", *_head(fitted, columns)]
        tabular += [*_body(fitted, columns), r"\bottomrule", r"\end{tabular}"]
        if notes:
            measured = r"}\ifdim\wd0>\dimen8 \dimen8=\wd0 \fi\usebox0"
            tabular = [r"\leavevmode\sbox0{%", *tabular[:-1], tabular[-1] + measured]
        lines += [*([r"\par\medskip"] if number else []), *tabular]
    if notes:
        lines += [r"\par\begin{minipage}[t]{\dimen8}", *notes, r"\end{minipage}"]
    return [*lines, rf"\end{{{environment}}}", ""]


def _long_table(fitted: FittedTable, title: str) -> list[str]:
    """A longtable for each part, with the headings on each page. Only one keeps a number."""
    lines = [r"\setlength{\LTcapwidth}{\linewidth}\setlength{\LTpost}{0pt}"]
    for number, columns in enumerate(fitted.parts):
        head = _head(fitted, columns)
        lines += [rf"\begin{{longtable}}{{{_sides(fitted, columns)}}}"]
        lines += [title + r" \\"] if title and not number else []
        lines += [*head, r"\endfirsthead", *head, r"\endhead", r"\bottomrule", r"\endfoot"]
        lines += [*_body(fitted, columns), r"\end{longtable}"]
        lines += [r"\addtocounter{table}{-1}"] if number or not title else []
    return lines
