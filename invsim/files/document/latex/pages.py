"""A study's tables for a paper to include, or a whole document that compiles by itself."""

import re
from collections.abc import Sequence

from markdown_it import MarkdownIt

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
from invsim.files.document.inline import Code, Line, Strong, parts, words
from invsim.files.document.latex.tables import table
from invsim.files.document.latex.text import OTHER_SCRIPT, OTHER_SCRIPT_DEFINITION, escape
from invsim.files.mathematics import has_mathematics

_MARK = "% Written by invsim."
_FIRST_RELEASE = "% Needs \\usepackage{booktabs}.\n\\begin{table}\n\\centering\\small\n"
_HEADINGS = ("section", "subsection", "subsubsection")
_MARKDOWN = {
    "paragraph_close": "\n\n",
    "heading_open": r"\par\smallskip\noindent\textbf{",
    "heading_close": "}\n\n",
    "bullet_list_open": "\\begin{itemize}\n",
    "bullet_list_close": "\\end{itemize}\n",
    "ordered_list_open": "\\begin{enumerate}\n",
    "ordered_list_close": "\\end{enumerate}\n",
    "list_item_open": r"\item ",
    "em_open": r"\emph{",
    "strong_open": r"\textbf{",
    **dict.fromkeys(("em_close", "strong_close"), "}"),
    **dict.fromkeys(("softbreak", "hardbreak"), "\n"),
}


def latex(document: Document) -> str:
    """The tables alone. The first line names the packages that they need."""
    lines = []
    for number, grid in enumerate(document.grids):
        heading = ": ".join(filter(None, (document.title, grid.title)))
        lines += table(grid, heading, None if number else document.caption)
    body = "\n".join(lines)
    texts = [document.title, document.caption or ""]
    for grid in document.grids:
        texts += [grid.title, *(text for row in grid.header for text in row)]
        texts += [cell.text for row in grid.rows for cell in row]
    packages = ["booktabs", *(["longtable"] if r"\begin{longtable}" in body else [])]
    packages += ["amsmath", "amssymb"] if any(map(has_mathematics, texts)) else []
    needs = ", ".join(rf"\usepackage{{{package}}}" for package in packages)
    return "\n".join([f"% Needs {needs}.", _MARK, *_definitions(body), body])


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
    styles = {Code: r"\texttt{%s}", Strong: r"\textbf{%s}"}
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
            lines += [r"\begin{itemize}", *items, r"\end{itemize}"] if items else []
        elif isinstance(block, Listing):
            lines += [_listing(block.text), ""]
        elif isinstance(block, UserMarkdown):
            lines.append(_markdown(block.text))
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


def _markdown(text: str) -> str:
    found = []
    for block in MarkdownIt("commonmark", {"html": False}).parse(text):
        for token in block.children or [block]:
            if token.type in ("code_block", "fence"):
                found.append(_listing(token.content))
            elif token.type == "code_inline":
                found.append(_line([Code(token.content)]))
            else:
                found.append(_MARKDOWN.get(token.type) or _padded(token.content))
    return "".join(found)


def _picture(picture: Picture) -> list[str]:
    """TeX would act on some characters of a file's name, so such a picture is only named."""
    if picture.file is None:
        return []
    if not re.fullmatch(r"[A-Za-z0-9_./ -]+", picture.file):
        return [_line(["The picture is in ", Code(picture.file), "."]), ""]
    size = r"width=\linewidth,height=0.8\textheight,keepaspectratio"
    return [rf"\begin{{center}}\includegraphics[{size}]{{{picture.file}}}\end{{center}}", ""]
