"""The verdict on one printed value."""

import operator
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from invsim.core.text import show
from invsim.files.csv_text import NUMBER
from invsim.runner.configs.config import Explanation
from invsim.runner.configs.matching import Choices

MEANINGS = {
    "reproduced": "Within the tolerance, by the method as the paper describes it.",
    "inconclusive": "Within the tolerance, but our own standard error is over 1% of the value and "
    "over half the print's last digit, so a wrong print could pass too.",
    "replayed": "Within the tolerance only by a step or a switch that the paper's text does not "
    "give. The value without it stands beside.",
    "rounding": "The print follows from rounded intermediate values or a stated grid, or sits on "
    "a rounding boundary.",
    "erratum": "The print is wrong, and a test proves the true value another way.",
    "fitted": "Used to reconstruct an input, so it is no evidence.",
    "consistent": "Outside the tolerance, and resting on an input or a sample that is not given.",
    "unexplained": "None of these.",
}
VERDICTS = tuple(MEANINGS)
STANDARD_ERRORS = 4
_ROUGH = 0.01  # a standard error, as a share of its value
BOUND = re.compile(rf"([<>]=?) *({NUMBER.pattern})")  # a claim such as "never exceeds 2"
_HOLDS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_TIE = 1 + 1e-7  # A value halfway between two digits may be rounded either way.


def _is_number(value: Any) -> bool:
    return bool(NUMBER.fullmatch(show(value)))


@dataclass(frozen=True)
class Print:
    """A value as printed. `noise` is the standard error of ours less the paper's, and `our_se` is
    our own share of that."""

    text: str
    noise: float = 0.0
    least_decimals: int = 0
    our_se: float = 0.0

    @property
    def decimals(self) -> int | None:
        if not NUMBER.fullmatch(self.text):
            return None
        written = -int(Decimal(self.text).as_tuple().exponent)
        return max(written, self.least_decimals) if self.least_decimals else max(written, -300)

    @property
    def tolerance(self) -> float | None:
        decimals = self.decimals
        return None if decimals is None else 0.5 * 10.0**-decimals + STANDARD_ERRORS * self.noise

    @property
    def number(self) -> float | None:
        """The value, or the end of a bound."""
        bound = BOUND.fullmatch(self.text)
        return float(bound[2]) if bound else float(self.text) if _is_number(self.text) else None

    def cannot_be_told_from(self, ours: Any) -> bool:
        """Whether our run is too rough for a match to mean much."""
        if self.decimals is None or not _is_number(ours):
            return False
        return self.our_se > max(_ROUGH * abs(float(ours)), 0.5 * 10.0**-self.decimals)

    def matches(self, ours: Any) -> bool:
        if self.number is None or not _is_number(ours):
            return bool(Choices([ours]).named(self.text))
        if bound := BOUND.fullmatch(self.text):
            return bool(_HOLDS[bound[1]](float(ours), self.number))
        return abs(float(ours) - self.number) <= (self.tolerance or 0.0) * _TIE


@dataclass(frozen=True)
class Judgement:
    """A verdict and its reason.

    Attributes:
        cause: The explanation that gave the verdict.
        without: For a replayed value, ours without the step that the paper does not give.
        lacks_bound: Whether it is unexplained because its explanation states no reach.
    """

    verdict: str
    reason: str = ""
    cause: Explanation | None = None
    without: Any = None
    lacks_bound: bool = False


def reaches(explanation: Explanation, printed: Print, ours: Any) -> bool:
    """Whether ours is a value that the explanation accounts for.

    An erratum says that the print is wrong, by however much, and `unexplained` excuses nothing. Any
    other verdict says that the print stands, so it excuses only a gap that it has bounded.
    """
    if not explanation.states_its_reach:
        return explanation.verdict in ("erratum", "unexplained")
    expected = printed
    if explanation.expect is not None:
        expected = Print(show(explanation.expect, 15), printed.noise)
        if explanation.within is None and explanation.within_pct is None:
            return expected.matches(ours)
    if expected.number is None or not _is_number(ours):
        return False
    reach = explanation.within or (explanation.within_pct or 0.0) / 100 * abs(expected.number)
    return abs(float(ours) - expected.number) <= reach * _TIE


def judge(
    about: Sequence[Explanation],
    printed: Print,
    ours: Any,
    value_without: Callable[[Explanation], Any],
) -> Judgement:
    """Give one printed value its verdict. The first explanation `about` it that fits decides."""
    footnotes = [explanation.reason for explanation in about if explanation.verdict is None]
    agrees = printed.matches(ours)
    if agrees and printed.cannot_be_told_from(ours) and all(e.verdict != "fitted" for e in about):
        return Judgement("inconclusive", " ".join(footnotes))
    for explanation in (explanation for explanation in about if explanation.verdict):
        without = None
        if explanation.verdict == "replayed":
            without = value_without(explanation)
            fits = agrees and not printed.matches(without)
        elif agrees:
            fits = explanation.verdict == "fitted"
        else:
            fits = reaches(explanation, printed, ours)
        if fits:
            reason = " ".join([explanation.reason, *footnotes])
            return Judgement(str(explanation.verdict), reason, explanation, without)
    if agrees:
        return Judgement("reproduced", " ".join(footnotes))
    loose = any(e.verdict in ("fitted", "consistent") and not e.states_its_reach for e in about)
    return Judgement("unexplained", " ".join(footnotes), lacks_bound=loose)
