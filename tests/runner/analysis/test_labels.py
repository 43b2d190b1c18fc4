"""Labels, tags and names stay as typed, and are compared as text."""

import csv
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from matplotlib.figure import Figure
from python_calamine import CalamineWorkbook

import invsim
from invsim.core.errors import nearest

OWN = {"models": {"own": lambda x=1.0, seed=0, word="": {"y": 2.0 * x}}}


def column(name, path="results/study.csv"):
    with Path(path).open(encoding="utf-8") as file:
        return [row[name] for row in csv.DictReader(file)]


@pytest.fixture
def run(cli, write):
    def run(text, *args):
        done = cli("run", write(f"model: own\n{text}"), "--jobs=1", *args, **OWN)
        assert done.code == 0, done.err
        return done

    return run


def drawn(frame, **keys):
    return invsim.plot(frame, ax=Figure().subplots(), **keys)


TWINS = [("2.1", "2.10"), ('"2.1"', '"2.10"'), ("7", "007"), ("s", "S"), ("1000", "1e3")]


@pytest.mark.parametrize(("first", "second"), TWINS)
def test_labels_that_differ_as_text_are_two_labels(run, write, first, second):
    cases = f"cases: [{{label: {first}, x: 1}}, {{label: {second}, x: 4}}]\n"
    texts = [first.strip('"'), second.strip('"')]
    write(f"label,y\n{texts[1]},8\n{texts[0]},2\n", "printed.csv")
    rest = f"baseline: {second}\nlabels: {{{second}: later}}\nprinted: {{file: printed.csv}}"
    done = run(cases + rest)
    assert column("label") == texts
    assert column("y_diff") == ["-6", "0"]
    assert "Both printed values match" in done.err
    assert done.out.count("\nlater") == 1
    done = run(cases + rest, "--where", f"label={texts[1]}")
    assert column("x", "results/scratch/study.csv") == ["4"]
    assert "The one printed value matches" in done.err
    run(f"{cases}exclude: {{label: {second}}}")
    assert column("x") == ["1"]


def test_where_does_not_take_one_label_for_another(cli, write):
    config = write("model: own\ncases: [{label: 2.1}, {label: 3}]")
    assert "no case has label=2.10" in cli("run", config, "--where=label=2.10", **OWN).err


def test_tags_and_parts_stay_as_typed(run):
    run(
        "parts:\n  1.10: {cases: [{label: True, tags: {sku: 0420, v: 1.50}}]}\n"
        "  1.1: {cases: [{tags: {sku: 420, v: 2}}]}\npivot: {part: 1.10, rows: sku}",
        "--format=xlsx",
    )
    typed = [["1.10", "True", "0420", "1.50"], ["1.1", "", "420", "2"]]
    assert [*map(list, zip(*map(column, ("part", "label", "sku", "v")), strict=True))] == typed
    sheet = CalamineWorkbook.from_path("results/study.xlsx").get_sheet_by_name("cases")
    assert sheet.to_python()[1][:4] == typed[0]
    assert invsim.run("study.yaml", **OWN)["sku"].tolist() == ["0420", "420"]


def test_stages_stay_as_typed_and_the_report_reads_them_back(cli, write):
    write("stage,order_up_to\n2.10,7\n2.1,9\n", "printed.csv")
    config = write("""
        model: supply_chain
        params:
          {method: exact, demand: poisson, mean: 2, holding_cost: 1, shortage_cost: 9, lead_time: 1,
           stages: [{name: 2.1, order_up_to: 9}, {name: 2.10, order_up_to: 7}]}
        printed: {file: printed.csv, table: stages}
    """)
    done = cli("run", config, "--jobs=1")
    assert "Both printed values match" in done.err
    assert column("stage", "results/study.stages.csv") == ["2.1", "2.10"]
    assert "2 reproduced" in cli("report", config).out


NUMERIC_TAGS = """
cases: [{tags: {rho: 0.25}, x: 1}, {tags: {rho: 0.50}, x: 2}, {tags: {rho: 2.0}, x: 3}]
baseline: {rho: 0.5}
"""


def test_a_numeric_tag_is_still_a_number(run, write):
    write("rho,y\n0.250,2\n0.5,4\n2,6\n", "printed.csv")
    assert "All 3 printed values match" in run(NUMERIC_TAGS + "printed: {file: printed.csv}").err
    assert column("rho") == ["0.25", "0.50", "2.0"]
    derive = {"double": lambda t: {"cases": t["cases"].assign(twice=2 * t["cases"].rho)}}
    frame = invsim.run(write(f"model: own{NUMERIC_TAGS}derive: double"), derive=derive, **OWN)
    assert frame["twice"].tolist() == [0.5, 1, 4]
    assert drawn(frame, x="rho", y="y").lines[0].get_xdata().tolist() == [0.25, 0.5, 2]


def test_results_that_hold_a_tag_as_a_number_still_check(run, cli):
    run(NUMERIC_TAGS)
    stored = Path("results/study.csv")
    stored.write_text(stored.read_text().replace("0.50,", "0.5,").replace("2.0,", "2,"))
    assert cli("check", "study.yaml", **OWN).code == 0


def test_a_parameter_matches_in_any_spelling(run):
    run("sweep: {x: [0.50, 1, 2e0]}\nbaseline: {x: 5e-1}\nexclude: {x: 1.00}")
    assert column("x") == ["0.5", "2"]
    assert column("y_diff") == ["0", "3"]


