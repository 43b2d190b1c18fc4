"""What a page of the report can point to, which depends on how it travels."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from invsim.files.document.inline import Code, Inline, Link
from invsim.files.paths import relative
from invsim.runner.output.report.papers import Exhibit, Paper

PAGES = "report"  # the folder of the papers' pages, within the results
TERMS = "part:terms"


def page_of(paper: Paper, results: Path) -> Path:
    return results / PAGES / f"{paper.name}.md"


def section_name(part: Paper | Exhibit) -> str:
    return f"paper:{part.name}" if isinstance(part, Paper) else f"item:{part.experiment.name}"


def part_name(part: str, paper: Paper) -> str:
    return f"{part}:{paper.name}"


@dataclass(frozen=True)
class PageLocation:
    """Where a page will be read.

    Attributes:
        results: The folder of results.
        page: The page's own file. None if it is to be sent alone, and so can point to no other.
        whole: Whether it holds the whole report, or each paper has a page.
    """

    results: Path
    page: Path | None
    whole: bool

    def path_to(self, file: Path) -> str | None:
        """The path from this page to a file, or None unless the file is there for its reader.

        A path that would climb to the root leads out of the project, and shows this machine's
        folders.
        """
        if not (self.page and os.path.isfile(file)):  # noqa: PTH113
            return None
        near = file.resolve().parts[:2] == self.page.parent.resolve().parts[:2]
        return self._relative(file) if near else None

    def _relative(self, file: Path) -> str | None:
        assert self.page is not None
        path = relative(file, self.page.parent)
        return f"./{path}" if path and path.startswith("#") else path

    def file_link(self, text: str, file: Path) -> Link | None:
        target = self.path_to(file)
        return Link(text, target) if target else None

    def report_link(self, text: str, file: Path) -> Link | str:
        """A link to another of the report's files, which is written along with this page."""
        target = self._relative(file) if self.page else None
        return Link(text, target) if target else text

    def paper_link(self, text: str, paper: Paper) -> Link | str:
        if self.whole:
            return Link(text, f"#{section_name(paper)}")
        return self.report_link(text, page_of(paper, self.results))

    def evidence(self, proofs: Sequence[str], paper: Paper) -> list[Inline]:
        """The tests that prove something, with a link to the first one's file if that is near.

        A test's path starts at its project's root, which is somewhere above the paper's configs.
        """
        tests, folder = list(dict.fromkeys(filter(None, proofs))), paper.folder.resolve()
        if not tests:
            return []
        files = (root / tests[0].partition("::")[0] for root in (folder, *folder.parents))
        link = next(filter(None, (self.file_link("Evidence", file) for file in files)), None)
        line: list[Inline] = [" ", link or "Evidence"]
        for index, test in enumerate(tests):
            line += [", " if index else ": ", Code(test)]
        return line
