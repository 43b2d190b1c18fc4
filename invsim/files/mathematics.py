"""Mathematics inside ordinary strings.

A formula travels between two Unicode noncharacters, so a label can be joined with other text and
still be told from it. Each writer takes a string apart with `pieces`, or flattens it with `plain`.
"""

import re
import textwrap

from invsim.core.errors import InputError
from invsim.files.formulas import read_formula

OPEN, CLOSE = "\ufdd0", "\ufdd1"
_MARKED = re.compile(f"{OPEN}([^{OPEN}{CLOSE}]*){CLOSE}")


def marked(formula: str) -> str:
    """A formula in TeX, with no $ signs, ready to be joined with text. A bad one is refused."""
    read_formula(formula := formula.strip(" "))
    return OPEN + formula + CLOSE


def unmarked(text: str) -> str:
    """Text that cannot be taken for mathematics."""
    return text.replace(OPEN, "").replace(CLOSE, "")


def _is_formula(source: str) -> bool:
    try:
        read_formula(source)
    except InputError:
        return False
    return True


def pieces(text: str) -> list[tuple[str, bool]]:
    """The runs of a string, each with whether it is mathematics. None is empty or holds a mark.

    The marks may come from a user's data, so what stands between them is checked again here.
    """
    found: list[tuple[str, bool]] = []
    for index, run in enumerate(_MARKED.split(text)):
        if index % 2 and _is_formula(run):
            found.append((run, True))
        elif words := unmarked(run):
            before = found.pop()[0] if found and not found[-1][1] else ""
            found.append((before + words, False))
    return found


def has_mathematics(text: str) -> bool:
    return OPEN in text and any(is_math for _, is_math in pieces(text))


def plain(text: str) -> str:
    """The text with its mathematics in Unicode, for a terminal or a spreadsheet."""
    if OPEN not in text:
        return unmarked(text)
    return "".join(read_formula(run) if is_math else run for run, is_math in pieces(text))


def with_minus(text: str) -> str:
    """The text with a minus sign for each hyphen that starts a number, outside its formulas."""
    return "".join(
        OPEN + run + CLOSE if is_math else re.sub(r"(?<![\w-])-(?=\d)", "−", run)
        for run, is_math in pieces(text)
    )


def _with_stand_ins(text: str) -> tuple[str, list[str]]:
    """The text with each formula as OPEN, padded to the length that it looks; and the formulas."""
    runs = pieces(text)
    standing = (
        OPEN.ljust(len(read_formula(run)), CLOSE) if is_math else run for run, is_math in runs
    )
    return "".join(standing), [OPEN + run + CLOSE for run, is_math in runs if is_math]


def _restored(text: str, formulas: list[str]) -> str:
    return re.sub(OPEN, lambda _: formulas.pop(0), text.replace(CLOSE, ""))


def shorten(text: str, length: int, ending: str = "") -> str:
    """The text cut to about `length` visible characters. A formula is never cut."""
    standing, formulas = _with_stand_ins(text)
    if len(standing) > length:
        standing = standing[: length - len(ending)] + ending
    return _restored(standing, formulas)


def wrap_lines(text: str, length: int, break_long_words: bool = True) -> list[str]:
    """Lines of about `length` visible characters. No formula is broken."""
    standing, formulas = _with_stand_ins(text)
    lines = textwrap.wrap(standing, length, break_long_words=break_long_words)
    return [whole for line in lines if (whole := _restored(line, formulas).strip(" "))]
