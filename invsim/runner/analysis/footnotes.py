"""The notes of some cases, with one of each kind, and words for the cases that have it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import starmap
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from invsim.core.notes import Note, kind_of
from invsim.core.text import ALL_DIGITS, is_real, joined, shorten, show
from invsim.runner.analysis.tables import spellings

MOST_FOOTNOTES = 6
_LONGEST_NOTE, _LONGEST_NAMING, _LONGEST_EXAMPLE = 500, 300, 60  # letters
_MOST_CLAUSES, _MOST_SPLITS = 6, 200
_OTHERS = "There are other notes, which the CSV has."

Name = Callable[[str], str]
Word = Callable[[str, Any], str]


class Condition(NamedTuple):
    """The values that a key may have, by their codes. A range has only its ends."""

    key: str
    codes: tuple[int, ...]
    is_range: bool


Clauses = tuple[tuple[Condition, ...], ...]  # A case must meet all the conditions of some clause.


@dataclass(frozen=True)
class Footnote:
    """A kind of note. `rows` are the places of the cases that have it, and `text` is what those
    in `quoted` say. The others' figures differ."""

    text: Note
    rows: list[int]
    quoted: list[int]


def footnotes(notes: Iterable[Sequence[str]], most: int | None = MOST_FOOTNOTES) -> list[Footnote]:
    """A footnote for each kind among some cases' notes. Past `most`, the last is for the rest."""
    kinds: dict[str, dict[int, list[str]]] = {}
    for row, own in enumerate(notes):
        for note in own:
            kinds.setdefault(kind_of(note), {}).setdefault(row, []).append(note)
    # A page has less room than a terminal, so there the kinds that the same cases have are joined.
    alike: dict[object, Footnote] = {}
    for kind, rows in kinds.items():
        first = next(iter(rows.values()))
        text = shorten(" ".join(first), _LONGEST_NOTE) if most else " ".join(first)
        quoted = [row for row in rows if rows[row] == first]
        same = (tuple(rows), tuple(quoted)) if most else kind
        if same in alike and len(alike[same].text) < _LONGEST_NOTE:
            text = f"{alike[same].text} {text}"
        elif same in alike:
            same = kind
        alike[same] = Footnote(Note(kind, text), list(rows), quoted)
    found = list(alike.values())
    if most is None or len(found) <= most:
        return found
    rest = sorted({row for footnote in found[most - 1 :] for row in footnote.rows})
    return [*found[: most - 1], Footnote(Note("others", _OTHERS), rest, rest)]


def _in_full(key: str, value: Any) -> str:
    return show(value, ALL_DIGITS)


class CaseNames:
    """Words for some of a table's cases, by their keys, such as "mean = 1 or 2, ar = 0"."""

    def __init__(self, keys: pd.DataFrame, name: Name = str, word: Word = _in_full) -> None:
        self._size, self._name, self._word = len(keys), name, word
        self._codes: dict[str, Any] = {}
        self._values: dict[str, list[Any]] = {}
        for key, column in keys.items():
            codes = pd.factorize(spellings(column))[0]
            if codes.any():
                self._codes[str(key)] = codes
                self._values[str(key)] = column.iloc[
                    np.unique(codes, return_index=True)[1]
                ].tolist()

    def sentence(self, footnote: Footnote, marked: bool = False) -> Note:
        """The note, and then its cases, unless they are `marked` in a table.

        If their figures differ, it opens with the case whose figures it gives.
        """
        text, rows, quoted = str(footnote.text), footnote.rows, footnote.quoted
        naming = None if marked or len(rows) == self._size else self._naming(rows)
        if len(rows) == self._size:
            cases = "every case"
        elif naming:
            cases = f"the case {naming}" if len(rows) == 1 else f"the cases with {naming}"
        else:
            cases = "the cases so marked" if marked else f"{len(rows):,} of {self._size:,} cases"
        if len(quoted) < len(rows):
            first = self._naming(quoted, _LONGEST_EXAMPLE) or self._naming(quoted[:1])
            lead = f"At {first}" if first else "In the first case"
            text = f"{lead}: {text} (Likewise in {cases}: see the CSV.)"
        elif len(rows) < self._size and not marked:
            text += f" (In {cases}.)" if naming else f" (In {cases}: see the CSV.)"
        return Note(footnote.text.kind, text)

    def _naming(self, rows: Sequence[int], longest: int = _LONGEST_NAMING) -> str | None:
        """Conditions that just these cases meet, or None if that would take too many words."""
        chosen = np.isin(np.arange(self._size), rows)
        every, texts = np.arange(self._size), []
        for key in self._codes:  # The key that comes first decides how many words it takes.
            found = self._split(every, chosen, key, list(self._codes)) or ()
            texts.append("; or ".join(", ".join(starmap(self._condition, each)) for each in found))
        return min((text for text in texts if 0 < len(text) <= longest), key=len, default=None)

    def _clauses(self, rows: Any, chosen: Any, keys: list[str]) -> Clauses | None:
        """Split the rows by the key that settles most of them, until all are settled."""
        if chosen[rows].all():
            return ((),)
        if not keys:
            return None

        def unsettled(key: str) -> int:
            codes = self._codes[key][rows]
            sizes, hits = np.bincount(codes), np.bincount(codes, chosen[rows])
            return int(sizes[(hits > 0) & (hits < sizes)].sum())

        return self._split(rows, chosen, min(keys, key=unsettled), keys)

    def _split(self, rows: Any, chosen: Any, key: str, keys: list[str]) -> Clauses | None:
        codes, alike = self._codes[key][rows], dict[Clauses, list[int]]()
        present, wanted = np.unique(codes), np.unique(codes[chosen[rows]])
        unsettled = np.intersect1d(wanted, codes[~chosen[rows]])
        if len(unsettled) > _MOST_SPLITS:
            return None
        alike[((),)] = np.setdiff1d(wanted, unsettled).tolist()
        for code in unsettled.tolist():
            inner = self._clauses(rows[codes == code], chosen, [k for k in keys if k != key])
            if inner is None or sum(map(len, alike)) > _MOST_CLAUSES:
                return None
            alike.setdefault(inner, []).append(code)
        return tuple(
            clause if len(own) == len(present) else (self._among(key, own, present), *clause)
            for inner, own in alike.items()
            for clause in (inner if own else ())
        )

    def _among(self, key: str, codes: list[int], present: Any) -> Condition:
        """Some of a key's values. They are a range if they are all the numbers in it."""
        values = self._values[key]
        if len(codes) > 3 and all(is_real(values[k]) and show(values[k]) for k in codes):
            low, high = min(codes, key=values.__getitem__), max(codes, key=values.__getitem__)
            numbers = filter(is_real, (values[k] for k in present))
            if sum(values[low] <= x <= values[high] for x in numbers) == len(codes):
                return Condition(key, (low, high), is_range=True)
        return Condition(key, tuple(codes), is_range=False)

    def _condition(self, key: str, codes: Sequence[int], is_range: bool) -> str:
        words = [shorten(self._word(key, self._values[key][k]), 40) or "none" for k in codes]
        return f"{self._name(key)} = {' to '.join(words) if is_range else joined(words, 'or')}"
