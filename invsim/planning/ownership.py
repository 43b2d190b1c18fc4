"""Tell the files that an earlier `plan` wrote from the user's own."""

import re
from math import isclose
from pathlib import Path
from typing import Any

import numpy as np

from invsim.files.csv_text import stored_frame, stored_header
from invsim.files.document.html import is_our_html
from invsim.files.document.xlsx import is_our_workbook
from invsim.files.pictures import is_our_picture
from invsim.files.writing import is_sealed

_PLAN_COLUMNS = {"item", "order_up_to", "forecast", "forecast_sd", "promised_availability", "note"}
_REPLAY_COLUMNS = {"kind", "promised_availability", "replay_availability", "agrees"}
ITEM_CONFIG = re.compile(r"item-(\d+)-[\w-]*\.yaml")

# An item's config as release 0.1.0 wrote it, with no checksum.
_UNSEALED = re.compile(
    r"""\# Fitted by 'invsim plan' with the method .*\.
\# Here the demand stays as it is today: its season and its drift are left out\.
title: "Item .*"
caption: The plan's order_up_to is \S+\.
model: simulation
params:
  demand: (negative_binomial|poisson|gamma)
  mean: (?P<forecast>[\d.e+-]+)
(  sd: (?P<forecast_sd>[\d.e+-]+)\n)?  lead_time: ((?P<lead_time>\d+)|\{.*\})
  constraint: (forbidden_returns|moq\n  moq: (?P<moq>[\d.e+-]+))
(  holding_cost: (?P<holding>[\d.e+-]+)\n  shortage_cost: (?P<shortage>[\d.e+-]+)\n)?sweep:
  order_up_to: \[(?P<levels>[\d.e+-]+(, [\d.e+-]+){5,10})\]
plot: \{x: order_up_to, y: \[availability, fill_rate(, cost)?\], panels: output\}
"""
)


def is_plan_file(path: Path) -> bool:
    if path.name == "plan.csv":
        return set(stored_header(path)) >= _PLAN_COLUMNS
    if path.name == "replay.csv":  # It has one column, and no row, when nothing was replayed.
        return set(stored_header(path)) >= _REPLAY_COLUMNS or path.read_bytes().split() == [b"kind"]
    if path.name == "plan.png":
        return is_our_picture(path.read_bytes(), "png") or is_plan_file(path.with_name("plan.csv"))
    if path.name == "plan.html":
        return is_our_html(path.read_text(encoding="utf-8", errors="replace"))
    if path.name == "plan.xlsx":
        return is_our_workbook(path)
    return is_sealed(path) or _agrees_with_its_plan(path)


def _agrees_with_its_plan(path: Path) -> bool:
    """Without a checksum, an edit shows as a number that the plan.csv beside it does not give."""
    written = _UNSEALED.fullmatch(path.read_text(encoding="utf-8", errors="replace"))
    named = ITEM_CONFIG.fullmatch(path.name)
    if not (written and named):
        return False
    try:
        item = stored_frame(path.with_name("plan.csv")).iloc[int(named[1]) - 1]
        levels = np.array(written["levels"].split(", "), dtype=float)
        pairs: list[Any] = [(levels[-6], item["order_up_to"])]
        pairs += [(step, levels[-1] - levels[-2]) for step in np.diff(levels)]
        for name in ("forecast", "forecast_sd", "lead_time"):
            pairs += [(written[name], item[name])] if written[name] else []
        if written["moq"]:
            pairs.append((written["moq"], item["order_up_to"] - item["reorder_point"]))
        if written["holding"]:
            holding, shortage = float(written["holding"]), float(written["shortage"])
            cost = holding * item["replay_stock"] + shortage * item["replay_backlog"]
            pairs.append((cost, item["replay_cost"]))
        return all(isclose(float(found), planned, rel_tol=1e-6) for found, planned in pairs)
    except (LookupError, TypeError, ValueError):
        return False
