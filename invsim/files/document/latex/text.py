"""Text as LaTeX. Whatever a label holds, it stays text, and no character stops the build."""
# ruff: noqa: SIM905 (Each of these lists reads best as a line of words.)

import re
import unicodedata
from functools import cache

from invsim.core.text import printable
from invsim.files.mathematics import marked, pieces, plain

_TEXT = {
    **{mark: "\\" + mark for mark in "&%$#_{}"},
    # In braces, these cannot be taken for the argument of a line break.
    **{mark: "{" + mark + "}" for mark in "[]*"},
    **{
        mark: rf"\{name}{{}}"
        for mark, name in zip(
            "\\~^<>|ßæÆœŒøØłŁıȷ…£§¶†‡©€¡¿•",
            "textbackslash textasciitilde textasciicircum textless textgreater textbar ss ae AE oe "
            "OE o O l L i j dots pounds S P dag ddag copyright texteuro textexclamdown "
            "textquestiondown textbullet".split(),
            strict=True,
        )
    },
    **{"`": r"\`{}", "–": "--", "—": "---", "‐": "-", "‑": "-", "‘": "`", "’": "'", "‚": ","},
    **{"“": "``", "”": "''", "„": ",,", "«": "``", "»": "''", "−": "$-$", "°": r"$^\circ$"},
    **{"′": "$'$", "đ": "d", "Đ": "D", "ð": "d", "Ð": "D", "þ": "th", "Þ": "Th", "⁄": "/"},
}
_SYMBOLS = dict(
    zip(
        "±∓≤≥≠≈∼≡∝∞×÷·⋅√∑∏∫∂∇∈∉⊂⊆∪∩∅→←↔⇒⇔↑↓ℓ∗⌊⌋⌈⌉ϕφϵεϑϖϱςµ∆",
        "pm mp le ge ne approx sim equiv propto infty times div cdot cdot surd sum prod int "
        "partial nabla in notin subset subseteq cup cap emptyset to leftarrow leftrightarrow "
        "Rightarrow Leftrightarrow uparrow downarrow ell ast lfloor rfloor lceil rceil phi phi "
        "epsilon varepsilon vartheta varpi varrho varsigma mu Delta".split(),
        strict=True,
    )
)
_GREEK = "αβγδζηθικλμνξπρστυχψωΓΔΘΛΞΠΣΥΦΨΩ"
_GREEK_AS_LATIN = dict(zip("οΑΒΕΖΗΙΚΜΝΟΡΤΧ", "oABEZHIKMNOPTX", strict=True))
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
_LONGEST_UNBROKEN = 18  # characters of a word, in a column whose text is wrapped


@cache
def _character(character: str) -> str | None:
    """None if the standard fonts have nothing like it."""
    if character in _TEXT or character.isascii():
        return _TEXT.get(character, character)
    if character in _SYMBOLS:
        return rf"$\{_SYMBOLS[character]}$"
    if character in _GREEK:
        name = unicodedata.name(character).split()[-1].lower().replace("lamda", "lambda")
        return rf"$\{name.capitalize() if character.isupper() else name}$"
    if character in _GREEK_AS_LATIN:
        return _GREEK_AS_LATIN[character]
    if unicodedata.category(character) in ("Mn", "Cf"):  # an accent with no letter, or no width
        return ""
    return None if character.lower() in _CYRILLIC else _from_parts(character)


def _from_parts(character: str) -> str | None:
    """A subscript, a superscript, a ligature or an accented letter."""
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
    """`breakable` lets a line end anywhere in a long word, such as the name of a test."""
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


def width(text: str) -> float:
    """In ems, and seldom too small. TeX puts space around the operators of a formula."""
    total = 0.0
    for run, is_math in pieces(text):
        shown = plain(marked(run)) if is_math else _normal(run)
        shown = "".join(_stand_in(c) if _character(c) is None else c for c in shown)
        total += sum(_EMS.get(character, 0.78) for character in shown) * (1.25 if is_math else 1.0)
    return total
