"""The files that describe a set of lead times: tables, a histogram and a config."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from invsim.core.text import count
from invsim.files.atomic import write_beside
from invsim.files.csv_text import csv_bytes
from invsim.files.pictures import COLOURS, house_style, picture_bytes
from invsim.planning.lead_times import LeadTimes

_CONFIG = """\
# The gain that keeps inventory steadiest under these lead times, beside the plain order-up-to
# policy, whose gain is 1. Run it with: invsim run crossover.yaml
title: The best gain for the lead times of {shipments}
model: order_crossover
params:
  # Placeholders: put in your own demand per {period}. The best gain depends only on ar.
  mean: 100
  sd: 20
  ar: 0
  lead_time:  # {period}s, review period included: probability
{lead_times}
sweep:
  gain: [1, optimal]
"""


def _config(result: LeadTimes) -> bytes:
    lines = (f"    {periods}: {share!r}" for periods, share in result.probabilities.items())
    return _CONFIG.format(
        shipments=count(result.shipments, "shipment"),
        period=result.period,
        lead_times="\n".join(lines),
    ).encode()


def _histogram(result: LeadTimes) -> bytes:
    shares = result.probabilities
    with house_style():
        figure = Figure(figsize=(6, 3.4), layout="constrained")
        axes = figure.subplots()
        width = 0.85 if max(shares) < 100 else 1
        axes.bar(list(shares), list(shares.values()), width, color=COLOURS[1])
        axes.set_xlim(0, max(shares) + 1)
        axes.set_xlabel(f"Lead time in {result.period}s, review period included")
        axes.set_ylabel("Share of shipments")
        axes.set_title(
            f"{count(result.shipments, 'shipment')}, {result.overtaken:,} overtaken; "
            f"{result.mean_days:.1f} days from order to receipt on average"
        )
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
        axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.grid(False, axis="x")
        return picture_bytes(figure, "png")


def write_lead_times(result: LeadTimes, folder: Path, source: Path | None = None) -> list[Path]:
    """Write every file or none, and never over the `source` that was read."""
    names = ("shipments", "overtaken", "skipped", "mean_days", "period")
    files = {
        folder / "lead_times.csv": csv_bytes(result.distribution),
        folder / "summary.csv": csv_bytes(pd.DataFrame([{x: getattr(result, x) for x in names}])),
        folder / "skipped.csv": csv_bytes(result.skipped_rows),
        folder / "lead_times.png": _histogram(result),
        folder / "crossover.yaml": _config(result),
    }
    return write_beside(files, folder, source)
