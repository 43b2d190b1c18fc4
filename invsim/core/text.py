"""Values as text, the same way in files, labels and messages."""

import codecs
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeGuard

_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
ALL_DIGITS = 15  # A number that was typed with up to this many digits comes back as it was.
SPELL_OUT = "invsim.spell_out"  # an error handler for encoding text


def show(value: object, digits: int = 10) -> str:
    """A value as a config would spell it, with numbers to `digits` significant digits."""
    if isinstance(value, float):
        return "" if value != value else f"{value + 0.0:.{digits}g}"  # + 0.0 turns -0 into 0
    if isinstance(value, str):
        return value
    if value is None:
        return ""
    if type(value).__name__ == "bool":  # This also knows numpy's, without importing numpy.
        return "true" if value else "false"
    if isinstance(value, Mapping):
        pairs = (f"{show(key, digits)}: {_item(item, digits)}" for key, item in value.items())
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(_item(item, digits) for item in value) + "]"
    return str(value)


def apart(value: float, *limits: float, digits: int = 6) -> str:
    """A value to `digits` digits, or to as many more as keep it on its own side of each limit."""

    def sides(number: float) -> list[tuple[bool, bool]]:
        return [(number < limit, number > limit) for limit in limits]

    # Seventeen digits give any float exactly.
    texts = (show(float(value), more) for more in range(digits, 18))
    return next(text for text in texts if sides(float(text)) == sides(value))


def _item(value: object, digits: int) -> str:
    return "null" if value is None else show(value, digits)


def digits_apart(values: Iterable[object], least: int = 6) -> int:
    """The fewest digits that tell some values apart, and that make no fraction look whole."""
    distinct = {show(value, ALL_DIGITS): value for value in values}.values()
    fractions = [x for x in distinct if isinstance(x, float) and "." in show(x) and abs(x) < 100]
    for digits in range(least, ALL_DIGITS):
        apart = len({show(value, digits) for value in distinct}) == len(distinct)
        if apart and not any(float(show(x, digits)).is_integer() for x in fractions):
            return digits
    return ALL_DIGITS


def is_real(value: object) -> TypeGuard[float]:
    """Whether a value is a number. True and false are not, though Python counts them as such."""
    return isinstance(value, int | float) and not isinstance(value, bool)


def shorten(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 3] + "..."


def abridge(value: object, width: int = 60) -> str:
    """A value short enough for a message, with text in quotes."""
    text = repr(value) if isinstance(value, str) else show(value) or str(value)
    return shorten(text, width)


def printable(text: str) -> str:
    """The text with a space for each control character, which a terminal would obey."""
    return _UNPRINTABLE.sub(" ", text)


def _spelt_out(error: UnicodeError) -> tuple[str, int]:
    """What stands for a character that an encoding lacks: a Greek letter's name, or else the
    character's code. A question mark would make all such characters look alike."""
    assert isinstance(error, UnicodeEncodeError)
    letter = unicodedata.normalize("NFKC", error.object[error.start]).replace("−", "-")
    named = unicodedata.name(letter[0], "").replace("LAMDA", "LAMBDA")
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", named):
        letter = greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
    return letter.encode("ascii", "backslashreplace").decode(), error.start + 1


codecs.register_error(SPELL_OUT, _spelt_out)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")


def joined(words: Sequence[str], conjunction: str) -> str:
    """Words as a list in a sentence, such as "a, b or c"."""
    *first, last = words
    return f"{', '.join(first)} {conjunction} {last}" if first else last
