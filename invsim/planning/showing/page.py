"""The page plan.html. Pictures of every item would be too many, so item.js draws them."""

from functools import partial
from importlib.resources import files
from typing import Any

import pandas as pd

from invsim.core.text import printable, show
from invsim.files.document.blocks import Block, Bullets, Document, Paragraph, Picture, Section
from invsim.files.document.html import html
from invsim.planning.plan import Plan
from invsim.planning.showing import contents
from invsim.planning.showing.figures import draw_plan, draw_trade_off

_MOST_ROWS, _MOST_DESCRIPTIONS = 1000, 4


def plan_page(plan: Plan) -> bytes:
    orders, look = contents.main_rows(plan), contents.needing_a_look(plan)
    # The text that best tells the items apart comes first, since a phone has room for no more.
    texts = plan.levels[contents.describing_columns(plan)].nunique().nlargest(_MOST_DESCRIPTIONS)
    described = {name: name for name in texts.index}
    orders_blocks, more_orders = _items(plan, orders, described | contents.main_columns(plan))
    look_blocks, more_looks = _items(plan, look, described | {"note": "Why"})
    last = f"The history ends with {plan._history.periods[-1]}. The forecast is for one period."
    sections = [
        Section("Largest first", [*orders_blocks, Paragraph(last)], "orders"),
        Section("Items that need a look", look_blocks, "look"),
        Section("Stock against service", _trade_off(plan), "service"),
        Section("The replay", _backtest(plan), "replay"),
        Section("How the files were read", [Bullets(plan.reading)], "reading"),
    ]
    document = Document(contents.title(plan), sections, contents.headline(plan))
    script = files(__package__).joinpath("item.js").read_text(encoding="utf-8")
    data = _item_data(plan) | {"moreRows": {"orders": more_orders, "look": more_looks}}
    return html(document, script, data).encode()


def _items(
    plan: Plan, rows: pd.DataFrame, headings: dict[str, str]
) -> tuple[list[Block], list[Any]]:
    """Return a table of the first rows, and for item.js each other row's number and cells.

    Orders with no price come last but may be the largest, so they have as many rows again.
    """
    if rows.empty:
        return [Paragraph("There are none.")], []
    unpriced = rows.filter(["order_value"]).isna().any(axis=1)
    first = rows.groupby(unpriced).cumcount() < _MOST_ROWS
    grid, rest = contents.item_grid(plan, rows[first], headings), rows[~first]
    if len(rest):
        shown = f"{len(grid.rows):,} of {len(rows):,} rows are shown"
        grid.notes.append(f"{shown}, but all are sorted and searched. plan.csv has all.")
    others = zip(rest.index.tolist(), contents.grid_of(rest, headings).rows, strict=True)
    return [grid], [[row, *(printable(cell.text) for cell in cells)] for row, cells in others]


def _trade_off(plan: Plan) -> list[Block]:
    if plan.summary.empty:
        return [Paragraph("Nothing was replayed, so there is no curve.")]
    return [
        Paragraph(contents.TRADE_OFF),
        Picture("Stock against service", partial(draw_trade_off, plan)),
        contents.grid_of(plan._trade_off()),
    ]


def _backtest(plan: Plan) -> list[Block]:
    if plan.summary.empty:
        return [Bullets(plan.findings)]
    picture = Picture("The promise and the replay", partial(draw_plan, plan))
    return [Bullets(plan.findings), contents.grid_of(plan.summary), picture]


def _item_data(plan: Plan) -> dict[str, Any]:
    """Return item.js's data. Numbers are joined as text, which is small and allows blanks."""
    shown, levels = contents.histories(plan), plan.levels
    headings = contents.main_columns(plan) | {"forecast_sd": "Forecast sd"}
    texts = levels[contents.describing_columns(plan)].to_numpy().tolist()
    numbers = levels[list(headings)].round({"forecast": 6, "forecast_sd": 6}).to_numpy(float)
    return {
        "names": [printable(name) for name in shown.names],
        "periods": shown.periods,
        "descriptions": [printable(" · ".join(filter(None, row))) for row in texts],
        "columns": list(headings),
        "headings": list(headings.values()),
        "numbers": [",".join(map(show, row)) for row in numbers.tolist()],
        "covers": plan._terms.horizons.tolist(),
        "notes": levels["note"].tolist(),
        "demand": [",".join(show(x, 6) for x in row.tolist()) for row in shown.demand],
        "outOfStock": [",".join(map(str, row.nonzero()[0])) for row in shown.out_of_stock],
    }
