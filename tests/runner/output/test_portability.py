"""No file shows this machine's folders, and a project still works after it is moved."""

import json
import shutil
import warnings
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

import pytest
from support import ROOT

import invsim
from invsim.runner.output.report.places import PageLocation

PAPER = "name: doe/t1\nmodel: lost_sales\nparams: {mean: 9, sd: 1}\nprinted: {file: printed.csv}"
FORMATS = ["html", "latex", "markdown", "xlsx", "svg", "pdf"]


def showing(folder, *places):
    """The files under a folder that hold the path of any of these places."""

    def text(path):
        if path.suffix != ".xlsx":
            return path.read_bytes()
        with ZipFile(BytesIO(path.read_bytes())) as book:
            return b"".join(map(book.read, book.namelist()))

    files = [path for path in folder.rglob("*") if path.is_file()]
    assert files
    return [path.name for path in files if any(bytes(place) in text(path) for place in places)]


def test_runs_and_reports_hold_no_absolute_path(cli, write, tmp_path):
    out, printed = tmp_path / "out", tmp_path / write("availability\n0.5\n", "printed.csv")
    config = tmp_path / write(PAPER.replace("printed.csv", str(printed)))
    invsim.run([config, "ejor/table2"], out=out, formats=FORMATS)
    assert cli("report", "--results", out, "--format", "html,latex").code == 0
    assert showing(out, tmp_path, ROOT) == []


def test_a_users_paths_and_warnings_hold_none(write, tmp_path):
    def priced(x: int, file: Path, other: str = ""):
        warnings.warn(f"{file} is old, at 3 /unit/week", stacklevel=1)
        return {"y": 1 / x}

    out, file = tmp_path / "out", tmp_path / write("4", "price.txt")
    config = {"model": "m", "params": {"file": file}, "sweep": {"x": [1]}}
    options = {"models": {"m": priced}, "out": out, "set": {"other": str(file)}}
    frame = invsim.run(config, formats=FORMATS, **options)
    assert frame.attrs["notes"] == ["Warning: price.txt is old, at 3 /unit/week"]
    with pytest.raises(invsim.CaseError):  # This leaves saved work.
        invsim.run(config | {"sweep": {"x": [1, 0]}}, **options)
    assert showing(out, tmp_path, ROOT) == []


def test_plans_and_lead_times_hold_none(cli, tmp_path):
    examples, out = ROOT / "configs/examples", tmp_path / "out"
    dates = ("--ordered", "ordered", "--received", "received")
    assert cli("lead-times", examples / "shipments.csv", *dates, "--out", out).code == 0
    sales, stock = (examples / f"synthetic_{name}.csv" for name in ("sales", "stock"))
    words = ["--item=store", "--item=product", "--on-hand=on hand", "--method=smoothing"]
    words += ["--on-order=on order", "--pack=pack", "--in-stock=in stock"]
    words += ["--lead-time", out / "lead_times.csv", "--fill-rate=0.95", "--format=html,xlsx"]
    done = cli("plan", sales, "--items", stock, *words, "--config-for=North / tea", "--out", out)
    assert done.code == 0, done.err
    assert showing(out, tmp_path, ROOT) == []


def test_a_moved_project_is_reported_checked_and_rerun(cli, write, tmp_path, monkeypatch):
    write("availability\n0.5\n", "before/configs/printed.csv")
    assert cli("run", write(PAPER, "before/configs/t1.yaml"), "--out", "before/results").code == 0
    shutil.move("before", "after")
    assert "1 reproduced" in cli("report", "--results", "after/results").out
    monkeypatch.chdir(tmp_path / "after")
    for command in (["report"], ["check", "configs"], ["run", "configs"]):
        done = cli(*command)
        assert (done.code, "Note" in done.err) == (0, False)


def test_a_record_of_format_2_with_absolute_paths_is_still_reported(cli, write, tmp_path):
    printed = tmp_path / write("availability\n0.5\n", "printed.csv")
    cli("run", write(PAPER.replace("printed.csv", str(printed))))
    path = Path("results/doe/t1.run.json")
    record = json.loads(path.read_text()) | {"format": 2, "path": str(tmp_path / "study.yaml")}
    path.write_text(json.dumps(record))
    assert "1 reproduced" in cli("report").out


def test_a_report_has_no_link_that_climbs_to_the_root():
    """Such a link spells out an absolute path, and breaks when the results are moved."""
    results = Path(ROOT.anchor, "elsewhere/results")
    assert PageLocation(results, results / "README.md", False).path_to(ROOT / "README.md") is None
    near = PageLocation(ROOT / "results", ROOT / "results/README.md", False)
    assert near.path_to(ROOT / "README.md") == "../README.md"
