"""What the files leave open, collected so that one message can ask it all."""

import shlex
from collections.abc import Mapping
from types import TracebackType

from invsim.core.errors import InputError


def option(name: str, *values: object) -> str:
    """Spell an option for a shell, once for each value, or as a flag if there is none."""
    flag = "--" + name.replace("_", "-")
    return " ".join(f"{flag} {shlex.quote(str(value))}" for value in values) or flag


class Questions:
    """A reader asks, and carries on with its likeliest reading.

    Leaving the `with` block raises one InputError that holds every question, and any error that
    stopped the reading after them.
    """

    def __init__(self) -> None:
        self._asked: dict[str, str | None] = {}

    def ask(self, question: str, answers: Mapping[str, str], key: str | None = None) -> None:
        """Add a question. `answers` maps options, spelled by `option`, to when each is right."""
        lines = [f"    {options}    ({meaning})" for options, meaning in answers.items()]
        self._asked["\n".join([question, *lines])] = key

    def has(self, key: str) -> bool:
        """Whether a question about this option has been asked."""
        return key in self._asked.values()

    def __enter__(self) -> "Questions":
        return self

    def __exit__(
        self, kind: object, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        if not self._asked or not isinstance(error, InputError | None):
            return
        texts = [*self._asked, *([] if error is None else [str(error)])]
        if len(texts) > 1:
            texts = [f"{number}. {text}" for number, text in enumerate(texts, 1)]
            texts.insert(0, f"{len(texts)} things must be settled before there is a plan.")
        raise InputError("\n".join(texts), next(iter(self._asked.values()))) from None
