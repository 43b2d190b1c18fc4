"""Compare results with a paper's print, and give each printed cell a verdict."""

import operator
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from math import sqrt
from typing import Any

import pandas as pd

from invsim.core.errors import InputError, suggest
from invsim.core.text import count, show
from invsim.files.csv_text import NUMBER
from invsim.runner.analysis.frames import Tables, matching, select, spellings
from invsim.runner.analysis.printed import read_printed
from invsim.runner.configs.config import Config, Printed
from invsim.runner.configs.document import Document, Place
from invsim.runner.configs.sweeps import accepted, canonical

VERDICTS = ("reproduced", "erratum", "fitted", "consistent", "unexplained")
STANDARD_ERRORS = 4
_HOLDS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_BOUND = re.compile(rf"([<>]=?) *({NUMBER.pattern})")  # a claim such as "never exceeds 2"


@dataclass(frozen=True)
class Comparison:
    """One printed cell. `table`, `row` and `column` locate our value."""

    table: str
    row: int
    column: str
    cell: str
    printed: str
    computed: Any
    decimals: int | None
    tolerance: float | None
    verdict: str
    reason: str = ""
    evidence: str = ""


def summary(verdicts: Iterable[str]) -> str:
    counts = Counter(verdicts)
    parts = [f"{counts[verdict]:,} {verdict}" for verdict in VERDICTS if counts[verdict]]
    return f"{count(counts.total(), 'printed value')}: {', '.join(parts)}"


def fidelity_frame(comparisons: Mapping[str, Iterable[Comparison]]) -> pd.DataFrame:
    """The rows of fidelity.csv, from each experiment's comparisons."""
    columns = ["cell", "printed", "computed", "tolerance", "verdict", "reason", "evidence"]
    rows = [
        (name, *(getattr(c, key) for key in columns))
        for name, found in comparisons.items()
        for c in found
    ]
    return pd.DataFrame(rows, columns=["experiment", *columns])


def compare(document: Document, config: Config, tables: Tables, whole: bool) -> list[Comparison]:
    """Every printed cell. Unless the run is `whole`, only the cells of the cases that ran."""
    found = []
    for index, printed in enumerate(config.printed):
        if whole or (printed.table in tables.frames and printed.table not in tables.derived):
            found += _compare_file(document, ("printed", index), printed, tables, whole)
    return found


def _compare_file(
    document: Document, place: Place, printed: Printed, tables: Tables, whole: bool
) -> list[Comparison]:
    path = document.folder / printed.file
    frame = select(tables, printed, printed.keys, document, place)
    header, rows = read_printed(path, list(frame.columns))
    for name in (*header, *printed.keys):
        if name not in header:
            raise document.error((*place, "keys"), f"keys: {path} has no column {name!r}.")
        if name not in frame.columns and whole:
            message = f"the results have no column {name!r}. {suggest(name, frame.columns)}"
            raise InputError(f"{path}, header: {message}")
    keys = printed.keys or _default_keys(header, frame, tables, printed)
    for index, explanation in enumerate(printed.explain):
        for name in explanation.where.keys() - {*keys, "output"}:
            message = f"{name!r} is not a key of {path.name}. {suggest(name, [*keys, 'output'])}"
            raise document.error((*place, "explain", index, "where"), message)

    ours = _by_key(frame, keys)
    noisy = tables.frames[printed.table]
    if printed.noise_from is not None:
        noisy = matching(noisy, {"part": printed.noise_from} if "part" in noisy.columns else {})
    twins = _by_key(noisy, keys) if printed.noise_from else ours
    found = []
    for line, cells in rows:
        key = tuple(canonical(cells[name]) for name in keys)
        named = ", ".join(f"{name}={cells[name]}" for name in keys if cells[name])
        matches = ours.get(key, [])
        if len(matches) > 1 or (whole and not matches):
            advice = "Add a key column, or a where." if matches else "Check the keys' values."
            raise InputError(
                f"{path}, line {line}: {count(len(matches), 'row')} of the results match "
                f"{named or 'this line'}, and one must. {advice}"
            )
        for name in header if matches else ():
            if name not in keys and cells[name] and name in frame.columns:
                row, twin = matches[0], (twins.get(key) or matches)[0]
                noise = _noise(tables.frames[printed.table], row, twin, name, printed.periods)
                computed = frame.at[row, name]
                readable = NUMBER.fullmatch(cells[name]) or _BOUND.fullmatch(cells[name])
                if isinstance(computed, float) and not readable:
                    raise InputError(
                        f"{path}, line {line}: {name} is {cells[name]!r}, which is not a number. "
                        "Write it as printed, with a decimal point and no units."
                    )
                label = _label(keys, cells, name, only=len(header) == len(keys) + 1)
                judged = _judge(printed, {**cells, "output": name}, cells[name], computed, noise)
                found.append(Comparison(printed.table, row, name, label, cells[name], *judged))
    return found


