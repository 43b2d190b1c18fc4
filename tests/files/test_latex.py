"""LaTeX is set by pdflatex in the article class, and nothing falls off the page."""

import re
import subprocess

import pytest
from support import ROOT, needs_tool

import invsim
from invsim.catalog import catalog
from invsim.files.document.blocks import Document
from invsim.files.document.latex.pages import latex
from invsim.files.document.latex.text import escape, unsettable
from invsim.files.document.tables import Cell, Grid
from invsim.runner.analysis.fidelity import compare
from invsim.runner.analysis.loading import load
from invsim.runner.analysis.stored import stored_tables
from invsim.runner.configs.experiment import Changes
from invsim.runner.output import documents
from invsim.runner.output.presentation import Presentation

FAULTS = re.compile(r"Overfull \\[hv]box.*|Float too large.*|Missing character.*|multiply.defined")


def typeset(folder, tables, size=10, columns="one"):
    """The text of the pages. Only the packages that the first lines ask for are loaded."""
    needs = {
        name for text in tables for name in re.findall(r"\\usepackage\S+\}", text.split("\n")[0])
    }
    body = "\n\\clearpage\n".join(tables)
    page = rf"\documentclass[{size}pt,{columns}column]{{article}}"
    page += "".join(sorted(needs)) + r"\begin{document}"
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


@pytest.mark.parametrize("size", [10, 11])
def test_tables_of_any_size_fit_a_page_of_two_columns(tmp_path, size):
    documents = [numbered(3, columns, stub="a row's name {}") for columns in range(1, 7)]
    documents.append(numbered(100, 3))
    for document in documents:
        document.grids[0].key = "This key is far longer than a narrow table is wide. " * 3
    sources = list(map(latex, documents))
    assert [r"\begin{table}" in sources[0], r"\begin{table*}" in sources[5]] == [True, True]
    assert "99002.5" in typeset(tmp_path, sources, size, "two")


def test_points_line_up_and_a_note_is_no_wider_than_its_table(tmp_path):
    cells = [
        Cell("1.5 ± 10.5", 1.5, error=10.5, decimals=1),
        Cell("-22.125 ± 0.375", -22.125, error=0.375, decimals=3),
        Cell("333.75", 333.75, decimals=2),
    ]
    header = [["A long heading for the rows' names", "A heading for the cost"]]
    grid = Grid("", header, 1, [[Cell("row"), cell] for cell in cells], key="word " * 60)
    typeset(tmp_path, [latex(Document("T", [grid]))])
    boxes = subprocess.check_output(["pdftotext", "-bbox", tmp_path / "paper.pdf", "-"], text=True)
    found = re.findall(r'xMin="(.*?)".*?xMax="(.*?)".*?>(.*?)<', boxes)
    right = {word: float(end) for _, end, word in found}
    digit = right["−22.125"] - right["333.75"]
    assert digit == pytest.approx(4.6, abs=0.1)  # Computer Modern's, at 9 points
    assert right["333.75"] - right["1.5"] == pytest.approx(digit, abs=0.01)
    assert len({round(float(start), 1) for start, _, word in found if word == "±"}) == 1
    padding = 6  # points, between a cell and the end of the rules
    assert max(float(end) for _, end, word in found if word == "word") <= right["cost"] + padding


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


def test_every_character_that_needs_no_stand_in_compiles_without_a_package(tmp_path):
    characters = [c for c in map(chr, range(33, 0x2400)) if not unsettable(c)]
    assert set("£é±σ≤") < set(characters)
    typeset(tmp_path, ["\n" + "".join(rf"a{escape(c)}a\par " for c in characters)])
