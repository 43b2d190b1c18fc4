"""Read a user's Markdown into a document's own blocks.

No writer then passes any of it on as it came. HTML in it is text, and a picture becomes a link, so
opening a page runs nothing and fetches nothing.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from urllib.parse import unquote

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode as Node

from invsim.files.document.blocks import Block, Bullets, Callout, Listing, Paragraph, Section
from invsim.files.document.inline import Code, Emphasis, Inline, Link, Strong, WebLink, words
from invsim.files.document.tables import Grid

_WEB = re.compile(r"https?://|mailto:", re.IGNORECASE)
_LISTS = ("bullet_list", "ordered_list")


def blocks_of(text: str, locate: Callable[[str], str | None]) -> list[Block]:
    """The blocks of some Markdown, whose headings will be set under that of their section.

    `locate` gives the path from the document's folder to a file that the text links to, or None if
    a reader will not have it.
    """
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    return _MarkdownReader(locate).blocks(Node(parser.parse(text)).children)


class _MarkdownReader:
    def __init__(self, locate: Callable[[str], str | None]) -> None:
        self._locate = locate

    def blocks(self, nodes: Sequence[Node]) -> list[Block]:
        found: list[Block] = []
        open_sections = [("h0", found)]
        for node in nodes:
            if node.type != "heading":
                open_sections[-1][1].extend(self._block(node))
                continue
            while open_sections[-1][0] >= node.tag:
                open_sections.pop()
            inside: list[Block] = []
            open_sections[-1][1].append(Section(self._line(node), inside))
            open_sections.append((node.tag, inside))
        return found

    def _block(self, node: Node) -> list[Block]:
        if node.type in _LISTS:
            return [Bullets(list(self._items(node)), numbered=node.type == "ordered_list")]
        if node.type in ("fence", "code_block"):
            return [Listing(node.content)]
        if node.type == "table":
            header, *rows = [
                [self._line(cell) for cell in row.children]
                for part in node.children
                for row in part.children
            ]
            return [Grid.of_text("", [words(line) for line in header], rows)]
        line = self._line(node)
        return [(Callout if node.type == "blockquote" else Paragraph)(line)] if line else []

    def _items(self, node: Node, depth: int = 0) -> Iterator[list[Inline]]:
        """A list's items. A list within a list is set flat, with a dash for each level."""
        for item in node.children:
            own = [child for child in item.children if child.type not in _LISTS]
            yield ["– " * depth, *self._joined(own)]
            for child in item.children:
                if child.type in _LISTS:
                    yield from self._items(child, depth + 1)

    def _joined(self, blocks: Sequence[Node]) -> list[Inline]:
        return [part for block in blocks for part in (" ", *self._line(block))][1:]

    def _line(self, node: Node) -> list[Inline]:
        if node.type in ("softbreak", "hardbreak"):
            return [" "]
        if node.type in ("code_inline", "fence", "code_block"):
            return [Code(node.content)]
        if node.type in ("text", "text_special"):
            return [node.content] if node.content else []
        if node.children and node.children[0].block:
            return self._joined(node.children)
        line = [part for child in node.children for part in self._line(child)]
        if node.type in ("strong", "em"):
            style = Strong if node.type == "strong" else Emphasis
            return [style(part) if isinstance(part, str) else part for part in line]
        if node.type in ("link", "image"):
            address = str(node.attrs["href" if node.type == "link" else "src"])
            return [self._link(words(line) or unquote(address), address)]
        return line

    def _link(self, text: str, address: str) -> Inline:
        if _WEB.match(address):
            return WebLink(text, address)
        path = unquote(address.partition("#")[0])
        target = self._locate(path) if path else None
        return Link(text, target) if target else text
