"""A list of numbers in a config, given as {file, column}."""

import json
import pickle
from pathlib import Path

import jsonschema
import pandas as pd
import pytest

import invsim
from invsim import InputError
from invsim.catalog import catalog
from invsim.core import limits
from invsim.runner.analysis.loading import load
from invsim.runner.configs.experiment import Changes
from invsim.runner.execution.journal import Journal
from invsim.runner.execution.worker import Row

SALES = "week,units,returns\n1,12,1\n2,9,0\n3,14,2\n4,7,5\n"
UNITS, RETURNS = ({"file": "sales.csv", "column": name} for name in ("units", "returns"))
SHOWN = "{file: sales.csv, column: units}"
STUDY = f"model: simulation\nparams:\n  order_up_to: 20\n  demand: {SHOWN}\n"


@pytest.fixture(autouse=True)
def sales(tmp_path, monkeypatch, write):
    monkeypatch.chdir(tmp_path)
    write(SALES, "sales.csv")


def echo(values: list[float], scale: float = 1):
    return {"seen": str(values), "scaled": scale * sum(values)}


def run(**config):
    return invsim.run({"model": "echo", **config}, models={"echo": echo})


def read(content, **keys):
    Path("x.csv").write_bytes(content.encode() if isinstance(content, str) else content)
    return json.loads(run(params={"values": {"file": "x.csv", **keys}})["seen"][0])


@pytest.mark.parametrize(
    ("content", "keys", "numbers"),
    [
        ("5\n6\n7\n\n\n", {}, [5, 6, 7]),
        ("\n\n5\n6\n7\n", {}, [5, 6, 7]),
        ("5,\n6,1\n7,2\n8,4\n", {"column": 1}, [5, 6, 7, 8]),
        ("units\n1,5\n2,25\n", {}, [1.5, 2.25]),
        ("day,units\nMon,5\nTue,6\n", {}, [5, 6]),
        ("2024-01-01,5\n2024-01-02,6\n", {}, [5, 6]),
        ("Mon,5\nTue,6\n", {"header_row": 0}, [5, 6]),
        ("Sales\n\nday;Stück\na;1.200,5\nb;3\n".encode("utf-16"), {"column": "stück"}, [1200.5, 3]),
        ("a;b\nx;1.200\ny;3\n", {"decimal": ","}, [1200, 3]),
        ("a,2024\n1,5\n2,6\n3,\n", {"column": 2024}, [5, 6]),
        ("a,b\nx,5\ny,6\nTotal,11\n", {"last_row": 3}, [5, 6]),
        ("1\n1\n1\n3\n", {"last_row": 4}, [1, 1, 1, 3]),
        ("region,b\nAll,5\nAll,6\nAll,2\n", {}, [5, 6, 2]),
    ],
)
def test_files_as_people_save_them(content, keys, numbers):
    assert read(content, **keys) == numbers


@pytest.mark.parametrize(
    ("content", "keys", "cause"),
    [
        ("a,b\nx,5\ny,\nz,7\n", {}, "row 3, column 'b': a blank is not a number"),
        ("b\n5\n\n7\n", {}, "row 3: is blank"),
        ("b\n\n5\n7\n", {}, "row 2: is blank"),
        ("b\n-\n5\n7\n", {}, "row 2, column 'b': '-' is not a number. Write 0"),
        ("b\n5\nfive\n7\n", {}, "row 3, column 'b': 'five' is not a number"),
        ("b\n5\nn/a\n", {}, "row 3, column 'b': 'n/a' is not a number"),
        ("a,b\nx,5\ny,6\nTotal,12\n", {}, "row 4, column 'b': '12' looks like a total"),
        ("a,b\nx,5\ny,6\nSubtotal,11\nz,2\n", {}, "row 4, column 'b': '11' looks like a total"),
        ("a,b\nx,5\ny,6\n,11\n", {}, "row 4, .* looks like a total"),
        ("5\n6\n7\n18\n", {}, "row 4, .* If it is no total, give last_row: 4"),
        ("Mon,5\nTue,6\n", {}, "row 1, column 2: '5' may be a heading"),
        ("a;b\nx;1.200\ny;3\n", {}, 'row 2, .* Give decimal: "." or'),
        (SALES, {}, "Give column, one of 'week', 'units', 'returns'"),
        (SALES, {"column": "unit"}, "no column 'unit' in row 1. Did you mean 'units'"),
        ("b,b\n1,2\n3,4\n", {"column": "b"}, "2 columns named 'b'"),
        (SALES, {"sheet": "one"}, ": sheet does not apply"),
        (SALES, {"colum": "units"}, "'colum' is not a key here. Did you mean 'column'"),
    ],
)
def test_what_is_no_list_of_numbers_is_refused(content, keys, cause):
    with pytest.raises(InputError, match=cause):
        read(content, **keys)


