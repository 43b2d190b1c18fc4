"""`optimise` beside the other keys of a config, and the mistakes that it can hold."""

import json
from pathlib import Path

import cloudpickle
import jsonschema
import pandas as pd
import pytest

import invsim
from invsim.catalog import catalog
from invsim.runner.analysis.loading import load
from invsim.runner.configs.experiment import Changes
from invsim.runner.configs.json_schema import config_schema
from invsim.runner.execution.fingerprints import model_digest

GOLDEN = (5**0.5 - 1) / 2
WEIGHTS = {"bullwhip": 1, "inventory_ratio": 1}
GAIN = {"minimise": WEIGHTS, "over": {"gain": {"from": 0.2, "to": 1}}}
EXACT = {"model": "order_crossover", "params": {"mean": 5, "sd": 1}, "optimise": GAIN}
NOISY = {**EXACT, "model": "simulation", "params": {"mean": 50, "sd": 5, "periods": 10_000}}


def eoq(quantity: float, fixed: float = 50, rate: float = 1):
    return {"cost": fixed * rate / quantity + quantity / 2, "orders": rate / quantity}


def own(function, optimise, **keys):
    return invsim.run({"model": "own", "optimise": optimise, **keys}, models={"own": function})


def over(name, low, high):
    return {"over": {name: {"from": low, "to": high}}}


def test_a_users_model_with_a_required_parameter_on_two_workers():
    config = {"model": "eoq", "sweep": {"fixed": [8, 50]}}
    config["optimize"] = {"maximize": {"cost": -1}, **over("quantity", 0, 100)}
    frame = invsim.run(config, models={"eoq": eoq}, jobs=2)
    assert " ".join(frame) == "fixed quantity cost orders objective evaluations note"
    assert frame["quantity"].tolist() == pytest.approx([4, 10], rel=1e-3)
    assert frame["objective"].tolist() == pytest.approx([-4, -10])
    assert "At quantity=0: ZeroDivisionError" in frame.attrs["notes"][0]
    pd.testing.assert_frame_equal(frame, invsim.run(config, models={"eoq": eoq}, jobs=1))


def test_the_search_shares_one_seed_and_the_row_has_the_cases_own():
    calls = []

    def model(x: int, seed):
        calls.append((x, seed))
        return {"loss": (x - 70) ** 2, "x": 2 * x, "evaluations": 0}

    row = own(model, {"minimise": "loss", **over("x", 0, 500)}, seed=7).iloc[0]
    *searched, last = calls
    assert last == (70, 7)
    assert len({seed for _, seed in searched} - {7}) == len({seed for _, seed in searched}) == 1
    assert row[["x_given", "x", "evaluations"]].tolist() == [70, 140, 0]
    assert row["search_evaluations"] == len(set(searched)) == len(searched)


def test_a_case_that_fixes_the_parameter_is_a_paired_baseline():
    cases = [{"label": "today", "gain": 1}, {"label": "tuned"}]
    frame = invsim.run({**NOISY, "cases": cases, "baseline": "today"})
    today, tuned = (invsim.simulation(**NOISY["params"], gain=gain) for gain in frame["gain"])
    saving = tuned.bullwhip + tuned.inventory_ratio - today.bullwhip - today.inventory_ratio
    assert (frame["gain"][0], frame["evaluations"][0]) == (1, 0)
    assert frame["objective_diff"][1] == pytest.approx(saving)
    assert frame["objective_diff_se"][1] == pytest.approx(saving.se)
    assert "evaluations_diff" not in frame


def test_parts_share_replace_or_fix_the_search():
    parts = {
        "shared": {},
        "fixed": {"sweep": {"gain": [0.5]}},
        "own": {"optimise": {"minimise": "inventory_var", **over("sd", 2, 3)}},
    }
    frame = invsim.run({**EXACT, "parts": parts}).set_index("part")
    assert frame["gain"].tolist() == pytest.approx([GOLDEN, 0.5, 1], abs=1e-4)
    assert frame["sd"].tolist() == [1, 1, 2]
    assert frame.attrs["notes"][0].startswith("The best sd, 2, is on the edge of its range.")


def test_set_fixes_a_parameter_and_where_picks_cases():
    config = {**EXACT, "sweep": {"lead_time": [1, 2]}}
    frame = invsim.run(config, set={"gain": [0.5, 1]}, where={"lead_time": 2})
    assert frame[["gain", "evaluations"]].to_numpy().tolist() == [[0.5, 0], [1, 0]]
    assert frame["objective"].tolist() == pytest.approx([2 + 2 / 3, 3])
    with pytest.raises(invsim.InputError, match="use --set"):
        invsim.run(config, where={"gain": 1})


