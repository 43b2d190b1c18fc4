import shutil
import subprocess

import pytest

from invsim.core.errors import InputError
from invsim.files import formulas
from invsim.files.mathematics import CLOSE, OPEN, marked, pieces, plain, shorten, wrap_lines

PHI = marked(r"\phi")
READINGS = {
    r"\phi": "φ",
    r"\lambda^2_t": "λ²ₜ",
    r"\hat S": "Ŝ",
    r"S^*": "S*",
    r"d_{t-1} \le B": "dₜ₋₁ ≤ B",
    r"C_B": "C_B",
    r"e^{-\lambda L}": "e^(-λL)",
    r"\frac{p}{p+h}": "p/(p+h)",
    r"\sqrt{L+1}": "√(L+1)",
    r"\mathrm{Var}\left(q\right)": "Var(q)",
    r"\log\lambda": "log λ",
    r"\text{cost in }\$": "cost in $",
}
REFUSALS = {
    r"\input{x}": "not among the commands",
    r"\def\x{1}": "not among the commands",
    r"\lamda": r"\\lambda",
    r"a\\b": "not among the commands",
    r"$\phi$": "Leave out the",
    "5%": r"Write % as \\%",
    "φ": r"Write φ as \\phi",
    "a & b": "cannot be set",
    "x^^41": "in braces",
    "{x": "braces do not balance",
    "x}": "braces do not balance",
    r"\left( x": "do not balance",
    "x_a_b": "double subscript",
    "x^2'": "double subscript or superscript",
    r"x_\max": "in braces",
    r"\text{\input}": "plain words",
    r"\mathbb{1}": "capital letters",
    "\beta": "single quotes",
    "x\\": "not among the commands",
    "{}": "empty",
    "x" * 301: "300 characters",
    "{" * 9 + "x" + "}" * 9: "nest",
}
SINGLE = [*formulas.SYMBOLS]
EVERYTHING = [
    *READINGS,
    *(f"a {name} b" for name in formulas.SPACES),
    *(f"a {name} b_{name} \\hat{name}" for name in SINGLE),
    *(f"{name}_i^n x" for name in (*formulas.OPERATORS, *formulas.FUNCTIONS)),
    *(rf"\left{name} x \right{name}" for name in formulas.BRACKETS),
    *(f"{name}{{X}}_t" for name in (*formulas.ACCENTS, *formulas.FONTS)),
    *(f"x_{name}{{X}}" for name in formulas.FONTS),
    r"\boldsymbol{\mu}\operatorname{Var}f''_a",
]


@pytest.mark.parametrize("formula", READINGS)
def test_a_formula_reads_as_unicode(formula):
    assert plain(f"a {marked(formula)} b") == f"a {READINGS[formula]} b"


@pytest.mark.parametrize("formula", REFUSALS)
def test_anything_else_is_refused_and_stays_text_between_marks(formula):
    with pytest.raises(InputError, match=REFUSALS[formula]):
        marked(formula)
    assert pieces(f"a{OPEN}{formula}{CLOSE}") == [(f"a{formula}", False)]


def test_text_beside_mathematics_stays_text():
    found = pieces(rf"{CLOSE}$\phi$ {OPEN}and {PHI} = 0.5{OPEN}")
    assert found == [(r"$\phi$ and ", False), (r"\phi", True), (" = 0.5", False)]


def test_wrapping_and_shortening_keep_a_formula_whole():
    long = marked("a + b + c + d + e")
    for length in range(1, 30):
        lines = wrap_lines(f"the sum {long} and {PHI}", length)
        found = [run for line in lines for run, is_math in pieces(line) if is_math]
        assert found == ["a + b + c + d + e", r"\phi"]
    assert shorten(f"sum {long} more", 8, "…") == f"sum {long}…"
    assert shorten(f"{PHI} = 1", 5, "…") == f"{PHI} = 1"


def test_matplotlib_sets_every_command():
    assert all(pieces(marked(formula)) == [(formula, True)] for formula in EVERYTHING)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_sets_every_command(tmp_path):
    body = "\n\n".join(f"${formula}$" for formula in EVERYTHING)
    opening = r"\documentclass{article}\usepackage{amsmath,amssymb}\begin{document}"
    (tmp_path / "all.tex").write_text(f"{opening}\n{body}\n\\end{{document}}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout
