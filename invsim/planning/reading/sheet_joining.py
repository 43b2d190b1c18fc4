"""A history that a workbook spreads over several sheets, such as one for each year."""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from invsim.core.errors import InputError
from invsim.files.dates import is_date, kind_of
from invsim.planning.reading.columns import Columns
from invsim.planning.reading.options import ReadOptions
from invsim.planning.reading.questions import Questions, option
from invsim.planning.reading.table import InputTable, listing


def open_history(
    source: Path | pd.DataFrame, options: ReadOptions, questions: Questions | None
) -> InputTable:
    """Return the sheets asked for as one table, and ask if several could hold a history."""

    def opened(sheet: str | None) -> InputTable:
        return InputTable(source, replace(options, sheet=sheet), questions)

    if asked := list(dict.fromkeys(options.repeated("sheet"))):
        return _joined([opened(sheet) for sheet in asked])
    tables = [largest := opened(None)]
    for sheet in largest.sheets[1:]:
        with suppress(InputError):  # A cover or an empty sheet holds no table.
            tables.append(opened(sheet))
    if len(tables) == 1:
        return largest
    dated = [table for table in tables if _is_dated(table)]
    tables = dated or [table for table in tables if Columns(table, []).quantities()] or [largest]
    if len(tables) == 1:
        return tables[0]
    names = sorted(table.sheets[0] for table in tables)
    alike = [table for table in tables if _labels(table) == _labels(tables[0])]
    answers = {option("sheet", name): "to read it alone" for name in names}
    if len(alike) > 1:
        together = option("sheet", *sorted(table.sheets[0] for table in alike))
        answers = {together: "to read them as one"} | answers
    largest.ask(f"which sheets hold the history: {listing(names)}?", answers, "sheet")
    return _joined(alike)


def _is_dated(table: InputTable) -> bool:
    columns = Columns(table, [])
    dated = bool(columns.periods()) or columns.date(numbered_header=False) is not None
    return dated and bool(columns.numeric.any())


def _periods(table: InputTable) -> list[int]:
    return [column for column, cell in enumerate(table.header) if is_date(cell)]


def _labels(table: InputTable) -> set[str]:
    """The headings that hold no date or year, which sheets of one history share."""
    return {name for name in table.names if not is_date(name) and not re.search(r"\d{4}", name)}


def _frame(table: InputTable) -> pd.DataFrame:
    """Return a sheet's cells by heading. Months with no year take the one in the sheet's name."""
    table.check_saved(range(len(table.names)))
    year = re.search(r"(19|20)\d\d", table.sheets[0])
    names = pd.Series(
        [f"{year[0]} {x}" if year and kind_of(x) == "month name" else x for x in table.names]
    )
    repeat = names.groupby(names).cumcount()
    return pd.DataFrame(
        table.cells, columns=pd.MultiIndex.from_arrays([names, repeat]), dtype=object
    )


def _joined(tables: list[InputTable]) -> InputTable:
    """Put sheets with different periods in their headers side by side, and others end to end."""
    table, *others = tables
    if not others:
        return table
    names = [one.sheets[0] for one in tables]
    if odd := [one.sheets[0] for one in others if _labels(one) != _labels(table)]:
        raise table.error(f"sheet {odd[0]!r} has other headings than {names[0]!r}.", "sheet")
    frames = [_frame(one) for one in tables]
    joined = pd.concat(frames, keys=names, sort=False)
    rows = np.concatenate([one.rows for one in tables])
    periods = [[name for name, _ in frame if is_date(name)] for frame in frames]
    if periods[0] and periods[0] != periods[1]:
        if len({name for some in periods for name in some}) < sum(map(len, periods)):
            raise table.error("its sheets share some periods. Keep each on one sheet.", "sheet")
        columns = Columns(table, [])
        key = columns.free("item", "label", "place")
        texts = [x for x in range(_periods(table)[0]) if not columns.numeric[x]]
        key += [x for x in texts if columns.roles[x] != "other"] if key else [0, *texts]
        items = joined.iloc[:, key].astype(str).agg("\n".join, axis=1)
        repeat = items.groupby([joined.index.get_level_values(0), items]).cumcount()
        codes = pd.factorize(items + "\n" + repeat.astype(str))[0]
        rows, joined = rows[np.unique(codes, return_index=True)[1]], joined.groupby(codes).last()
    else:
        joined["sheet", 1] = joined.index.get_level_values(0)
    table.replace(joined.columns.get_level_values(0), joined.fillna("").to_numpy(object), rows)
    table.reading[0] = f"Sheets {listing(names)}, as one table."
    return table
