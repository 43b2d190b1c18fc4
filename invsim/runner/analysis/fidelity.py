"""Compare results with a paper's print, and give each printed cell a verdict."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import product
from math import hypot, sqrt
from typing import Any

import pandas as pd

from invsim.core.columns import Role
from invsim.core.errors import InputError, Place, suggest
from invsim.core.notes import noted
from invsim.core.text import count, show
from invsim.files.csv_text import NUMBER
from invsim.runner.analysis.about import read_about
from invsim.runner.analysis.printed import read_printed
from invsim.runner.analysis.tables import Tables, check_columns, matching, select, spellings
from invsim.runner.analysis.verdicts import BOUND, VERDICTS, Judgement, Print, judge
from invsim.runner.configs.config import Config, Explanation, Printed
from invsim.runner.configs.document import ConfigDocument
from invsim.runner.configs.matching import Choices, fits


@dataclass(frozen=True, kw_only=True)
class Comparison(Judgement):
    """One printed value, with its verdict. `table`, `row` and `column` locate ours.

    Its `kind` is "cell", for a number in a table, or "claim", for a statement in the text. `case`
    has the keys of its row, and is None if `cell` is already a statement in words.
    """

    table: str
    row: int
    column: str
    cell: str
    printed: str
    computed: Any
    decimals: int | None
    tolerance: float | None
    is_simulated: bool
    is_in_doubt: bool = False  # An erratum may lie in our copy of the paper.
    kind: str
    case: Mapping[str, Any] | None = field(default=None, compare=False)

    @property
    def evidence(self) -> str:
        return self.cause.evidence if self.cause else ""

    @property
    def error(self) -> str:
        """What tells an erratum's error from the others: its id, or else its reason."""
        cause = self.cause if self.verdict == "erratum" else None
        return (cause.error or cause.reason) if cause else ""


def summary_of(comparisons: Sequence[Comparison]) -> str:
    """A line that counts the verdicts. Claims are counted apart from the cells."""
    sentences = []
    for kind, noun in (("cell", "printed value"), ("claim", "claim")):
        counts = Counter(c.verdict for c in comparisons if c.kind == kind)
        parts = [f"{counts[verdict]:,} {verdict}" for verdict in VERDICTS if counts[verdict]]
        sentences += [f"{count(counts.total(), noun)}: {', '.join(parts)}"] if parts else []
    return "; ".join(sentences)


def unbounded_notes(name: str, comparisons: Iterable[Comparison]) -> Sequence[str]:
    """A note if some values are unexplained because their explanation has no bound."""
    if not (loose := sum(c.lacks_bound for c in comparisons)):
        return ()
    return noted(
        "unbounded explanation",
        f"In {name}, the explanation of {count(loose, 'value')} has no bound, so the verdict is "
        "unexplained. Give it within, within_pct or expect.",
    )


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


def compare(
    document: ConfigDocument, config: Config, tables: Tables, whole: bool
) -> list[Comparison]:
    """Every printed cell. Unless the run is `whole`, only the cells of the cases that ran."""
    found: list[Comparison] = []
    for index, printed in enumerate(config.printed):
        if whole or (printed.table in tables.frames and printed.table not in tables.derived):
            found += _compare_file(document, ("printed", index), printed, tables, whole)
    doubts = _possible_errors(document) if any(c.error for c in found) else ()
    # A claim is found by its words, so only a label can change how it reads.
    return [
        replace(c, cell=config.labels.get(c.cell, c.cell), is_in_doubt=c.error in doubts)
        for c in found
    ]


def _possible_errors(document: ConfigDocument) -> list[str]:
    """The errors that about.md does not call certain. `report` says if that file is faulty."""
    with suppress(InputError):
        return [
            key for key, error in read_about(document.folder).errors.items() if not error.certain
        ]
    return []


