"""about.md, beside a paper's configs: what the paper claims, whether that stands, and its errors.

The file may open with YAML between two lines of ---. The rest is Markdown.
"""

import re
from pathlib import Path
from typing import Literal

from pydantic import Field, ValidationError

from invsim.core import limits
from invsim.core.errors import suggest
from invsim.files.decoding import decode, read_bytes
from invsim.runner.configs.config import Section
from invsim.runner.configs.yaml_reader import read_text

FILE = "about.md"
_FRONT = re.compile(r"\s*?---[ \t]*\n(.*?\n)---[ \t]*(?:\n|$)", re.DOTALL)


class Error(Section):
    """One mistake in a paper, however many printed values it touches.

    Attributes:
        where: The equation, table or sentence.
        what: What is printed, and what is right.
        evidence: The test that proves it.
        matters: Whether a reader who relied on it would be misled. These go on the first page.
        certain: False if it may lie in our copy of the paper. It is then shown, but not counted.
    """

    where: str
    what: str
    evidence: str = ""
    matters: bool = False
    certain: bool = True


class About(Section):
    """`stands` says whether the `claims` hold, and `finding` says why. `text` is the Markdown.

    A `benchmark` is a test bed from outside the papers, and is reported apart from them. `manual`
    is a page with more, as a path from this file.
    """

    title: str | None = None
    authors: str | None = None
    published: str | None = None
    claims: str | None = None
    stands: Literal["yes", "mostly", "partly", "no"] | None = None
    finding: str | None = None
    errors: dict[str, Error] = Field(default={})
    benchmark: bool = False
    manual: str | None = None
    text: str = ""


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
        problems = error.errors()
        problem = next((p for p in problems if p["type"] == "extra_forbidden"), problems[0])
    key, message = problem["loc"][-1], problem["msg"].replace("Input should be", "Expected")
    if problem["type"] == "extra_forbidden":
        known = (About if len(problem["loc"]) == 1 else Error).model_fields
        message = f"This is not a key here. {suggest(key, known)}"
    raise document.error(problem["loc"], f"{key}: {message.rstrip('.')}.")
