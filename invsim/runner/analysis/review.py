"""Cause and effect: why a study differs from its stored results, and what that changes."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from operator import attrgetter
from pathlib import Path

import invsim
from invsim.core.notes import noted
from invsim.core.text import count, joined, show
from invsim.runner.analysis.record import Record, read_record, record_path, verdicts_of
from invsim.runner.analysis.regression import Difference, all_differences, differences
from invsim.runner.analysis.run_log import log_path, read_log
from invsim.runner.analysis.settings import asked_for, changed_keys, listed
from invsim.runner.analysis.stored import csv_path
from invsim.runner.analysis.study import Study
from invsim.runner.analysis.tolerance import Tolerance

_FEW = 5  # lines of each sort
_MOST_DETAILS = 1_000
_MOST_CELLS = 300_000  # A run does not stop to compare more than this.
_STORE = "If a change is meant, 'invsim run' stores the new results."
_EXPLAIN = "Correct each unexplained value, or explain it, if only by 'verdict: unexplained'."


@dataclass
class Review:
    """The outcome of one check.

    Attributes:
        problems: Why it fails: the cause, what that changes, and the largest moves.
        remarks: What is worth knowing, and fails nothing.
        advice: What to do about the problems.
        details: The differences one by one, up to a limit.
    """

    name: str
    problems: list[str]
    remarks: list[str] = field(default_factory=list)
    advice: list[str] = field(default_factory=list)
    details: list[str] = field(default_factory=list)
    seconds: float = 0.0


class _Effects:
    """Some differences by kind. Of the values, only the largest move in each column is kept."""

    def __init__(self, study: Study, found: Iterable[Difference]) -> None:
        self.texts: dict[str, list[str]] = {"layout": [], "winner": [], "allowed": []}
        self.details: list[str] = []
        self.kinds: dict[str, set[str]] = {}  # by table
        self.values = 0
        largest: dict[tuple[str, str], Difference] = {}
        for difference in found:
            kind, table, text, column, *_ = difference
            if kind == "value":
                self.values += 1
                before = largest.get((table, column), difference)
                largest[table, column] = max(before, difference, key=attrgetter("size"))
            else:
                self.texts[kind].append(text)
            if kind != "allowed":
                self.kinds.setdefault(table, set()).add(kind)
                self.details += [text] if len(self.details) < _MOST_DETAILS else []
        # Errors, differences and the other tables mostly follow from the cases' outputs.
        role = study.tables.roles.role
        leading = [d for d in largest.values() if d.table == "cases" and not role(d.column)]
        self.moves = sorted(leading or largest.values(), key=attrgetter("size"), reverse=True)


def _with_share(move: Difference) -> str:
    if move.percent is None:
        return move.text
    return f"{move.text} ({float(f'{move.percent:.2g}'):+g}%)"


def _few(lines: Sequence[str], noun: str) -> list[str]:
    rest = len(lines) - _FEW
    return [*lines[:_FEW], f"And {count(rest, f'more {noun}')}."] if rest > 1 else list(lines)


def _causes(study: Study, folder: Path, record: Record | None, effects: _Effects) -> list[str]:
    """Sentences that say why the tables differ, as far as the record shows it."""
    experiment, name = study.experiment, study.experiment.name
    paths = {table: csv_path(folder, name, table) for table in effects.kinds}
    if record is None:
        if not csv_path(folder, name, "cases").exists():
            return ["There are no stored results."]
        return [f"Cannot tell what changed, with no readable {record_path(folder, name)}."]
    causes = []
    if changes := record.changes(experiment):
        causes.append(f"The config changed: {listed(changes)}.")
    edited = [t for t, path in paths.items() if t in record.tables and not record.wrote(t, path)]
    if edited:
        files = joined([str(paths[table]) for table in edited], "and")
        causes.append(f"Edited or deleted after the run that wrote it: {files}.")
    unaccounted = {kind for t, kinds in effects.kinds.items() if t not in edited for kind in kinds}
    asked = {key: names for key, names in asked_for(experiment, study.tables).items() if names}
    if record.format and "layout" in unaccounted and not changes and asked != record.asked:
        other = list(changed_keys(record.asked, asked))
        causes.append(f"The config shows other results than were stored: {listed(other)}.")
        unaccounted.remove("layout")
    if unaccounted and not changes:
        causes.append(_code_changed(study, folder, record))
    return causes


def _code_changed(study: Study, folder: Path, record: Record) -> str:
    log = read_log(log_path(folder, study.experiment.name))
    code = "invsim or its libraries"
    if log and log.release != invsim.__version__:
        code = f"invsim ({log.release} to {invsim.__version__}) or its libraries"
    if own := study.experiment.own_functions:
        code = f"your own ({', '.join(own)}), what that reads, or {code}"
    if not record.tables:  # The first release kept no checksums.
        return f"The config's cases are the same, so a file was edited or the code changed: {code}."
    return f"The config's cases are the same, so only the code changed: {code}."


def _changed_verdicts(study: Study, record: Record | None) -> list[str]:
    old = record.verdicts if record else {}
    return [
        f"The verdict on {cell} changed from {old[cell]} to {verdict}."
        for cell, verdict in verdicts_of(study.comparisons).items()
        if old.get(cell, verdict) != verdict
    ]


def _unexplained(study: Study) -> list[str]:
    """The printed values that miss, and of which no explanation says so."""
    return [
        f"Unexplained: {c.cell} is printed as {c.printed}, and ours is "
        f"{show(c.computed, 6) or 'empty'}."
        for c in study.comparisons
        if c.verdict == "unexplained" and c.cause is None
    ]


def review(study: Study, folder: Path, tolerance: Tolerance, strict: bool) -> Review:
    """Compare a study with the results in a folder. If `strict`, an unexplained value fails it."""
    name = study.experiment.name
    if study.failures:
        return Review(name, _few(study.failures, "failure"), details=study.failures)
    record = read_record(folder, name)
    effects = _Effects(study, all_differences(study, folder, record, tolerance))
    verdicts, unexplained = _few(_changed_verdicts(study, record), "verdict"), _unexplained(study)
    problems, remarks = [], _few(effects.texts["allowed"], "such remark")
    changes = record.changes(study.experiment) if record else []
    if effects.kinds:
        problems += _causes(study, folder, record, effects)
        problems += [*_few(effects.texts["winner"], "winner"), *verdicts]
    else:
        if changes:
            remarks.insert(0, f"The results agree, though the config changed: {listed(changes)}.")
        elif verdicts:
            verdicts.insert(0, "The results agree, so the print or its explanations changed.")
        (problems if strict and unexplained else remarks).extend(verdicts)
    (problems if strict else remarks).extend(_few(unexplained, "unexplained value"))
    problems += _few(effects.texts["layout"], "difference")
    if effects.values > 1:
        problems.append(f"{effects.values:,} values differ. The largest moves, by column:")
    problems += map(_with_share, effects.moves[:_FEW])
    advice = [_STORE] if effects.kinds else []
    advice += [_EXPLAIN] if strict and unexplained else []
    return Review(name, problems, remarks, advice, [*effects.details, *unexplained], study.seconds)


def replacement_note(study: Study, folder: Path, record: Record | None) -> Sequence[str]:
    """The same in brief, for a run that is about to replace results which differ."""
    tables, name = study.tables, study.experiment.name
    small = [table for table, frame in tables.frames.items() if frame.size <= _MOST_CELLS]
    paths = {table: csv_path(folder, name, table) for table in small}
    stored = {table: path for table, path in paths.items() if path.is_file()}
    found = (d for t, path in stored.items() for d in differences(study, t, path, notes=False))
    effects = _Effects(study, found)
    counts = Counter(winner=len(effects.texts["winner"]))
    counts.update(verdict=len(_changed_verdicts(study, record)), value=effects.values)
    # A file with no record, and no value to compare, may be no result at all.
    differs = effects.kinds if record else counts.total()
    if not (differs or ("cases" not in small and record and record.changes(study.experiment))):
        return ()
    said = ["Replaced results that differ.", *_causes(study, folder, record, effects)]
    if changed := [count(number, noun) for noun, number in counts.items() if number]:
        said.append(f"That changed {joined(changed, 'and')}.")
    said += [f"The largest move is in {_with_share(move)}." for move in effects.moves[:1]]
    return noted("replaced", " ".join(said))
