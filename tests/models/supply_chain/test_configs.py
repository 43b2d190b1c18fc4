"""Chains through the runner: a stage's key in every place, errors' lines, and the examples."""

import subprocess
import sys
from itertools import product
from pathlib import Path

import pandas as pd
import pytest
from matplotlib.image import imread
from scipy.stats import poisson
from support import ROOT, stored

import invsim
from invsim.runner.configs.yaml_reader import read_document

CHAIN = """\
model: supply_chain
params:
  stages:
    - {name: shop, holding_cost: 2}
    - name: mill
      lead_time: 2
  method: exact
  demand: poisson
  mean: 3
  holding_cost: 1
  shortage_cost: 9
"""


def test_a_stages_parameter_is_swept_set_and_chosen(cli, write):
    write(CHAIN + "sweep: {mill.order_up_to: [5, 6, 7], shop.order_up_to: [4, 5]}")
    done = cli("run", "study.yaml", "--set", "mill.lead_time=3", "--where", "shop.order_up_to=5")
    assert done.code == 0, done.err
    stages = pd.read_csv(next(Path().rglob("*.stages.csv"))).query("stage == 'mill'")
    assert stages["mill.order_up_to"].tolist() == [5, 6, 7]
    assert stages["inventory_mean"].tolist() == pytest.approx([5 - 9, 6 - 9, 7 - 9])


def test_the_number_of_stages_is_swept():
    params = {"demand": "poisson", "mean": 3, "order_up_to": 0, "shortage_cost": 1}
    config = {"model": "supply_chain", "params": params | {"method": "exact"}}
    assert invsim.run(config | {"sweep": {"stages": [1, 4]}}).cost.tolist() == pytest.approx(
        [3, 12]
    )


def test_optimise_finds_clark_and_scarfs_levels(cli, write):
    ranges = ", ".join(
        f"{name}.order_up_to: {{from: 0, to: 15, step: 1}}" for name in ("shop", "mill")
    )
    found = invsim.run(write(CHAIN + f"optimise: {{minimise: cost, over: {{{ranges}}}}}")).iloc[0]
    best = invsim.run(write(CHAIN), set={"order_up_to": "optimal"}, table="stages")
    assert [found["shop.order_up_to"], found["mill.order_up_to"]] == best.order_up_to.tolist()
    assert found.cost == pytest.approx(best.cost.sum())


def test_optimise_bounds_one_stages_output(cli, write):
    """The mill's stock is its level less Poisson(6), so 9 is the least that gives 0.9."""
    goal = "optimise: {minimise: mill.on_hand_mean, subject_to: {%s.availability: '>= 0.9'}, "
    goal += "over: {mill.order_up_to: {from: 0, to: 15, step: 1}}}"
    assert invsim.run(write(CHAIN + goal % "mill"))["mill.order_up_to"][0] == poisson.ppf(0.9, 6)
    assert "Did you mean 'mill'" in cli("run", write(CHAIN + goal % "mil")).err


def test_cases_that_ignore_a_swept_parameter_are_still_drawn(cli):
    assert cli("run", "examples/beer_game", "--set", "policy=order_up_to").code == 0
    (picture,) = Path().rglob("*.png")
    assert imread(picture).shape[0] > 1200  # A network, the orders and the stock take two rows.


def test_workers_give_the_same_files(cli, write):
    write(CHAIN.replace("method: exact", "periods: 5000") + "sweep: {mill.order_up_to: [5, 6, 7]}")
    for jobs in (1, 2):
        assert cli("run", "study.yaml", "--jobs", jobs, "--out", jobs).code == 0
    for name in ("study.csv", "study.stages.csv"):
        assert Path("1", name).read_bytes() == Path("2", name).read_bytes()


@pytest.mark.parametrize(
    ("typed", "line", "words"),
    [("lead_time: -2", 6, "At stage mill"), ("supplier: shop", 4, "shop names no supplier")],
)
def test_an_error_has_the_line_inside_the_stage(cli, write, typed, line, words):
    done = cli("run", write(CHAIN.replace("lead_time: 2", typed)))
    assert done.code == 2
    assert f"study.yaml, line {line}" in done.err
    assert words in done.err


