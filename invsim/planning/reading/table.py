"""The table within a sheet: its header, its rows, and its cells as numbers, names or dates."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from invsim.core import limits
from invsim.core.arrays import Bools, Floats, Ints
from invsim.core.errors import InputError, suggest
from invsim.core.text import abridge, count
from invsim.files import dates
from invsim.files.numerals import DASHES, as_name, is_number, number, number_or_percentage
from invsim.files.sheets import Cell, Cells, Sheet, read_sheet
from invsim.planning.reading.flags import has_no_quantity
from invsim.planning.reading.header import Header, find_header, join_header
from invsim.planning.reading.headings import names_units, plain
from invsim.planning.reading.options import ReadOptions
from invsim.planning.reading.questions import Questions, option

_SAVE_AGAIN = "Open the file in a spreadsheet and save it, so that they are worked out."


def map_cells(cells: Cells, function: Callable[[Cell], Any], dtype: type = bool) -> NDArray[Any]:
    """Apply a function to every cell, calling it once for each distinct value."""
    codes, values = pd.factorize(cells.ravel())
    results: NDArray[Any] = np.fromiter(map(function, values), dtype, len(values))
    return results[codes].reshape(cells.shape)


def listing(names: Iterable[object], listed: int = 6) -> str:
    shown = [abridge(name, 40) for name in names]
    more = f" and {len(shown) - listed:,} more" if len(shown) > listed else ""
    return ", ".join(shown[:listed]) + more


class InputTable:
    """The rows under a sheet's header. `reading` collects a sentence for each decision.

    `ignored` holds the columns that `--ignore` names, and `selected` those that `--where` does.
    """

    def __init__(
        self, source: Path | pd.DataFrame, options: ReadOptions, questions: Questions | None = None
    ) -> None:
        self.questions = questions
        self.ignored: set[int] = set()
        self.selected: set[int] = set()
        name = None if options.sheet is None else str(options.sheet)
        sheet = read_sheet(source, name, options.separator, options.encoding)
        self.source, self.options, self.separator = sheet.source, options, sheet.separator
        self.reading, self.sheets = [sheet.about], sheet.sheets
        self._codes: dict[int, Ints] = {}  # Finding a key groups the same columns many times.
        filled = sheet.cells != ""
        if not filled.any():
            raise self.error("is empty.")
        top, has_header = self._header(sheet, filled)
        header = Header(sheet.cells[top], top, top)
        if has_header and not sheet.is_frame:
            header = join_header(sheet.cells, top)
        if header.first < header.last:
            self.say(f"Rows {header.first + 1} and {header.last + 1} together name the columns.")
        columns = np.flatnonzero(filled[top:].any(axis=0) & self._wanted(header))
        top, self.has_header = header.last, has_header
        self.header: Cells = header.cells[columns]
        self.counts_from_1904, self._unsaved = sheet.counts_from_1904, sheet.unsaved
        if sheet.unsaved:
            self.say(f"Formulas with no saved value: {len(sheet.unsaved):,}. {_SAVE_AGAIN}")
        if not has_header:
            self.header = np.array([f"column {place + 1}" for place in columns], object)
        self.names = [" ".join(as_name(cell).split()) for cell in self.header]
        self._places, self.top_row = columns + 1, top + 1
        rows = np.flatnonzero(filled.any(axis=1))
        rows = rows[rows >= top + has_header]
        self.cells: Cells = sheet.cells[np.ix_(rows, columns)]
        self.rows = rows + 1 - sheet.is_frame
        if has_header and isinstance(self.header[0], str):
            self.drop((self.cells == self.header).all(axis=1), "a repeat of the header")
        if not len(self.cells):
            raise self.error("has no rows under its header.")
        if self.separator:
            self._check_width()

    def _header(self, sheet: Sheet, filled: Bools) -> tuple[int, bool]:
        given = self.options.header_row
        if given and not filled[given - 1 : given].any():
            raise self.error(f"has nothing in row {given}.", "header_row")
        if given is not None:
            return (given - 1, True) if given else (0, False)
        if sheet.is_frame:
            return 0, True
        top, has_header = find_header(sheet.cells, filled)
        if not has_header:
            self.say(f"There is no header, and the data start in row {top + 1} (--header-row).")
        elif top:
            self.say(f"The header is row {top + 1} (--header-row).")
        return top, has_header

    def _wanted(self, header: Header) -> Bools:
        """Mark the columns to keep: one for each date that has several, such as Qty and Value."""
        wanted = np.ones(len(header.cells), bool)
        if header.measures is None:
            return wanted
        dated = header.measures != ""
        if len(set(header.cells[dated])) == dated.sum():
            return wanted
        measures = [str(measure) for measure in dict.fromkeys(header.measures[dated])]
        if (asked := self.options.demand) is None:
            found = [measure for measure in measures if names_units(measure)]
        else:
            found = [measure for measure in measures if plain(measure) == plain(str(asked))]
        if len(found) != 1:
            answers = {option("demand", measure): "if it counts units" for measure in measures}
            self.ask("which column under each date is the demand?", answers, "demand")
            found = found or measures
        self.say(f"Under each date, the demand is in {abridge(found[0])} (--demand).")
        self.options = replace(self.options, demand=None)
        return np.asarray(~dated | (header.measures == found[0]))

    def check_saved(self, columns: Sequence[int]) -> None:
        """Refuse a formula with no saved value in these columns: it would pass for no demand."""
        if self._unsaved:
            rows, places = set(self.rows.tolist()), set(self._places[list(columns)].tolist())
            for row, place in self._unsaved:
                if row in rows and place in places:
                    raise InputError(
                        f"{self.source}, row {row}, column {place}: is one of the formulas that "
                        f"have no saved value. {_SAVE_AGAIN}"
                    )

    def _check_width(self) -> None:
        named = np.flatnonzero(self.header != "")
        width = int(named[-1]) + 1 if len(named) else 0
        beyond = map_cells(self.cells[:, width:], is_number)
        if beyond.any():
            row, column = np.argwhere(beyond)[0]
            raise self.error(
                "is beyond the last column of the header. Name the column, quote any cell that "
                "holds the separator, or give --separator or --header-row.",
                at=(row, width + column),
            )

    def say(self, sentence: str) -> None:
        if sentence not in self.reading:
            self.reading.append(sentence)

    def ask(
        self,
        question: str,
        answers: Mapping[str, str],
        key: str | None = None,
        at: tuple[Any, Any] | None = None,
    ) -> None:
        """Put a question to the collector or, if there is none, raise it at once."""
        with nullcontext(self.questions) if self.questions else Questions() as questions:
            questions.ask(str(self.error(question, key, at)), answers, key)

    def quote(self, subject: str, other: "InputTable") -> None:
        """Add a sentence on how a second table was read."""
        text = " ".join(other.reading)
        self.say(f"{subject}: {text[:1].lower()}{text[1:]}")

    def error(
        self, message: str, key: str | None = None, at: tuple[Any, Any] | None = None
    ) -> InputError:
        """Return an error that quotes the cell `at` a row and column. Row -1 is the header."""
        if at is None:
            return InputError(f"{self.source}: {message}", key)
        row, column = at
        cell = self.header[column] if row < 0 else self.cells[row, column]
        line = self.top_row if row < 0 else self.rows[row]
        name = abridge(self.names[column]) if self.names[column] and row >= 0 else ""
        place = f"{self.source}, row {line}, column {name or self._places[column]}"
        return InputError(f"{place}: {abridge(cell) if cell != '' else 'a blank'} {message}", key)

    def keep(self, rows: Bools) -> None:
        self.cells, self.rows = self.cells[rows], self.rows[rows]
        self._codes.clear()

    def replace(self, names: Iterable[str], cells: Cells, rows: Ints) -> None:
        """Take on other columns, as when sheets are joined or a column is made from bands."""
        self.names, self.cells, self.rows = list(names), cells, rows
        self.header, self._unsaved = np.array(self.names, object), ()
        self._places = np.arange(len(self.names)) + 1
        self._codes.clear()

    def repeats(self) -> Bools:
        """Mark each row that is an exact copy of an earlier one."""
        return pd.DataFrame(self.cells).duplicated().to_numpy()

    def drop(self, rows: Bools, what: str) -> None:
        if rows.any():
            lines = self.rows[rows].tolist()
            self.say(f"Left out as {what}: row{'s' * (len(lines) > 1)} {listing(lines)}.")
            self.keep(~rows)
            if not len(self.cells):
                raise self.error(f"has no rows of data: each is {what}.")

    def find(self, name: str, key: str) -> int | None:
        """Find a column by its exact name, or else ignoring case, spaces and punctuation."""
        name = str(name)
        letters = plain(name).replace(" ", "")
        found = [place for place, own in enumerate(self.names) if own == name] or [
            place for place, own in enumerate(self.names) if plain(own).replace(" ", "") == letters
        ]
        if len(found) > 1:
            raise self.error(f"has {count(len(found), 'column')} named {name!r}. Rename them.", key)
        return found[0] if found else None

    def column(self, name: str, key: str) -> int:
        if (found := self.find(name, key)) is None:
            advice = suggest(name, self.headings())
            raise self.error(f"has no column {name!r} in row {self.top_row}. {advice}", key)
        return found

    def headings(self) -> list[str]:
        """The names to offer in a message, which leave out a long run of dates."""
        return ([name for name in self.names if not dates.is_date(name)] or self.names)[:60]

    def texts(self, column: int) -> Cells:
        return map_cells(self.cells[:, column], as_name, object)

    def groups(self, columns: Sequence[int]) -> Ints:
        """Number the rows from 0, so that rows which agree in these columns share a number."""
        groups = np.zeros(len(self.rows), np.int64)
        for column in columns:
            if column not in self._codes:
                self._codes[column] = pd.factorize(self.texts(column))[0]
            groups = pd.factorize(groups * len(groups) + self._codes[column])[0]
        return groups

    def kinds(self, *columns: int) -> int:
        """Count the different values, or combinations of values, that these columns have."""
        return int(self.groups(columns).max(initial=-1)) + 1

    def numbers(self, columns: Sequence[int], percentages: bool = False) -> Floats:
        """Return these columns as numbers, with NaN for a blank, and refuse any text.

        The cells that allow only one decimal mark settle it for all. If none does, a
        comma-separated file has decimal points, and any other is refused where it matters.
        """
        codes, cells = pd.factorize(self.cells[:, columns].ravel())

        def refuse(wrong: Bools, message: str, key: str | None = None) -> InputError:
            row, column = divmod(int(wrong[codes].argmax()), len(columns))
            return self.error(message, key, (row, columns[column]))

        read = number_or_percentage if percentages else number
        point, comma = (np.array([read(cell, mark) for cell in cells], float) for mark in ".,")
        only_point, only_comma = (
            np.isnan(x) > np.isnan(y) for x, y in ((comma, point), (point, comma))
        )
        either = np.nan_to_num(point) != np.nan_to_num(comma)
        decimal = self.options.decimal
        if decimal is None and (only_point.any() or only_comma.any()):
            decimal = "." if only_point.sum() >= only_comma.sum() else ","
        elif decimal is None and either.any() and self.separator != ",":
            message = "may have a decimal mark or a thousands separator. Give --decimal . or ,"
            raise refuse(either, message, "decimal")
        values = comma if decimal == "," else point
        if either.any() and (decimal != "." or any("," in str(x) for x in cells[either])):
            example = either.argmax()
            self.say(f"{abridge(cells[example])} is read as {values[example]:.10g} (--decimal).")
        wrong = np.isnan(values)
        wrong[wrong] = [not has_no_quantity(cell) for cell in cells[wrong]]
        if (wrong & either).any():
            message = (
                f"does not have {decimal!r} as its decimal mark. Correct it, or give --decimal."
            )
            raise refuse(wrong & either, message, "decimal")
        if wrong.any():
            raise refuse(wrong, "is not a number. Correct it, or leave it blank.")
        if (huge := np.abs(values) > limits.LARGEST).any():
            raise refuse(huge, f"is past the limit of {limits.LARGEST:g}.")
        if DASHES.intersection(cells[values == 0]):
            self.say("A dash is read as 0.")
        return values[codes].reshape(len(self.cells), len(columns))

    def stamps(
        self, cells: Cells, place: Callable[[int], tuple[int, int]], regular: bool = True
    ) -> Cells:
        """Return a `Stamp` or None for each cell, all read by one convention.

        The order of day and month is the one that fits most dates. On a tie, `regular` dates take
        the order that gives first days of months, or else even steps, and dots mean day first.
        """
        cells = map_cells(cells, dates.without_time, object)
        distinct = list(pd.unique(cells))
        best = dates.conventions(distinct, regular)
        if best[0] in dates.ORDERS:
            best = [self.options.date_order] if self.options.date_order else best
            example = next(
                (x for x in distinct if len(set(dates.readings(x).values())) > 1),
                next(x for x in distinct if set(dates.readings(x)).intersection(dates.ORDERS)),
            )
            if len(best) > 1:
                self.ask(
                    f"may be {' or '.join(best)}, and no other date settles it.",
                    {
                        option("date_order", x): f"{date.fromordinal(stamp.value):%d %B %Y}"
                        for x, stamp in dates.readings(example).items()
                        if x in best
                    },
                    "date_order",
                    place(int((cells == example).argmax())),
                )
            self.say(f"Dates such as {abridge(example)} are {best[0]} (--date-order).")

        def stamp(cell: Cell) -> dates.Stamp | None:
            found = dates.readings(cell)
            if dates.is_serial(cell):
                since = 1904 if self.counts_from_1904 else 1900
                self.say(f"The dates are Excel's serial numbers, counted from {since}.")
                return dates.Stamp("day", found[""].value + dates.DAYS_TO_1904 * (since == 1904))
            return found.get("") or found.get(best[0])

        return map_cells(cells, stamp, object)
