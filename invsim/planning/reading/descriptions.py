"""The text that describes each item, such as its name and supplier, for the order sheet."""

from collections.abc import Collection

import pandas as pd

from invsim.core.arrays import Ints
from invsim.files.dates import is_date
from invsim.files.numerals import is_number
from invsim.planning.reading.cell_types import are_codes, are_flags, mostly
from invsim.planning.reading.table import InputTable

_RETYPED = 0.25  # A description may differ between the rows of this share of the items.
_MOST_SPELLINGS = 3


def descriptions(
    table: InputTable, owners: Ints, wanted: Ints, used: Collection[int]
) -> dict[str, list[str]]:
    """Return, by heading, each `wanted` item's text in the columns that are not `used`.

    `owners` has each row's item. Text that varies within most items, as a customer's name does,
    describes the rows and is left out.
    """
    found = {}
    for column in sorted(set(range(len(table.names))) - {*used, *table.ignored}):
        cells = table.cells[:, column]
        sample = cells[cells != ""][:200]
        is_text = not mostly(sample, lambda cell: is_number(cell) or is_date(cell))
        if not len(sample) or are_flags(sample) or not (is_text or are_codes(sample)):
            continue
        rows = pd.DataFrame({"item": owners, "text": table.texts(column)})[cells != ""]
        texts = rows.drop_duplicates().groupby("item").head(_MOST_SPELLINGS).groupby("item")["text"]
        if (texts.size() > 1).sum() <= _RETYPED * (rows["item"].value_counts() > 1).sum():
            heading = table.names[column] or f"column {column + 1}"
            found[heading] = texts.agg("; ".join).reindex(wanted, fill_value="").tolist()
    return found
