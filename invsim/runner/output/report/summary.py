"""The report's first page: whether each paper's conclusions stand, and then the counts."""

from collections import Counter
from collections.abc import Sequence

from invsim.core.text import count
from invsim.files.document.blocks import Block, Note, Paragraph, Section
from invsim.files.document.inline import Inline, Line, Strong
from invsim.files.document.tables import Cell, Grid
from invsim.runner.analysis.about import Error
from invsim.runner.analysis.verdicts import STANDARD_ERRORS, VERDICTS
from invsim.runner.output.documents import verdict_meanings
from invsim.runner.output.report.papers import Paper
from invsim.runner.output.report.places import Place

_TOLERANCE = (
    "A printed number is within the tolerance if ours is within half a unit of its last digit, "
    f"plus {STANDARD_ERRORS} combined standard errors where either side is simulated. A figure is "
    "checked against the paper's equations and the claims that its text makes, not against its "
    "image."
)
_COUNTED = (
    "A printed value is a number in a table. A claim is a statement in the text, put as a number "
    "or as true or false. An error is counted once, however many of either it touches, and one in "
    "a formula may touch none."
)


def summary(papers: Sequence[Paper], missing: Sequence[str], place: Place) -> list[Block]:
    """`missing` names the experiments and papers that had to be left out."""
    benchmarks = [paper for paper in papers if paper.about.benchmark]
    replicated = [paper for paper in papers if not paper.about.benchmark]
    blocks: list[Block] = []
    if replicated:
        blocks += [_at_a_glance(replicated, "Paper", place)]
        counts = _counts(replicated, "Paper", place)
        blocks.append(Section("Counts", [Paragraph(_COUNTED), *counts], "part:counts"))
    if benchmarks:
        apart = Paragraph("These test beds are counted apart from the papers.")
        glance = _at_a_glance(benchmarks, "Benchmark", place)
        counted = _counts(benchmarks, "Benchmark", place)
        blocks.append(Section("Benchmarks", [apart, glance, *counted], "part:benchmarks"))
    method: list[Inline] = [_TOLERANCE]
    if place.page:
        table = place.report_link("fidelity.csv", place.results / "fidelity.csv")
        method += [" ", table, " has a row for every printed value and claim."]
    blocks.append(Section("Verdicts", [Paragraph(method), verdict_meanings()], "part:verdicts"))
    if missing:
        blocks.append(Note(f"Left out, for lack of results or of a model: {', '.join(missing)}."))
    return blocks


def sentence(text: str) -> str:
    text = text.strip()
    return text if text.endswith((".", "?", "!", ":")) else f"{text}."


def error_line(error: Error) -> list[Inline]:
    return [Strong(sentence(error.where)), f" {sentence(error.what)}"]


def _at_a_glance(papers: Sequence[Paper], noun: str, place: Place) -> Grid:
    """A row for each paper, less the columns that no about.md fills."""
    columns: dict[str, list[Line]] = {
        noun: [[place.paper_link(paper.title, paper), _byline(paper)] for paper in papers],
        "What it claims": [paper.about.claims or "" for paper in papers],
        "Does that stand?": [_standing(paper) for paper in papers],
        "Errors that matter": [_errors_that_matter(paper) for paper in papers],
    }
    filled = {heading: lines for heading, lines in columns.items() if any(lines)}
    rows = list(zip(*filled.values(), strict=True))
    return Grid.of_text("", list(filled), rows, f"summary:{noun.lower()}")


def _byline(paper: Paper) -> str:
    return f", by {paper.about.authors}" if paper.about.authors else ""


def _standing(paper: Paper) -> Line:
    """The words of an about.md are fixed, so what is unexplained today is said beside them."""
    about, verdicts = paper.about, Counter(comparison.verdict for _, comparison in paper.values)
    said = [about.finding] if about.finding else []
    if not about.stands:
        said.append(f"Reproduced: {verdicts['reproduced']:,} of {verdicts.total():,} checked.")
    line: list[Inline] = [Strong(f"{about.stands.capitalize()}."), " "] if about.stands else []
    line.append(" ".join(said))
    if verdicts["unexplained"]:
        line += [" ", Strong(f"Unexplained: {verdicts['unexplained']:,}.")]
    return line


def _errors_that_matter(paper: Paper) -> Line:
    errors = [mistake.error for mistake in paper.errors]
    line = [part for error in errors if error.matters for part in (*error_line(error), " ")]
    rated = [error for error in errors if error in paper.about.errors.values()]
    minor, unrated = sum(not error.matters for error in rated), len(errors) - len(rated)
    if not line and not unrated:
        line.append("None. " if errors else "None was found.")
    if minor:
        line.append(f"The detail lists {count(minor, 'minor error')}. ")
    if unrated:
        line.append(f"The detail lists {count(unrated, 'error')}, not rated.")
    return line


def _counts(papers: Sequence[Paper], noun: str, place: Place) -> list[Block]:
    names = _short_names(papers)

    def table(title: str, heads: Sequence[str], numbers: Sequence[Sequence[int]]) -> Grid:
        stubs: list[Inline] = [place.paper_link(n, p) for n, p in zip(names, papers, strict=True)]
        if len(papers) > 1:
            stubs, numbers = (
                [*stubs, Strong("All")],
                [*numbers, [*map(sum, zip(*numbers, strict=True))]],
            )
        rows = [
            [Cell.of([stub]), *(Cell(f"{number:,}", number) for number in row)]
            for stub, row in zip(stubs, numbers, strict=True)
        ]
        return Grid(
            title, [[noun, *heads]], 1, rows, name=f"{noun}:{title}".lower().replace(" ", "-")
        )

    grids: list[Block] = []
    for title, kind in (("Printed values", "cell"), ("Claims", "claim")):
        found = [Counter(c.verdict for _, c in paper.values if c.kind == kind) for paper in papers]
        if any(found):
            numbers = [[each.total(), *(each[verdict] for verdict in VERDICTS)] for each in found]
            grids.append(table(title, ["All", *map(str.capitalize, VERDICTS)], numbers))
    errors = [
        [len(p.errors), sum(error.matters for error, _ in p.errors), len(p.doubts)] for p in papers
    ]
    heads = ["Errors", "Errors that matter", "Possible errors, not counted"]
    return [*grids, table("Distinct errors", heads, errors)]


def _short_names(papers: Sequence[Paper]) -> list[str]:
    """Each paper's authors, or the first thing that tells it from the others."""
    choices = [(paper.about.authors, paper.title, paper.name) for paper in papers]
    uses = Counter(name for names in choices for name in set(names))
    return [next((n for n in names if n and uses[n] == 1), names[2]) for names in choices]
