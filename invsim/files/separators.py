"""Find the character between the cells of a text file, and split the text at it.

CleverCSV and `csv.Sniffer` both split a lone column of decimal commas into two columns of whole
numbers, whatever their arguments. That would be a wrong demand with no warning.
"""

import csv
import io
import re
from collections import Counter
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from _csv import Reader

# The first of these wins a tie. The comma is last, since it may be a decimal mark.
SEPARATOR_NAMES = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma"}


def split_rows(text: str, separator: str) -> "Reader":
    csv.field_size_limit(2**31 - 1)
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)


def declared_separator(text: str) -> tuple[str | None, str]:
    """The separator that Excel's opening line `sep=;` declares, if any, and the text without it.

    That line is left blank, so that the others keep their numbers.
    """
    declared = re.match(r'"?sep=([^"\n])"?\n', text)
    return (declared[1], text[declared.end() - 1 :]) if declared else (None, text)


def guess_separator(text: str, ragged: bool = False) -> str:
    """The separator that splits the most rows into the same number of cells.

    If none does so for two rows, the text is a single column, and its commas are part of the
    cells. In a `ragged` table rows may stop short, so every row that is split at all counts.
    """
    lines = [line for line in text[:2_000_000].split("\n", 200)[:200] if line.strip()]

    def rows_split(separator: str) -> int:
        widths = Counter(len(row) for row in split_rows("\n".join(lines), separator))
        counts = [rows for width, rows in widths.items() if width > 1]
        return sum(counts) if ragged else max(counts, default=0)

    best = max(SEPARATOR_NAMES, key=rows_split)
    if ragged:
        return best if rows_split(best) else ","
    if lines and "," not in lines[0] and all(re.fullmatch(r"[-\d,]+", x) for x in lines[1:]):
        return ";"  # This is one column of numbers with decimal commas.
    return best if rows_split(best) > 1 or len(lines) < 3 else "\t"
