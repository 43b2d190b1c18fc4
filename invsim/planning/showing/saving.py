"""Write a plan's files, and remove those that an earlier plan left."""

import re
from collections.abc import Sequence

from invsim.files.csv_text import csv_bytes
from invsim.files.pictures import house_style, picture_bytes
from invsim.files.writing import Outputs
from invsim.planning.plan import Plan
from invsim.planning.showing.figures import draw_plan
from invsim.planning.showing.item_config import item_config, item_rows
from invsim.planning.showing.page import plan_page
from invsim.planning.showing.workbook import plan_workbook

FORMATS = {"html": plan_page, "xlsx": plan_workbook}


def check_folder(outputs: Outputs, formats: Sequence[str]) -> None:
    """Refuse before the planning starts, if its files could not be written."""
    names = ["plan.csv", "replay.csv", *(f"plan.{suffix}" for suffix in ("png", *formats))]
    outputs.check(outputs.folder / name for name in names)


def write_plan(
    plan: Plan, outputs: Outputs, formats: Sequence[str], config_for: Sequence[str]
) -> list[str]:
    """Write the files, and return any notes on what they replaced.

    The files are added to `plan.written`, and those notes and the picture's to `plan.notes`.
    """
    folder, table = outputs.folder, outputs.folder / "plan.csv"
    files = {table: csv_bytes(plan.levels), folder / "replay.csv": csv_bytes(plan.summary)}
    with house_style() as drawing_notes:
        files[folder / "plan.png"] = picture_bytes(draw_plan(plan), "png")
    writers = {folder / f"plan.{suffix}": writer for suffix, writer in FORMATS.items()}
    wanted = [*(folder / f"plan.{suffix}" for suffix in formats), *outputs.renewed(table, writers)]
    files |= {path: writer(plan) for path, writer in writers.items() if path in wanted}
    files |= {
        folder / f"item-{row + 1}-{_stem(name)}.yaml": item_config(plan, row).encode()
        for name in config_for
        for row in item_rows(plan._history.items, name)
    }
    # Configs asked for in earlier runs are kept for as long as the plan that they came from is.
    configs = list(folder.glob("item-*.yaml"))
    same_plan = table.is_file() and table.read_bytes() == files[table]
    notes = outputs.write(files, configs if same_plan else (), namesakes=[*configs, *writers])
    plan.written.extend(files)
    plan.notes.extend([*drawing_notes, *notes])
    return notes


def _stem(item: str) -> str:
    return re.sub(r"[^\w-]+", "_", item)[:60]
