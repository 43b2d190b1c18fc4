"""Read a file of printed values. They stay text, so that their digits survive."""

import csv
import re
from collections.abc import Sequence
from pathlib import Path

from invsim.core import limits
from invsim.core.errors import InputError
from invsim.files.csv_text import NUMBER
from invsim.files.decoding import decode, read_bytes
from invsim.files.separators import declared_separator, guess_separator, split_rows

_NO_VALUE = {"", "-", "–", "—", "na", "n/a", "#n/a"}


def read_printed(
    path: Path, known: Sequence[str] = ()
) -> tuple[list[str], list[tuple[int, dict[str, str]]]]:
    """The header, and each row with its line number. Lines that start with # are comments.

    A heading such as "Lead time" is read as the `known` column lead_time.
    """
    declared, text = declared_separator(decode(read_bytes(path, limits.CONFIG_BYTES), path))
    text = re.sub(r"(?m)^(#|sep=|```).*$", "", text)
    separator = declared or guess_separator(text, ragged=True)
    reader = split_rows(text, separator)
    try:
        lines = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}.") from None
    lines = [(number, row) for number, row in lines if any(row)]
    while lines and sum(map(bool, lines[0][1])) < min(2, max(len(row) for _, row in lines)):
        del lines[0]  # A line with one cell above the header is a title.
    if len(lines) < 2:
        raise InputError(f"{path}: expected a header and at least one row of printed values.")
    (first, header), *body = lines
    spelt = {name: name.lower().replace(" ", "_") for name in header if name not in known}
    header = [spelt[name] if spelt.get(name) in known else name for name in header]
    names = [name for name in header if name]
    cells_read = [cell for _, row in body for cell in row]
    marks = {
        mark for cell in cells_read for mark in ".," if re.fullmatch(rf"[-+]?\d+[{mark}]\d+", cell)
    }
    if len(marks) > 1 and separator != ",":
        raise InputError(
            f"{path}: has both decimal points and decimal commas. Use one, and no thousands "
            f"separator."
        )
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"{path}, line {first}: the column {name!r} is repeated. Keep one.")
    rows = []
    for number, row in body:
        cells = dict(zip(header, [*row, *[""] * len(header)], strict=False))
        if any(row[len(header) :]) or any(c for n, c in zip(header, row, strict=False) if not n):
            raise InputError(
                f"{path}, line {number}: there are more cells than the header has names. "
                "Write a decimal point, not a decimal comma, and quote text that holds a comma."
            )
        rows.append((number, {name: _plain(cells[name], separator) for name in names}))
    return names, rows


def _plain(cell: str, separator: str) -> str:
    number = cell.replace("−", "-")
    if separator != "," and re.fullmatch(r"[-+]?\d+,\d+([eE][-+]?\d+)?", number):
        number = number.replace(",", ".")
    if NUMBER.fullmatch(number):
        return number
    return "" if cell.lower() in _NO_VALUE else cell
