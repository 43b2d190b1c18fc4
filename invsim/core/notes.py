"""A note: a message beside a result, which says what kind of message it is."""

import re
from collections.abc import Iterable, Sequence
from typing import Self

# Notes of these kinds tell how one run went. They are no part of its results.
RESUMING, COMPILING, IN_PYTHON = OF_THE_RUN = "resuming", "compiling", "runs in Python"
_BETWEEN = " | "


class Note(str):
    """The text of a note. Notes of one `kind` say the same thing, though their numbers differ.

    It is a string, so that a result's notes can be printed and searched as text. A user's model may
    give plain strings, and each of those is a kind of its own.
    """

    kind: str

    def __new__(cls, kind: str, text: str) -> Self:
        note = super().__new__(cls, text)
        note.kind = kind
        return note

    def reworded(self, kind: str, text: str) -> Self:
        """The same sort of note, with whatever else it holds, but in other words."""
        note = type(self)(kind, text)
        vars(note).update(vars(self), kind=kind)
        return note

    def __reduce__(self) -> tuple[type[Self], tuple[str, str]]:
        return type(self), (self.kind, str(self))


class Absence(Note):
    """A note that gives the reason why some of a result's numbers do not exist."""


def kind_of(note: str) -> str:
    """What notes are grouped by: the kind of a Note, or the whole of a plain string."""
    return note.kind if isinstance(note, Note) else note


def as_pair(note: str) -> tuple[str, str]:
    """A note's kind and text, for JSON and the like, which would keep only the text."""
    return kind_of(note), str(note)


def noted(kind: str, text: str) -> tuple[str, ...]:
    """One note as a tuple, which is how a result's notes are gathered."""
    return (Note(kind, text),)


def of_results(notes: Iterable[str]) -> list[str]:
    """The notes that belong with the results."""
    return [note for note in notes if kind_of(note) not in OF_THE_RUN]


class NoteCell(str):
    """A row's `notes` as the text of one cell."""

    notes: Sequence[str]

    @classmethod
    def of(cls, notes: Sequence[str]) -> Self | None:
        cell = cls(_BETWEEN.join(" ".join(note.split()) for note in notes))
        cell.notes = notes
        return cell or None


def notes_in(cell: object) -> Sequence[str]:
    """The notes in a cell. A CSV keeps only their text, so there a kind is a wording."""
    if isinstance(cell, NoteCell):
        return cell.notes
    texts = cell.split(_BETWEEN) if isinstance(cell, str) else ()
    return [Note(wording(text), text) for text in texts]


def wording(text: str) -> str:
    """A note's text without its numbers."""
    return re.sub(r"-?\d[\d.,]*(e[-+]?\d+)?", "#", text)


def note_column(taken: Iterable[object]) -> str:
    """The name of the column of notes, which gives way to a user's own."""
    name, names = "note", set(taken)
    while name in names:
        name = f"run_{name}"
    return name
