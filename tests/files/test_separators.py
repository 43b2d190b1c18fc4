"""Histories and printed values find their separator in one way."""

import pytest

from invsim.files.sheets import read_sheet
from invsim.runner.analysis.printed import read_printed

ROWS = [["name", "value"], ["a", "1"], ["b", "2"]]


@pytest.mark.parametrize(
    "text",
    [
        *(f"name{mark}value\na{mark}1\nb{mark}2\n" for mark in ",;\t|"),
        "sep=:\nname:value\na:1\nb:2\n",
        '"sep=;"\nname;value\na;1\nb;2\n',
    ],
)
def test_both_readers_split_a_file_alike(tmp_path, text):
    path = tmp_path / "table.csv"
    path.write_text(text)
    assert [row for row in read_sheet(path).cells.tolist() if any(row)] == ROWS
    header, rows = read_printed(path, known=ROWS[0])
    assert [header, *(list(row.values()) for _, row in rows)] == ROWS


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ("a,b,c\n1,2\n3\n", {"a": "3", "b": "", "c": ""}),
        ("a;b;c\n1;2,5\n2;3,5;4\n3;4,5\n", {"a": "3", "b": "4.5", "c": ""}),
        ('"a; b",c\n"d; e",1\n', {"a; b": "d; e", "c": "1"}),
    ],
)
def test_printed_rows_may_stop_short_or_quote_another_separator(tmp_path, text, last):
    path = tmp_path / "table.csv"
    path.write_text(text)
    assert read_printed(path, known=list(last))[1][-1][1] == last
