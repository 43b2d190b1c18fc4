"""The columns that name an item, and finding the same items in a second table."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from invsim.core.arrays import Ints
from invsim.planning.reading.headings import role
from invsim.planning.reading.table import Table, some

Key = tuple[str, ...]
KEY_JOINER = " / "
UNMATCHED = -1


def shared_key(table: Table, keys: Mapping[str, Sequence[str]]) -> dict[str, int]:
    """The column of a second table for each of a history's key headings that it has.

    A key of one column may go by another heading, if only one column is named as an item's is.
    """
    found = {heading: table.find(heading, "item") for heading in keys if heading}
    shared = {heading: column for heading, column in found.items() if column is not None}
    if shared or len(keys) > 1:
        return shared
    roles = [role(name) for name in table.names]
    named = [column for column, one in enumerate(roles) if one == "item"]
    named = named or [column for column, one in enumerate(roles) if one == "label"]
    return {next(iter(keys)): named[0]} if len(named) == 1 else {}


def lookalikes(names: Sequence[str]) -> list[str]:
    """Names that differ from another only in case, width, spaces or a closing full stop."""
    spellings: dict[str, list[str]] = {}
    for name in dict.fromkeys(names):
        parts = unicodedata.normalize("NFKC", name).casefold().split(KEY_JOINER)
        letters = KEY_JOINER.join("".join(part.split()).rstrip(".") for part in parts)
        spellings.setdefault(letters, []).append(name)
    return [name for alike in spellings.values() if len(alike) > 1 for name in alike]


def _loosely(key: Key) -> Key:
    """A key without what a spreadsheet adds or drops: leading zeros, a closing .0, and case."""
    numbers = (re.fullmatch(r"0*([0-9]+)(\.0+)?", part) for part in key)
    return tuple(
        number[1] if number else " ".join(part.casefold().split())
        for number, part in zip(numbers, key, strict=True)
    )


def match(table: Table, ours: Sequence[Key], theirs: Sequence[Key]) -> Ints:
    """The place of each of our keys among the distinct keys of `table`, or `UNMATCHED`.

    Keys that are spelled differently match only if neither side has another that they could be.
    """
    places = {key: place for place, key in enumerate(theirs)}
    if unmatched := [key for key in dict.fromkeys(ours) if key not in places]:
        our_spellings = Counter(map(_loosely, set(ours)))
        their_spellings = Counter(map(_loosely, theirs))
        loose_places = {_loosely(key): place for place, key in enumerate(theirs)}
        respelled = {
            key: loose_places[loose]
            for key in unmatched
            if our_spellings[loose := _loosely(key)] == their_spellings[loose] == 1
        }
        if respelled:
            key, place = next(iter(respelled.items()))
            table.say(
                f"Keys are matched without regard to case or leading zeros, as "
                f"{some([KEY_JOINER.join(theirs[place])])} is to {some([KEY_JOINER.join(key)])}."
            )
        places |= respelled
    matched = np.array([places.get(key, UNMATCHED) for key in ours], np.int64)
    if (matched == UNMATCHED).all():
        raise table.error(
            f"has none of the history's items. It has {some(map(KEY_JOINER.join, theirs), 3)}, "
            f"and the history has {some(map(KEY_JOINER.join, ours), 3)}."
        )
    return matched
