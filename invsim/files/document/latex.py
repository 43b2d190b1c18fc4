"""A document as LaTeX. Whatever a label holds, it stays text."""

import re
import unicodedata

from invsim.core.text import printable
from invsim.files.document.blocks import Document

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


def latex(document: Document) -> str:
    """A table float for each grid. It needs the booktabs package."""
    title, grids, caption = document.title, document.grids, document.caption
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
        notes = [*grid.lines_below(), *([caption] if caption and grid is grids[0] else [])]
        lines += [
            rf"\par\smallskip{{\footnotesize\raggedright {latex_text(n)}\par}}" for n in notes
        ]
        lines += [r"\end{table}", ""]
    return "\n".join(lines)


def is_our_latex(text: str) -> bool:
    return text.startswith(_LATEX_START + "\n\\begin{table}\n\\centering\\small\n")