def test_a_sheet_of_a_workbook():
    with pd.ExcelWriter("x.xlsx") as book:
        for name, units in (("a", [1, 2]), ("b", [3.5, 4])):
            pd.DataFrame({"units": units}).to_excel(book, sheet_name=name, index=False)
    assert run(params={"values": {"file": Path("x.xlsx"), "sheet": "b"}})["scaled"][0] == 7.5
    with pytest.raises(InputError, match="Give sheet, one of 'a', 'b'"):
        run(params={"values": {"file": "x.xlsx"}})


def test_too_many_numbers(monkeypatch):
    monkeypatch.setattr(limits, "FILE_NUMBERS", 3)
    with pytest.raises(InputError, match="has 4 rows, and the limit is 3"):
        run(params={"values": UNITS})


def test_an_error_names_the_line_of_the_config_and_the_row_of_the_file(cli, write):
    write("b\n5\n-6\n", "means.csv")
    config = write("model: lot_sizing\nparams:\n  holding_cost: 1\n  means: {file: means.csv}\n")
    expected = "study.yaml, line 4: means: {file: means.csv}, row 3: -6 is not allowed. Expected a"
    assert expected in cli("run", config).err
    Path("means.csv").unlink()
    assert "line 4: means: means.csv: cannot be read" in cli("run", config).err
    axis = write(STUDY + "sweep:\n  lead_time: {file: sales.csv, column: returns}\n")
    assert "line 6: {file: sales.csv, column: returns}, row 3: lead_time: 0" in cli("run", axis).err


def test_swept_files_are_named_by_their_references():
    frame = run(sweep={"values": [UNITS, RETURNS, [1, 2]]}, baseline={"values": UNITS})
    assert frame["values"][0] == SHOWN
    assert frame["scaled_diff"].tolist() == [0, -34, -39]
    assert run(cases=[{"values": UNITS}, {"values": RETURNS}])["scaled"].tolist() == [42, 8]


def test_a_file_as_an_axis_has_the_values_unless_the_parameter_takes_only_a_list():
    assert run(sweep={"values": UNITS, "scale": RETURNS})["scaled"].tolist() == [42, 0, 84, 210]


def test_a_mapping_stays_one_where_the_model_may_mean_it():
    def own(plain, typed: dict[str, str], either: list[float] | dict[str, str], nested: list):
        return {"same": plain == typed == either == nested[0] == UNITS}

    params = {"plain": UNITS, "typed": UNITS, "either": UNITS, "nested": [UNITS]}
    assert invsim.run({"model": "own", "params": params}, models={"own": own})["same"][0]


def test_stages_rules_and_searches_get_the_numbers():
    def planned(now, plan: list[float]):
        return plan[1]

    def cost(demand, plan, dotted):
        shop = {"name": "shop", "policy": planned, "plan": plan}
        params = {"shop.demand": demand} if dotted else {}
        params["stages"] = [shop if dotted else shop | {"demand": demand}, {"order_up_to": 30}]
        return invsim.run({"model": "supply_chain", "params": params}).select_dtypes("number")

    typed = cost([1, 0, 2, 5], [12, 9, 14, 7], dotted=False)
    for dotted in (False, True):
        pd.testing.assert_frame_equal(cost(RETURNS, UNITS, dotted), typed)
    search = {"maximise": "scaled", "over": {"scale": {"from": 1, "to": 3, "step": 1}}}
    assert run(params={"values": UNITS}, optimise=search)["scaled"][0] == 126


