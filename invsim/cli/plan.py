"""The command `plan`."""

import logging
from pathlib import Path
from textwrap import fill
from typing import Any

import click

from invsim.cli.commands import FOLDER, force_option, format_option
from invsim.cli.reading import reading_options

_METHODS = ("auto", "smoothing", "empirical", "croston", "sba", "ar1", "inar")
_WIDTH = 100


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
    type=click.Choice(["day", "working-day", "week", "month", "period"], case_sensitive=False),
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
@format_option("html", "xlsx")
@force_option
@reading_options
def plan(history: Path, **options: Any) -> None:
    """Turn a demand history into a level for each item and, given its stock, today's order.

    HISTORY is a CSV, TSV or xlsx file. Give a target: --service-level, --fill-rate, or both costs.
    """
    from invsim.cli.terminal import print_grids, say
    from invsim.core.notes import kind_of
    from invsim.files.writing import WRITING
    from invsim.library.planning import plan as make
    from invsim.planning.showing.contents import headline, short_version

    # The library logs its notes at once. Here they come last, where they will be seen.
    log, not_a_note = logging.getLogger("invsim"), lambda record: kind_of(record.msg) != WRITING
    log.addFilter(not_a_note)
    click.get_current_context().call_on_close(lambda: log.removeFilter(not_a_note))
    made = make(history, **{key: value for key, value in options.items() if value is not None})
    for line in made.reading:
        say(
            fill(
                line, _WIDTH, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
            )
        )
    print_grids(short_version(made), headline(made), "\n".join(made.findings))
    for note in made.notes:
        say(f"Note: {note}")
    say("Wrote " + ", ".join(map(str, made.written)))