def caption(name):
    return read_document(ROOT / f"configs/examples/{name}.yaml").data["caption"]


def test_the_studys_findings_are_its_results():
    table = stored("examples/chain_bullwhip.stages").set_index(["label", "share_demand", "stage"])
    bullwhip, stock = table.bullwhip, table.inventory_ratio
    top = bullwhip[:, :, 4]
    phrases = [
        f"to {top['plain', False]:.1f} at the fourth; sharing demand cuts that to "
        f"{top['plain', True]:.1f}",
        f"it gives {top['capacity', False]:.1f}, or {top['capacity', True]:.1f} with both",
        f"gives {bullwhip['minimum order', False, 1]:.0f} at once and "
        f"{top['minimum order', False]:.0f} at the top",
        f"{top['whole numbers', False]:.1f}, or {top['whole numbers', True]:.1f} if shared",
        f"{stock['crossover', False, 1] / stock['plain', False, 1]:.0f} times as large",
    ]
    assert [phrase for phrase in phrases if phrase not in caption("chain_bullwhip")] == []
    plain = bullwhip["plain"]
    assert set((plain[False] / plain[False].shift(fill_value=1)).round(1)) == {1.7}
    assert round(1 / (1 - top["minimum order", True] / top["minimum order", False])) == 6
    assert set((1 - bullwhip["lost sales"] / plain).round(2)) == {0.09}
    assert bullwhip["crossover"].tolist() == pytest.approx(plain.tolist())
    # For smoothing, a first stage's bullwhip is 1 + 2 L alpha + 2 (L alpha)^2 / (2 - alpha).
    first = table.loc["plain", False, 1]
    assert abs(first.bullwhip - (1.6 + 0.18 / 1.9)) < 4 * first.bullwhip_se


def test_no_neighbour_of_the_warehouses_levels_is_clearly_cheaper():
    config = read_document(ROOT / "configs/examples/warehouse.yaml").data
    row = stored("examples/warehouse").iloc[0]
    levels = {key: int(row[key]) for key in config["optimise"]["over"]}
    best = invsim.supply_chain(**config["params"], **levels)
    for key, step in product(levels, (-1, 1)):
        other = invsim.supply_chain(**config["params"], **levels | {key: levels[key] + step})
        assert (extra := other.cost - best.cost) > -2 * extra.se
    assert f"get {best.fill_rate:.0%} of" in caption("warehouse")
    assert round(1 / (1 - best.stages.availability[3])) == 4


def test_the_beer_game_opens_steady_and_its_caption_holds():
    trace, costs = stored("examples/beer_game.trace"), stored("examples/beer_game").cost
    opening = trace[trace.period <= 4]
    assert (set(opening.order), set(opening.inventory)) == ({4}, {12})
    peaks = trace[trace.stage == "factory"].groupby("supply_line_weight").order.max()
    assert f"{peaks[0.25]:.0f} cases, and the chain costs {costs[0]:.0f}" in caption("beer_game")
    assert f"down to {peaks[1]:.0f} and {costs[1]:.0f}" in caption("beer_game")


def test_the_beer_games_challenge_can_be_met():
    played = invsim.run("examples/beer_game", set={"alpha": 0.05, "safety_stock": 20})
    assert played.cost.min() < 20


def test_the_students_rule_starts_as_the_built_in_one(tmp_path):
    script = ROOT / "configs/examples/beer_game.py"
    command = [sys.executable, script, "run", "examples/beer_game", "--set", "policy=mine"]
    subprocess.run([*command, "--out", tmp_path], cwd=tmp_path, check=True, capture_output=True)
    (trace,) = tmp_path.rglob("*.trace.csv")
    assert pd.read_csv(trace).order.equals(stored("examples/beer_game.trace").order)