def test_a_path_starts_from_the_config_or_in_set_from_the_working_folder(cli, write):
    write("units\n3\n4\n", "sub/sales.csv")
    config = write(STUDY, "sub/study.yaml")
    changed = write(f"{STUDY}changed: {{set: {{demand: {SHOWN}}}}}\n", "sub/changed.yaml")
    assert len(invsim.run(config, table="trace")) == len(invsim.run(changed, table="trace")) == 2
    assert len(invsim.run(config, table="trace", set={"demand": UNITS})) == 4
    both = f"demand=[{SHOWN}, {{file: sub/sales.csv}}]"
    assert cli("run", config, "--set", both, "--out", "out").code == 0
    assert pd.read_csv("out/study.csv")["demand"].tolist() == [SHOWN, "{file: sub/sales.csv}"]


def test_the_contents_count_as_part_of_the_config(cli, write):
    config = write(STUDY)
    assert cli("run", config).code == 0
    write(SALES.replace(",", ";"), "sales.csv")
    assert cli("draw", config).code == 0
    write(SALES.replace("14", "19"), "sales.csv")
    for command in ("draw", "check"):
        done = cli(command, config)
        assert done.code != 0
        assert f"{SHOWN}: its contents changed" in done.err


def test_saved_work_is_reused_only_for_the_same_numbers(write):
    def journal():
        (experiment,) = load([write(STUDY)], catalog(), Changes())
        return Journal(experiment, Path("out"), resume=False)

    first = journal()
    first.add(0, {0: [Row({"cost": 1.0})]})
    first.close()
    assert list(dict(journal().saved())[0]) == [0]
    write(SALES.replace("14", "19"), "sales.csv")
    assert dict(journal().saved())[0] == {}


def test_a_worker_needs_no_file(write):
    (experiment,) = load([write(STUDY)], catalog(), Changes())
    Path("sales.csv").unlink()
    (design,) = experiment.designs
    values = pickle.loads(pickle.dumps(design.values_of(0)))
    assert design.model.parameters.parse(values).demand == [12, 9, 14, 7]


def test_the_file_is_never_written_over(cli, write):
    done = cli("run", write(STUDY, "sales.yaml"), "--out", ".", "--force")
    assert done.code != 0
    assert Path("sales.csv").read_text() == SALES


def test_no_output_has_the_folder_or_the_numbers(cli, write, tmp_path):
    write("\n".join(["31337", *map(str, range(200))]), "long.csv")
    config = write(
        f"model: simulation\nsweep:\n  demand: [{{file: {tmp_path}/long.csv}}, {SHOWN}]\n"
        "params: {order_up_to: 20}\nplot: {x: demand, y: fill_rate}\n"
    )
    assert cli("run", config, "--format", "html", "--format", "xlsx").code == 0
    for name in ("csv", "source.json", "run.json", "html"):
        text = Path(f"results/study.{name}").read_text()
        assert "long.csv" in text
        assert str(tmp_path) not in text
        assert "31337, 0" not in text


def test_two_files_may_not_be_shown_alike(write, tmp_path):
    paths = [tmp_path / write("1\n2\n", f"{folder}/x.csv") for folder in "ab"]
    with pytest.raises(InputError, match="would both be shown as"):
        run(sweep={"values": [{"file": path} for path in paths]})


def test_where_no_file_is_read_the_error_says_what_to_do():
    with pytest.raises(InputError, match="Pass the numbers themselves"):
        invsim.simulation(demand=UNITS, order_up_to=20)
    with pytest.raises(InputError, match="put it under sweep"):
        run(params={"values": [1], "scale": UNITS})
    with pytest.raises(invsim.CaseError, match=r"file of x read, annotate it as list\[float\]"):
        invsim.run({"model": "own", "params": {"x": UNITS}}, models={"own": lambda x: x[0]})


def test_the_schema_takes_the_form():
    schema = json.loads((Path(invsim.__file__).parents[1] / "docs/config.schema.json").read_text())
    fits = jsonschema.Draft202012Validator(schema).is_valid
    sweep = {"demand": [UNITS, RETURNS], "lead_time": {"file": "x.csv", "column": 2}}
    assert fits({"model": "simulation", "params": {"ar": UNITS}, "sweep": sweep})
    assert not fits({"model": "simulation", "params": {"lead_time": UNITS}})
    assert not fits({"model": "simulation", "params": {"demand": {"column": "units"}}})
