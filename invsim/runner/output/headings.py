"""Headings for a reader who has not seen the columns' names: "Fill rate" for fill_rate."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from invsim.core.columns import Roles
from invsim.core.notes import notes_in
from invsim.core.text import digits_apart, shorten, show
from invsim.files.mathematics import with_minus
from invsim.runner.analysis.footnotes import CaseNames, footnotes
from invsim.runner.analysis.tables import spellings
from invsim.runner.configs.matching import as_values, canonical
from invsim.runner.configs.yaml_reader import Unquoted

TitleOf = Callable[[str], str]  # the heading for a column's name; `str` leaves the name as it is
_MOST_HEADINGS = 5_000  # No table or legend shows more of a column's values.
_LONGEST_VALUE = 40  # letters
_NO_VOWEL = re.compile(r"[b-df-hj-np-tv-xz\d]+")


def stage_title(key: str, title_of: TitleOf, labels: Mapping[str, str]) -> str | None:
    """The title of a key such as shop.lead_time: the parameter's, and then the stage's name."""
    stage, _, field = key.rpartition(".")
    if not (stage and field.isidentifier()):
        return None
    return f"{title_of(field)}, {'stage ' * stage.isdigit()}{labels.get(stage, stage)}"


def in_a_sentence(title: str) -> str:
    """A title without its capital, unless it starts with a symbol or an abbreviation."""
    return title[0].lower() + title[1:] if title[1:2].islower() else title


def readable(
    name: str, titles: Mapping[str, str], roles: Roles, stages: Mapping[str, str] | None = None
) -> str:
    """The model's title for a column, or else its name in words. `stages` renames stages."""
    if name in titles:
        return titles[name]
    if title := stage_title(name, lambda field: readable(field, titles, roles), stages or {}):
        return title
    if role := roles.role(name):
        return f"{readable(roles.source(name), titles, roles)}, {role.words}"
    first = name.partition("_")[0]
    if len(first) < 2 or not name.islower():  # A symbol keeps its form, since s is not S.
        return name
    words = name.replace("_", " ")
    # An abbreviation such as cv or sd takes no capital.
    return words if _NO_VOWEL.fullmatch(first) else words.capitalize()


@dataclass(frozen=True)
class Wording:
    """What to call a column or a value: the config's `labels`, or else the models' `titles`.

    A value gets as many digits as tell it from the others in its column of `frames`.
    """

    labels: Mapping[str, str]
    titles: Mapping[str, str]
    roles: Roles
    frames: Collection[pd.DataFrame] = ()
    _forms: dict[str, tuple[int, int]] = field(default_factory=dict)

    def axis(self, column: str) -> str:
        """A column's name on an axis, in a legend or in a panel's title."""
        titles = {**self.titles, **self.labels}
        return self.labels.get(column) or readable(
            self.roles.shown_as(column), titles, self.roles, self.labels
        )

    def in_words(self, column: str) -> str:
        """The same name, inside a sentence."""
        return self.labels.get(column) or in_a_sentence(self.axis(column))

    def _form(self, name: str) -> tuple[int, int]:
        """The digits of a column's values, and the letters to which a caption may cut them."""
        if name not in self._forms:
            columns = (frame[name] for frame in self.frames if name in frame.columns)
            distinct = (c[~spellings(c).duplicated()].head(_MOST_HEADINGS) for c in columns)
            values = [value for column in distinct for value in column.tolist()]
            digits = digits_apart(values)
            texts = {show(value, digits) for value in values}
            may_cut = len({shorten(text, _LONGEST_VALUE) for text in texts}) == len(texts)
            self._forms[name] = digits, _LONGEST_VALUE if may_cut else max(map(len, texts))
        return self._forms[name]

    @cached_property
    def _labels_by_value(self) -> dict[str, str]:
        return {canonical(as_values(word)): label for word, label in self.labels.items()}

    def label(self, name: str, value: Any) -> str | None:
        """What `labels` calls a value. A number is found in any spelling."""
        found = self.labels.get(show(value, self._form(name)[0]))
        return self._labels_by_value.get(canonical(value)) if found is None else found

    def word(self, name: str, value: Any) -> str:
        """A column's value where its name is in sight."""
        label = self.label(name, value)
        return show(value, self._form(name)[0]) if label is None else label

    def caption(self, name: str, value: Any, title_of: TitleOf = str) -> str:
        """A column's value where its name is not in sight: a word alone, or `name = number`."""
        text = self.word(name, value)
        if self.label(name, value) is not None or not text or _is_word(name, value):
            return title_of(text) if name == "output" and value not in self.labels else text
        return f"{self.name(name, title_of)} = {shorten(text, self._form(name)[1])}"

    def name(self, name: str, title_of: TitleOf = str) -> str:
        return self.labels.get(name, title_of(self.roles.shown_as(name)))

    def captions(self, values: Mapping[str, Any], title_of: TitleOf = str) -> list[str]:
        """The caption of each value. One that is missing is named, as in "no capacity", unless a
        word beside it, such as a method's name, says what the case is."""

        def missing(name: str) -> str:
            return f"no {self.name(name, lambda column: in_a_sentence(title_of(column)))}"

        has_word = any(_is_word(k, v) for k, v in values.items() if k != "output")
        return [
            self.caption(name, value, title_of)
            or ("" if has_word or show(value) else missing(name))
            for name, value in values.items()
        ]

    def footnotes(self, cases: pd.DataFrame, title_of: TitleOf = str) -> list[str]:
        """The notes in the last column of `cases`, each with the cases that have it."""
        found = footnotes(map(notes_in, cases.iloc[:, -1]))
        names = self.case_names(cases, title_of)
        return [f"Note: {names.sentence(footnote)}" for footnote in found]

    def case_names(self, cases: pd.DataFrame, title_of: TitleOf) -> CaseNames:
        def name(key: str) -> str:
            return self.name(key, lambda column: in_a_sentence(title_of(column)))

        return CaseNames(cases.iloc[:, :-1], name, self.word)

    def joined_caption(self, first: str | None, values: Mapping[str, Any]) -> str:
        """Some words, if there are any, and then the caption of each value, in the axes' words."""
        starts = self.captions(values, self.axis)
        goes_on = self.captions(values, self.in_words)
        joined = [first] if first else []
        for start, later in zip(starts, goes_on, strict=True):
            joined += [later if joined else start] if start else []
        return with_minus(", ".join(joined))


def _is_word(name: str, value: Any) -> bool:
    return isinstance(value, str) and (name == "label" or not isinstance(value, Unquoted))
