"""The command `lead-times`."""

from pathlib import Path
from typing import Any

import click

from invsim.cli.commands import FOLDER, force_option
from invsim.cli.reading import options_named
from invsim.planning.reading.options import CHOICES, ReadOptions

_MOST_REASONS = 8


@click.command(name="lead-times")
@click.argument("shipments", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--ordered", required=True, metavar="COLUMN", help="The column of order dates.")
@click.option("--received", required=True, metavar="COLUMN", help="The column of delivery dates.")
@click.option(
    "--period",
    type=click.Choice(CHOICES["period"]),
    default="week",
    show_default=True,
    help="The time between orders, and the unit of the lead time.",
)
@click.option("--id", metavar="COLUMN", help="Count the rows that share a value as one shipment.")
@click.option(
    "--out", type=FOLDER, default="lead-times", show_default=True, help="The folder to write to."
)
@force_option
@options_named("where", "date_order", "sheet", "header_row", "separator", "encoding")
def lead_times(
    shipments: Path,
    ordered: str,
    received: str,
    id: str | None,
    out: Path,
    force: bool,
    **options: Any,
) -> None:
    """Turn order and delivery dates into a lead-time distribution.

    A lead time is the days from order to receipt, rounded up to whole periods, plus 1 for the
    review period. Also counts the shipments that were overtaken, and writes a histogram and a
    config that finds the best gain.
    """
    from invsim.planning.reading.table import listing
    from invsim.planning.shipments.lead_time_files import write_lead_times
    from invsim.planning.shipments.lead_times import measure_lead_times

    result = measure_lead_times(shipments, ordered, received, ReadOptions(**options), id)
    paths, notes = write_lead_times(result, out, [shipments], force)
    click.echo("\n".join(result.reading), err=True)
    reasons = result.skipped_rows["reason"].value_counts().index
    for reason in reasons[:_MOST_REASONS]:
        rows = result.skipped_rows["row"][result.skipped_rows["reason"] == reason].tolist()
        click.echo(f"Skipped row{'s' * (len(rows) > 1)} {listing(rows)}: {reason}.", err=True)
    if len(reasons) > _MOST_REASONS:
        click.echo("The other skipped rows are in skipped.csv.", err=True)
    click.echo(result)
    for note in notes:
        click.echo(f"Note: {note}", err=True)
    click.echo(f"Wrote {', '.join(map(str, paths))}", err=True)