def test_a_parameter_that_a_case_ignores_is_blank_and_a_whole_one_is_whole():
    ranges = {"alpha": {"from": 0.1, "to": 0.9}, "window": {"from": 2, "to": 6}}
    config = {**NOISY, "sweep": {"forecast": ["constant", "smoothing", "moving_average"]}}
    frame = invsim.run({**config, "optimise": {"minimise": "bullwhip", "over": ranges}}).fillna(0)
    assert frame[["alpha", "window"]].to_numpy().tolist() == [[0, 0], [0.1, 0], [0, 6]]
    assert frame["evaluations"][[0, 2]].tolist() == [0, 5]


def test_an_infeasible_case_is_blank_and_cannot_be_the_best():
    optimise = {"minimise": "cost", **over("quantity", 1, 40)}
    optimise["subject_to"] = {"orders": [">= 0.01", "<= 0.05"]}
    keys = {"cases": [{"rate": 9}, {"rate": 1}, {"rate": 1, "quantity": 10}]}
    frame = own(eoq, optimise, **keys)
    assert frame["feasible"].tolist() == [False, True, False]
    assert frame.loc[0, ["quantity", "cost"]].isna().all()
    assert frame["quantity"][1] == pytest.approx(20)
    assert "The nearest, quantity=40, has orders 0.225" in frame.attrs["notes"][0]
    assert "nothing to search, and it misses orders <= 0.05" in frame.attrs["notes"][1]
    config = {"model": "eoq", "optimise": optimise, "best": {"minimise": "cost"}, **keys}
    best = invsim.run(config, models={"eoq": eoq}, table="best")
    assert best["cost"].tolist() == pytest.approx([12.5])


def test_a_case_whose_every_point_is_refused_says_why():
    config = {
        "model": "constrained_orders",
        "params": {"sd": 1, "constraint": "capacity"},
        "sweep": {"mean": [2, 20]},
        "optimise": {"minimise": "bullwhip", "over": {"capacity": {"from": 1, "to": 9, "step": 1}}},
    }
    frame = invsim.run(config)
    assert frame["capacity"].fillna(0).tolist() == [3, 0]
    assert "is not above the mean demand of 20" in frame.attrs["notes"][-1]


@pytest.mark.parametrize(("shift", "noted"), [(0.1, False), (0.5, True)])
def test_a_fresh_run_that_misses_by_more_than_its_noise_is_noted(shift, noted):
    def model(x: float, seed):
        service = x - shift * (seed == 0)
        return {"service": invsim.Estimate(service, [service - 0.1, service + 0.1])}

    frame = own(model, {"minimise": "x", **over("x", 0, 9), "subject_to": {"service": ">= 4"}})
    assert frame["x"][0] == pytest.approx(4)
    assert ("misses service >= 4, with 3.5 ± 0.1" in "".join(frame.attrs["notes"])) == noted
    assert frame["feasible"][0] != noted


def test_a_wrong_output_or_a_mistake_in_a_users_model_fails_the_case():
    with pytest.raises(invsim.CaseError, match=r"'cots' is not an output\. Did you mean 'cost'"):
        own(eoq, {"minimise": "cots", **over("quantity", 1, 9)})
    with pytest.raises(invsim.CaseError, match="At x=3: IndexError"):
        own(
            lambda x: {"y": [1, 2, 3][x]},
            {"minimise": "y", "over": {"x": {"from": 0, "to": 5, "step": 1}}},
        )


def test_the_resume_key_follows_the_block_and_survives_pickling():
    def model(**changes):
        config = {**EXACT, "optimise": {**GAIN, **changes}}
        return load([config], catalog(), Changes())[0].designs[0].model

    variants = [
        model(),
        model(minimise={**WEIGHTS, "bullwhip": 2}),
        model(minimise=None, maximise=WEIGHTS),
        model(subject_to={"bullwhip": "<= 1"}),
        *(model(over={"gain": {"from": 0.2, "to": 1, "step": step}}) for step in (0.1, 0.2)),
        catalog().models["order_crossover"],
    ]
    assert len(set(map(model_digest, variants))) == len(variants)
    assert model_digest(cloudpickle.loads(cloudpickle.dumps(model()))) == model_digest(model())


STUDY = """
model: order_crossover
params: {mean: 5, sd: 1}
sweep: {lead_time: [1, 2, 3]}
optimize:
  minimize: {bullwhip: 1, inventory_ratio: 1}
  over:
    gain: {from: 0.2, to: 1}
  subject_to:
    bullwhip: "<= 2"
"""


