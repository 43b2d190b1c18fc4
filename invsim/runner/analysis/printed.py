"""Read a file of printed values. They stay text, so that their digits survive."""

import csv
import re
from collections.abc import Sequence
from pathlib import Path

from invsim.core import limits
from invsim.core.errors import InputError, nearest
from invsim.files.csv_text import NUMBER
from invsim.files.decoding import decode, read_bytes
from invsim.files.separators import declared_separator, guess_separator, split_rows
from invsim.runner.analysis.verdicts import BOUND

_NO_VALUE = {"", "-", "–", "—", "na", "n/a", "#n/a"}
# A number under each decimal mark. Its thousands may be parted by the other, or by a space.
_FORMS = {
    mark: re.compile(
        rf"[-+]?(\d+|[1-9]\d{{0,2}}([{other}\s'’]\d{{3}})+)([{mark}]\d+)?([eE][-+]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
Rows = list[tuple[int, dict[str, str]]]  # each row's line, and its cells by column


def read_printed(
    path: Path, known: Sequence[str] = (), keys: Sequence[str] = ()
) -> tuple[list[str], Rows]:
    """The header, and each row with its line number. Lines that start with # are comments.

    A heading such as "Lead time" is read as the `known` column lead_time. A column of remarks is
    left out, unless it is among the `keys`.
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
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"{path}, line {first}: the column {name!r} is repeated. Keep one.")
    rows = []
    for number, row in body:
        cells = dict(zip(header, [*row, *[""] * len(header)], strict=False))
        if any(row[len(header) :]) or any(c for n, c in zip(header, row, strict=False) if not n):
            raise InputError(
                f"{path}, line {number}: there are more cells than the header has names. "
                "Write a decimal point, not a decimal comma, and quote any cell that holds a comma."
            )
        rows.append((number, {name: _plain(cells[name]) for name in names}))
    names = [n for n in names if n in (*known, *keys) or not _holds_remarks(n, rows, known)]
    rows = [(number, {name: cells[name] for name in names}) for number, cells in rows]
    mark = _decimal_mark(path, rows, separator)
    for _, cells in rows:
        for name, cell in cells.items():
            if _FORMS[mark].fullmatch(cell):
                cells[name] = re.sub(rf"[^-+\deE{mark}]", "", cell).replace(",", ".")
    # A row that holds only a remark says nothing of the results.
    return names, [(number, cells) for number, cells in rows if any(cells.values())]


def _plain(cell: str) -> str:
    number = cell.replace("−", "-")
    return number if _is_number(number) else "" if cell.lower() in _NO_VALUE else cell


def _is_number(cell: str) -> bool:
    return any(form.fullmatch(cell) for form in (NUMBER, *_FORMS.values()))


def _holds_remarks(name: str, rows: Rows, known: Sequence[str]) -> bool:
    """Whether a column that the results lack is mostly words, and is no misspelling of theirs."""
    cells = [row[name].lower() for _, row in rows if row[name]]
    values = [c for c in cells if _is_number(c) or BOUND.fullmatch(c) or c in ("true", "false")]
    return 2 * len(values) <= len(cells) and nearest(name, known) is None


def _decimal_mark(path: Path, rows: Rows, separator: str) -> str:
    """The decimal mark that the file's numbers show. With commas between cells, it is a point."""
    marks, doubt = set[str](), None
    for number, cell in ((number, cell) for number, cells in rows for cell in cells.values()):
        fitting = [mark for mark, form in _FORMS.items() if form.fullmatch(cell)]
        if len(fitting) == 1:
            marks.update(fitting)
        elif fitting and "." in cell:
            marks.add(".")
        elif fitting and "," in cell:
            doubt = doubt or (number, cell)
    marks -= {","} if separator == "," else set()
    if len(marks) > 1:
        raise InputError(f"{path}: has both decimal points and decimal commas. Use one.")
    if doubt and not marks:
        number, cell = doubt
        raise InputError(
            f"{path}, line {number}: {cell} is ambiguous. "
            f"Write {cell.replace(',', '')} or {cell.replace(',', '.')}."
        )
    return marks.pop() if marks else "."
