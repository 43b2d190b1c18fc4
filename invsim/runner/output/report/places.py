"""What a page of the report can point to, which depends on how it travels."""

import os
from dataclasses import dataclass
from pathlib import Path

from invsim.files.document.inline import Link
from invsim.runner.output.report.papers import Item, Paper

PAGES = "report"  # the folder of the papers' pages, within the results


def page_of(paper: Paper, results: Path) -> Path:
    return results / PAGES / f"{paper.name}.md"


def section_name(part: Paper | Item) -> str:
    return f"paper:{part.name}" if isinstance(part, Paper) else f"item:{part.experiment.name}"


@dataclass(frozen=True)
class Place:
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
        """None unless the file is there for this page's reader."""
        return self._relative(file) if self.page and os.path.isfile(file) else None  # noqa: PTH113

    def _relative(self, file: Path) -> str | None:
        assert self.page is not None
        try:
            path = Path(os.path.relpath(file.resolve(), self.page.parent.resolve())).as_posix()
        except ValueError:  # On Windows no path leads from one drive to another.
            return None
        return f"./{path}" if path.startswith("#") else path

    def file_link(self, text: str, file: Path) -> Link | None:
        target = self.path_to(file)
        return Link(text, target) if target else None

    def report_link(self, text: str, file: Path) -> Link | str:
        """To another of the report's files, which is written along with this page."""
        target = self._relative(file) if self.page else None
        return Link(text, target) if target else text

    def paper_link(self, text: str, paper: Paper) -> Link | str:
        if self.whole:
            return Link(text, f"#{section_name(paper)}")
        return self.report_link(text, page_of(paper, self.results))
