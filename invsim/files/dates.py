"""Dates and periods as people write them.

A general parser guesses cell by cell, and fills in what is absent from today's date. Here a
spelling gives every reading that it allows, so that a whole column can settle on one.
"""

import re
import unicodedata
from datetime import date
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from invsim.files.numerals import as_name
from invsim.files.sheets import Cell

ORDERS = ("day-first", "month-first", "year-first")
CALENDAR = ("day", "week", "month", "quarter", "year")
EXCEL_EPOCH = date(1899, 12, 30).toordinal()
DAYS_TO_1904 = date(1904, 1, 1).toordinal() - EXCEL_EPOCH

_LONGEST = 60
_MONTH_NAMES = (
    "january januar janvier janv enero gennaio janeiro januari janner",
    "february februar fevrier fevr febrero febbraio fevereiro februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet juil julio luglio julho",
    "august aout agosto augustus",
    "september sept septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_MONTHS = {
    spelling: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for spelling in (name, name[:3])
    if spelling != "jui"
}
_UNITS = {
    **dict.fromkeys(("w", "wk", "week", "kw", "cw", "semaine"), "w"),
    **dict.fromkeys(("q", "qtr", "quarter"), "q"),
    **dict.fromkeys(("m", "month"), "o"),
    **dict.fromkeys(("p", "t", "period"), "p"),
    **dict.fromkeys(("d", "day"), "d"),
}
_FILLER = re.compile(
    r"st|nd|rd|th|of|de|fy|cy|x|[年月日년월일]|(mon|tues?|wed(nes)?|thur?s?|fri|sat(ur)?|sun)(day)?"
)
_TIME = re.compile(
    r"(t|,? +(at )?)\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(z|[a-z]{3,4})? ?([-+]\d\d(:?\d\d)?)?$",
    re.IGNORECASE,
)
_PREFIX = re.compile(r"^(w/?[ce]|week (ending|commencing|starting|of)|qty|sales|demand)[ _:]+")


class Stamp(NamedTuple):
    """A period of the calendar, by the ordinal of its first day; or a number in a sequence."""

    kind: str  # one of CALENDAR, "index", or "month name" where there is no year
    value: int


def _year(digits: int) -> int:
    return digits if digits > 99 else digits + (2000 if digits < 69 else 1900)


def _stamp(kind: str, year: int, part: int = 1, day: int = 1) -> Stamp | None:
    try:
        if kind == "week":
            return Stamp(kind, date.fromisocalendar(_year(year), part, 1).toordinal())
        month = 3 * part - 2 if kind == "quarter" else part
        return Stamp(kind, date(_year(year), month, day).toordinal())
    except ValueError:
        return None


def _tokens(text: str) -> tuple[str, list[int]]:
    """A letter for each word or number, and the numbers: 'Jan-98' is ('mn', [1, 98])."""
    shape, values = "", []
    for token in re.findall(r"[0-9]+|[^\W0-9_]+|[^-/.,_' ]", text):
        if token.isascii() and token.isdigit():
            shape += {1: "n", 2: "n", 4: "Y"}.get(len(token), "N")
            values.append(int(token))
        elif token in _MONTHS:
            shape += "m"
            values.append(_MONTHS[token])
        elif not _FILLER.fullmatch(token):
            shape += _UNITS.get(token, "?")
    return shape, values


