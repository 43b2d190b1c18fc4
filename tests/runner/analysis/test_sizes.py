"""Limits that the config alone decides are refused before any case runs."""

import pytest

from invsim import InputError
from invsim.catalog import catalog
from invsim.runner.analysis.loading import load
from invsim.runner.analysis.sizes import check_workbooks
from invsim.runner.configs.experiment import Changes

TRACES = """
model: simulation
params: {mean: 10, sd: 2, periods: 1000000, trace_periods: 1000000}
sweep: {seed: {from: 1, to: %d}}
tables: [trace]
"""
CURVES = """
model: lot_sizing
params: {means: [5, 5], holding_cost: 1, shortage_cost: 9, curve_levels: [1, 1000000]}
sweep: {fixed_cost: {from: 1, to: 11}}
plot: {table: curves, x: level, y: g}
"""
PANELS = """
model: simulation
params: {sd: 2}
sweep: {mean: {from: 11, to: 17}, lead_time: {from: 1, to: 7}, order_up_to: [50, 60]}
plot: {%s}
"""
FOUR_OUTPUTS = "[cost, bullwhip, fill_rate, order_var]"
COUNTS = "model: integer_demand\nparams: {arrival_rate: %s}\ntables: %s"


@pytest.mark.parametrize(
    ("config", "words"),
    [
        (TRACES % 21, "limit of 20,000,000 rows"),
        (CURVES, "limit of 20,000,000 rows"),
        (COUNTS % ("1.0e+12", "pmf"), "limit is 5,000,000"),
        (COUNTS % (20_000, "trace"), "INAR demand is 10,000"),
        (PANELS % "x: sd, y: bullwhip, panels: [mean, lead_time]", "49 panels"),
        (PANELS % f"x: sd, y: {FOUR_OUTPUTS}, panels: [output, mean, order_up_to]", "56 panels"),
        (PANELS % "table: trace, x: period, y: order, panels: [mean, lead_time]", "49 panels"),
    ],
    ids=["trace", "curves", "pmf", "inar", "panels", "outputs", "panels of a table"],
)
def test_a_dry_run_refuses_what_is_sure_to_be_too_large(cli, write, config, words):
    done = cli("run", write(config), "--dry-run")
    assert (done.code, words in done.err, "study.yaml" in done.err) == (2, True, True), done.err


@pytest.mark.parametrize(
    ("config", "options"),
    [
        (TRACES % 20, ()),
        (TRACES % 21, ("--where", "seed=1")),
        (TRACES % 21, ("--set", "periods=500000")),
        ((TRACES % 21).replace("tables: [trace]", ""), ()),
        (PANELS % "x: sd, y: bullwhip, panels: [mean, lead_time], where: {mean: [11, 12]}", ()),
        (PANELS % "x: sd, y: bullwhip, panels: [mean, lead_time], where: {fill_rate: 1}", ()),
    ],
)
def test_what_may_fit_is_not_refused(cli, write, config, options):
    done = cli("run", write(config), "--dry-run", *options)
    assert done.code == 0, done.err


def test_a_table_must_fit_on_a_sheet_only_for_xlsx(write, tmp_path):
    one, two = (load([tmp_path / write(TRACES % n)], catalog(), Changes()) for n in (1, 2))
    check_workbooks(one, ["xlsx"])
    check_workbooks(two, ["pdf"])
    with pytest.raises(InputError, match="trace is past xlsx's limit of 1,048,575 rows"):
        check_workbooks(two, ["xlsx"])


CAPACITY = {"constraint": "capacity", "capacity": 3, "mean": 2, "sd": 1}
COSTS = {"means": [3, 4], "holding_cost": 1, "shortage_cost": 9}


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("simulation", {"mean": 10, "sd": 2, "periods": 6400, "trace_periods": 9000}),
        ("simulation", {"demand": [1, 2, 3], "order_up_to": 4}),
        *(("integer_demand", {"arrival_rate": rate}) for rate in (1e-8, 0.01, 0.3, 5, 9000)),
        ("lot_sizing", COSTS),
        ("lot_sizing", {**COSTS, "curve_levels": [-5, 20]}),
        ("constrained_orders", CAPACITY),
        ("constrained_orders", {**CAPACITY, "service_level": 0.9}),
        ("constrained_orders", {**CAPACITY, "method": "convolution", "order_up_to": 5}),
        ("constrained_orders", {**CAPACITY, "method": "tgc"}),
        ("lost_sales", {"mean": 100, "sd": 30, "safety_factor": 0.5}),
        ("order_crossover", {"mean": 500, "sd": 1, "lead_time": {1: 0.5, 4: 0.5}}),
    ],
)
def test_no_table_is_shorter_than_its_model_declares(name, values):
    model = catalog().models[name]
    result = model(**values)
    for table, fewest in model.fewest_rows.items():
        rows = len(result.table(table)) if table in result.tables else 0
        assert fewest(model.parameters.parse(values)) <= rows
