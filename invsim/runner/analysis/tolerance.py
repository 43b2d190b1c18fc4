"""How far a recomputed number may be from the stored one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import hypot, inf, nan

from invsim.core.columns import Role
from invsim.core.errors import InputError
from invsim.core.text import abridge, is_real
from invsim.files.csv_text import NUMBER
from invsim.runner.analysis.study import Study
from invsim.runner.configs.matching import loosely
from invsim.runner.optimising.model import Optimised

RELATIVE = 1e-7
ERROR_GROWTH = 10  # An estimate of error may grow by this factor.

Cells = Mapping[str, str]  # a row of a CSV, by column


@dataclass(frozen=True)
class Tolerance:
    """A share of a number's size, and any number of standard errors for a simulated one."""

    relative: float = RELATIVE
    errors: float | None = None

    @classmethod
    def checked(cls, relative: float | None, errors: float | None) -> "Tolerance":
        if relative is not None and not (is_real(relative) and 0 <= relative < 1):
            expected = "Give a share from 0 to below 1, such as 0.001 for 0.1%."
            raise InputError(
                f"tolerance: {abridge(relative)} is not allowed. {expected}", "tolerance"
            )
        if errors is not None and not (is_real(errors) and 0 < errors < inf):
            expected = "Give a number of standard errors above 0, such as 4."
            raise InputError(f"errors: {abridge(errors)} is not allowed. {expected}", "errors")
        return cls(RELATIVE if relative is None else relative, errors)


def number_in(row: Cells, column: str) -> float:
    cell = row.get(column, "")
    return float(cell) if NUMBER.fullmatch(cell) else nan


class Chance:
    """Tells which differences in one of a study's tables other random numbers could have made."""

    def __init__(self, study: Study, table: str, errors: float) -> None:
        self._study, self._table, self._most = study, table, errors
        self._roles = study.tables.roles
        self._errors = self._errors_in(table)
        designs = study.experiment.designs
        self._goals = {
            d.name or "": d.model.goal for d in designs if isinstance(d.model, Optimised)
        }

    def _errors_in(self, table: str) -> list[str]:
        columns = list(self._study.tables.frames[table].columns)
        return [name for name in columns if self._roles.is_error_in(name, columns)]

    def comparable(self, rows: Sequence[Cells]) -> list[bool]:
        """Whether each row can be compared at all.

        A simulated case's rows cannot be in a table with no standard errors, such as a trace, nor
        in one that describes wherever its search ended.
        """
        study, table = self._study, self._table
        if not rows or table in ("cases", "best") or (self._errors and not study.experiment.goals):
            return [True] * len(rows)
        cases = study.tables.frames["cases"]
        simulated = cases[(cases[self._errors_in("cases")].astype(float) > 0).any(axis=1)]
        own = zip(study.tables.keys, study.tables.keys_of(table), strict=True)
        shared = {key: column for key, column in own if column in rows[0]}
        known = {tuple(loosely(case[key]) for key in shared) for _, case in simulated.iterrows()}
        spelt = [tuple(row[column] for column in shared.values()) for row in rows]
        is_simulated = {case: tuple(map(loosely, case)) in known for case in set(spelt)}
        return [not is_simulated[case] for case in spelt]

    def explains(self, column: str, new: Cells, old: Cells) -> bool:
        """Whether a computed cell is near enough to the stored one, or is itself up to chance."""
        if not any(number_in(row, name) > 0 for row in (new, old) for name in self._errors):
            return False
        is_best = self._table == "best"
        if column == "periods" or (is_best and column in ("clear", Role.SE.of("margin"))):
            return True
        if self._follows_the_search(column, new):
            return True
        now, before = number_in(new, column), number_in(old, column)
        if column in self._errors:
            # An error of 0 says only that something rare did not happen in that run.
            return now <= ERROR_GROWTH * before or (before == 0 and now > 0)
        return abs(now - before) <= self._allowance(column, new, old)

    def _follows_the_search(self, column: str, row: Cells) -> bool:
        """Whether a column depends on where a search ended.

        An optimum is flat, so its place moves with the seed and has no standard error. Only the
        objective stays, and whether it was feasible.
        """
        goal = self._goals.get(row.get("part", ""))
        if goal is None or self._roles.owner(column) in goal.columns:
            return False
        return goal.weighted or self._roles.owner(column) not in goal.weights

    def explains_winner(self, new: Cells, old: Cells) -> bool:
        """Whether a lead has passed to another case by no more than its errors allow."""
        swing = number_in(new, "margin") + number_in(old, "margin")
        return swing <= self._allowance("margin", new, old)

    def _allowance(self, column: str, *rows: Cells) -> float:
        errors = [number_in(row, Role.SE.of(column)) for row in rows]
        return self._most * hypot(*(error for error in errors if error > 0))
