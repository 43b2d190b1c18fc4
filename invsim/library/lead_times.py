"""The command `lead-times`, as a function."""

import os
from collections.abc import Mapping

import pandas as pd

from invsim.core.notices import announce
from invsim.core.text import show
from invsim.files.paths import as_path
from invsim.planning.reading.options import ReadOptions
from invsim.planning.shipments.lead_times import LeadTimes, measure_lead_times


def lead_times(
    shipments: str | os.PathLike[str] | pd.DataFrame,
    *,
    ordered: str,
    received: str,
    period: str = "week",
    id: str | None = None,
    where: Mapping[str, object] | None = None,
    date_order: str | None = None,
    sheet: str | None = None,
    header_row: int | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    out: str | os.PathLike[str] | None = None,
    force: bool = False,
) -> LeadTimes:
    """Turn order and delivery dates into a lead-time distribution.

    A lead time is the days from order to receipt, rounded up to whole periods, plus 1 for the
    review period.

    Args:
        shipments: A CSV or TSV file, a workbook or a DataFrame, with a row for each delivery.
        ordered: The column of order dates.
        received: The column of delivery dates.
        period: "day", "week", "month", "quarter" or "year".
        id: A column that names the shipment, so that its rows count once.
        where: Use only the rows that have this value, or one of this list, in each column.
        date_order: "day-first", "month-first" or "year-first", if the dates do not settle it.
        sheet: A workbook's sheet. By default, the largest.
        header_row: The row of column names, from 1.
        separator: The character between cells.
        encoding: The text's encoding.
        out: A folder for the tables, a histogram and an `order_crossover` config.
        force: Keep no copy of an edited or foreign file in `out` that is replaced.

    Raises:
        InputError: If the table is ambiguous, has no usable row or is past a limit.
    """
    conditions = [
        f"{column}={value if isinstance(value, str) else show(value, 17)}"
        for column, wanted in (where or {}).items()
        for value in (wanted if isinstance(wanted, list | tuple | set) else [wanted])
    ]
    options = ReadOptions(
        where=conditions,
        period=period,
        date_order=date_order,
        sheet=sheet,
        header_row=header_row,
        separator=separator,
        encoding=encoding,
    )
    path = None if isinstance(shipments, pd.DataFrame) else as_path("shipments", shipments)
    result = measure_lead_times(path or shipments, ordered, received, options, id)
    if out is not None:
        from invsim.planning.shipments.lead_time_files import write_lead_times

        _, notes = write_lead_times(result, as_path("out", out), [path] if path else [], force)
        for note in notes:
            announce(note)
    return result
