"""A study's tables for a paper to include, or a whole document that compiles by itself."""

import re
from collections.abc import Sequence

from invsim.files.document.blocks import (
    Block,
    Bullets,
    Document,
    Listing,
    Note,
    Paragraph,
    Picture,
    Section,
    UserMarkdown,
)
from invsim.files.document.inline import Code, Emphasis, Line, Strong, parts, words
from invsim.files.document.latex.tables import table
from invsim.files.document.latex.text import (
    OTHER_SCRIPT,
    OTHER_SCRIPT_DEFINITION,
    escape,
    unsettable,
)
from invsim.files.document.user_markdown import blocks_of
from invsim.files.mathematics import has_mathematics

_MARK = "% Written by invsim."
_FIRST_RELEASE = "% Needs \\usepackage{booktabs}.\n\\begin{table}\n\\centering\\small\n"
_HEADINGS = ("section", "subsection", "subsubsection")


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
    return "\n".join([f"% Needs {needs}.", _MARK, *_definitions(body), body])


def _texts(document: Document) -> list[str]:
    texts = [document.title, document.caption or ""]
    for grid in document.grids:
        texts += [grid.title, *(text for row in grid.header for text in row)]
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
    body = "\n".join([*_caption(document), *_blocks(document.blocks, 0)])
    preamble = [
        _MARK,
        r"\documentclass{article}",
        r"\usepackage{amsmath,amssymb,booktabs,graphicx,longtable}",
        *_definitions(body + escape(document.title)),
        r"\setlength{\parindent}{0pt}\setlength{\parskip}{0.5\baselineskip}\sloppy",
        r"\begin{document}",
        rf"{{\LARGE\raggedright {escape(document.title, True)}\par}}",
    ]
    return "\n".join([*preamble, "", body, r"\end{document}", ""])


def is_our_latex(text: str) -> bool:
    return text.startswith(_FIRST_RELEASE) or _MARK in text.split("\n", 2)[:2]


def _definitions(body: str) -> list[str]:
    return [OTHER_SCRIPT_DEFINITION] if OTHER_SCRIPT in body else []


def _caption(document: Document) -> list[str]:
    return [escape(document.caption, True), ""] if document.caption else []


def _padded(text: str) -> str:
    """A piece of a line keeps the spaces at its ends."""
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
        elif isinstance(block, Note):
            lines += [r"\emph{Note:} " + _line(block.text), ""]
        elif isinstance(block, Bullets):
            items = [r"\item " + _line(item) for item in block.items]
            kind = "enumerate" if block.numbered else "itemize"
            lines += [rf"\begin{{{kind}}}", *items, rf"\end{{{kind}}}"] if items else []
        elif isinstance(block, Listing):
            lines += [_listing(block.text), ""]
        elif isinstance(block, UserMarkdown):
            lines += _blocks(blocks_of(block), depth)
        elif isinstance(block, Picture):
            lines += _picture(block)
        else:
            lines += table(block, block.title, None, floats=False)
    return lines


def _listing(text: str) -> str:
    """Not in a verbatim environment, which a line of the text could end."""
    lines = (
        r"\mbox{}" + "~" * (len(line) - len(line.lstrip())) + escape(line, True)
        for line in text.splitlines()
    )
    return r"{\footnotesize\ttfamily\raggedright " + "\\newline\n".join(lines) + r"\par}"


def _picture(picture: Picture) -> list[str]:
    """TeX would act on some characters of a file's name, so such a picture is only named."""
    if picture.file is None:
        return []
    if not re.fullmatch(r"[A-Za-z0-9_./ -]+", picture.file):
        return [_line(["The picture is in ", Code(picture.file), "."]), ""]
    size = r"width=\linewidth,height=0.8\textheight,keepaspectratio"
    return [rf"\begin{{center}}\includegraphics[{size}]{{{picture.file}}}\end{{center}}", ""]
