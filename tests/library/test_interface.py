import dataclasses
import pickle
import subprocess
import sys

import numpy as np
import pytest
from matplotlib.figure import Figure
from support import ROOT

import invsim

CASES = {
    "constrained_orders": {"mean": 5, "sd": 2, "constraint": "moq", "moq": 6, "order_up_to": 12},
    "integer_demand": {"arrival_rate": 1, "ar": 0.5},
    "order_crossover": {"mean": 5, "sd": 1, "lead_time": {1: 0.5, 3: 0.5}},
    "lost_sales": {"mean": 100, "sd": 30},
    "lot_sizing": {"means": np.array([5, 9]), "holding_cost": 1, "shortage_cost": np.int64(4)},
    "simulation": {"mean": 10, "sd": 2, "periods": 5000},
}
CHAIN = {"stages": 2, "mean": 10, "sd": 2, "periods": 5000}


def test_every_public_name_is_documented():
    manual = (ROOT / "docs/library.md").read_text(encoding="utf-8")
    for name in invsim.__all__:
        assert getattr(invsim, name).__doc__
        assert f"`{name}" in manual


@pytest.mark.parametrize("name", CASES)
def test_a_result_is_frozen_and_prints_pickles_and_plots(name):
    result = getattr(invsim, name)(**CASES[name])
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.method = "other"
    assert f"  {result.method}\n" in str(result)
    axes = Figure().add_subplot()
    assert invsim.plot(result, ax=axes) is axes
    assert axes.has_data() and axes.get_xlabel() and axes.get_ylabel()
    copy = pickle.loads(pickle.dumps(result))
    assert copy.to_dict() == result.to_dict()
    assert all(copy.table(table).equals(result.table(table)) for table in result.tables)


@pytest.mark.parametrize("method", [{}, {"method": "exact", "periods": None}])
def test_a_chains_result_pickles(method):
    result = invsim.supply_chain(**CHAIN | method)
    copy = pickle.loads(pickle.dumps(result))
    assert copy.to_dict() == result.to_dict()
    assert all(copy.table(table).equals(result.table(table)) for table in result.tables)


def test_a_type_checker_sees_the_arguments_and_the_result(tmp_path):
    script = tmp_path / "use.py"
    script.write_text("import invsim\nx: str = invsim.lost_sales(mean=1, sd=1, alfa=0).cover\n")
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", str(script)]
    found = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    assert 'Unexpected keyword argument "alfa"' in found
    assert 'expression has type "float"' in found


def test_run_gives_a_frame_and_writes_nothing(cli, tmp_path):
    config = {"model": "lost_sales", "params": {"mean": 9}, "sweep": {"sd": np.array([1, 2])}}
    frame = invsim.run(config, set={"safety_factor": (0, 50)})
    assert frame[["sd", "safety_factor"]].to_numpy().tolist() == [[1, 0], [1, 50], [2, 0], [2, 50]]
    assert frame["bullwhip"].tolist() == pytest.approx([0.5 - 0.5 / np.pi, 1] * 2)
    assert set(invsim.run(config, table="density")["sd"]) == {1, 2}
    assert list(tmp_path.iterdir()) == []
    with pytest.raises(invsim.InputError, match=r"config, at sweep\.sd.*sd: -1"):
        invsim.run({**config, "sweep": {"sd": [1, -1]}})


def test_several_experiments_are_stacked():
    frame = invsim.run(["ejor/table2", "ejor/table3"], table="fidelity")
    assert frame.groupby("experiment").size().to_dict() == {"ejor/table2": 40, "ejor/table3": 24}


def test_the_public_loop_takes_a_level_and_a_lead_time_for_each_period():
    trace = invsim.inventory_loop([2, 2, 2, 2], [5, 7, 7, 7], lead_time=[3, 1, 1, 1])
    assert trace["order"].tolist() == [2, 4, 2, 2]
    assert trace["inventory"].tolist() == [3, 1, 3, 5]  # the second order overtakes the first
    for wrong in ({"lead_time": 0}, {"gain": 0.5}, {"lead_time": [1, 2]}, {"moq": -1}):
        with pytest.raises(invsim.InputError):
            invsim.inventory_loop([1, 2, 3], 5, **wrong)


def test_the_estimators_errors_allow_for_correlation():
    noise = np.random.default_rng(1).normal(size=64_000)
    plain, repeated = invsim.estimate_mean(noise), invsim.estimate_mean(np.repeat(noise, 9))
    assert repeated.se == pytest.approx(plain.se)
    assert plain.se == pytest.approx(64_000**-0.5, rel=4 / np.sqrt(2 * 63))
