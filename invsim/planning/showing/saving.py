"""Which files a plan writes, and which of an earlier plan's it removes."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from invsim.files.csv_text import csv_bytes
from invsim.files.pictures import house_style, picture_bytes
from invsim.files.writing import Safeguards, is_sealed, leftover_notes, sealed, write_outputs
from invsim.planning.ownership import ITEM_CONFIG, is_plan_file
from invsim.planning.plan import Plan
from invsim.planning.showing.figures import draw_plan
from invsim.planning.showing.item_config import item_config, item_rows
from invsim.planning.showing.page import plan_page
from invsim.planning.showing.workbook import plan_workbook

FORMATS = {"html": plan_page, "xlsx": plan_workbook}


def check_folder(folder: Path, formats: Sequence[str], safeguards: Safeguards) -> None:
    """Refuse before the planning starts, if its files could not be written."""
    names = ["plan.csv", "replay.csv", *(f"plan.{suffix}" for suffix in ("png", *formats))]
    safeguards.check((folder / name for name in names), is_plan_file)


def write_plan(
    plan: Plan,
    folder: Path,
    formats: Sequence[str],
    config_for: Sequence[str],
    safeguards: Safeguards,
) -> None:
    """Write the files, and add them to `plan.written` and anything worth saying to `plan.notes`."""
    files = {
        folder / "plan.csv": csv_bytes(plan.levels),
        folder / "replay.csv": csv_bytes(plan.summary),
    }
    with house_style() as notes:
        files[folder / "plan.png"] = picture_bytes(draw_plan(plan), "png")
    files |= {folder / f"plan.{suffix}": FORMATS[suffix](plan) for suffix in formats}
    configs = {
        folder / f"item-{row + 1}-{_stem(name)}.yaml": item_config(plan, row)
        for name in config_for
        for row in item_rows(plan._history.items, name)
    }
    files |= {path: sealed(text) for path, text in configs.items()}

    def is_ours(path: Path) -> bool:
        return is_plan_file(path) or path.read_bytes() == configs.get(path, "").encode() != b""

    # Configs asked for in earlier runs are kept for as long as the plan that they came from is.
    earlier = [path for path in sorted(folder.glob("item-*.yaml")) if path not in files]
    earlier = [path for path in earlier if ITEM_CONFIG.fullmatch(path.name) and path.is_file()]
    table = folder / "plan.csv"
    same_plan = table.is_file() and table.read_bytes() == files[table]
    outdated = [path for path in earlier if not same_plan and is_sealed(path)]
    # A page or a workbook shows more than plan.csv holds, so an equal table does not keep it.
    for path in (folder / f"plan.{suffix}" for suffix in FORMATS if suffix not in formats):
        if path.is_file():
            earlier.append(path)
            if not safeguards.is_input(path) and os.access(path, os.R_OK) and is_plan_file(path):
                outdated.append(path)
    plan.written.extend(write_outputs(folder, files, is_ours, safeguards, outdated))
    plan.notes.extend([*notes, *leftover_notes(outdated, set(earlier) - set(outdated))])


def _stem(item: str) -> str:
    return re.sub(r"[^\w-]+", "_", item)[:60]
