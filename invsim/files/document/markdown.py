"""A document as Markdown. Whatever a label holds, it stays text."""

import re
from collections.abc import Sequence

from invsim.core.text import printable
from invsim.files.document.blocks import Document
from invsim.files.document.tables import Grid


def markdown_text(text: str) -> str:
    """An underscore inside a word is plain in Markdown, and so is left readable."""
    text = " ".join(printable(text).split())
    return re.sub(r"[\\`*\[\]<>|$~&]|(?<![^\W_])_|_(?![^\W_])|^[#+=](?!\d)", r"\\\g<0>", text)


def markdown_table(header: Sequence[str], rows: Sequence[Sequence[str]], stubs: int) -> list[str]:
    """The lines of a table whose cells are already Markdown."""
    rule = ["---" if k < stubs else "---:" for k in range(len(header))]
    return ["| " + " | ".join(cells) + " |" for cells in (header, rule, *rows)]


def markdown_grids(grids: Sequence[Grid]) -> list[str]:
    lines = []
    for grid in grids:
        header = [
            markdown_text(", ".join(filter(None, head))) for head in zip(*grid.header, strict=True)
        ]
        rows = [[markdown_text(str(cell)) for cell in row] for row in grid.rows]
        lines += [f"*{markdown_text(grid.title)}*", ""] if grid.title else []
        lines += [*markdown_table(header, rows, grid.stubs), ""]
        lines += [line for note in grid.lines_below() for line in (markdown_text(note), "")]
    return lines


def markdown(document: Document) -> str:
    title, grids, caption = document.title, document.grids, document.caption
    ending = [markdown_text(caption), ""] if caption else []
    return "\n".join([f"# {markdown_text(title)}", "", *markdown_grids(grids), *ending])


def is_our_markdown(text: str, title: str) -> bool:
    """Whether a page opens as `markdown` opens one: with this title, and straight into a table."""
    heading = re.escape(f"# {markdown_text(title)}")
    return bool(re.match(rf"{heading}( \(changed\))?\n\n(\*.*\*\n\n)?\| .* \|\n\| ---", text))
