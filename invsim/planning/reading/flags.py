"""Cells and headings that say yes or no, and in stock or out of stock."""

import re

from invsim.files.numerals import as_name, is_missing
from invsim.files.sheets import Cell
from invsim.planning.reading.headings import plain

_TRUTHS = {
    **dict.fromkeys(["1", "1.0", "1,0", "1.00", "true", "t", "yes", "y", "x"], True),
    **dict.fromkeys(["wahr", "ja", "j", "vrai", "oui", "verdadero", "si", "sí"], True),
    **dict.fromkeys(["0", "0.0", "0,0", "0.00", "false", "f", "no", "n"], False),
    **dict.fromkeys(["falsch", "nein", "nee", "faux", "non", "falso"], False),
}
_OUT_OF_STOCK = (
    r"oos|out ?of ?stocks?|stock(ed)? ?outs?|sold ?out|(not|no) (in ?)?stock|unavailable|"
    r"not available|shortages?|censored|ausverkauft|rupture|agotado"
)
_IN_STOCK = r"in ?stock|available|availability|on shelf|stocked|verfugbar|disponible"
_OUT_OF_STOCK_CELL = re.compile(r"oos|out ?of ?stock|stock ?out|sold ?out|(not in|no) stock")


def truth(cell: Cell) -> bool | None:
    return _TRUTHS.get(as_name(cell).lower())


def says_out_of_stock(cell: Cell) -> bool:
    worded = isinstance(cell, str) and cell[:1].isalpha()
    return worded and bool(_OUT_OF_STOCK_CELL.fullmatch(plain(str(cell).lower())))


def has_no_quantity(cell: Cell) -> bool:
    return is_missing(cell) or says_out_of_stock(cell)


def stock_status(cell: Cell) -> bool | None:
    """Whether a cell says in words that an item was in stock; None if it does not say."""
    words = plain(cell.lower()) if isinstance(cell, str) and cell[:1].isalpha() else ""
    if re.fullmatch(f"{_OUT_OF_STOCK}|out", words):
        return False
    return True if re.fullmatch(f"{_IN_STOCK}|in|ok", words) else None


def true_means_in_stock(name: str) -> bool | None:
    """Whether true means in stock under a heading, or None if that does not speak of stock."""
    words = plain(name)
    if re.search(rf"\b(no|not|never|without) ({_OUT_OF_STOCK})\b", words):
        return True
    if re.search(rf"\b(is|was)?({_OUT_OF_STOCK})(flag)?\b", words):
        return False
    return True if re.search(rf"\b(is|was)?({_IN_STOCK})(flag)?\b", words) else None