def _compare_file(
    document: ConfigDocument, place: Place, printed: Printed, tables: Tables, whole: bool
) -> Iterator[Comparison]:
    path = document.folder / printed.file
    frame = select(tables, printed, document, place)
    frame = frame.drop(columns=tables.note) if tables.has_notes(printed.table) else frame
    header, rows = read_printed(path, list(frame.columns), printed.keys)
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

    table = tables.frames[printed.table]
    ours = twins = _by_key(frame, keys)
    if printed.noise_from:
        noisy = matching(table, {"part": printed.noise_from} if "part" in table.columns else {})
        twins = _by_key(noisy, keys)

    def value_without(row: int, output: str, explanation: Explanation) -> Any:
        """Ours without a replay's step, from the row or the column that `without` names."""
        differs = dict(explanation.without)
        column = differs.pop("output", output)
        at = (*place, "explain", printed.explain.index(explanation), "without")
        if not whole and column not in table.columns:  # `--where` can leave out its rows.
            return None
        check_columns([column, *differs], list(table.columns), document, at)
        if not differs:
            return table.at[row, column]
        shared = {
            key: [table.at[row, key]] for key in (*keys, *printed.where) if key not in differs
        }
        others = matching(table, {**shared, **differs})
        if len(others) > 1 or (whole and others.empty):
            message = f"without: {count(len(others), 'row')} of the results match, and one must."
            raise document.error(at, message)
        return others[column].iloc[0] if len(others) else None

    choices = {name: Choices(frame[name]) for name in keys}
    choices["output"] = choices.get("output") or Choices(header)
    rules = [{k: choices[k].named(v) for k, v in e.where.items()} for e in printed.explain]
    in_file = {name: Choices(cells[name] for _, cells in rows) for name in keys}
    for line, cells in rows:
        spelt = [choices[name].named(cells[name], in_file[name].spellings) for name in keys]
        key = next((key for key in product(*spelt) if key in ours), None)
        named = ", ".join(f"{name}={cells[name]}" for name in keys if cells[name])
        matches = [] if key is None else ours[key]
        if len(matches) > 1 or (whole and not matches):
            advice = "Add a key column, or a where." if matches else "Check the keys' values."
            raise InputError(
                f"{path}, line {line}: {count(len(matches), 'row')} of the results match "
                f"{named or 'this line'}, and one must. {advice}"
            )
        in_words = len(keys) == 1 and len(header) == 2 and " " in cells[keys[0]]  # as a claim is
        for name in header if matches else ():
            if name in keys or not cells[name] or name not in frame.columns:
                continue
            row, twin = matches[0], (twins.get(key or ()) or matches)[0]
            computed, text = frame.at[row, name], cells[name]
            if isinstance(computed, float) and not (
                NUMBER.fullmatch(text) or BOUND.fullmatch(text)
            ):
                raise InputError(
                    f"{path}, line {line}: {name} is {text!r}, which is not a number. "
                    "Write it as printed, with a decimal point and no units."
                )
            our_se, their_se = _errors(table, row, twin, name, printed)
            shown = Print(text, hypot(our_se, their_se), printed.decimals, our_se)
            without = partial(value_without, row, name)
            own = {**{k: frame.at[row, k] for k in keys}, "output": name}
            about = [e for e, rule in zip(printed.explain, rules, strict=True) if fits(own, rule)]
            judged = judge(about, shown, computed, without)
            numeric = bool(NUMBER.fullmatch(show(computed)))
            yield Comparison(
                table=printed.table,
                row=row,
                column=name,
                cell=cells[keys[0]] if in_words else f"{name} at {named}" if named else name,
                printed=text,
                computed=computed,
                decimals=shown.decimals if numeric else None,
                tolerance=shown.tolerance if numeric else None,
                is_simulated=shown.noise > 0,
                kind=printed.kind or ("claim" if printed.table == "claims" else "cell"),
                case=None if in_words else {key: own[key] for key in keys if cells[key]},
                **vars(judged),
            )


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


def _errors(
    frame: pd.DataFrame, row: int, twin: int, name: str, printed: Printed
) -> tuple[float, float]:
    """Our value's standard error, and the paper's: as it states, or from the length of its run."""

    def number(index: int, column: str) -> float:
        value = frame.at[index, column] if column in frame.columns else 0.0
        return 0.0 if pd.isna(value) else float(value)

    ours = number(row, Role.SE.of(name))
    if printed.periods is None:
        return ours, printed.se or 0.0
    source = row if ours else twin
    return ours, number(source, Role.SE.of(name)) * sqrt(
        number(source, "periods") / printed.periods
    )
