"""plan.html. Items are drawn by item.js from data in the page, since pictures would be too many."""

from functools import partial
from importlib.resources import files
from typing import Any

from invsim.core.text import printable, show
from invsim.files.document.blocks import Block, Bullets, Document, Paragraph, Picture, Section
from invsim.files.document.html import html
from invsim.planning.plan import Plan
from invsim.planning.showing import contents
from invsim.planning.showing.figures import draw_plan, draw_trade_off
from invsim.planning.showing.histories import histories

_MOST_ROWS = 1000


def plan_page(plan: Plan) -> bytes:
    about_items = "Search for any item, or follow its link in a table. This needs JavaScript."
    sections = [
        Section("Largest first", _orders(plan), "orders"),
        Section("Items that need a look", _flagged(plan), "look"),
        Section("Any item", [Paragraph(about_items)], "item"),
        Section("Stock against service", _trade_off(plan), "service"),
        Section("The replay", _replay(plan), "replay"),
        Section("How the files were read", [Bullets(plan.reading)], "reading"),
    ]
    document = Document(contents.title(plan), sections, contents.headline(plan))
    script = files(__package__).joinpath("item.js").read_text(encoding="utf-8")
    return html(document, script, _item_data(plan)).encode()


def _orders(plan: Plan) -> list[Block]:
    rows = contents.main_rows(plan)
    if rows.empty:
        return [Paragraph("There are none.")]
    grid = contents.item_grid(plan, rows, contents.main_columns(plan), _MOST_ROWS)
    grid.notes.append(
        f"The history ends with {plan._history.periods[-1]}. The forecast is for one period."
    )
    return [grid]


def _flagged(plan: Plan) -> list[Block]:
    rows = contents.needing_a_look(plan)
    if rows.empty:
        return [Paragraph("There are none.")]
    grid = contents.item_grid(plan, rows, {"note": "Why"}, _MOST_ROWS)
    grid.stubs = 2
    return [grid]


def _trade_off(plan: Plan) -> list[Block]:
    if plan.summary.empty:
        return [Paragraph("Nothing was replayed, so there is no curve.")]
    return [
        Paragraph(contents.TRADE_OFF),
        Picture("Stock against service", partial(draw_trade_off, plan)),
        contents.grid_of(contents.curve_table(plan)),
    ]


def _replay(plan: Plan) -> list[Block]:
    if plan.summary.empty:
        return [Bullets(plan.findings)]
    picture = Picture("The promise and the replay", partial(draw_plan, plan))
    return [Bullets(plan.findings), contents.grid_of(plan.summary), picture]


def _item_data(plan: Plan) -> dict[str, Any]:
    """Numbers are joined as text, which is smaller than JSON's lists and has room for blanks."""
    shown, levels = histories(plan), plan.levels
    headings = contents.main_columns(plan) | {"forecast_sd": "Forecast sd"}
    numbers = levels[list(headings)].round({"forecast": 6, "forecast_sd": 6}).to_numpy(float)
    return {
        "names": [printable(name) for name in shown.names],
        "periods": shown.periods,
        "first": shown.first,
        "columns": list(headings),
        "headings": list(headings.values()),
        "numbers": [",".join(map(show, row)) for row in numbers.tolist()],
        "covers": plan._terms.horizons.tolist(),
        "notes": levels["note"].tolist(),
        "demand": [",".join(show(x, 6) for x in row.tolist()) for row in shown.demand],
        "outOfStock": [",".join(map(str, row.nonzero()[0])) for row in shown.out_of_stock],
    }
