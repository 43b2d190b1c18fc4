"""Workbooks that their reader cannot take."""

import os

import pytest
import xlsxwriter

from invsim import InputError
from invsim.files.sheets import read_sheet


@pytest.mark.parametrize("shown_as", ["yyyy-mm-dd", "hh:mm"])
def test_an_impossible_date_is_refused_with_no_backtrace(tmp_path, capfd, shown_as):
    with xlsxwriter.Workbook(tmp_path / "sales.xlsx") as book:
        book.add_worksheet().write(1, 0, -1e15, book.add_format({"num_format": shown_as}))
    with pytest.raises(InputError, match=r"sales.xlsx, sheet 'Sheet1': .* date"):
        read_sheet(tmp_path / "sales.xlsx")
    os.write(2, b"still open")
    assert capfd.readouterr().err == "still open"


def test_a_code_keeps_the_zeros_that_its_format_shows(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "codes.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 123, book.add_format({"num_format": "00000"}))
        sheet.write("B1", 123, book.add_format({"num_format": "0.00"}))
    assert read_sheet(tmp_path / "codes.xlsx").cells.tolist() == [["00123", 123]]
