"""The columns that name an item, and finding the same items in a second table."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from invsim.core.arrays import Ints
from invsim.planning.reading.headings import role
from invsim.planning.reading.table import InputTable, listing

Key = tuple[str, ...]
KEY_JOINER = " / "
UNMATCHED = -1
# A mark between two digits is not stray, since 1.5 is not 15.
_MARK = r"[-\s.,;:'\"*_。\u0300-\u036f]"
_STRAY = re.compile(rf"(?<!\d){_MARK}|{_MARK}(?!\d)")


def shared_key(table: InputTable, keys: Mapping[str, Sequence[str]]) -> dict[str, int]:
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


def key_by_cells(
    table: InputTable, keys: Mapping[str, Sequence[str]], taken: Collection[int]
) -> dict[str, int]:
    """The column of a second table that holds most of each key's names, whatever its heading."""
    free = [x for x in range(len(table.names)) if x not in taken]
    cells = {x: set(map(_loosely, set(table.texts(x)))) for x in free}
    found = {}
    for heading, texts in keys.items():
        names = set(map(_loosely, set(texts)))
        held = {x: len(names & cells[x]) for x in cells}
        if 2 * (most := max(held.values(), default=0)) >= len(names):
            found[heading] = next(x for x in held if held[x] == most)
            del cells[found[heading]]
    return found


def lookalikes(names: Sequence[str]) -> list[str]:
    """Names that differ from another only as `match` would overlook."""
    spellings: dict[str, list[str]] = {}
    for name in dict.fromkeys(names):
        spellings.setdefault(_loosely(name), []).append(name)
    return [name for alike in spellings.values() if len(alike) > 1 for name in alike]


def _loosely(name: str) -> str:
    """Return a name less its case, accents, stray marks, leading zeros and a closing .0."""
    name = _STRAY.sub("", unicodedata.normalize("NFKD", name).casefold())
    return number[1] if (number := re.fullmatch(r"0*([0-9]+)(\.0+)?", name)) else name


def _normalised(key: Key) -> Key:
    return tuple(map(_loosely, key))


def match(table: InputTable, ours: Sequence[Key], theirs: Sequence[Key]) -> Ints:
    """The place of each of our keys among the distinct keys of `table`, or `UNMATCHED`.

    Keys that are spelled differently match only if neither side has another that they could be.
    """
    places = {key: place for place, key in enumerate(theirs)}
    if unmatched := [key for key in dict.fromkeys(ours) if key not in places]:
        our_spellings = Counter(map(_normalised, set(ours)))
        their_spellings = Counter(map(_normalised, theirs))
        loose_places = {_normalised(key): place for place, key in enumerate(theirs)}
        respelled = {
            key: loose_places[loose]
            for key in unmatched
            if our_spellings[loose := _normalised(key)] == their_spellings[loose] == 1
        }
        if respelled:
            key, place = next(iter(respelled.items()))
            table.say(
                f"Keys are matched without regard to case, punctuation or leading zeros, as "
                f"{listing([KEY_JOINER.join(theirs[place])])} is to "
                f"{listing([KEY_JOINER.join(key)])}."
            )
        places |= respelled
        claimed = {places.get(key) for key in ours}
        spare = {_normalised(key): key for key in theirs if places[key] not in claimed}
        if doubtful := [x for x in unmatched if x not in places and _normalised(x) in spare]:
            ours_is, theirs_is = doubtful[0], spare[_normalised(doubtful[0])]
            table.ask(
                f"is {KEY_JOINER.join(theirs_is)!r} the history's {KEY_JOINER.join(ours_is)!r}? "
                "Other names are as like them. Spell each item the same in both files.",
                {},
                "items",
            )
    matched = np.array([places.get(key, UNMATCHED) for key in ours], np.int64)
    if (matched == UNMATCHED).all():
        raise table.error(
            f"has none of the history's items. It has {listing(map(KEY_JOINER.join, theirs), 3)}, "
            f"and the history has {listing(map(KEY_JOINER.join, ours), 3)}."
        )
    return matched