def _from_number(text: str) -> dict[str, Stamp | None]:
    whole = int(text.partition(".")[0])
    if 20_000 <= whole < 80_000:
        return {"": Stamp("day", EXCEL_EPOCH + whole)}
    if float(text) != whole:
        return {}
    if 1900 <= whole <= 2100:
        return {"": _stamp("year", whole)}
    if 1900 <= whole // 100 <= 2100:
        return {kind: _stamp(kind, whole // 100, whole % 100) for kind in ("month", "week")}
    if whole >= 19_000_000:
        return {"": _stamp("day", whole // 10_000, whole // 100 % 100, whole % 100)}
    return {"": Stamp("index", whole)}


def _readings(text: str) -> dict[str, Stamp | None]:
    if re.fullmatch(r"[0-9]{1,8}|[0-9]{5}\.[0-9]+|[0-9]{1,8}\.0", text):
        return _from_number(text)
    if month := re.fullmatch(r"(0?[1-9]|1[0-2]) ?(月份?|월)", unicodedata.normalize("NFC", text)):
        return {"": Stamp("month name", int(month[1]))}
    shape, values = _tokens(unicodedata.normalize("NFC", text))
    a, b, c = [*values, 0, 0, 0][:3]
    match shape:
        case "Ynn" | "Ymn":
            return {"": _stamp("day", a, b, c)}
        case "nmY" | "nmn":
            return {"": _stamp("day", c, b, a)}
        case "mnY" | "mnn":
            return {"": _stamp("day", c, a, b)}
        case "nnY" | "nnn":
            days = [_stamp("day", c, b, a), _stamp("day", c, a, b)]
            days.append(_stamp("day", a, b, c) if shape == "nnn" else None)
            return dict(zip(ORDERS, days, strict=True))
        case "Ym" | "nm" | "Yon" | "Ypn":
            return {"": _stamp("month", a, b)}
        case "mY" | "mn" | "onY":
            return {"": _stamp("month", b, a)}
        case "nn" if re.fullmatch(r"\d\d/\d\d", text):
            return {"": _stamp("month", b, a)}
        case "Yn" | "nY":
            year, part = (a, b) if shape == "Yn" else (b, a)
            return {kind: _stamp(kind, year, part) for kind in ("month", "week")}
        case "Ywn" | "Yqn":
            return {"": _stamp("week" if "w" in shape else "quarter", a, b)}
        case "wnY" | "wnn" | "qnY" | "qnn" | "nqn" | "nqY":
            return {"": _stamp("week" if "w" in shape else "quarter", b, a)}
        case "Y" if text.startswith(("fy", "cy")):
            return {"": _stamp("year", a)}
        case "m":
            return {"": Stamp("month name", a)}
        case "wn" | "wN" | "on" | "oN" | "pn" | "pN" | "pY" | "dn" | "dN" | "dY" | "qn" if (
            a < 10**8
        ):
            return {"": Stamp("index", a)}
    return {}


def without_time(cell: Cell) -> str:
    text = as_name(cell)
    return _TIME.sub("", text) if ":" in text and len(text) <= _LONGEST else text


def readings(cell: Cell) -> dict[str, Stamp]:
    """What a cell can mean, under each convention that allows it; under "" if it needs none."""
    text = without_time(cell)
    return _spelled(text) if len(text) <= _LONGEST else {}


def kind_of(cell: Cell) -> str:
    return next((stamp.kind for stamp in readings(cell).values()), "")


@lru_cache(2**15)
def _spelled(text: str) -> dict[str, Stamp]:
    text = "".join(x for x in unicodedata.normalize("NFKD", text) if not unicodedata.combining(x))
    text = _PREFIX.sub("", text.lower().replace("–", "-").lstrip("'"))
    text = re.sub(r"^(\d{4}-\d\d-\d\d)/\d{4}-\d\d-\d\d$", r"\1", text)  # a week, in pandas
    return {name: stamp for name, stamp in _readings(text).items() if stamp}


def is_date(cell: Cell) -> bool:
    """Whether a cell is spelled as a date, which a bare number is not."""
    if not isinstance(cell, str) or re.fullmatch(r"[-+]?[\d ]*[.,]?\d*", cell):
        return False
    return any(stamp.kind != "index" for stamp in readings(cell).values())


def is_serial(cell: Cell) -> bool:
    """Whether a cell is a spreadsheet's count of days."""
    return bool(re.fullmatch(r"[2-7][0-9]{4}(\.[0-9]+)?", as_name(cell)))


def year_without_week_53(cell: Cell) -> int | None:
    """The year, if a cell fails as a date only because that year has no week 53."""
    text = as_name(cell)
    if readings(text) or "53" not in text:
        return None
    weeks = [x for x in readings("52".join(text.rsplit("53", 1))).values() if x.kind == "week"]
    return date.fromordinal(weeks[0].value).year if weeks else None


def _even(days: list[int]) -> bool:
    steps = [later - day for day, later in pairwise(days)]
    return len(steps) > 1 and max(steps) <= 1.15 * min(steps)


def conventions(cells: list[Cell], regular: bool) -> list[str]:
    """The conventions that read the most cells. More than one means that the cells do not say.

    `regular` says that the dates probably mark periods, so that even steps count as evidence.
    """
    open_cells = [cell for cell in cells if readings(cell) and "" not in readings(cell)]
    found: dict[str, list[Stamp]] = {name: [] for name in (*ORDERS, "month", "week")}
    for cell in open_cells:
        for name, stamp in readings(cell).items():
            found[name].append(stamp)
    cells_read = max(map(len, found.values()))
    best = [name for name in found if len(found[name]) == cells_read]
    weeks = sorted({stamp.value for stamp in found["week"]})
    gapped = any(later - week > 21 for week, later in pairwise(weeks))
    if 0 < len(weeks) - len(set(found["month"])) <= 2 < len(set(found["month"])) and gapped:
        return ["month"]  # A stray 19 is a typing error, which must not turn months into weeks.
    if not cells_read or best[0] not in ORDERS:
        return [best[0] if cells_read else ""]
    days = {name: sorted({stamp.value for stamp in found[name]}) for name in best}
    if regular:
        monthly = [name for name in best if all(date.fromordinal(x).day == 1 for x in days[name])]
        best = monthly or [name for name in best if _even(days[name])] or best
    span = {name: days[name][-1] - days[name][0] for name in best}
    if (
        len(best) > 1
        and "year-first" in best
        and span["year-first"] >= min(span[x] for x in best[:-1])
    ):
        best.remove("year-first")
    if "day-first" in best and all(re.match(r"\d+\.", str(cell)) for cell in open_cells):
        return ["day-first"]
    return best[:1] if all(found[name] == found[best[0]] for name in best) else best
