"""Histories past each limit of docs/limits.md, and a large one within them, under a memory cap."""

import json
import os
import subprocess
import sys
import zipfile

import pytest
import xlsxwriter

pytest.importorskip("resource")

DRIVER = """
import json, resource, sys
from pathlib import Path

resource.setrlimit(resource.RLIMIT_AS, (1500 << 20, 1500 << 20))
from invsim.core.errors import InputError
from invsim.planning.reading.reader import ReadOptions, read_history

outcomes = {}
for path in Path(sys.argv[1]).iterdir():
    try:
        outcomes[path.name] = f"read {read_history(path, ReadOptions()).demand.shape}"
    except InputError as error:
        outcomes[path.name] = str(error)
print(json.dumps(outcomes))
"""


def text(make):
    return lambda path: path.write_text(make())


def huge_file(path):
    with path.open("wb") as file:
        file.truncate(3 * 10**9)


def packed_workbook(path):
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/sharedStrings.xml", "w") as part,
    ):
        for _ in range(410):
            part.write(b" " * 10**6)


def far_cell(path):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("XFD1048576", 1)


def catalogue():
    header = ",".join(f"{2020 + month // 12}-{month % 12 + 1:02}" for month in range(51))
    return f"sku,{header}\n" + "".join(f"P{k}{f',{k % 90}' * 51}\n" for k in range(25_000))


def sparse():
    return "sku,t,qty\n" + "".join(f"P{k},{3000 + k % 15_000},1\n" for k in range(30_000))


CASES = {
    "file": (huge_file, "limit of 100 MB"),
    "unpacked": (packed_workbook, "limit of 400 MB"),
    "far_cell": (far_cell, "limit is 10,000,000 cells"),
    "cells": (text(lambda: ("1," * 999 + "1\n") * 40_000), "limit of 10,000,000 cells"),
    "ragged": (text(lambda: "1,2\n" * 50_000 + "," * 50_000), "limit is 10,000,000 cells"),
    "items_by_periods": (text(sparse), "10,000,000 cells"),
    "periods": (text(lambda: "t,y\n1,1\n2,1\n9000000,1"), "20,000 periods"),
    "quantity": (text(lambda: "t,y\n1,1e300"), "limit of 1e+12"),
    "stray_date": (text(lambda: "date,y\n2024-01-01,1\n2024-01-02,1\n9999-12-31,1"), "ten years"),
    "catalogue": (text(catalogue), "read (25000, 51)"),
}


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("histories")
    for name, (write, _) in CASES.items():
        write(folder / name)
    # Each thread of the linear algebra library reserves address space, which the cap counts.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-c", DRIVER, str(folder)]
    done = subprocess.run(command, capture_output=True, text=True, env=environment, check=False)
    for path in folder.iterdir():
        path.unlink()
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize("name", CASES)
def test_histories_under_a_memory_cap(outcomes, name):
    assert CASES[name][1] in outcomes[name]
