"""A document as Markdown. Whatever a label holds, it stays text."""

import re
from collections.abc import Iterator, Sequence

from invsim.core.text import printable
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
from invsim.files.document.inline import Code, Inline, Line, Link, Strong, anchor, parts, url_of
from invsim.files.document.tables import Cell, Grid
from invsim.files.mathematics import pieces, plain

# An underscore inside a word is plain in Markdown, and so is left readable.
_MARKUP = re.compile(r"[\\`*\[\]<>|$~&]|(?<![^\W_])_|_(?![^\W_])")
# Markdown is read before the mathematics in it is, so these need their other names there.
_IN_FORMULAS = {"<": r"\lt ", ">": r"\gt ", "|": r"\vert ", r"\|": r"\Vert ", "*": r"\ast "}
_IN_FORMULAS |= {r"\{": r"\lbrace ", r"\}": r"\rbrace ", "](": "]{}("}


def markdown(document: Document) -> str:
    ending = [Paragraph(document.caption)] if document.caption else []
    return markdown_blocks([Section(document.title, [*document.blocks, *ending])], level=1)


def markdown_blocks(blocks: Sequence[Block], level: int = 2) -> str:
    """Part of a page, whose outermost headings have this level."""
    return "\n\n".join(text for block in blocks for text in _block(block, level)) + "\n"


def _block(block: Block, level: int) -> Iterator[str]:
    match block:
        case Section(title, blocks, name, back):
            if name:
                yield _target(name)
            yield f"{'#' * min(level, 6)} {_line(title)}"
            if back:
                yield _line(["↑ ", back])
            for inner in blocks:
                yield from _block(inner, level + 1)
        case Paragraph(text):
            yield _prose(text)
        case Callout(text):
            yield f"> {_prose(text)}"
        case Bullets(items, numbered):
            yield "\n".join(
                f"{f'{number}.' if numbered else '-'} {_prose(item)}"
                for number, item in enumerate(items, start=1)
            )
        case Listing(text, language, title):
            fence = max(re.findall("`+", text + " ``"), key=len) + "`"
            yield from [_prose(title)] if title else []
            yield f"{fence}{language}\n{printable(text).rstrip()}\n{fence}"
        case Picture(title, _, file) if file:
            yield f"![{_line(plain(title))}]({url_of(file)})"
        case Grid():
            yield from _table(block)


def _target(name: str) -> str:
    return f'<a id="{anchor(name)}"></a>' if name else ""


def _table(grid: Grid) -> Iterator[str]:
    header = [_line(", ".join(filter(None, head))) for head in zip(*grid.header, strict=True)]
    rule = ["---" if k < grid.stubs else "---:" for k in range(len(header))]
    rows = [[_target(c.name) + _line(_content(c), in_table=True) for c in row] for row in grid.rows]
    if grid.title:
        yield f"*{_line(grid.title)}*"
    yield "\n".join("| " + " | ".join(cells) + " |" for cells in (header, rule, *rows))
    yield from map(_prose, grid.lines_below())


def _content(cell: Cell) -> Line:
    if cell.bold:
        return [Strong(cell.value_text), str(cell).removeprefix(cell.value_text)]
    return cell.rich or str(cell)


def _prose(line: Line) -> str:
    """A line that stands alone, where its first characters could start a list or a rule."""
    return re.sub(r"^(\d+(?=[.)](?: |$))|(?=-(?:[ -]|$)))", r"\1\\", _line(line))


def _line(line: Line, in_table: bool = False) -> str:
    text = ""
    for part in parts(line):
        if isinstance(part, Link) and text.endswith("!"):  # Together they would make a picture.
            text = text[:-1] + r"\!"
        text += _inline(part, in_table)
    return re.sub(r"^[#+=](?!\d)", r"\\\g<0>", " ".join(text.split()))


def _inline(part: Inline, in_table: bool) -> str:
    if isinstance(part, str):
        return _text(part)
    if not part.text.strip():
        return part.text
    if isinstance(part, Code):
        code = printable(plain(part.text)).replace("`", "'").strip()
        return "`" + (code.replace("|", r"\|") if in_table else code) + "`"
    if isinstance(part, Link):
        url = part.url.replace("(", "%28").replace(")", "%29")
        return f"[{_text(part.text)}]({url})"
    mark = "**" if isinstance(part, Strong) else "*"
    return re.sub(r"(?s)\S(.*\S)?", lambda found: mark + found[0] + mark, _text(part.text))


def _text(text: str) -> str:
    return "".join(
        _formula(run) if is_math else _MARKUP.sub(r"\\\g<0>", run)
        for run, is_math in pieces(printable(text))
    )


def _formula(source: str) -> str:
    safe = re.sub(r"\\.|\]\(|.", lambda found: _IN_FORMULAS.get(found[0], found[0]), source)
    return f"${safe.strip()}$"
