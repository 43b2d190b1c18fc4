"""What a plan shows, in which order and in which words, whatever the format."""

from collections.abc import Mapping
from textwrap import fill
from typing import Any

import pandas as pd

from invsim.core.text import count
from invsim.files.document.inline import Link
from invsim.files.document.tables import Cell, Grid
from invsim.planning.plan import Plan

_ORDER_COLUMNS = {"order": "Order", "order_value": "Value", "on_hand": "On hand"}
_ORDER_COLUMNS |= {"on_order": "On order", "order_up_to": "Level", "forecast": "Forecast"}
_LEVEL_COLUMNS = {"order_up_to": "Level", "reorder_point": "Reorder point", "forecast": "Forecast"}
_LEVEL_COLUMNS |= {"forecast_sd": "Forecast sd"}
_TERMINAL_ROWS, _TERMINAL_NAME, _TERMINAL_NOTE = 10, 30, 64
TRADE_OFF = (
    "Each target is given to every item, and the held-out periods are replayed with it. "
    "Stock is the average on hand, over all items together."
)


def title(plan: Plan) -> str:
    return "Today's orders" if "order" in plan.levels else "Stock levels"


def headline(plan: Plan) -> str:
    levels, flagged = plan.levels, len(needing_a_look(plan))
    items = count(len(levels), "item")
    if "order" in levels:
        orders = main_rows(plan)
        said = f"Order {len(orders):,} of {items} today: {amount(orders['order'].sum())} units"
        if "order_value" in levels:
            said += f", worth {orders['order_value'].sum():,.2f}"
            if unpriced := int(orders["order_value"].isna().sum()):
                said += f" (leaving out {count(unpriced, 'order')} with no price)"
        if unknown := int(levels["order"].isna().sum()):
            said += f". No order could be worked out for {count(unknown, 'item')}"
    else:
        said = f"Levels for {levels['order_up_to'].count():,} of {items}"
    if not flagged:
        return f"{said}. No item needs a look."
    return f"{said}. {count(flagged, 'item')} {'needs' if flagged == 1 else 'need'} a look."


def main_columns(plan: Plan) -> dict[str, str]:
    """The headings of the numbers that stand beside an item, by their names in plan.csv."""
    wanted = _ORDER_COLUMNS if "order" in plan.levels else _LEVEL_COLUMNS
    return {name: heading for name, heading in wanted.items() if name in plan.levels}


def main_rows(plan: Plan) -> pd.DataFrame:
    """The items to order, or with no stock column those with a level; the largest first."""
    levels = plan.levels
    if "order" in levels:
        return _largest_first(levels[levels["order"] > 0])
    return _largest_first(levels[levels["order_up_to"].notna()])


def needing_a_look(plan: Plan) -> pd.DataFrame:
    """Those with most at stake come first."""
    return _largest_first(plan.levels[plan.levels["note"] != ""])


def _largest_first(levels: pd.DataFrame) -> pd.DataFrame:
    sizes = [name for name in ("order_value", "order", "order_up_to") if name in levels]
    return levels.sort_values(sizes, ascending=False, kind="stable")


def stock_column(curve: pd.DataFrame) -> tuple[str, str]:
    """The name and heading of the best measure of stock that the curve has."""
    if "stock_value" in curve:
        return "stock_value", "Average stock, by value"
    return "stock", "Average stock, in units"


def amount(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value + 0.0:.3g}"


def is_share(column: str) -> bool:
    return column.endswith(("availability", "fill_rate", "target"))


def _cell(column: str, value: Any) -> Cell:
    if isinstance(value, str):
        return Cell(value)
    if pd.isna(value):
        return Cell()
    if isinstance(value, bool):
        return Cell("yes" if value else "no")
    if is_share(column):
        return Cell(f"{value:.1%}", value)
    if column.endswith("_value"):
        return Cell(f"{value:,.2f}", value)
    # An order is copied from the page, so neither it nor what it comes from is rounded.
    is_estimate = column.startswith(("forecast", "replay", "stock"))
    return Cell(amount(value) if is_estimate else f"{value + 0.0:,.12g}", value)


def grid_of(frame: pd.DataFrame, headings: Mapping[str, str] | None = None) -> Grid:
    headings = headings or {name: name.replace("_", " ").capitalize() for name in frame.columns}
    rows = [[_cell(name, row[name]) for name in headings] for row in frame.to_dict("records")]
    return Grid("", [list(headings.values())], 1, rows)


def curve_table(plan: Plan) -> pd.DataFrame:
    curve = plan._trade_off()
    return curve.assign(target=[*curve["target"][:-1], "this plan"]) if len(curve) else curve


def item_grid(plan: Plan, rows: pd.DataFrame, headings: Mapping[str, str], most: int) -> Grid:
    """The first of these rows of the plan, each item with a link to its picture."""
    grid = grid_of(rows.head(most), {"item": "Item", **headings})
    for cells, row in zip(grid.rows, rows.index, strict=False):
        cells[0] = Cell.of([Link(plan._history.items[row], f"#item-{row + 1}")])
    if len(rows) > most:
        grid.notes.append(f"These are the largest {most:,} of {len(rows):,}. plan.csv has all.")
    return grid


def short_version(plan: Plan) -> list[Grid]:
    """For a terminal."""
    grids = []
    if len(rows := main_rows(plan)):
        grids.append(item_grid(plan, rows, main_columns(plan), _TERMINAL_ROWS))
        for cells in grids[-1].rows:
            cells[0] = Cell(_folded(cells[0].text))
    if len(flagged := needing_a_look(plan)):
        grids.append(item_grid(plan, flagged, {"note": "Why it needs a look"}, _TERMINAL_ROWS))
        grids[-1].stubs = 2
        for cells in grids[-1].rows:
            cells[:] = Cell(_folded(cells[0].text)), Cell(fill(cells[1].text, _TERMINAL_NOTE))
    return grids


def _folded(name: str) -> str:
    """Names that differ only at their ends are common, so a long one is folded and not cut."""
    return fill(name, _TERMINAL_NAME)
