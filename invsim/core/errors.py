"""The exception that bad input raises."""

from collections.abc import Iterable
from difflib import SequenceMatcher, get_close_matches

Place = tuple[str | int, ...]  # keys and list positions, from the top of the input


class InputError(ValueError):
    """Input that is wrong, describes an unstable system or is past a limit.

    `key` names the parameter at fault, so that a caller can point to its place in a file.
    """

    def __init__(self, message: str, key: str | None = None) -> None:
        super().__init__(message)
        self.key = key


class InnerKey(str):
    """Names a value inside a parameter. `place` is that parameter, and the steps to the value."""

    place: tuple[str | int, ...]

    def __new__(cls, words: str, *place: str | int) -> "InnerKey":
        self = super().__new__(cls, words)
        self.place = place
        return self


class MistakeInRule(InputError):
    """A user's policy or forecast went wrong. No search may pass over it as a bad point."""


class Unbounded(InputError):
    """A simulated system grew past what a number can hold, so it has no steady state."""


def nearest(word: object, choices: Iterable[str]) -> str | None:
    """The choice that a word most likely misspells, if any is near."""
    typed = str(word).lower()
    close = get_close_matches(typed, choices, cutoff=0.7)
    return next((choice for choice in close if _alike_where_they_differ(typed, choice)), None)


def _alike_where_they_differ(typed: str, choice: str) -> bool:
    """Whether two names are near without the words that they share, as yield_rate and fill_rate
    are not. A word may also be cut short, or left out."""
    shared = set(typed.split("_")) & set(choice.split("_"))
    rests = ("".join(w for w in name.split("_") if w not in shared) for name in (typed, choice))
    short, long = sorted(rests, key=len)
    return long.startswith(short) or SequenceMatcher(None, short, long).ratio() >= 0.6


def suggest(word: object, choices: Iterable[str], otherwise: str | None = None) -> str:
    """A sentence that names the nearest of `choices`. If none is near, `otherwise` or a list."""
    names = list(choices)
    if (near := nearest(word, names)) is not None:
        return f"Did you mean {near!r}?"
    if otherwise is not None:
        return otherwise
    return f"Choose from: {', '.join(names)}." if names else "There is none to choose from."
