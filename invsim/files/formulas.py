"""The part of TeX's mathematics that both matplotlib and LaTeX set, read into plain Unicode.

Only what is listed here is let through, so a formula can do nothing in LaTeX but be set.
"""

import re
import unicodedata
from functools import lru_cache

from invsim.core import limits
from invsim.core.errors import InputError, nearest


def _table(entries: str) -> dict[str, str]:
    words = entries.split()
    return {f"\\{name}": shown for name, shown in zip(words[::2], words[1::2], strict=True)}


SYMBOLS = _table(
    """alpha α beta β gamma γ delta δ epsilon ε varepsilon ε zeta ζ eta η theta θ vartheta ϑ iota ι
    kappa κ lambda λ mu μ nu ν xi ξ pi π varpi ϖ rho ρ varrho ϱ sigma σ varsigma ς tau τ upsilon υ
    phi φ varphi φ chi χ psi ψ omega ω Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Pi Π Sigma Σ Upsilon Υ
    Phi Φ Psi Ψ Omega Ω pm ± mp ∓ times × div ÷ cdot · ast * star ⋆ circ ∘ bullet • dagger † cap ∩
    cup ∪ wedge ∧ vee ∨ oplus ⊕ otimes ⊗ setminus ∖ le ≤ leq ≤ ge ≥ geq ≥ leqslant ≤ geqslant ≥
    ll ≪ gg ≫ approx ≈ sim ∼ simeq ≃ equiv ≡ propto ∝ in ∈ subset ⊂ subseteq ⊆ mid |
    perp ⊥ to → rightarrow → leftarrow ← Rightarrow ⇒ leftrightarrow ↔ uparrow ↑ downarrow ↓ infty ∞
    partial ∂ nabla ∇ ell ℓ prime ′ forall ∀ exists ∃ emptyset ∅ % % $ $ # # _ _"""
)
BRACKETS = _table("{ { } } | ‖ langle ⟨ rangle ⟩ lfloor ⌊ rfloor ⌋ lceil ⌈ rceil ⌉")
# LaTeX takes none of these as a subscript or under an accent, unless it is in braces.
OPERATORS = _table("sum ∑ prod ∏ int ∫ ldots … dots … cdots ⋯ ne ≠ neq ≠ notin ∉")
FUNCTIONS = _table(
    "min min max max log log ln ln exp exp lim lim sup sup inf inf arg arg det det Pr Pr "
    "sin sin cos cos tan tan"
)
SPACES = {"\\,": " ", "\\:": " ", "\\;": " ", "\\!": "", "\\quad": " ", "\\qquad": " "}
ACCENTS = _table(
    "hat \u0302 widehat \u0302 tilde \u0303 widetilde \u0303 bar \u0304 overline \u0305 "
    "dot \u0307 ddot \u0308 vec \u20d7"
)
FONTS = ("\\mathrm", "\\mathit", "\\mathbf", "\\mathsf", "\\mathtt", "\\mathcal", "\\mathbb")
_OTHERS = ("\\boldsymbol", "\\operatorname", "\\text", "\\frac", "\\sqrt", "\\left", "\\right")
_COMMANDS = (*SYMBOLS, *BRACKETS, *OPERATORS, *FUNCTIONS, *SPACES, *ACCENTS, *FONTS, *_OTHERS)
_CHARACTER = re.compile(r"[A-Za-z0-9+\-=<>()\[\]|/,.;:!?*]")
_WORDS = re.compile(r"[A-Za-z0-9 +\-=()/,.;:]")
_SCRIPTS = {
    "^": dict(zip("0123456789+-=()inT*′∘", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁱⁿᵀ*′°", strict=True)),
    "_": dict(
        zip("0123456789+-=()aehijklmnoprstuvx", "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ", strict=True)
    ),
}


def _bracketed(text: str) -> str:
    return text if len(text) == 1 or text.isalnum() else f"({text})"


class _FormulaParser:
    """A parser whose methods each take their part from `tokens` and return it as Unicode."""

    def __init__(self, source: str) -> None:
        self.tokens: list[str] = re.findall(r"\\[A-Za-z]+|\\.|.", source)

    def peek(self) -> str:
        """The next token that is not a space."""
        return next((token for token in self.tokens if token != " "), "")

    def take(self) -> str:
        token = self.peek()
        del self.tokens[: self.tokens.index(token) + 1 if token else None]
        return token

    def sequence(self, end: str, depth: int) -> str:
        if depth > limits.FORMULA_NESTING:
            raise InputError(f"Mathematics may nest {limits.FORMULA_NESTING} deep at most")
        shown = ""
        while self.peek() != end:
            if self.peek() in ("", "}", "\\right"):
                pair = "\\left and \\right" if "\\right" in (end, self.peek()) else "braces"
                raise InputError(f"Its {pair} do not balance")
            shown += " " * (self.tokens[0] == " ")
            shown += "" if self.peek() in ("^", "_") else self.atom(depth)
            shown += self.scripts(depth)
        self.take()
        return " ".join(shown.split())

    def scripts(self, depth: int) -> str:
        shown, seen = "", set()
        while self.peek() in ("^", "_", "'"):
            sign = self.take()
            if (place := sign.replace("'", "^")) in seen:
                raise InputError("It has a double subscript or superscript. Group them with braces")
            seen.add(place)
            if sign == "'":
                shown += SYMBOLS["\\prime"]
                while self.tokens[:1] == ["'"]:
                    shown += SYMBOLS["\\prime"] * len(self.take())
                continue
            script = self.argument(sign, depth).replace(" ", "")
            small = [_SCRIPTS[sign].get(character, "") for character in script]
            shown += "".join(small) if all(small) else sign + _bracketed(script)
        return shown

    def group(self, command: str, depth: int) -> str:
        if self.take() != "{":
            raise InputError(f"Put what follows {command} in braces")
        return self.sequence("}", depth + 1)

    def argument(self, command: str, depth: int) -> str:
        """A group, or one symbol."""
        token = self.peek()
        single = token in SYMBOLS or token in FONTS or _CHARACTER.fullmatch(token)
        return self.atom(depth + 1) if single else self.group(command, depth)

    def words(self, command: str) -> str:
        inside = self.tokens[: self.tokens.index("}")] if "}" in self.tokens else []
        if inside[:1] != ["{"] or not all(map(_WORDS.fullmatch, inside[1:])):
            raise InputError(f"{command} takes plain words in braces")
        del self.tokens[: len(inside) + 1]
        return "".join(inside[1:])

    def bracket(self) -> str:
        token = self.take()
        if token not in (*"()[]|.", *BRACKETS):
            raise InputError("\\left and \\right each take a bracket")
        return BRACKETS.get(token, token.strip("."))

    def atom(self, depth: int) -> str:
        token = self.take()
        for table in (SYMBOLS, BRACKETS, OPERATORS, SPACES):
            if token in table:
                return table[token]
        if _CHARACTER.fullmatch(token):
            return token
        if token in FUNCTIONS:
            return FUNCTIONS[token] + " " * (self.peek().lstrip("\\").isalnum())
        if token == "{":
            return self.sequence("}", depth + 1)
        if token in ACCENTS:
            return "".join(letter + ACCENTS[token] for letter in self.argument(token, depth))
        if token in (*FONTS, "\\boldsymbol"):
            shown = self.group(token, depth)
            if token in ("\\mathcal", "\\mathbb") and not re.fullmatch("[A-Z]+", shown):
                raise InputError(f"LaTeX has only capital letters in {token}")
            return shown
        if token in ("\\text", "\\operatorname"):
            return self.words(token)
        if token == "\\frac":
            return "/".join(_bracketed(self.group(token, depth)) for _ in range(2))
        if token == "\\sqrt":
            return "√" + _bracketed(self.group(token, depth))
        if token == "\\left":
            return self.bracket() + self.sequence("\\right", depth + 1) + self.bracket()
        raise InputError(_refusal(token))


def _refusal(token: str) -> str:
    if token == "$":
        return "Leave out the $ signs: all of it is mathematics. A dollar is \\$"
    if token == "'":
        return "A prime must follow a symbol"
    if token.startswith("\\"):
        hint = f". Did you mean '{near}'?" if (near := nearest(token, _COMMANDS)) else ""
        return f"{token} is not among the commands that a label may use{hint}"
    for command, symbol in SYMBOLS.items():
        if symbol == unicodedata.normalize("NFKC", token):
            return f"Write {token} as {command}"
    return f"{token!r} cannot be set as mathematics. Put it among the words"


def for_mathtext(source: str) -> str:
    """The formula with the longer names of ≤ and ≥, which alone matplotlib knows."""
    return re.sub(r"\\([lg]e)(?![A-Za-z])", r"\\\1q", source)


@lru_cache(maxsize=1024)
def read_formula(source: str) -> str:
    """The formula in Unicode. It is an InputError unless matplotlib and LaTeX can both set it."""
    if len(source) > limits.FORMULA_CHARACTERS:
        raise InputError(f"Mathematics may have {limits.FORMULA_CHARACTERS} characters at most")
    if re.search("[\x00-\x1f]", source):
        raise InputError(
            "It holds a control character. Use single quotes, since in double quotes a backslash "
            "starts an escape"
        )
    shown = unicodedata.normalize("NFC", _FormulaParser(source).sequence("", 0))
    if not shown:
        raise InputError("The mathematics is empty")
    # matplotlib is slow to import, and most configs have no mathematics.
    from matplotlib.font_manager import FontProperties
    from matplotlib.mathtext import MathTextParser

    font = FontProperties(family=["DejaVu Sans"], math_fontfamily="dejavusans")
    try:
        MathTextParser("path").parse(f"${for_mathtext(source)}$", prop=font)
    except (ValueError, RecursionError):
        raise InputError("matplotlib cannot set it. Try braces around each argument") from None
    return shown
