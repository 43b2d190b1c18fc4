"""Histories and settings past each limit of docs/limits.md, and within them, under a memory cap."""

import json
import os
import subprocess
import sys
import zipfile

import pytest
import xlsxwriter

pytest.importorskip("resource")

CAP = """
import json, resource, sys
from pathlib import Path

resource.setrlimit(resource.RLIMIT_AS, (1500 << 20, 1500 << 20))
from invsim.core.errors import InputError
"""
DRIVER = """
from invsim.planning.reading.options import ReadOptions
from invsim.planning.reading.reader import read_history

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


def run_capped(driver, argument):
    # Each thread of the linear algebra library reserves address space, which the cap counts.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-c", CAP + driver, argument]
    return subprocess.run(command, capture_output=True, text=True, env=environment, check=False)


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("histories")
    for name, (write, _) in CASES.items():
        write(folder / name)
    done = run_capped(DRIVER, str(folder))
    for path in folder.iterdir():
        path.unlink()
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize("name", CASES)
def test_histories_under_a_memory_cap(outcomes, name):
    assert CASES[name][1] in outcomes[name]


PLANNER = """
import invsim, numpy as np, pandas as pd

def plan(items=1, **options):
    months = pd.period_range("2020-01", periods=12, freq="M").astype(str)
    frame = pd.DataFrame(np.full((items, 12), 50), columns=months)
    frame.insert(0, "item", [f"P{k}" for k in range(items)])
    levels = invsim.plan(frame, **{"lead_time": 1, "service_level": 0.9} | options).levels
    return f"level {levels['order_up_to'][0]:g}"

def shipments(received):
    frame = pd.DataFrame({"ordered": ["2020-01-01"] * 2, "received": ["2020-01-05", received]})
    return repr(invsim.lead_times(frame, ordered="ordered", received="received", period="day"))

outcomes = {}
for name, options in json.loads(sys.argv[1]).items():
    try:
        outcomes[name] = (shipments if "received" in options else plan)(**options)
    except InputError as error:
        outcomes[name] = str(error)
print(json.dumps(outcomes))
"""
LONGEST = {"lead_time": 1000, "review_period": 1000, "service_level": 0.9999}
SETTINGS = {
    "target": ({"service_level": 0.99999}, "0.9999"),
    "season": ({"season": 10**9}, "366"),
    "review_period": ({"review_period": 10**9}, "1000"),
    "lead_time": ({"lead_time": 10**9}, "1000"),
    "shipment": ({"received": "2024-01-01"}, "limit is 1000"),
    "periods_ahead": ({"items": 11_000, "lead_time": 1000}, "limit is 10000000."),
    "steps": ({"items": 10_000, "review_period": 1000}, "limit is 5e+11"),
    "paths": ({"items": 4000, "lost_sales": True, **LONGEST}, "limit is 5e+11"),
    "longest": (LONGEST, f"level {50 * 1999}"),
    "longest_lost": ({"lost_sales": True, **LONGEST}, f"level {50 * 1999}"),
}


@pytest.fixture(scope="module")
def plans():
    done = run_capped(PLANNER, json.dumps({name: case[0] for name, case in SETTINGS.items()}))
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize("name", SETTINGS)
def test_settings_under_a_memory_cap(plans, name):
    assert SETTINGS[name][1] in plans[name].replace(",", "")
