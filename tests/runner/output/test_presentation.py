"""What is shown when a config leaves it open, and what is said when it asks for the impossible."""

import contextlib
import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import invsim
from invsim.catalog import catalog
from invsim.files.document.tables import Cell, Grid
from invsim.runner.analysis.loading import load
from invsim.runner.analysis.study import compute
from invsim.runner.configs.experiment import Changes
from invsim.runner.execution.dispatch import Resources
from invsim.runner.output.drawing.figure_style import FigureStyle
from invsim.runner.output.drawing.table_picture import draw_tables
from invsim.runner.output.number_cells import number_cell
from invsim.runner.output.plots import picture
from invsim.runner.output.presentation import Presentation

TEXT = "model: lost_sales\nparams: {mean: 100, sd: 30}\nsweep: {safety_factor: [0, 1, 2]}\n"
CONFIG = {"model": "lost_sales", "params": {"mean": 9, "sd": 1}, "sweep": {"safety_factor": [0, 1]}}


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("plot: {x: output, y: cover}", "no column 'output'"),
        ("pivot: {values: output}", "no column 'output'"),
        ("pivot: {where: {output: cover}}", "no column 'output'"),
        ("plot: {x: sd, y: cover, kind: points, size: method}", "cannot be a size"),
        ("plot: {x: sd, y: cover, ylim: [1, 1]}", "two different ends"),
        ("plot: {x: sd, y: cover, yscale: log, ylim: [0, 1]}", "above 0"),
        ("plot: {x: safety_factor, y: cost}", "no row has a value"),
        ("pivot: {values: cost}", "no row has a value for cost"),
        ("title: [null]", "[null] is not allowed"),
    ],
)
def test_what_cannot_be_shown_is_refused(cli, write, line, words):
    done = cli("run", write(TEXT + line), "--jobs=1")
    assert done.code == 2
    assert "line 4" in done.err
    assert words in done.err


@pytest.mark.parametrize("change", ["--where=mean=100", "--set=mean=90"])
@pytest.mark.parametrize("keys", ["y: covr", "y: cover, table: densty"])
def test_a_changed_run_still_finds_a_misspelling(cli, write, change, keys):
    done = cli("run", write(f"{TEXT}plot: {{x: sd, {keys}}}"), change)
    assert done.code == 2
    assert "Did you mean" in done.err


def default_axes(config, **models):
    (experiment,) = load([config], catalog(models), Changes())
    study = compute(experiment, Resources(1))
    figure = picture(Presentation(experiment, study.tables, []), [])
    return [(axes.get_xlabel(), axes.get_ylabel()) for axes in figure.axes]


def toy(a=0, b=0, seed=0):
    return {"flat": 1 + 1e-15 * seed, "whole": a + b, "cost": seed + 0.5 * (a + b)}


def test_the_default_plot_passes_over_seeds_and_rounding():
    config = {"model": "toy", "sweep": {"seed": [1, 2, 3, 4], "a": [1, 2, 3]}}
    assert default_axes(config, toy=toy) == [("a", "Whole"), ("a", "Cost")]
    assert default_axes({**config, "best": {"minimise": "cost"}}, toy=toy)[0] == ("a", "Cost")


def test_the_default_plot_has_every_part():
    parts = {key: {"sweep": {key: [1, 2, 3]}} for key in "ab"}
    assert [x for x, _ in default_axes({"model": "toy", "parts": parts}, toy=toy)] == list("aabb")


def test_rounding_is_not_shown_as_a_standard_error():
    assert number_cell(1.0, 3e-17, None).text == "1"


def test_a_picture_keeps_a_long_heading_whole():
    figure = draw_tables(
        "", [Grid("", [["constrained_share"]], 0, [[Cell("1")]])], "", "", FigureStyle()
    )
    assert "constrained_share" in [text.get_text() for text in figure.texts]


def test_where_knows_defaults_and_the_seed():
    config = {"model": "toy", "seed": 7, "sweep": {"a": [None, 0, 1]}}
    assert len(invsim.run(config, models={"toy": toy}, where={"b": 0, "seed": 7})) == 3
    assert len(invsim.run(config, models={"toy": toy}, where={"a": 0})) == 2
    with pytest.raises(invsim.InputError, match="no case has seed=0"):
        invsim.run(config, models={"toy": toy}, where={"seed": 0})


