"""What every format shows of a plan, in which order and in which words."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from textwrap import fill
from typing import Any

import numpy as np
import pandas as pd

from invsim.core.arrays import Bools, Floats
from invsim.core.text import count
from invsim.files.document.inline import Link
from invsim.files.document.tables import Cell, Grid
from invsim.planning.plan import LONGEST_PAST, Plan

_ORDER_COLUMNS = {"order": "Order", "order_packs": "Packs", "order_value": "Value"}
_ORDER_COLUMNS |= {"on_hand": "On hand", "on_order": "On order"}
_ORDER_COLUMNS |= {"order_up_to": "Level", "forecast": "Forecast"}
_LEVEL_COLUMNS = {"order_up_to": "Level", "reorder_point": "Reorder point", "forecast": "Forecast"}
_LEVEL_COLUMNS |= {"forecast_sd": "Forecast sd"}
_TERMINAL_ROWS, _TERMINAL_NAME, _TERMINAL_NOTE = 10, 30, 64
_MOST_CELLS, _FEWEST_PERIODS = 1_500_000, 12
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


def describing_columns(plan: Plan) -> list[str]:
    """The names in plan.csv of the text that came with the items. It follows their keys."""
    start = 1 + len(plan._history.keys)
    return list(plan.levels.columns[start : start + len(plan._history.descriptions)])


def main_rows(plan: Plan) -> pd.DataFrame:
    """Return the items to order, or with no stock column those with a level, the largest first."""
    levels = plan.levels
    if "order" in levels:
        return _largest_first(levels[levels["order"] > 0])
    return _largest_first(levels[levels["order_up_to"].notna()])


def needing_a_look(plan: Plan) -> pd.DataFrame:
    """Return the items that have a note, with the most at stake first."""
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
        return Cell(value, rich=[value])  # As rich text, its hyphens do not become minus signs.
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


def item_grid(plan: Plan, rows: pd.DataFrame, headings: Mapping[str, str]) -> Grid:
    """Return a table in which each item has a link to its picture. Words are set flush left."""
    grid = grid_of(rows, {"item": "Item", **headings})
    grid.stubs += len({"note", *describing_columns(plan)}.intersection(headings))
    for cells, row in zip(grid.rows, rows.index, strict=True):
        cells[0] = Cell.of([Link(plan._history.items[row], f"#item-{row + 1}")])
    return grid


def short_version(plan: Plan) -> list[Grid]:
    """Return the tables for a terminal: the largest orders, and the items that need a look."""
    why = {"note": "Why it needs a look"}
    tables = (main_rows(plan), main_columns(plan)), (needing_a_look(plan), why)
    grids = [item_grid(plan, rows.head(_TERMINAL_ROWS), named) for rows, named in tables]
    for grid, (rows, _) in zip(grids, tables, strict=True):
        if len(rows) > _TERMINAL_ROWS:
            of_all = f"{_TERMINAL_ROWS} of {len(rows):,}"
            grid.notes.append(f"These are the largest {of_all}. plan.csv has all.")
        for cells in grid.rows:
            # A long name is folded and not cut, since names often differ only at their ends.
            for place, width in enumerate((_TERMINAL_NAME, _TERMINAL_NOTE)[: grid.stubs]):
                cells[place] = Cell(fill(cells[place].text, width))
    return [grid for grid in grids if grid.rows]


@dataclass(frozen=True)
class Histories:
    """Each item's latest demand, under a unique name. The row `first` is shown at the start."""

    names: list[str]
    periods: list[str]
    demand: Floats
    out_of_stock: Bools
    first: int


def histories(plan: Plan) -> Histories:
    """Return the periods that a page or a workbook holds. The more items, the fewer are kept."""
    history, uses, largest = plan._history, Counter(plan._history.items), main_rows(plan).index
    kept = min(LONGEST_PAST, max(_FEWEST_PERIODS, _MOST_CELLS // len(history.items)))
    demand, marks = history.demand[:, -kept:], history.out_of_stock
    return Histories(
        [
            name if uses[name] == 1 else f"{name} (item {row + 1})"
            for row, name in enumerate(history.items)
        ],
        list(history.periods[-kept:]),
        demand,
        np.zeros(demand.shape, bool) if marks is None else marks[:, -kept:],
        int(largest[0]) if len(largest) else 0,
    )
