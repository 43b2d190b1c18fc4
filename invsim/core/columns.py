"""The role of a column that is about another one, such as its standard error.

The runner declares a column's role where it makes the column. A table from anywhere else has only
its names, and `Roles.read` is the one function that tells a role from a name.
"""

from collections.abc import Iterable
from enum import Enum


class Role(Enum):
    """Each role has the suffix of its columns' names, and the words for it in a heading."""

    GIVEN = "_given", "as given"  # a parameter that has the name of an output
    SE = "_se", "standard error"
    DIFF = "_diff", "difference"  # from the baseline
    DIFF_PCT = "_diff_pct", "difference (%)"  # of the baseline's size

    def __init__(self, suffix: str, words: str) -> None:
        self.suffix, self.words = suffix, words

    def of(self, source: str) -> str:
        """The name of the column that has this role for `source`."""
        return source + self.suffix


DIFFERENCES = Role.DIFF, Role.DIFF_PCT


def differences_in(output: str) -> list[str]:
    """The names of the columns that a baseline can add for an output."""
    return [name for role in DIFFERENCES for name in (role.of(output), Role.SE.of(role.of(output)))]


def columns_about(output: str) -> list[str]:
    """The names of all the columns that an output can bring with it."""
    return [Role.GIVEN.of(output), Role.SE.of(output), *differences_in(output)]


class Roles:
    """The role of each column that has one, and its source: the column that it is about.

    A source may have a role too: `x_diff_se` is the standard error of the difference in `x`.
    """

    def __init__(self) -> None:
        self._known: dict[str, tuple[Role, str]] = {}

    def declare(self, role: Role, source: str) -> str:
        """Record a new column, and return its name."""
        self._known[role.of(source)] = role, source
        return role.of(source)

    def read(self, header: Iterable[object]) -> "Roles":
        """Add the roles of a stored CSV's columns, or of those that a model or a user named."""
        for name in map(str, header):
            for role in Role:
                if (source := name.removesuffix(role.suffix)) not in (name, ""):
                    self.declare(role, source)
                    self.read([source])
        return self

    def role(self, column: str) -> Role | None:
        return self._known[column][0] if column in self._known else None

    def source(self, column: str) -> str:
        """The column that this one is about, or else itself."""
        return self._known[column][1] if column in self._known else column

    def owner(self, column: str) -> str:
        """The parameter or the output that a column belongs to."""
        return self.owner(self.source(column)) if column in self._known else column

    def shown_as(self, column: str) -> str:
        """The name for an axis or a legend, where a given value goes by its parameter's."""
        return self.source(column) if self.role(column) is Role.GIVEN else column

    def is_error_in(self, column: str, columns: Iterable[str]) -> bool:
        """Whether a column is the standard error of one of `columns`."""
        return self.role(column) is Role.SE and self.source(column) in columns
