"""The report's first page: the opening, the terms, the errors that matter, and the counts."""

from collections import Counter
from collections.abc import Sequence

from invsim.core.text import count, joined
from invsim.files.document.blocks import Block, Bullets, Callout, Paragraph, Section
from invsim.files.document.inline import Inline, Line, Strong
from invsim.files.document.tables import Cell, Grid
from invsim.runner.analysis.about import PaperError
from invsim.runner.analysis.verdicts import VERDICTS
from invsim.runner.output.documents import verdict_meanings
from invsim.runner.output.report.opening import opening, sentence, standings
from invsim.runner.output.report.papers import Paper, short_names
from invsim.runner.output.report.places import TERMS, PageLocation

_CHECKED: Line = [
    *("A ", Strong("printed value"), " is a number in a paper's table. A ", Strong("claim")),
    " is a statement in its text, put as a number or as true or false. A figure is checked against "
    "the paper's equations and claims, not against its image. The ",
    Strong("tolerance"),
    " is the margin for a match, given above. Each printed value and claim gets one ",
    *(Strong("verdict"), ":"),
]
_ERRORS: Line = [
    *("An ", Strong("error"), " is one mistake, however many values it touches. It "),
    Strong("matters"),
    " if a reader who relied on it would get a wrong number or conclusion for a case that the "
    "paper covers. A typo that the context corrects, or a slip that no result uses, is ",
    *(Strong("minor"), ". A ", Strong("possible error")),
    " may lie in our copy of the paper, and is not counted as an error.",
]


def summary(papers: Sequence[Paper], omissions: Sequence[str], place: PageLocation) -> list[Block]:
    """The first page. Benchmarks are counted apart from the papers, if there are any papers."""
    main = [paper for paper in papers if not paper.about.benchmark] or papers
    benchmarks = [paper for paper in papers if paper.about.benchmark and main is not papers]
    blocks = [*opening(main, place), *map(Callout, omissions), _terms(place)]
    if any(paper.errors or paper.doubts for paper in main):
        blocks.append(Section("Errors that matter", _errors(main, place), "part:errors"))
    blocks.append(Section("Counts", _counts(main, place), "part:counts"))
    if benchmarks:
        apart: list[Block] = [Paragraph("These test beds are counted apart from the papers.")]
        apart += [*standings(benchmarks, place), *_errors(benchmarks, place)]
        blocks.append(
            Section("Benchmarks", [*apart, *_counts(benchmarks, place)], "part:benchmarks")
        )
    return blocks


def error_line(error: PaperError) -> list[Inline]:
    return [Strong(sentence(error.where)), f" {sentence(error.what)}"]


def _terms(place: PageLocation) -> Section:
    blocks: list[Block] = [Paragraph(_CHECKED), verdict_meanings(), Paragraph(_ERRORS)]
    if place.page:
        table = place.report_link("fidelity.csv", place.results / "fidelity.csv")
        blocks.append(Paragraph([table, " has a row for every printed value and claim."]))
    return Section("Terms", blocks, TERMS)


def _errors(papers: Sequence[Paper], place: PageLocation) -> list[Block]:
    """Each paper's errors that matter, and how many others its page lists."""
    blocks: list[Block] = []
    for name, paper in zip(short_names(papers), papers, strict=True):
        errors = [mistake.error for mistake in paper.errors]
        lines = [error_line(error) for error in errors if error.matters]
        rated = sum(error in paper.about.errors.values() for error in errors)
        kinds = {
            "minor error": rated - len(lines),
            "unrated error": len(errors) - rated,
            "possible error": len(paper.doubts),
        }
        tally = [count(number, kind) for kind, number in kinds.items() if number]
        if lines:
            verb = "matters" if len(lines) == 1 else "matter"
            tally.insert(0, f"{count(len(lines), 'error')} that {verb}")
        found = joined(tally, "and") if tally else "no error was found"
        blocks.append(Paragraph([place.paper_link(name, paper), f": {found}."]))
        blocks += [Bullets(lines)] if lines else []
    return blocks


def _counts(papers: Sequence[Paper], place: PageLocation) -> list[Block]:
    names, noun = short_names(papers), "Benchmark" if papers[0].about.benchmark else "Paper"

    def table(title: str, heads: Sequence[str], numbers: Sequence[Sequence[int]]) -> Grid:
        stubs: list[Inline] = [place.paper_link(n, p) for n, p in zip(names, papers, strict=True)]
        if has_total := len(papers) > 1:
            stubs.append(Strong("All"))
            numbers = [*numbers, [*map(sum, zip(*numbers, strict=True))]]
        rows = [
            [Cell.of([stub]), *(Cell(f"{number:,}", number) for number in row)]
            for stub, row in zip(stubs, numbers, strict=True)
        ]
        name = f"{noun}:{title}".lower().replace(" ", "-")
        return Grid(title, [[noun, *heads]], 1, rows, name=name, has_total=has_total)

    blocks: list[Block] = []
    for title, kind in (("Printed values", "cell"), ("Claims", "claim")):
        found = [Counter(c.verdict for _, c in paper.values if c.kind == kind) for paper in papers]
        if any(found):
            numbers = [[each.total(), *(each[verdict] for verdict in VERDICTS)] for each in found]
            blocks.append(table(title, ["All", *map(str.capitalize, VERDICTS)], numbers))
    if doubtful := sum(paper.doubtful_errata for paper in papers):
        remark = f"Possible errors account for {doubtful:,} of the errata, which may therefore be "
        blocks.append(Paragraph(remark + "our copy's and not the paper's."))
    errors = [
        [len(p.errors), sum(error.matters for error, _ in p.errors), len(p.doubts)] for p in papers
    ]
    heads = ["Errors", "Errors that matter", "Possible errors, not counted"]
    return [*blocks, table("Distinct errors", heads, errors)]