def _default_keys(header: list[str], frame: Any, tables: Tables, printed: Printed) -> list[str]:
    """The parameters and labels among the columns, or else the first column."""
    given = {*tables.keys, *tables.hidden} if printed.table == "cases" else set(tables.keys)
    keys = [name for name in header if name in given]
    lone_value = len(frame) == 1 and not isinstance(frame.iloc[0].get(header[0]), str)
    return keys if keys or lone_value else header[:1]


def _by_key(frame: pd.DataFrame, keys: list[str]) -> dict[tuple[str, ...], list[int]]:
    rows: dict[tuple[str, ...], list[int]] = {}
    for index, *key in zip(frame.index, *(spellings(frame[name]) for name in keys), strict=True):
        rows.setdefault(tuple(key), []).append(index)
    return rows


def _label(keys: list[str], cells: Mapping[str, str], name: str, only: bool) -> str:
    if only and len(keys) == 1 and " " in cells[keys[0]]:
        return cells[keys[0]]  # a claim, in words
    where = ", ".join(f"{key}={cells[key]}" for key in keys if cells[key])
    return f"{name} at {where}" if where else name


def _noise(frame: pd.DataFrame, row: int, twin: int, name: str, periods: float | None) -> float:
    """The standard error of ours minus the paper's, whose own follows from its run length."""

    def number(index: int, column: str) -> float:
        value = frame.at[index, column] if column in frame.columns else 0.0
        return 0.0 if pd.isna(value) else float(value)

    variance = number(row, f"{name}_se") ** 2
    if periods is not None:
        source = row if variance else twin
        variance += number(source, f"{name}_se") ** 2 * number(source, "periods") / periods
    return sqrt(variance)


def _judge(
    printed: Printed, cell: Mapping[str, str], text: str, computed: Any, noise: float
) -> tuple[Any, int | None, float | None, str, str, str]:
    decimals = tolerance = None
    if NUMBER.fullmatch(text) and NUMBER.fullmatch(show(computed)):
        decimals = max(-int(Decimal(text).as_tuple().exponent), printed.decimals or -300)
        tolerance = 0.5 * 10.0**-decimals + STANDARD_ERRORS * noise
        agrees = abs(float(computed) - float(text)) <= tolerance * (
            1 + 1e-7
        )  # a tie rounds either way
    elif (bound := _BOUND.fullmatch(text)) and NUMBER.fullmatch(show(computed)):
        agrees = _HOLDS[bound[1]](float(computed), float(bound[2]))
    else:
        agrees = canonical(computed) == canonical(text)
    verdict, reasons, evidence = "reproduced" if agrees else "unexplained", [], ""
    for explanation in printed.explain:
        if all(canonical(cell[k]) in accepted(v) for k, v in explanation.where.items()):
            if explanation.verdict is None:
                reasons.append(explanation.reason)
            elif verdict == "unexplained" or (agrees and explanation.verdict == "fitted"):
                verdict, evidence = explanation.verdict, explanation.evidence
                reasons.insert(0, explanation.reason)
    return computed, decimals, tolerance, verdict, " ".join(reasons), evidence
