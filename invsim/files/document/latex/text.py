"""Text as LaTeX. Whatever a label holds, it stays text, and no character stops the build."""
# ruff: noqa: SIM905 (The Cyrillic letters' stand-ins read best as a line of words.)

import re
import unicodedata
from functools import cache, lru_cache

from invsim.core.text import printable
from invsim.files.mathematics import marked, pieces, plain

# pylatexenc knows far more characters, but their commands need packages or other font encodings.
_IN_STANDARD_FONTS = re.compile(
    r"[&%$#_{}\\~^<>¡-¬®-·¹-žΑ-ΡΣ-Ωα-ωϑϕϖϱϵ–—‘’“”†‡•…‰€™ℓ←-↕⇐-⇕∀∂∃∆-∉∏∑−∓∗√∝∞∧-∫∼≈≠≡≤≥⊂⊃⊆⊇⋅⌈-⌋]"
)
# These take the place of pylatexenc's commands, most of which the standard fonts lack.
_OWN_COMMANDS = {
    # In braces, these cannot be taken for the argument of a line break.
    **{mark: "{" + mark + "}" for mark in "[]*"},
    **{"|": r"\textbar{}", "`": r"\`{}", "′": "$'$", "∅": r"$\emptyset$", "√": r"$\surd$"},
    **{"‐": "-", "‑": "-", "⁄": "/", "‚": ",", "„": ",,", "«": "``", "»": "''", "ŉ": "'n"},
    "φ": r"$\phi$",  # This is how the field's papers set it, and pylatexenc gives \varphi.
    **{"þ": "th", "Þ": "Th", "ŋ": "ng", "Ŋ": "Ng", "ȷ": r"\j{}"},
    **dict(zip("đĐðÐąĄęĘįĮųŲ", "dDdDaAeEiIuU", strict=True)),
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307", "`'^~=u.", strict=True))
_ACCENTS |= dict(zip("\u0308\u030a\u030b\u030c\u0323\u0327", '"rHvdc', strict=True))
_CYRILLIC = dict(
    zip(
        "абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґ",
        "a b v g d e yo zh z i y k l m n o p r s t u f kh ts ch sh shch '' y ' e yu ya i yi ye "
        "g".split(),
        strict=True,
    )
)
# pdflatex has no font for other scripts, so it sets the stand-in. Unicode engines set the text.
OTHER_SCRIPT = r"\invsimscript"
OTHER_SCRIPT_DEFINITION = (
    rf"\ifdefined{OTHER_SCRIPT}\else"
    rf"\protected\def{OTHER_SCRIPT}#1#2{{\ifdefined\Umathchar#1\else#2\fi}}\fi"
)
_LONGEST_UNBROKEN = 18  # characters of a word, in a caption or a paragraph


@cache
def _character(character: str) -> str | None:
    """The LaTeX for a character, or None if the standard fonts have nothing like it."""
    from pylatexenc.latexencode import unicode_to_latex

    if character in _OWN_COMMANDS:
        return _OWN_COMMANDS[character]
    if _IN_STANDARD_FONTS.match(character):
        return unicode_to_latex(character)
    if character.isascii():
        return character
    if unicodedata.category(character) in ("Mn", "Cf"):  # an accent with no letter, or no width
        return ""
    return None if character.lower() in _CYRILLIC else _from_parts(character)


def _from_parts(character: str) -> str | None:
    """A subscript, superscript, ligature or accented letter, built from its Unicode parts."""
    parts = unicodedata.normalize("NFKD", character)
    found = [None] if parts == character else [*map(_character, parts)]
    if None in found:
        return None
    text = "".join(filter(None, found))
    if script := re.match("<(sub|super)>", unicodedata.decomposition(character)):
        return rf"\text{script[1]}script{{{text}}}"
    for accent in (mark for mark in parts if mark in _ACCENTS):
        text = rf"\{_ACCENTS[accent]}{{{text}}}"
    return text


def _stand_in(character: str) -> str:
    latin = _CYRILLIC.get(character.lower(), "?")
    return latin.capitalize() if character.isupper() else latin


def _normal(text: str) -> str:
    return unicodedata.normalize("NFC", re.sub(r"\s+", " ", printable(text)))


def unsettable(text: str) -> list[str]:
    """The characters for which pdflatex sets a stand-in."""
    words = "".join(run for run, is_math in pieces(text) if not is_math)
    return [c for c in dict.fromkeys(_normal(words)) if _character(c) is None]


def escape(text: str, breakable: bool = False) -> str:
    """Text as LaTeX. `breakable` lets a line end anywhere in a long word, such as a path."""
    runs = pieces(text.strip())
    return "".join(f"${run}$" if is_math else _words(run, breakable) for run, is_math in runs)


def _words(text: str, breakable: bool) -> str:
    words = []
    for word in _normal(text).split(" "):
        found = [
            rf"{OTHER_SCRIPT}{{{c}}}{{{_stand_in(c)}}}" if (form := _character(c)) is None else form
            for c in word
        ]
        # Two hyphens would be set as a dash.
        found = [
            form + "{}" if form == "-" == after else form
            for form, after in zip(found, [*found[1:], ""], strict=False)
        ]
        long = breakable and len(word) > _LONGEST_UNBROKEN
        words.append((r"\allowbreak{}" if long else "").join(found))
    return re.sub(r"(?<![\w}-])-(?=\d)", "$-$", " ".join(words))


# The widths of Computer Modern's characters, in ems. Any other is taken to be 0.78.
_EMS = {
    character: ems
    for characters, ems in {
        "il.,:;![]'|": 0.28,
        "fj ": 0.34,
        "rstI()": 0.4,
        "cez": 0.45,
        "0123456789ago/*?$–": 0.5,
        "bdhknpquvxyJS": 0.56,
        "EFLPZ": 0.68,
        "m%": 0.84,
        "MW—∞→←↔⇒⇔": 1.03,
        "…∑": 1.2,
    }.items()
    for character in characters
}


@lru_cache(maxsize=20_000)
def width(text: str) -> float:
    """The width in ems, which is seldom too small. TeX puts space around a formula's operators."""
    total = 0.0
    for run, is_math in pieces(text):
        shown = plain(marked(run)) if is_math else _normal(run)
        shown = "".join(_stand_in(c) if _character(c) is None else c for c in shown)
        total += sum(_EMS.get(character, 0.78) for character in shown) * (1.25 if is_math else 1.0)
    return total
