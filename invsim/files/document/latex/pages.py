"""A study's tables for a paper to include, or a whole document that compiles by itself."""

import re
from collections.abc import Sequence
from math import sqrt

from invsim.files.document.blocks import (
    Block,
    Bullets,
    Callout,
    Document,
    Listing,
    Paragraph,
    Picture,
    Section,
)
from invsim.files.document.fitting import LONGEST_LINE
from invsim.files.document.inline import Code, Emphasis, Line, Strong, parts, words
from invsim.files.document.latex.tables import table
from invsim.files.document.latex.text import (
    OTHER_SCRIPT,
    OTHER_SCRIPT_DEFINITION,
    escape,
    unsettable,
)
from invsim.files.document.tables import Grid
from invsim.files.mathematics import has_mathematics

_HEADINGS = ("section", "subsection", "subsubsection")
_MOST_PARAGRAPHS = 4  # side by side on a page


def latex(document: Document) -> str:
    """The tables alone. The first line names the packages that they need."""
    lines = []
    for number, grid in enumerate(document.grids):
        heading = ": ".join(filter(None, (document.title, grid.title)))
        lines += table(grid, heading, None if number else document.caption)
    body = "\n".join(lines)
    packages = ["booktabs", *(["longtable"] if r"\begin{longtable}" in body else [])]
    packages += ["amsmath", "amssymb"] if any(map(has_mathematics, _texts(document))) else []
    needs = ", ".join(rf"\usepackage{{{package}}}" for package in packages)
    return "\n".join([f"% Needs {needs}.", *_definitions(body), body])


def _texts(document: Document) -> list[str]:
    texts = [document.title, document.caption or ""]
    for grid in document.grids:
        texts += [grid.title, grid.key_line(), *(text for row in grid.header for text in row)]
        texts += [cell.text for row in grid.rows for cell in row]
    return texts


def stand_in_note(document: Document) -> list[str]:
    """A warning if the tables have characters that pdflatex lacks."""
    lacking = dict.fromkeys(c for text in set(_texts(document)) for c in unsettable(text))
    if not lacking:
        return []
    return [
        f"pdflatex has no {' '.join(sorted(lacking)[:10])}, so the LaTeX sets a stand-in for each. "
        "Give those words another label, or use XeLaTeX or LuaLaTeX with a font that has them."
    ]


def standalone_latex(document: Document) -> str:
    caption = [escape(document.caption, True), ""] if document.caption else []
    body = "\n".join([*caption, *_blocks(document.blocks, 0)])
    preamble = [
        r"\documentclass{article}",
        r"\usepackage{amsmath,amssymb,array,booktabs,graphicx,longtable}",
        *_definitions(body + escape(document.title)),
        r"\setlength{\parindent}{0pt}\setlength{\parskip}{0.5\baselineskip}\sloppy",
        r"\begin{document}",
        rf"{{\LARGE\raggedright {escape(document.title, True)}\par}}",
    ]
    return "\n".join([*preamble, "", body, r"\end{document}", ""])


def _definitions(body: str) -> list[str]:
    return [OTHER_SCRIPT_DEFINITION] if OTHER_SCRIPT in body else []


def _padded(text: str) -> str:
    """A piece of a line as LaTeX, with the spaces at its ends kept."""
    return " " * text.startswith(" ") + escape(text, True) + " " * text.endswith(" ")


def _line(line: Line) -> str:
    styles = {Code: r"\texttt{%s}", Strong: r"\textbf{%s}", Emphasis: r"\emph{%s}"}
    return "".join(styles.get(type(part), "%s") % _padded(words([part])) for part in parts(line))


def _blocks(blocks: Sequence[Block], depth: int) -> list[str]:
    lines = []
    for block in blocks:
        if isinstance(block, Section):
            command = _HEADINGS[min(depth, len(_HEADINGS) - 1)]
            lines += [rf"\{command}*{{{_line(block.title)}}}", *_blocks(block.blocks, depth + 1)]
        elif isinstance(block, Paragraph):
            lines += [_line(block.text), ""]
        elif isinstance(block, Callout):
            lines += [r"\emph{Note:} " + _line(block.text), ""]
        elif isinstance(block, Bullets):
            items = [r"\item " + _line(item) for item in block.items]
            kind = "enumerate" if block.numbered else "itemize"
            lines += [rf"\begin{{{kind}}}", *items, rf"\end{{{kind}}}"] if items else []
        elif isinstance(block, Listing):
            lines += [_listing(block.text), ""]
        elif isinstance(block, Picture):
            lines += _picture(block)
        elif _holds_sentences(block):
            lines += _table_of_sentences(block)
        else:
            lines += table(block, block.title, None, floats=False)
    return lines


def _holds_sentences(grid: Grid) -> bool:
    is_words = grid.stubs == len(grid.header[-1]) <= _MOST_PARAGRAPHS
    is_bare = not (grid.title or grid.header[1:] or grid.lines_below())
    return is_words and is_bare and any(len(c.text) > LONGEST_LINE for r in grid.rows for c in r)


def _table_of_sentences(grid: Grid) -> list[str]:
    """A table as wide as the text, whose cells TeX sets as paragraphs.

    Widths follow the root of each column's longest text, within bounds that leave the
    narrowest column room for a long word.
    """
    rows: list[Sequence[Line]] = [*grid.header]
    rows += [[cell.rich or cell.text for cell in row] for row in grid.rows]
    longest = (max(map(len, map(words, texts))) for texts in zip(*rows, strict=True))
    weights = [sqrt(min(max(letters, 22), 100)) for letters in longest]
    column = r">{\raggedright\arraybackslash}p{\dimexpr%.3f\linewidth-2\tabcolsep\relax}"
    columns = "".join(column % (0.995 * weight / sum(weights)) for weight in weights)
    head, *body = (" & ".join(map(_line, row)) + r" \\" for row in rows)
    return [
        rf"{{\small\begin{{longtable}}{{{columns}}}",
        *(r"\toprule\relax", head, r"\midrule\endhead", r"\bottomrule\endfoot"),
        *(rf"{row} \addlinespace[3pt]" for row in body),
        r"\end{longtable}}",
        "",
    ]


def _listing(text: str) -> str:
    """A listing as escaped lines, since one of them could end a verbatim environment."""
    lines = (
        r"\mbox{}" + "~" * (len(line) - len(line.lstrip())) + escape(line, True)
        for line in text.splitlines()
    )
    return r"{\footnotesize\ttfamily\raggedright " + "\\newline\n".join(lines) + r"\par}"


def _picture(picture: Picture) -> list[str]:
    """The picture, or only its file's name if TeX would act on a character of that."""
    if picture.file is None:
        return []
    if not re.fullmatch(r"[A-Za-z0-9_./ -]+", picture.file):
        return [_line(["The picture is in ", Code(picture.file), "."]), ""]
    size = r"width=\linewidth,height=0.8\textheight,keepaspectratio"
    return [rf"\begin{{center}}\includegraphics[{size}]{{{picture.file}}}\end{{center}}", ""]
