"""LaTeX is set by pdflatex in the article class, and nothing falls off the page."""

import re
import subprocess

import pytest
from support import ROOT, needs_tool

import invsim
from invsim.catalog import catalog
from invsim.files.document.blocks import Document
from invsim.files.document.latex import latex
from invsim.files.document.tables import Cell, Grid
from invsim.runner.analysis.fidelity import compare
from invsim.runner.analysis.loading import load
from invsim.runner.analysis.stored import stored_tables
from invsim.runner.configs.experiment import Changes
from invsim.runner.output import documents
from invsim.runner.output.presentation import Presentation

FAULTS = re.compile(r"Overfull \\[hv]box.*|Float too large.*|Missing character.*|multiply.defined")


def typeset(folder, tables, size=10):
    """The text of the pages. Only the packages that the first lines ask for are loaded."""
    needs = {
        name for text in tables for name in re.findall(r"\\usepackage\S+\}", text.split("\n")[0])
    }
    body = "\n\\clearpage\n".join(tables)
    page = rf"\documentclass[{size}pt]{{article}}{''.join(sorted(needs))}\begin{{document}}"
    (folder / "paper.tex").write_text(f"{page}\n{body}\n\\end{{document}}\n", encoding="utf-8")
    return compiled(folder / "paper.tex")


def compiled(path):
    command = [needs_tool("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", path.name]
    for _ in range(2):  # A longtable learns its widths in the first pass.
        done = subprocess.run(command, cwd=path.parent, capture_output=True)
        log = path.with_suffix(".log").read_text(encoding="latin-1")
        assert done.returncode == 0, log[-1500:]
    assert FAULTS.findall(log) == []
    command = [needs_tool("pdftotext"), "-layout", path.with_suffix(".pdf"), "-"]
    return subprocess.check_output(command, text=True)


def test_every_bundled_table_fits(tmp_path):
    tables = []
    for experiment in load([], catalog(), Changes()):
        stored = stored_tables(experiment, ROOT / "results")
        printed = compare(experiment.document, experiment.config, stored, whole=True)
        grids = documents.tables(experiment, Presentation(experiment, stored, printed), 5000)
        tables.append(latex(Document(experiment.title, grids, experiment.caption)))
        assert tables[-1].count(r"\label{tab:") == len(grids)
    assert "Table 50:" in typeset(tmp_path, tables)


def numbered(rows, columns, stub="row {}"):
    cells = [
        [Cell(stub.format(i)), *(Cell(f"{1000 * i + j}.5") for j in range(columns))]
        for i in range(rows)
    ]
    header = ["Case", *(f"Mean inventory on hand {j}" for j in range(columns))]
    return Document("Numbers", [Grid("", [header], 1, cells, name=f"{rows} by {columns}")])


@pytest.mark.parametrize("size", [10, 12])
@pytest.mark.parametrize(("rows", "columns"), [(100, 3), (8, 30), (70, 20)])
def test_a_long_or_wide_table_loses_no_cell(tmp_path, rows, columns, size):
    text = typeset(tmp_path, [latex(numbered(rows, columns))], size)
    wanted = {f"{1000 * i + j}.5" for i in range(rows) for j in range(columns)}
    assert wanted <= set(text.split())
    assert text.count("Table 1:") == text.count("Table") == 1


def test_long_words_and_sentences_are_wrapped(tmp_path):
    stub = "a_very_long_name_" * 9 + " and some words" * 12 + " {}"
    assert "2002.5" in typeset(tmp_path, [latex(numbered(3, 3, stub))])


def test_a_table_that_fits_needs_only_booktabs():
    assert latex(numbered(45, 2)).startswith("% Needs \\usepackage{booktabs}.\n")


def test_any_text_is_set_as_text_and_mathematics_as_mathematics(tmp_path):
    labels = ["ϕ ≠ Σₒₒ²", "Склад", "库存", r"\input{x} $a^b$ %", "[1]", "*", "Łódź ą « é »", "a--b"]
    config = {
        "name": "a_b",
        "model": "lost_sales",
        "params": {"mean": 9, "sd": 1},
        "cases": [{"label": label} for label in labels],
        "labels": {"bullwhip": {"math": r"\frac{\sigma_o^2}{\mathbb{V}}"}},
        "pivot": {"rows": "label", "values": ["bullwhip", "fill_rate"]},
    }
    notes = invsim.run(config, out=tmp_path, formats="latex").attrs["notes"]
    assert any(note.startswith("pdflatex has no") and "库" in note for note in notes)
    source = (tmp_path / "a_b.tex").read_text(encoding="utf-8")
    assert r"$\frac{\sigma_o^2}{\mathbb{V}}$" in source
    text = typeset(tmp_path, [source])
    assert all(words in text for words in ("Sklad", "input{x}", "[1]", "a--b", "Fill rate"))
