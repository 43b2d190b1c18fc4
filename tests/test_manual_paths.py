"""The modules that the manual names exist, so that moving one cannot leave a page behind."""

import re

import pytest
from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
MODULES = [
    "/" + path.relative_to(ROOT).as_posix()
    for folder in ("invsim", "tests", "experiments", "docs", "configs")
    for path in (ROOT / folder).rglob("*.py")
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_named_modules_exist(page):
    """A page may leave out a path's first folders. Capitals mark a placeholder, as in PAPER.py."""
    text = page.read_text(encoding="utf-8")
    examples = re.findall(r"(?m)^# (\S+\.py)$", text)
    prose = re.sub(r"(?ms)^```.*?^```", "", text)
    named = set(re.findall(r"(?<![\w/.])(?:\.\./)*([a-z0-9_/]+\.py)\b", prose)) - set(examples)
    assert {name for name in named if not any(m.endswith(f"/{name}") for m in MODULES)} == set()
