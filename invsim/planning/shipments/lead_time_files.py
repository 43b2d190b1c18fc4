"""The files that describe a set of lead times: tables, a histogram and a config."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from invsim.core.text import count
from invsim.files.csv_text import csv_bytes
from invsim.files.pictures import COLOURS, house_style, picture_bytes
from invsim.files.writing import Outputs
from invsim.planning.shipments.lead_times import LeadTimes

_SUMMARY = ["shipments", "overtaken", "skipped", "mean_days", "period"]


def _config(probabilities: dict[int, float], shipments: int, period: str) -> str:
    """A config for `invsim run` that finds the best gain under these lead times."""
    from invsim.files.yaml_text import Commented, yaml_text

    about = (
        "The gain that keeps inventory steadiest under these lead times, beside the plain "
        "order-up-to\npolicy, whose gain is 1. Run it with: invsim run crossover.yaml"
    )
    placeholders = (
        f"Placeholders: put in your own demand per {period}. The best gain depends only on ar."
    )
    title = f"The best gain for the lead times of {count(shipments, 'shipment')}"
    units = f"{period}s, review period included: probability"
    config = {
        "title": Commented(title, above=about),
        "model": "order_crossover",
        "params": {
            "mean": Commented(100, above=placeholders),
            "sd": 20,
            "ar": 0,
            "lead_time": Commented(probabilities, beside=units),
        },
        "sweep": {"gain": [1, "optimal"]},
    }
    return yaml_text(config)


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


def write_lead_times(
    result: LeadTimes, folder: Path, inputs: Sequence[Path], force: bool
) -> tuple[list[Path], list[str]]:
    """Write the files, and return their paths and any notes on what they replaced."""
    summary = pd.DataFrame([{name: getattr(result, name) for name in _SUMMARY}])
    config = _config(result.probabilities, result.shipments, result.period)
    files = {
        folder / "lead_times.csv": csv_bytes(result.distribution),
        folder / "summary.csv": csv_bytes(summary),
        folder / "skipped.csv": csv_bytes(result.skipped_rows),
        folder / "lead_times.png": _histogram(result),
        folder / "crossover.yaml": config.encode(),
    }
    return list(files), Outputs(folder, "lead-times", inputs, force).write(files)
