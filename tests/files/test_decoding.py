"""Text is read in the encodings that spreadsheets save, and written as it was given."""

import csv
import io

import pandas as pd
import pytest

from invsim.core.errors import InputError
from invsim.files.csv_text import csv_bytes
from invsim.files.sheets import read_sheet


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("rows", [1, 60_000])
def test_a_letter_in_the_last_row_is_read(tmp_path, encoding, rows):
    path = tmp_path / "sales.csv"
    path.write_bytes(("item,price\n" + "a,1\n" * rows + "Größe,£5\n").encode(encoding))
    assert read_sheet(path).cells[rows + 1].tolist() == ["Größe", "£5"]


def test_another_encoding_is_refused_until_it_is_named(tmp_path):
    path = tmp_path / "sales.csv"
    path.write_bytes("item,units\nŤava,1\n".encode("cp1250"))  # Windows-1252 lacks the byte for Ť.
    with pytest.raises(InputError, match=r"Save it as UTF-8.*--encoding"):
        read_sheet(path)
    assert read_sheet(path, encoding="cp1250").cells[1, 0] == "Ťava"


def test_a_written_cell_stays_in_its_row_and_is_no_formula():
    written = csv_bytes(pd.DataFrame({"=a": ["b\rc", "d\r\ne", "=1+1"], "x": [-0.0, 1 / 3, None]}))
    assert list(csv.reader(io.StringIO(written.decode(), newline=""))) == [
        ["'=a", "x"],
        ["b\rc", "0"],
        ["d\r\ne", "0.3333333333"],
        ["'=1+1", ""],
    ]
