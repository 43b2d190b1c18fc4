"""When two values are the same, and which values a filter names.

Text is compared as text, so 2.1 and 2.10 are two labels. A number is the same in any spelling.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

from invsim.core.text import ALL_DIGITS, show
from invsim.files.csv_text import NUMBER
from invsim.runner.configs.yaml_reader import Unquoted, scalar

Spelt = tuple[str, ...]  # some of a case's coordinates, as canonical text


def as_list(value: Any) -> Any:
    """A list for a tuple, a range or an array, as the library may be given; else the value."""
    value = value.tolist() if hasattr(value, "tolist") else value
    return list(value) if isinstance(value, tuple | range) else value


def as_values(given: Any) -> Any:
    """A value, a list or a mapping, with its text read as if it had no quotes."""
    if isinstance(given, Mapping):
        return {as_values(key): as_values(item) for key, item in given.items()}
    if isinstance(given, list | tuple):
        return [as_values(item) for item in given]
    return scalar(given.strip()) if isinstance(given, str) else given


def canonical(value: object) -> str:
    """Text that is equal for equal values, such as 1 and 1.0, but not for 1 and the text "1"."""
    if isinstance(value, str) and not isinstance(value, Unquoted):
        return f"'{value}'" if NUMBER.fullmatch(value) else value
    return show(value.value if isinstance(value, Unquoted) else value, ALL_DIGITS)


def spelt(point: Mapping[str, Any], names: Sequence[str]) -> Spelt:
    return tuple(canonical(point.get(name)) for name in names)


def loosely(value: object) -> str:
    """Text that is equal for values that differ only in capitals, in spelling, or in digits that a
    CSV does not keep."""
    return show(as_values(value)).casefold()


class Choices:
    """The values that a column or a parameter has, for a filter to choose among."""

    def __init__(self, values: Iterable[object]) -> None:
        self.spellings = set(map(canonical, values))

    @cached_property
    def _loose(self) -> dict[str, set[str]]:
        found: dict[str, set[str]] = {}
        for spelling in self.spellings:
            found.setdefault(loosely(spelling), set()).add(spelling)
        return found

    def named(self, wanted: object, claimed: Collection[str] = ()) -> set[str]:
        """The canonical values that a filter allows. A list allows itself and each of its items.

        A word finds one in other capitals only if none is spelt as it is, and that one is not
        `claimed` by another filter. So Poisson is poisson, but s is not S where there are both.
        """
        wanted, found = as_list(wanted), set[str]()
        for item in [wanted, *(wanted if isinstance(wanted, list) else ())]:
            text = canonical(str(show(item, ALL_DIGITS)))
            exact = {text, canonical(as_values(item))} & self.spellings
            found |= exact or self._loose.get(loosely(item), set()).difference(claimed)
        return found


def fits(values: Mapping[str, Any], rule: Mapping[str, set[str]]) -> bool:
    """Whether a case has, for each key of a rule, one of the canonical values that it allows."""
    return all(canonical(values.get(key)) in allowed for key, allowed in rule.items())
