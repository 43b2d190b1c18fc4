"""The exception that bad input raises."""

from collections.abc import Iterable
from difflib import get_close_matches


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


def suggest(word: object, choices: Iterable[str]) -> str:
    """A sentence that names the nearest of `choices`, or lists them if none is near."""
    names = list(choices)
    near = get_close_matches(str(word).lower(), names, n=1, cutoff=0.7)
    if near:
        return f"Did you mean {near[0]!r}?"
    return f"Choose from: {', '.join(names)}." if names else "There is none to choose from."
