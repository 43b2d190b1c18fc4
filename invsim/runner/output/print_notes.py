"""What a clean table or a figure says of the print: a footnote for each cause, and one sentence."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, product

from invsim.core.text import apart, count, joined, show
from invsim.files.document.tables import Cell, Grid
from invsim.runner.analysis.fidelity import Comparison
from invsim.runner.analysis.verdicts import BOUND, STANDARD_ERRORS
from invsim.runner.output.number_cells import ours

_LETTERS = "ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ"
_MOST_LISTED, _MOST_NAMED = 30, 3  # for one cause: printed values in a table, and claims
# What each verdict says of one value, and of several.
SAYS = {
    "reproduced": ("matches", "match"),
    "inconclusive": ("is inconclusive in so short a run", "are inconclusive in so short a run"),
    "replayed": (
        "matches only with a step that the paper does not give",
        "match only with a step that the paper does not give",
    ),
    "rounding": ("differs by rounding", "differ by rounding"),
    "erratum": ("is an error in the print", "are errors in the print"),
    "possible erratum": ("may be an error in the print", "may be errors in the print"),
    "fitted": ("was used to fit an input", "were used to fit an input"),
    "consistent": (
        "differs as far as an unpublished input or sample allows",
        "differ as far as an unpublished input or sample allows",
    ),
    "unexplained": ("differs for no known reason", "differ for no known reason"),
}
_SAYS_OF_CLAIMS = SAYS | {
    "reproduced": ("holds", "hold"),
    "replayed": (
        "holds only with a step that the paper does not give",
        "hold only with a step that the paper does not give",
    ),
    "erratum": ("does not hold", "do not hold"),
    "unexplained": ("is not borne out", "are not borne out"),
}
_LEADS = {
    "inconclusive": "Inconclusive, since our run is too short.",
    "erratum": "An error in the print.",
    "possible erratum": "A possible error, which may lie in our copy.",
    "fitted": "Used to fit an input.",
    "unexplained": "Unexplained.",
}
_LEADS_OF_CLAIMS = _LEADS | {"erratum": "This does not hold.", "unexplained": "Not borne out."}


def verdict_sentence(comparisons: Sequence[Comparison], with_tolerance: bool = True) -> str:
    """How many of the printed values and claims match, to what tolerance, and what the rest are."""
    clauses: list[str] = []
    for kind, noun in (("cell", "printed value"), ("claim", "claim")):
        if own := [comparison for comparison in comparisons if comparison.kind == kind]:
            has_tolerance = any(c.tolerance is not None for c in own) and not clauses
            tolerance = _tolerance(comparisons) if has_tolerance and with_tolerance else ""
            clauses.append(_clause(Counter(map(_finding, own)), noun, tolerance))
    sentence = "; ".join(clauses)
    # A claim that fails is named in a footnote, and one that holds alone is named here. A
    # statement that the paper denies is not, since it would read as the opposite of the finding.
    is_lone = [(c.kind, c.verdict) for c in comparisons] == [("claim", "reproduced")]
    if is_lone and show(comparisons[0].computed) != "false":
        sentence += f": “{comparisons[0].cell}”"
    return f"{sentence[0].upper()}{sentence[1:]}."


def _finding(comparison: Comparison) -> str:
    return "possible erratum" if comparison.is_in_doubt else comparison.verdict


def _tolerance(comparisons: Sequence[Comparison]) -> str:
    simulated = any(comparison.is_simulated for comparison in comparisons)
    errors = f", plus {STANDARD_ERRORS} standard errors where simulated" if simulated else ""
    return f"half a unit in the last printed digit{errors}"


def _clause(counts: Counter[str], noun: str, tolerance: str) -> str:
    total, given = counts.total(), [finding for finding in SAYS if counts[finding]]
    says = _SAYS_OF_CLAIMS if noun == "claim" else SAYS
    said = [says[finding][counts[finding] > 1] for finding in given]
    if tolerance:
        said[0] += f" ({'to' if given[0] == 'reproduced' else 'the tolerance is'} {tolerance})"
    if len(given) == 1:
        subject = {1: f"the one {noun}", 2: f"both {noun}s"}.get(total, f"all {count(total, noun)}")
        return f"{subject} {said[0]}"
    *first, last = (f"{counts[v]:,} {words}" for v, words in zip(given, said, strict=True))
    return f"of {count(total, noun)}, {', '.join(first)}, and {last}"


def cause_of(comparison: Comparison) -> str:
    """A footnote's words for a verdict, or none for a value that simply matches."""
    reason = comparison.cause.reason if comparison.cause else comparison.reason
    leads = _LEADS_OF_CLAIMS if comparison.kind == "claim" else _LEADS
    return f"{leads.get(_finding(comparison), '')} {reason}".strip()


def _marks(skipped: int) -> Iterator[str]:
    names = ("".join(letters) for size in (1, 2, 3) for letters in product(_LETTERS, repeat=size))
    return islice(names, skipped, None)


def without_audit(grid: Grid, letters_taken: int) -> Grid:
    """A table with only our values, in which a cell that has a footnote bears its letter.

    The footnote gives the printed values, where they are not the ones shown.
    """
    compared = [cell for row in grid.rows for cell in row if cell.printed]
    causes: dict[int, list[Cell]] = {}
    for cell in compared:
        if cell.footnote:
            causes.setdefault(cell.footnote, []).append(cell)
    marks, unused, lines = dict[int | None, str](), _marks(letters_taken), []
    for number, cells in causes.items():
        words = grid.footnotes[number - 1]
        if cells[0].verdict not in ("reproduced", "replayed"):
            words = f"{_printed(cells)} {words}"
        elif len(cells) == len(compared) > 1:  # What is said of every value needs no mark.
            lines.append(words)
            continue
        marks[number] = next(unused)
        lines.append(f"{marks[number]} {words}")

    def clean(cell: Cell) -> Cell:
        mark = marks.get(cell.footnote, "")
        return replace(cell, printed="", verdict="", footnote=None, without="", mark=mark)

    rows = [list(map(clean, row)) for row in grid.rows]
    by_cause = {grid.footnotes[number - 1]: mark for number, mark in marks.items() if number}
    return replace(grid, rows=rows, footnotes=[], notes=[*lines, *grid.notes], marks=by_cause)


def _printed(cells: Sequence[Cell]) -> str:
    listed = [cell.printed for cell in cells[:_MOST_LISTED]]
    if rest := len(cells) - len(listed):
        listed.append(f"{rest:,} more")
    return f"Printed{', row by row,' * (len(cells) > 2)} as {joined(listed, 'and')}."


def misses(comparisons: Sequence[Comparison], above: Grid | None = None) -> list[str]:
    """A line for each cause of a verdict other than reproduced, for values that no table shows.

    A cause that is a footnote to the table `above` is not given again.
    """
    causes: dict[str, list[Comparison]] = {}
    for comparison in comparisons:
        if comparison.verdict != "reproduced":
            causes.setdefault(cause_of(comparison), []).append(comparison)
    lines = []
    for cause, some in causes.items():
        named = [*map(_named, some[:_MOST_NAMED])]
        named += [f"{len(some) - len(named):,} more"] if some[_MOST_NAMED:] else []
        mark = above.marks.get(cause) if above else None
        lines.append(f"{joined(named, 'and')}: {f'see {mark}.' if mark else cause}")
    return lines


def _named(comparison: Comparison) -> str:
    name = f"“{comparison.cell}”"
    if comparison.verdict == "replayed" or isinstance(comparison.computed, bool):
        return name
    text, bound = str(ours(comparison.computed, comparison)), BOUND.fullmatch(comparison.printed)
    if bound and isinstance(comparison.computed, float):
        text = apart(comparison.computed, float(bound[2]), digits=3)
    return f"{name} (printed {comparison.printed}, ours {text})"