@pytest.mark.parametrize("values", [(0, 1), range(2), np.arange(2)])
def test_where_takes_any_sequence(values):
    assert len(invsim.run(CONFIG, where={"safety_factor": values})) == 2


def test_a_seed_for_a_model_that_takes_none():
    assert "takes no seed" in invsim.run(CONFIG, set={"seed": 3}).attrs["notes"][0]
    with pytest.raises(invsim.InputError, match="'seed' is not a parameter"):
        invsim.run(CONFIG, set={"seed": "abc"})


def test_best_can_be_of_a_difference():
    config = {**CONFIG, "baseline": {"safety_factor": 0}, "best": {"maximise": "cover_diff"}}
    assert invsim.run(config, table="best")["safety_factor"].tolist() == [1]


@pytest.mark.parametrize(
    ("stored", "words"), [("a,y\n1,1,9\n", "more cells"), ("a,y,y\n1,1,9\n", "repeated")]
)
def test_check_finds_extra_cells(tmp_path, stored, words):
    (tmp_path / "experiment.csv").write_text(stored)
    config, models = {"model": "m", "sweep": {"a": [1]}}, {"m": lambda a: {"y": a}}
    _, problem = invsim.check(config, results=tmp_path, models=models)
    assert words in problem


def test_no_other_cases_are_promised_when_all_fail(cli, write):
    done = cli("run", write("model: m\nsweep: {a: [0]}"), models={"m": lambda a: {"y": 1 / a}})
    assert done.code == 1
    assert "other cases" not in done.err


def test_new_prints_to_a_stream_of_text():
    with contextlib.redirect_stdout(io.StringIO()) as out, pytest.raises(SystemExit):
        invsim.main(["new", "lost_sales"])
    assert "model: lost_sales" in out.getvalue()


FRAME = pd.DataFrame({"x": [1, 2], "y": [3, 4]})


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: invsim.run(3), "not a path"),
        (lambda: invsim.run([]), "nothing to run"),
        (lambda: invsim.run([CONFIG, CONFIG]), "another config"),
        (lambda: invsim.run(CONFIG, formats=["pdf"]), "only with out"),
        (lambda: invsim.run(CONFIG, jobs="2"), "jobs: '2'"),
        (lambda: invsim.run(CONFIG, set=["sd=1"]), "set: expected a mapping"),
        (lambda: invsim.check(CONFIG, models=[toy]), "models: expected a mapping"),
        (lambda: invsim.plot(Path("a.csv"), x="x", y="y"), "a result or a DataFrame"),
        (lambda: invsim.plot(FRAME, x="x", y="y", table="trace"), "one table"),
        (lambda: invsim.plot(FRAME, x="x", y="y", where={"x": 9}), "no row"),
        (lambda: invsim.plot(invsim.lost_sales(mean=9, sd=1), table="densty"), "'density'"),
    ],
)
def test_the_library_refuses_wrong_arguments(call, words):
    with pytest.raises(invsim.InputError, match=words):
        call()


def test_layers_without_labels_are_told_apart():
    frame = FRAME.assign(z=[5, 6])
    axes = invsim.plot(frame, ax=Figure().subplots(), x="x", y="y", also=[{"x": "x", "y": "z"}])
    assert [text.get_text() for text in axes.get_legend().get_texts()] == ["y", "z"]


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda tables: tables["cases"], "tables by name"),
        (lambda tables: {"cases": tables["cases"][["cover"]]}, "columns safety_factor"),
        (lambda tables: {"partial": tables["cases"]}, "other than partial"),
    ],
)
def test_a_derive_function_that_returns_the_wrong_thing(function, words):
    with pytest.raises(invsim.CaseError, match=words):
        invsim.run({**CONFIG, "derive": "own"}, derive={"own": function})


def test_a_report_refuses_results_of_other_cases(cli, write):
    text, own = "model: toy\nsweep: {a: [1, 2]}\n", {"models": {"toy": toy}}
    assert "no printed values" in cli("report", write(text), **own).err
    write("a,whole\n1,1", "print.csv")
    text += "printed: {file: print.csv}\n"
    assert cli("run", write(text), **own).code == 0
    assert "model is not known" in cli("report").err
    assert cli("report", write(text + "title: Reworded"), **own).code == 0
    assert "config's cases" in cli("report", write(text + "params: {b: 1}"), **own).err
    Path("results/study.run.json").unlink()
    Path("results/study.source.json").unlink()
    assert "config's cases" in cli("report", write(text.replace("2]", "3]")), **own).err
