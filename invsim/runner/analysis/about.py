"""about.md, beside a paper's configs: what the paper claims, whether that stands, and its errors.

The file may open with YAML between two lines of ---. The rest is Markdown.
"""

import re
from pathlib import Path
from typing import Literal, Self

from pydantic import Field, ValidationError, field_validator, model_validator

from invsim.core import limits
from invsim.core.validation import explain
from invsim.files.decoding import decode, read_bytes
from invsim.runner.configs.sections import ConfigSection, Names
from invsim.runner.configs.yaml_reader import read_text

FILE = "about.md"
_SUMMARY_WORDS = 30  # The report opens with every paper's summary, and must fit on one screen.
_FRONT = re.compile(r"\s*?---[ \t]*\n(.*?\n)---[ \t]*(?:\n|$)", re.DOTALL)


class PaperError(ConfigSection):
    """One mistake in a paper, however many printed values it touches.

    Attributes:
        where: The equation, table or sentence.
        what: What is printed, and what is right.
        evidence: The test that proves it.
        matters: Whether a reader who relied on it would get a wrong number or conclusion for a case
            that the paper covers. These go on the first page.
        certain: False if it may lie in our copy of the paper. It is then shown, but not counted.
    """

    where: str
    what: str
    evidence: str = ""
    matters: bool = False
    certain: bool = True


class PaperResult(ConfigSection):
    """A table, a figure or a numbered result of a paper, and how it was checked.

    Attributes:
        what: What it shows or states.
        experiment: The experiments whose printed values and claims give it its verdict.
        holds: Whether it is true, where a test decides that.
        evidence: That test.
        error: The keys of the paper's `errors` that are in it.
        unchecked: The reason that it has no verdict.
    """

    what: str = ""
    experiment: Names = Field(default=[])
    holds: bool | None = None
    evidence: str = ""
    error: Names = Field(default=[])
    unchecked: str = ""

    @model_validator(mode="after")
    def _says_how_it_was_checked(self) -> Self:
        if self.holds is None and not (self.experiment or self.unchecked):
            raise ValueError("Give its experiment, whether it holds, or why it is unchecked")
        if self.holds is not None and self.unchecked:
            raise ValueError("Give holds or unchecked, not both")
        if self.holds is True and not (self.evidence or self.experiment):
            raise ValueError("Give the evidence that it holds")
        if self.holds is False and not (self.error or self.evidence or self.experiment):
            raise ValueError("Name the error that is in it, or give the evidence")
        return self


class About(ConfigSection):
    """What an about.md says of a paper.

    `stands` says whether the `claims` hold, and `finding` says why. `text` is the Markdown. A
    `benchmark` is a test bed from outside the papers, and is reported apart from them. `manual` is
    a page with more, as a path from this file. The report opens with each paper's `short` name and
    `summary`. `results` has the tables, figures and numbered results, under the paper's names.
    """

    title: str | None = None
    short: str | None = None
    authors: str | None = None
    published: str | None = None
    claims: str | None = None
    stands: Literal["yes", "mostly", "partly", "no"] | None = None
    finding: str | None = None
    summary: str | None = None
    results: dict[str, PaperResult] = Field(default={})
    errors: dict[str, PaperError] = Field(default={})
    benchmark: bool = False
    manual: str | None = None
    text: str = ""

    @field_validator("summary")
    @classmethod
    def _is_brief(cls, summary: str | None) -> str | None:
        if summary and (words := len(summary.split())) > _SUMMARY_WORDS:
            raise ValueError(
                f"It has {words} words. Keep to {_SUMMARY_WORDS}, and put the rest in finding"
            )
        return summary


def read_about(folder: Path) -> About:
    path = folder / FILE
    if not path.is_file():
        return About()
    text = decode(read_bytes(path, limits.CONFIG_BYTES), path)
    front = _FRONT.match(text)
    if front is None:
        return About(text=text)
    document = read_text("\n" * text.count("\n", 0, front.start(1)) + front[1], path)
    if not isinstance(document.data, dict):  # Two rules with words between them are Markdown.
        return About(text=text)
    try:
        return About.model_validate({**document.data, "text": text[front.end() :]})
    except ValidationError as error:
        raise document.error(*explain(error, About, document.data)) from None
