"""Runs the manual's examples, page by page, in an empty folder.

A block whose first line is a comment that names a file is saved as that file.
"""

import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(sh|python|yaml|csv)\n(.*?)^```", re.MULTILINE | re.DOTALL)
WITH_EXAMPLES = [page for page in PAGES if BLOCK.search(page.read_text(encoding="utf-8"))]


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_examples(page, cli, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "agg")
    if page.name == "planning.md":  # it runs from a clone's root
        shutil.copytree(ROOT / "configs/examples", "configs/examples")
    for language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if named := re.match(r"# (add to )?(\S+\.\w+)\n", text):
            Path(named[2]).parent.mkdir(parents=True, exist_ok=True)
            with Path(named[2]).open("a" if named[1] else "w", encoding="utf-8") as file:
                file.write(text)
        elif language == "python":
            exec(text, {})
        else:
            assert language == "sh", "a config in the manual must name its file"
            for words in (
                shlex.split(line, comments=True) for line in text.replace("\\\n", "").splitlines()
            ):
                run_command(words, cli)


def run_command(words, cli):
    if words[0] == "python":
        subprocess.run([sys.executable, *words[1:]], check=True)
    elif words[0] in ("invsim", ".venv/bin/invsim"):
        redirected = words[-2:-1] == [">"]
        done = cli(*words[1 : -2 if redirected else None])
        assert done.code == 0, done.err
        # A bundled paper may admit a miss, and test_verdicts.py allows it no other.
        is_a_paper = (ROOT / "configs" / words[-1].partition("/")[0] / "about.md").is_file()
        assert is_a_paper or "for no known reason" not in done.err
        if redirected:
            Path(words[-1]).write_text(done.out, encoding="utf-8")
    else:
        assert words[0] == "make"


REPORT = [ROOT / "results/README.md", *sorted((ROOT / "results/report").glob("*.md"))]


@pytest.mark.parametrize("page", [*PAGES, *REPORT], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"(?<!\\)\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_generated_pages_are_current():
    for name, text in runpy.run_path(str(ROOT / "docs/generate.py"))["pages"]().items():
        assert (ROOT / "docs" / name).read_text(encoding="utf-8") == text, "run 'make docs'"
