"""Tables as LaTeX and as Markdown. Whatever a label holds, it stays text."""

import re
import unicodedata
from collections.abc import Sequence

from invsim.core.text import printable
from invsim.runner.output.grids import Grid

_LATEX = {
    **{mark: "\\" + mark for mark in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "`": r"\`{}",
    "±": r"$\pm$",
    "−": "$-$",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    "≈": r"$\approx$",
    "∞": r"$\infty$",
}
_LATEX_START = r"% Needs \usepackage{booktabs}."
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"


def latex_text(text: str) -> str:
    def escape(character: str) -> str:
        if character in _GREEK:
            name = unicodedata.name(character).split()[-1].lower().replace("lamda", "lambda")
            return f"$\\{name.capitalize() if character.isupper() else name}$"
        return _LATEX.get(character, character)

    escaped = "".join(map(escape, " ".join(printable(text).split())))
    return re.sub(r"(?<![\w}])-(?=\d)", "$-$", escaped.replace("--", "-{}-"))


def latex(title: str, grids: Sequence[Grid], caption: str | None) -> str:
    """A table float for each grid. It needs the booktabs package."""
    lines = [_LATEX_START]
    for grid in grids:
        columns = "l" * grid.stubs + "r" * (len(grid.header[0]) - grid.stubs)
        heading = latex_text(": ".join(filter(None, (title, grid.title))))
        lines += [r"\begin{table}", r"\centering\small", rf"\caption{{{heading}}}"]
        lines += [rf"\begin{{tabular}}{{{columns}}}", r"\toprule"]
        for level in range(len(grid.header) - 1):
            spans = grid.spans(level)
            cells = [rf"\multicolumn{{{n}}}{{c}}{{{latex_text(text)}}}" for _, n, text in spans]
            rules = [rf"\cmidrule(lr){{{k + 1}-{k + n}}}" for k, n, text in spans if text]
            lines += [" & ".join(cells) + r" \\", "".join(rules)]
        lines += [" & ".join(map(latex_text, grid.header[-1])) + r" \\", r"\midrule"]
        for row in grid.rows:  # the printed values go under ours, to fit a page
            lines.append(" & ".join(latex_text(cell.text) for cell in row) + r" \\")
            if any(cell.remark for cell in row):
                remarks = [
                    rf"{{\scriptsize {latex_text(c.remark)}}}" if c.remark else "" for c in row
                ]
                lines.append(" & ".join(remarks) + r" \\")
        lines += [r"\bottomrule", r"\end{tabular}"]
        notes = [*grid.notes, *([caption] if caption and grid is grids[0] else [])]
        lines += [
            rf"\par\smallskip{{\footnotesize\raggedright {latex_text(n)}\par}}" for n in notes
        ]
        lines += [r"\end{table}", ""]
    return "\n".join(lines)


def is_our_latex(text: str) -> bool:
    return text.startswith(_LATEX_START + "\n\\begin{table}\n\\centering\\small\n")


def markdown_text(text: str) -> str:
    """An underscore inside a word is plain in Markdown, and so is left readable."""
    text = " ".join(printable(text).split())
    return re.sub(r"[\\`*\[\]<>|$~&]|(?<![^\W_])_|_(?![^\W_])|^[#+=](?!\d)", r"\\\g<0>", text)


def markdown_table(header: Sequence[str], rows: Sequence[Sequence[str]], stubs: int) -> list[str]:
    """The lines of a table whose cells are already Markdown."""
    rule = ["---" if k < stubs else "---:" for k in range(len(header))]
    return ["| " + " | ".join(cells) + " |" for cells in (header, rule, *rows)]


def markdown_grids(grids: Sequence[Grid]) -> list[str]:
    lines = []
    for grid in grids:
        header = [
            markdown_text(", ".join(filter(None, head))) for head in zip(*grid.header, strict=True)
        ]
        rows = [[markdown_text(str(cell)) for cell in row] for row in grid.rows]
        lines += [f"*{markdown_text(grid.title)}*", ""] if grid.title else []
        lines += [*markdown_table(header, rows, grid.stubs), ""]
        lines += [line for note in grid.notes for line in (markdown_text(note), "")]
    return lines


def markdown(title: str, grids: Sequence[Grid], caption: str | None) -> str:
    ending = [markdown_text(caption), ""] if caption else []
    return "\n".join([f"# {markdown_text(title)}", "", *markdown_grids(grids), *ending])


def is_our_markdown(text: str, title: str) -> bool:
    """Whether a page opens as `markdown` opens one: with this title, and straight into a table."""
    heading = re.escape(f"# {markdown_text(title)}")
    return bool(re.match(rf"{heading}( \(changed\))?\n\n(\*.*\*\n\n)?\| .* \|\n\| ---", text))
