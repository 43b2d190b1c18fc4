"""The report's first words, for a reader who knows none of its terms."""

from collections import Counter
from collections.abc import Sequence

from invsim.core.text import count, joined
from invsim.files.document.blocks import Block, Bullets, Paragraph
from invsim.files.document.inline import Inline, Strong
from invsim.runner.analysis.verdicts import STANDARD_ERRORS
from invsim.runner.output.print_notes import SAYS
from invsim.runner.output.report.papers import Paper, short_names
from invsim.runner.output.report.places import PageLocation

STANDS = {
    "yes": "The conclusions stand.",
    "mostly": "The conclusions mostly stand.",
    "partly": "The conclusions partly stand.",
    "no": "The conclusions do not stand.",
}
_DECIDED = ("reproduced", "replayed", "rounding", "erratum", "unexplained")


def sentence(text: str) -> str:
    text = text.strip()
    return text if text.endswith((".", "?", "!", ":")) else f"{text}."


def opening(papers: Sequence[Paper], place: PageLocation) -> list[Block]:
    purpose = (
        "This report recomputes published numbers and claims. A number matches if ours is within "
        f"half a unit of its last printed digit, plus {STANDARD_ERRORS} standard errors where "
        "either is simulated."
    )
    return [Paragraph(purpose), *standings(papers, place)]


def standings(papers: Sequence[Paper], place: PageLocation) -> list[Block]:
    """A line on whether each paper stands, and then the counts of them all."""
    lines = [
        [place.paper_link(name, paper), ". ", *_standing(paper)]
        for name, paper in zip(short_names(papers), papers, strict=True)
    ]
    return [Bullets(lines), Paragraph(f"{_matches(papers)} {_errors(papers)}".strip())]


def _standing(paper: Paper) -> list[Inline]:
    """The words of an about.md are fixed, so a miss that no config foresees is said beside them."""
    about, found = paper.about, [comparison for _, comparison in paper.values]
    line: list[Inline] = [Strong(STANDS[about.stands]), " "] if about.stands else []
    if said := about.summary or about.finding:
        line.append(sentence(said))
    else:
        matching = sum(comparison.verdict == "reproduced" for comparison in found)
        line.append(f"Of {len(found):,} checked, {_so_many(matching, 'reproduced')}.")
    if new := sum(c.verdict == "unexplained" and not c.cause for c in found):
        line += [" ", Strong(f"{_so_many(new, 'unexplained')}.")]
    return line


def _so_many(number: int, verdict: str) -> str:
    return f"{number:,} {SAYS[verdict][number != 1]}"


def _matches(papers: Sequence[Paper]) -> str:
    verdicts = Counter(comparison.verdict for paper in papers for _, comparison in paper.values)
    total = verdicts.total()
    verdicts["erratum"] -= sum(paper.doubtful_errata for paper in papers)
    parts = [_so_many(verdicts[verdict], verdict) for verdict in _DECIDED if verdicts[verdict]]
    if rest := total - sum(verdicts[verdict] for verdict in _DECIDED):
        parts.append(f"{rest:,} cannot be decided")
    checked = "number or claim" if total == 1 else "numbers and claims"
    return f"Of {total:,} {checked}, {joined(parts, 'and')}."


def _errors(papers: Sequence[Paper]) -> str:
    errors = [mistake.error for paper in papers for mistake in paper.errors]
    if not errors:
        return ""
    misleading = sum(error.matters for error in errors)
    which = f", of which {misleading:,} would mislead a reader" if misleading else ""
    return f"We found {count(len(errors), 'distinct error')}{which}."