@pytest.mark.parametrize("values", [["0.999999", "0.9999999"], ["1.00000000001", "1.00000000002"]])
def test_headings_and_legends_tell_close_values_apart(run, values):
    sweep = f"sweep: {{x: [{', '.join(values)}], seed: [1, 2]}}\n"
    for side in ("rows", "columns"):
        assert set(values) <= set(run(f"{sweep}pivot: {{{side}: x, values: seed}}").out.split())
    assert column("x")[::2] == values
    legend = drawn(invsim.run("study.yaml", **OWN), x="seed", y="y").get_legend()
    assert [text.get_text() for text in legend.get_texts()] == [f"x = {x}" for x in values]


def test_long_whole_numbers_keep_every_digit(run):
    seeds = [str(2**53 + 1), str(2**53)]
    run(f"sweep: {{seed: [{', '.join(seeds)}]}}\nplot: {{x: seed, y: y}}", "--format=xlsx")
    assert column("seed") == seeds
    sheet = CalamineWorkbook.from_path("results/study.xlsx").get_sheet_by_name("cases")
    assert [row[0] for row in sheet.to_python()[1:]] == seeds
    run(f"sweep: {{x: [0.5, {seeds[0]}]}}")
    assert column("x") == ["0.5", seeds[0]]


def test_a_series_with_no_value_is_named():
    config = {"model": "own", "cases": [{"x": 3}, {}], "sweep": {"seed": [1, 2]}}
    legend = drawn(invsim.run(config, **OWN), x="seed", y="y", series="x").get_legend()
    assert [text.get_text() for text in legend.get_texts()] == ["x = 3", "no x"]


def test_no_sheet_has_the_name_that_excel_reserves(tmp_path):
    models = {"own": lambda: {"y": 1, "History": {"t": [1, 2]}}}
    invsim.run({"model": "own", "tables": "History"}, models=models, out=tmp_path, formats=["xlsx"])
    names = CalamineWorkbook.from_path(tmp_path / "experiment.xlsx").sheet_names
    assert len(names) == 3
    assert "history" not in map(str.lower, names)


def test_greek_letters_are_spelt_out_where_the_output_lacks_them(write, tmp_path):
    write("model: integer_demand\nparams: {arrival_rate: 2}\ncases: [{label: μ}, {label: φ}]")
    done = subprocess.run(
        [sys.executable, "-c", "from invsim.cli import main; main()", "run", "study.yaml"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        capture_output=True,
        check=True,
    )
    assert {"mu", "phi"} <= set(done.stdout.decode("cp1252").split())


@pytest.mark.parametrize(
    ("word", "meant"),
    [
        ("yield_rate", None),
        ("holding_time", None),
        ("fil_rate", "fill_rate"),
        ("fillrate", "fill_rate"),
        ("inventory_variance", "inventory_var"),
    ],
)
def test_a_shared_word_does_not_make_two_names_alike(word, meant):
    assert nearest(word, ["fill_rate", "holding_cost", "inventory_var"]) == meant


@pytest.mark.parametrize(
    ("explanation", "verdict"),
    [
        ("verdict: consistent", "unexplained"),
        ("verdict: fitted", "unexplained"),
        ("verdict: consistent, within: 0.8", "consistent"),
        ("verdict: erratum", "erratum"),
    ],
)
def test_only_an_erratum_needs_no_bound(run, write, explanation, verdict):
    write("x,y\n0.44,0.10\n", "printed.csv")
    printed = f"printed: {{file: printed.csv, explain: {{{explanation}, reason: Sampled.}}}}"
    said = run(f"sweep: {{x: [0.44]}}\n{printed}").err
    assert [*json.loads(Path("results/study.source.json").read_text())["verdicts"].values()] == [
        verdict
    ]
    assert ("has no bound" in said) == (verdict == "unexplained")


THOUSANDS = "sweep: {x: [914.7, 2]}\nprinted: {file: printed.csv}"


@pytest.mark.parametrize(
    "printed",
    [
        'x,y\n914.7,"1,829.4"\n2,4\n',
        "x;y\n914,7;1.829,4\n2;4\n",
        "x\ty\n914.7\t1 829.4\n2\t4\n",
        'x,y\n914.7,"1,829"\n2,4\n',
        'x,y,remarks\n914.7,1829.4,"from p. 3, top"\n2,4,\n',
        "Source,x,y,note\nTable 1,914.7,1829.4,\nTable 2,2,4,\n",
    ],
)
def test_printed_values_may_have_remarks_and_thousands(run, write, printed):
    write(printed, "printed.csv")
    assert "Both printed values match" in run(THOUSANDS).err


@pytest.mark.parametrize(
    ("printed", "message"),
    [
        ('x,y\n2,"1,829"\n', "line 2: 1,829 is ambiguous. Write 1829 or 1.829."),
        ("x;y\n2;1,829\n", "line 2: 1,829 is ambiguous"),
        ("x,y,cost\n2,4,5\n", "no column 'cost'"),
    ],
)
def test_printed_values_that_could_be_misread_are_refused(cli, write, printed, message):
    write(printed, "printed.csv")
    assert message in cli("run", write(f"model: own\n{THOUSANDS}"), **OWN).err
