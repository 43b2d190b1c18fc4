"""The files that describe a set of lead times: tables, a histogram and a config."""

import re
from math import isclose
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from invsim.core.text import count
from invsim.files.csv_text import csv_bytes, stored_frame, stored_header
from invsim.files.pictures import COLOURS, house_style, is_our_picture, picture_bytes
from invsim.files.writing import Safeguards, is_sealed, sealed, write_outputs
from invsim.files.yaml_text import Commented, yaml_text
from invsim.planning.shipments.lead_times import LeadTimes, read_lead_times

_SUMMARY = ["shipments", "overtaken", "skipped", "mean_days", "period"]
_SHARE = re.compile(r"(?m)^    (\d+): ([\d.e-]+)$")


def _config(probabilities: dict[int, float], shipments: int, period: str) -> str:
    """Release 0.1.0's configs are recognised by this very text, so it must not change."""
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


def write_lead_times(result: LeadTimes, folder: Path, safeguards: Safeguards) -> list[Path]:
    summary = pd.DataFrame([{name: getattr(result, name) for name in _SUMMARY}])
    config = _config(result.probabilities, result.shipments, result.period)
    files = {
        folder / "lead_times.csv": csv_bytes(result.distribution),
        folder / "summary.csv": csv_bytes(summary),
        folder / "skipped.csv": csv_bytes(result.skipped_rows),
        folder / "lead_times.png": _histogram(result),
        folder / "crossover.yaml": sealed(config),
    }
    return write_outputs(folder, files, _is_ours, safeguards)


def _is_ours(path: Path) -> bool:
    if path.name == "crossover.yaml":
        return is_sealed(path) or _is_unedited(path)
    if path.name == "summary.csv":
        return set(stored_header(path)) >= set(_SUMMARY)
    if path.name == "lead_times.png" and is_our_picture(path.read_bytes(), "png"):
        return True
    # A user may type a file with the same columns for `plan`, but would not type its summary.
    columns = {"lead_times.csv": ["lead_time", "probability"], "skipped.csv": ["row", "reason"]}
    if path.name in columns and stored_header(path) != columns[path.name]:
        return False
    picture = path.with_name("lead_times.png")
    drawn = picture.is_file() and is_our_picture(picture.read_bytes(), "png")
    return drawn or _is_ours(path.with_name("summary.csv"))


def _is_unedited(config: Path) -> bool:
    """Release 0.1.0 wrote no checksum, so its config is made again from the files beside it."""
    text = config.read_text(encoding="utf-8", errors="replace")
    measured = read_lead_times(config.parent)
    try:
        summary = stored_frame(config.with_name("summary.csv")).iloc[0]
        shares = {int(periods): float(share) for periods, share in _SHARE.findall(text)}
        return (
            text == _config(shares, summary["shipments"], summary["period"])
            and shares.keys() == measured.keys()
            and all(isclose(shares[periods], measured[periods], rel_tol=1e-8) for periods in shares)
        )
    except (LookupError, TypeError, ValueError):
        return False
