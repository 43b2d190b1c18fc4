"""What the Markdown writer gives is read back by a parser that allows HTML, as viewers do."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from invsim.files.document.blocks import Bullets, Listing, Paragraph
from invsim.files.document.inline import Link
from invsim.files.document.markdown import markdown_blocks
from invsim.files.document.tables import Grid
from invsim.files.document.user_markdown import blocks_of
from invsim.files.mathematics import marked

PARSER = MarkdownIt("gfm-like", {"linkify": False})
MARKUP = [*"\\`*_[]()<>|!#-+=~&$:. \n1a", "<b>", "![a](b)", "```", "&lt;", "\n\n", "> ", "---"]
texts = st.lists(st.sampled_from(MARKUP), min_size=1).map("".join).filter(str.strip)


def inline(*blocks):
    tokens = PARSER.parse(markdown_blocks(blocks))
    assert "html_block" not in {token.type for token in tokens}
    return [child for token in tokens for child in token.children or ()]


@given(texts)
def test_text_stays_text_wherever_it_stands(text):
    found = inline(Paragraph(text), Bullets([text]), Grid.of_text("", [text], [[text]]))
    assert [(token.type, token.content) for token in found] == [
        ("text", " ".join(text.split()))
    ] * 4


@given(texts)
def test_a_users_markdown_gives_no_html_and_no_picture(text):
    found = inline(*blocks_of(text, locate=lambda path: path))
    assert not {"html_inline", "image"} & {token.type for token in found}


def test_a_users_markdown_keeps_its_form():
    text = (
        "## A *heading*\n\nSome **bold** and `code`, and [a page](https://example.org/a%20b).\n\n"
        "1. One\n2. Two\n\n| a | b |\n| --- | --- |\n| 1 | `x\\|y` |\n\n> Said\n\n```\nx  y\n```\n"
    )
    assert markdown_blocks(blocks_of(text, lambda path: None)) == text


@pytest.mark.parametrize("address", ["javascript:alert(1)", "data:text/html,x", "absent.md"])
def test_a_link_that_leads_nowhere_safe_is_text(address):
    blocks = blocks_of(f"[a]({address})", lambda path: None)
    assert {token.type for token in inline(*blocks)} == {"text"}


def test_a_files_name_is_never_a_scheme_or_a_picture():
    found = inline(Paragraph(["Look!", Link("here", "javascript:a(1).md")]))
    assert [t.attrs for t in found if t.attrs] == [{"href": "javascript%3Aa%281%29.md"}]


def test_a_listing_cannot_end_itself():
    (token,) = PARSER.parse(markdown_blocks([Listing("```\n<b>")]))
    assert token.content == "```\n<b>\n"


def test_mathematics_is_between_dollars_and_is_no_markup():
    assert markdown_blocks([Paragraph(marked(r"\phi_1") + " = $2")]) == "$\\phi_1$ = \\$2\n"
    found = inline(Grid.of_text("", ["a"], [[marked("|x| <b> [a](b) *c*")]]))
    assert [token.type for token in found] == ["text", "text"]
    assert found[1].content.endswith("$")
