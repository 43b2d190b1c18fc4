"""The command `plan`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from invsim.cli.commands import FOLDER, force_option
from invsim.cli.reading import reading_options

if TYPE_CHECKING:
    from invsim.planning.plan import Plan

_METHODS = ("auto", "smoothing", "empirical", "croston", "sba", "ar1", "inar")
_SHOWN_ITEMS = 12


@click.command()
@click.argument("history", type=click.Path(path_type=Path))
@click.option(
    "--lead-time",
    required=True,
    metavar="N|COLUMN|FILE",
    help="Periods, review period included; a column; or the lead_times.csv from lead-times.",
)
@click.option(
    "--includes-review/--excludes-review",
    default=None,
    help="Whether the lead time counts the review period. A column needs one of these.",
)
@click.option(
    "--service-level", metavar="SHARE|COLUMN", help="Target share of periods with no shortage."
)
@click.option("--fill-rate", metavar="SHARE|COLUMN", help="Target share of units met from stock.")
@click.option("--holding-cost", metavar="COST|COLUMN", help="Of a unit in stock for a period.")
@click.option(
    "--shortage-cost", metavar="COST|COLUMN", help="Of a unit backlogged for a period, or lost."
)
@click.option("--moq", metavar="N|COLUMN", help="The least order. Adds a reorder point.")
@click.option("--pack", metavar="N|COLUMN", help="Orders are rounded up to whole packs.")
@click.option("--price", metavar="PRICE|COLUMN", help="Of a unit, for the value of the orders.")
@click.option("--review-period", metavar="N|COLUMN", help="Periods from one order to the next.")
@click.option(
    "--lead-time-unit",
    type=click.Choice(["day", "week", "month"], case_sensitive=False),
    help="Where it is not the history's period.",
)
@click.option("--lost-sales", is_flag=True, help="Unmet demand is lost, not backlogged.")
@click.option(
    "--items", type=click.Path(path_type=Path), metavar="FILE", help="Item data, joined on the key."
)
@click.option("--in-stock", metavar="FILE|COLUMN", help="Marks the periods that were in stock.")
@click.option("--on-hand", metavar="COLUMN", help="Stock on hand. Adds today's order.")
@click.option(
    "--on-order",
    multiple=True,
    metavar="COLUMN",
    help="The total on order; or, repeated, the arrivals period by period, the next first.",
)
@click.option(
    "--method",
    type=click.Choice(_METHODS, case_sensitive=False),
    default="auto",
    help="auto blends many forecasts by how well each has done.",
)
@click.option("--season", type=int, metavar="N", help="Periods in a cycle, or 1 for none.")
@click.option("--config-for", multiple=True, metavar="ITEM", help="Write its model as a config.")
@click.option("--out", type=FOLDER, default="results/plan", show_default=True)
@force_option
@reading_options
def plan(history: Path, **options: Any) -> None:
    """Turn a demand history into a level for each item and, given its stock, today's order.

    HISTORY is a CSV, TSV or xlsx file. Give a target: --service-level, --fill-rate, or both costs.
    """
    from invsim.cli.terminal import say
    from invsim.library.planning import plan as make

    made = make(history, **{key: value for key, value in options.items() if value is not None})
    for line in made.reading:
        say(line)
    _print(made)
    for note in made.notes:
        say(f"Note: {note}")
    say("Wrote " + ", ".join(map(str, made.written)))


def _print(made: "Plan") -> None:
    from invsim.cli.terminal import print_grids
    from invsim.core.text import count
    from invsim.files.document.tables import Grid
    from invsim.runner.output.grids import number_cell

    def grid(title: str, frame: Any) -> Grid:
        def decimals(name: str) -> int | None:
            return 3 if name.endswith(("availability", "fill_rate", "bullwhip")) else None

        records = frame.to_dict("records")
        rows = [[number_cell(v, None, decimals(k)) for k, v in row.items()] for row in records]
        return Grid(title, [[name.replace("_", " ") for name in frame.columns]], 1, rows)

    levels = made.levels
    shown = ["item", "order", "order_up_to", "reorder_point", "forecast", "method"]
    grids = [grid("Levels", levels[[name for name in shown if name in levels]].head(_SHOWN_ITEMS))]
    if len(levels) > _SHOWN_ITEMS:
        grids[0].notes.append(f"plan.csv has all {len(levels):,} items.")
    if lacking := int(levels["order_up_to"].isna().sum()):
        grids[0].notes.append(f"No level is given for {count(lacking, 'item')}.")
    if noted := int((levels["note"] != "").sum()):
        grids[0].notes.append(f"plan.csv has a note on {count(noted, 'item')}.")
    if len(made.summary):
        grids.append(grid("Held-out periods, replayed", made.summary))
    grids[-1].notes += made.findings
    print_grids(grids)
