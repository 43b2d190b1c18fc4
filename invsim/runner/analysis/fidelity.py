"""Compare results with a paper's print, and give each printed cell a verdict."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from math import sqrt
from typing import Any

import pandas as pd

from invsim.core.errors import InputError, suggest
from invsim.core.text import count, show
from invsim.files.csv_text import NUMBER
from invsim.runner.analysis.frames import Tables, check_columns, matching, select, spellings
from invsim.runner.analysis.printed import read_printed
from invsim.runner.analysis.verdicts import BOUND, VERDICTS, Print, judge
from invsim.runner.configs.config import Config, Explanation, Printed
from invsim.runner.configs.document import Document, Place
from invsim.runner.configs.sweeps import canonical


@dataclass(frozen=True)
class Comparison:
    """One printed value. `table`, `row` and `column` locate ours.

    Attributes:
        kind: "cell", for a number in a table, or "claim", for a statement in the text.
        cause: The explanation that gave the verdict.
        without: For a replayed value, ours without the step that the paper does not give.
    """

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
    kind: str = "cell"
    cause: Explanation | None = None
    without: Any = None

    @property
    def evidence(self) -> str:
        return self.cause.evidence if self.cause else ""

    @property
    def error(self) -> str:
        """What tells an erratum's error from the others: its id, or else its reason."""
        return (
            (self.cause.error or self.cause.reason)
            if self.cause and self.verdict == "erratum"
            else ""
        )


def summary(verdicts: Iterable[str], kinds: Iterable[str] = ()) -> str:
    """Claims are counted apart from the cells, if `kinds` gives any."""
    verdicts, kinds = list(verdicts), list(kinds)
    claims = [verdict for verdict, kind in zip(verdicts, kinds, strict=False) if kind == "claim"]
    sentences = []
    for noun, counts in (
        ("printed value", Counter(verdicts) - Counter(claims)),
        ("claim", Counter(claims)),
    ):
        parts = [f"{counts[verdict]:,} {verdict}" for verdict in VERDICTS if counts[verdict]]
        sentences += [f"{count(counts.total(), noun)}: {', '.join(parts)}"] if parts else []
    return "; ".join(sentences)


def summary_of(comparisons: Sequence[Comparison]) -> str:
    return summary((c.verdict for c in comparisons), (c.kind for c in comparisons))


def unbounded_notes(name: str, comparisons: Iterable[Comparison]) -> list[str]:
    """A note if some verdicts rest on an explanation that would excuse a miss of any size."""
    loose = [
        comparison
        for comparison in comparisons
        if comparison.cause
        and comparison.verdict != "replayed"
        and not comparison.cause.states_its_reach
    ]
    if not loose:
        return []
    return [
        f"In {name}, the verdict on {count(len(loose), 'value')} comes from an explanation with no "
        "bound, which would excuse a miss of any size. Give it within, within_pct or expect."
    ]


def fidelity_frame(comparisons: Mapping[str, Iterable[Comparison]]) -> pd.DataFrame:
    """The rows of fidelity.csv, from each experiment's comparisons."""
    columns = ["cell", "printed", "computed", "tolerance", "verdict", "reason", "evidence"]
    columns += ["kind", "without", "error"]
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
                readable = NUMBER.fullmatch(cells[name]) or BOUND.fullmatch(cells[name])
                if isinstance(computed, float) and not readable:
                    raise InputError(
                        f"{path}, line {line}: {name} is {cells[name]!r}, which is not a number. "
                        "Write it as printed, with a decimal point and no units."
                    )
                label = _label(keys, cells, name, only=len(header) == len(keys) + 1)
                shown = Print(cells[name], noise, printed.decimals)
                without = partial(
                    _without, document, place, tables, printed, row, keys, name, whole
                )
                judged = judge(printed.explain, {**cells, "output": name}, shown, computed, without)
                numeric = bool(NUMBER.fullmatch(show(computed)))
                found.append(
                    Comparison(
                        printed.table,
                        row,
                        name,
                        label,
                        cells[name],
                        computed,
                        decimals=shown.decimals if numeric else None,
                        tolerance=shown.tolerance if numeric else None,
                        verdict=judged.verdict,
                        reason=judged.reason,
                        kind=printed.kind or ("claim" if printed.table == "claims" else "cell"),
                        cause=judged.cause,
                        without=judged.without,
                    )
                )
    return found


def _without(
    document: Document,
    place: Place,
    tables: Tables,
    printed: Printed,
    row: int,
    keys: list[str],
    output: str,
    whole: bool,
    explanation: Explanation,
) -> Any:
    """Ours without a replay's step: in the row that differs as `without` says, or its column."""
    frame, differs = tables.frames[printed.table], dict(explanation.without)
    column = differs.pop("output", output)
    place = (*place, "explain", printed.explain.index(explanation), "without")
    if not whole and column not in frame.columns:  # `--where` can leave out the rows that have it.
        return None
    check_columns([column, *differs], list(frame.columns), document, place)
    if not differs:
        return frame.at[row, column]
    shared = {key: [frame.at[row, key]] for key in (*keys, *printed.where) if key not in differs}
    rows = matching(frame, {**shared, **differs})
    if len(rows) > 1 or (whole and rows.empty):
        message = f"without: {count(len(rows), 'row')} of the results match, and one must."
        raise document.error(place, message)
    return rows[column].iloc[0] if len(rows) else None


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
