"""A workbook's picture of any item: a chart of formulas that look up the item chosen in a cell."""

from math import isnan, nan
from typing import Any

import numpy as np
from xlsxwriter.utility import xl_range_abs

from invsim.files.document.xlsx import write_cells
from invsim.files.pictures import COLOURS
from invsim.planning.plan import Plan
from invsim.planning.showing.contents import Histories, histories

_FACTS = {"forecast": "Forecast a period", "forecast_sd": "Forecast sd"}
_FACTS |= {"order_up_to": "Level", "note": "Note"}
_OF_THE_PAST = ("History", "Out of stock", "No record")
_SERIES = (*_OF_THE_PAST, "Forecast", "Forecast - 1 sd", "Forecast + 1 sd", "Level")
_HEADER_ROW, _PERIODS_AHEAD = 27, 4


def add_item_sheets(book: Any, sheet: Any, plan: Plan) -> None:
    """Fill `sheet`, and add the two that it looks up.

    Each formula is saved with its value, for the viewers that do not calculate.
    """
    shown, bold = histories(plan), book.add_format({"bold": True})
    facts = plan.levels[list(_FACTS)].to_numpy(object).tolist()
    _add_sources(book, shown, facts)
    names = "demand!" + xl_range_abs(1, 0, len(shown.names), 0)
    sheet.set_column(0, len(_SERIES), 18)
    for row, label in enumerate(["Choose an item", *_FACTS.values(), "Row in history"]):
        write_cells(sheet, row, [label], bold)
    choice = book.add_format({"num_format": "@", "bg_color": "#FDF8EC", "border": 1})
    sheet.write_string("B1", shown.names[shown.first], choice)
    sheet.data_validation("B1", {"validate": "list", "source": f"={names}"})
    # MATCH alone would ignore capitals, and take * and ? in a name as wildcards. The blank
    # row after the names is searched too, since LibreOffice cannot match in a single cell.
    searched = "demand!" + xl_range_abs(1, 0, len(shown.names) + 1, 0)
    found = f"=1+MATCH(TRUE,EXACT({searched},B1),0)"
    sheet.write_array_formula("B6:B6", found, None, shown.first + 2)
    rounded = book.add_format({"num_format": "#,##0.00"})
    for row, value in enumerate(facts[shown.first], start=1):
        cell = _lookup("demand", row, shown)
        saved = "" if isinstance(value, float) and isnan(value) else value
        sheet.write_formula(
            row, 1, f'=IF({cell}="","",{cell})', rounded if row < 3 else None, saved
        )
    sheet.write_string(_HEADER_ROW, 0, "Period", bold)
    sheet.write_row(_HEADER_ROW, 1, _SERIES, book.add_format({"bold": True, "align": "right"}))
    last = _add_series(sheet, shown, rounded, *facts[shown.first][:3])
    faint = {"type": "errors", "format": book.add_format({"font_color": "#DDE1E6"})}
    sheet.conditional_format(_HEADER_ROW + 1, 1, last, len(_SERIES), faint)
    sheet.fit_to_pages(1, 0)
    sheet.insert_chart("A8", _chart(book, sheet.name, last))


def _add_sources(book: Any, shown: Histories, facts: list[list[Any]]) -> None:
    """Add the history and its marks, in sheets of one shape so that one position serves both."""
    history, marks = book.add_worksheet("demand"), book.add_worksheet("stockouts")
    write_cells(history, 0, ["item", *_FACTS, *shown.periods])
    history.freeze_panes(1, 1)
    for row, name in enumerate(shown.names):
        write_cells(history, row + 1, [name, *facts[row], *shown.demand[row].tolist()])
    for row, period in np.argwhere(shown.out_of_stock).tolist():
        marks.write_number(row + 1, 1 + len(_FACTS) + period, 1)
    marks.hide()
    history.hide()  # Sorting it would part the items from their marks.


def _lookup(source: str, column: int, shown: Histories) -> str:
    return f"INDEX({source}!{xl_range_abs(0, column, len(shown.names), column)},$B$6)"


def _add_series(
    sheet: Any, shown: Histories, rounded: Any, forecast: float, sd: float, level: float
) -> int:
    """Write the chart's series, and return their last row.

    A missing value is #N/A, for which a chart leaves a gap. It would draw blank text as 0.
    """

    def put(row: int, series: str, needs: str, formula: str, value: float) -> None:
        text, saved = f"=IF(ISNUMBER({needs}),{formula},NA())", "#N/A" if isnan(value) else value
        style = None if series in _OF_THE_PAST else rounded
        sheet.write_formula(row, 1 + _SERIES.index(series), text, style, saved)

    ahead = [f"+{periods + 1}" for periods in range(_PERIODS_AHEAD)]
    for period, label in enumerate([*shown.periods, *ahead]):
        row = _HEADER_ROW + 1 + period
        write_cells(sheet, row, [label])
        put(row, "Level", "$B$4", "$B$4", level)
        if period < len(shown.periods):
            demand, mark = (
                _lookup(source, 1 + len(_FACTS) + period, shown)
                for source in ("demand", "stockouts")
            )
            put(row, "History", demand, demand, float(shown.demand[shown.first, period]))
            is_out = shown.out_of_stock[shown.first, period]
            put(row, "Out of stock", mark, "0", 0.0 if is_out else nan)
            # A bar of no height would look like a demand of 0, so a blank gets a mark of its own.
            blank = f"1/NOT(OR(ISNUMBER({demand}),ISNUMBER({mark})))"
            is_blank = isnan(shown.demand[shown.first, period]) and not is_out
            put(row, "No record", blank, "0", 0.0 if is_blank else nan)
        else:
            put(row, "Forecast", "$B$2", "$B$2", forecast)
            put(row, "Forecast - 1 sd", "$B$3", "MAX($B$2-$B$3,0)", max(forecast - sd, 0.0))
            put(row, "Forecast + 1 sd", "$B$3", "$B$2+$B$3", forecast + sd)
    return row


def _chart(book: Any, sheet: str, last: int) -> Any:
    black, blue, orange = COLOURS[:3]
    cross = {"type": "x", "size": 8, "border": {"color": orange}, "fill": {"none": True}}
    ring = cross | {"type": "circle", "size": 6, "border": {"color": "#59626C"}}
    spread = {"line": {"color": blue, "width": 1, "dash_type": "round_dot"}}
    looks: list[dict[str, Any]] = [
        # The legend names the item, since LibreOffice would keep a title as it was when saved.
        {"name": [sheet, 0, 1], "fill": {"color": "#59626C"}, "gap": 25},
        {"line": {"none": True}, "marker": cross},
        {"line": {"none": True}, "marker": ring},
        {"line": {"color": blue, "width": 2.5}},
        spread,
        spread,
        {"line": {"color": black, "width": 1.25, "dash_type": "dash"}},
    ]
    bars, lines = book.add_chart({"type": "column"}), book.add_chart({"type": "line"})
    for column, look in enumerate(looks, start=1):
        cells = {
            "name": [sheet, _HEADER_ROW, column],
            "categories": [sheet, _HEADER_ROW + 1, 0, last, 0],
            "values": [sheet, _HEADER_ROW + 1, column, last, column],
        }
        (bars if column == 1 else lines).add_series(cells | look)
    bars.combine(lines)
    bars.set_title({"none": True})
    bars.set_legend({"position": "top"})
    bars.set_size({"width": 900, "height": 380})
    return bars