def test_the_commands_with_tables_plots_and_printed_values(cli, write):
    write("lead_time,gain\n1,0.618\n3,0.618\n", "print.csv")
    extra = (
        "tables: density\nplot: {x: lead_time, y: [gain, objective]}\nprinted: {file: print.csv}"
    )
    path = write(STUDY + extra)
    assert cli("run", path, "--dry-run").out == "study: 3 cases\n"
    assert "Both printed values match" in cli("run", path).err
    assert set(pd.read_csv("results/study.density.csv")["lead_time"]) == {1, 2, 3}
    assert cli("check", path).code == cli("report", path).code == 0
    recipe = json.loads(Path("results/study.source.json").read_text())["config"]
    write(STUDY.replace("<= 2", "<= 0.3") + extra)
    assert "optimise.subject_to." in cli("report", path).err
    cli("run", path)
    assert json.loads(Path("results/study.source.json").read_text())["config"] != recipe


def test_a_run_with_nothing_feasible_says_so_and_shows_what_it_can(cli, write):
    extra = "plot: {x: lead_time, y: gain}\nbest: {minimise: objective}\nbaseline: {lead_time: 1}"
    path = write(STUDY.replace("<= 2", ">= 2") + extra)
    done = cli("run", path)
    assert (done.code, "none meets bullwhip >= 2" in done.err) == (0, True), done.err
    assert pd.read_csv("results/study.csv")["gain"].isna().all()
    assert pd.read_csv("results/study.best.csv").empty
    assert cli("check", path).code == 0


def test_the_schema_knows_the_block():
    validator = jsonschema.Draft202012Validator(config_schema(catalog()))
    assert validator.is_valid({"optimize": {**GAIN, "subject_to": {"bullwhip": ["<= 1"]}}})
    assert not validator.is_valid({"optimise": {**GAIN, "over": {"gain": [0.2, 1]}}})


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("gain:", "gian:", 7, "Did you mean 'gain'"),
        ("{from: 0.2, to: 1}", "[0.2, 1]", 7, "Give a range"),
        ("from: 0.2, to: 1", "from: 1, to: 0.2", 7, "from is above to"),
        ("from: 0.2, to: 1", "from: 0.2", 7, "to is missing"),
        ("to: 1", "to: 1, step: 0", 7, "a step of 0"),
        ("from: 0.2, to: 1", "from: 3, to: 5", 7, "refuses all"),
        ("gain: {from: 0.2", "lead_time: {from: 0.5", 7, "is a whole number"),
        ("gain: {from: 0.2", "lead_time: {from: 1", 7, "both in sweep and searched"),
        ("gain:", "sd:", 7, "both in params and searched"),
        ("{bullwhip: 1,", "{bulwhip: 1,", 5, "Did you mean 'bullwhip'"),
        ("{bullwhip: 1,", "{bullwhip: high,", 5, "the weight of bullwhip"),
        ("{bullwhip: 1, inventory_ratio: 1}", "[bullwhip]", 5, "Give an output, or weights"),
        ("  over:", "  maximise: bullwhip\n  over:", 4, "Give one of"),
        ("subject_to", "subjectto", 8, "Did you mean 'subject_to'"),
        ('"<= 2"', "2", 9, "Give >= or <="),
        ('"<= 2"', '"<= 0,5"', 9, "decimal point"),
        ('"<= 2"', ">= 2", 9, "quotes"),
        ('"<= 2"', '["<= 2", ">= 3"]', 9, "cannot be at least 3 and at most 2"),
        ("mean: 5, ", "", 2, "mean is missing"),
    ],
)
def test_a_mistake_names_its_line_and_cause(cli, write, old, new, line, cause):
    done = cli("run", write(STUDY.replace(old, new)), "--dry-run")
    assert (done.code, f"study.yaml, line {line}" in done.err) == (2, True), done.err
    assert cause in done.err


@pytest.mark.parametrize(
    ("names", "cause"),
    [
        (["alpha"], "no case uses alpha"),
        (["forecast"], "only numbers can be searched"),
        (["seed"], "Sweep seed"),
        (list("abcdefg"), "the limit of 6"),
    ],
)
def test_what_cannot_be_searched(names, cause):
    ranges = {name: {"from": 0, "to": 1} for name in names}
    with pytest.raises(invsim.InputError, match=f"optimise.over.*{cause}"):
        invsim.run({**NOISY, "optimise": {**GAIN, "over": ranges}})
