"""Numbers as people write them."""

import math
import re
import unicodedata

from invsim.files.sheets import Cell

_MISSING = {"", "na", "n/a", "n.a.", "#n/a", "#na", "<na>", "nan", "null", "none", "\\n", "."}
DASHES = {"-", "--", "–", "—"}
CURRENCY = re.compile(r" ?((US|R|A|C|NZ|HK)?\$|[€£¥₹₩₽₺]|\b(USD|EUR|GBP|CHF|kr|zł)\b) ?")
_FORMS = {
    mark: re.compile(
        rf"[-+]?((\d+|[1-9]\d{{0,2}}(([{group} ']\d{{3}})+|(,\d\d)+,\d{{3}}))([{mark}]\d*)?"
        rf"|[{mark}]\d+)([eE][-+]?\d+)?"
    )
    for mark, group in (".,", ",.")
}


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _MISSING


def as_name(cell: Cell) -> str:
    """A cell as text, less invisible differences and the ="007" that guards zeros."""
    if not isinstance(cell, str):
        return f"{cell:.0f}" if cell.is_integer() else repr(cell)
    if cell.startswith('="') and cell.endswith('"') and cell.count('"') == 2:
        cell = cell[2:-1]
    if cell.isascii():
        return cell
    return " ".join(unicodedata.normalize("NFC", cell).replace("\u200b", "").split())


def number(cell: Cell, decimal: str) -> float:
    """The value under a decimal mark, or NaN. A dash is 0, and (2) and 2- are -2, as in ledgers."""
    if not isinstance(cell, str):
        return cell
    if cell in DASHES:
        return 0.0
    form = _FORMS[decimal]
    if not form.fullmatch(cell):
        cell = unicodedata.normalize("NFKC", as_name(cell)).replace("−", "-").replace("’", "'")
        cell = CURRENCY.sub("", cell).strip("' \u200b")
        if cell.endswith("-") or (cell.startswith("(") and cell.endswith(")")):
            cell = "-" + cell[:-1].removeprefix("(")
        if not form.fullmatch(cell):
            return math.nan
    group = "," if decimal == "." else "."
    try:
        return float(cell.replace(group, "").replace(" ", "").replace("'", "").replace(",", "."))
    except ValueError:
        return math.nan


def number_or_percentage(cell: Cell, decimal: str) -> float:
    if isinstance(cell, str) and cell.endswith("%"):
        return number(cell[:-1].strip(), decimal) / 100
    return number(cell, decimal)


def is_number(cell: Cell) -> bool:
    return not (math.isnan(number(cell, ".")) and math.isnan(number(cell, ",")))
