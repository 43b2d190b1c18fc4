"""The workbook plan.xlsx, with a sheet for each part of the plan."""

import io
from collections.abc import Mapping
from typing import Any

import pandas as pd
from pandas.api.types import infer_dtype

from invsim.files.document.xlsx import new_workbook, write_cells
from invsim.planning.ordering.findings import MEASURES
from invsim.planning.plan import Plan
from invsim.planning.showing import contents
from invsim.planning.showing.item_sheet import add_item_sheets

_HEADER_ROW = 2  # A sentence and a blank row stand above it.
_WIDEST = 60


def plan_workbook(plan: Plan) -> bytes:
    content, numbers = io.BytesIO(), contents.main_columns(plan)
    keys = [
        *plan.levels.columns[1 : 1 + len(plan._history.keys)],
        *contents.describing_columns(plan),
    ]
    headings = {"item": "Item", **{key: key for key in keys}, **numbers, "note": "Note"}
    with new_workbook(content) as book:
        name = "orders" if "order" in plan.levels else "levels"
        _table(book, name, contents.headline(plan), contents.main_rows(plan), headings)
        about = "The items that need a look, the largest first. The note says why."
        _table(book, "need a look", about, contents.needing_a_look(plan), headings)
        item = book.add_worksheet("item")
        if len(plan.summary):
            _trade_off(book, plan)
        replay = _table(book, "replay", "Held-out periods, replayed.", plan.summary)
        for row, finding in enumerate(plan.findings, start=_HEADER_ROW + len(plan.summary) + 2):
            write_cells(replay, row, [finding])
        reading = pd.DataFrame({"note": plan.reading})
        _table(book, "reading", "How the files were read.", reading)
        _table(book, "all items", "Every item, as in plan.csv.", plan.levels)
        add_item_sheets(book, item, plan)
    return content.getvalue()


def _table(
    book: Any, name: str, about: str, frame: pd.DataFrame, headings: Mapping[str, str] | None = None
) -> Any:
    headings = headings or {column: column for column in frame.columns}
    sheet = book.add_worksheet(name)
    write_cells(sheet, 0, [about], book.add_format({"bold": True}))
    for place, (column, heading) in enumerate(headings.items()):
        look: dict[str, Any] = {"align": "right", "num_format": _shown_as(column)}
        width = 8
        if infer_dtype(frame[column]) == "string":
            look = {"align": "left", "indent": 1, "num_format": "@"}
            width = min(max(map(len, frame[column].dropna()), default=0), _WIDEST)
        sheet.set_column(place, place, max(width, len(heading)) + 4, book.add_format(look))
        above = book.add_format(look | {"bold": True, "valign": "top"})
        sheet.write_string(_HEADER_ROW, place, heading, above)
    for row, cells in enumerate(frame[list(headings)].itertuples(index=False), _HEADER_ROW + 1):
        write_cells(sheet, row, cells)
    sheet.freeze_panes(_HEADER_ROW + 1, 0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(_HEADER_ROW)
    if "item" in headings:
        sheet.set_row(_HEADER_ROW, 32)  # The filters' buttons would hide the headings' ends.
        sheet.autofilter(_HEADER_ROW, 0, _HEADER_ROW + len(frame), len(headings) - 1)
    return sheet


def _shown_as(column: str) -> str:
    if contents.is_share(column):
        return "0.0%"
    is_rounded = column.endswith(("_value", "stock", "bullwhip")) or column.startswith("forecast")
    return "#,##0.00" if is_rounded else "General"


def _trade_off(book: Any, plan: Plan) -> None:
    curve, measure = plan._trade_off(), plan._terms.measure
    sheet = _table(book, "stock and service", contents.TRADE_OFF, curve)
    stock, heading = contents.stock_column(curve)
    across, up = (list(curve.columns).index(name) for name in (measure, stock))
    last = _HEADER_ROW + len(curve)
    chart = book.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
    series = {"one target for all": (_HEADER_ROW + 1, last - 1), "this plan": (last, last)}
    for name, (top, bottom) in series.items():
        chart.add_series(
            {
                "name": name,
                "categories": [sheet.name, top, across, bottom, across],
                "values": [sheet.name, top, up, bottom, up],
            }
        )
    chart.set_x_axis({"name": f"Replayed {MEASURES[measure]}", "max": 1, "num_format": "0%"})
    chart.set_y_axis({"name": heading, "num_format": "General"})
    chart.set_size({"width": 720, "height": 380})
    sheet.insert_chart(last + 2, 0, chart)
