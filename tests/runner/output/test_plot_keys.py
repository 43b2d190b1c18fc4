"""Shared axes, histograms, reference lines, a heat map's colours, and the words on a plot."""

from pathlib import Path

import numpy as np
import pytest
from matplotlib.contour import ContourSet
from matplotlib.patches import StepPatch
from pictured import COLUMN, HEAT, LINES, MODELS, PHI, SWEEP, drawn, mesh, plotted

import invsim

# The toy's cost is 10 a c + b.
THREE = {"a": [1, 2], "b": [1, 2], "c": [1, 10]}
BY_C = {**LINES, "panels": "c"}


def limits(figure):
    return [axes.get_ylim() for axes in figure.axes]


def words(texts):
    return {" ".join(text.get_text().split()) for text in texts}


@pytest.mark.parametrize("keys", [{}, {"yscale": "log"}, {"kind": "bar"}, {"ylim": [5, None]}])
def test_panels_of_one_output_share_their_axis(keys):
    first, second = limits(drawn(sweep=THREE, plot={**BY_C, **keys})[0])
    assert first == second
    assert first[0] < 11 and 202 < first[1] < 250
    assert first[0] == 5 or "ylim" not in keys


def test_panels_can_keep_their_own_axes():
    first, second = limits(drawn(sweep=THREE, plot={**BY_C, "share_y": False})[0])
    assert first[1] < 30 and second[0] > 90


def test_each_output_has_its_own_axis():
    plot = {**LINES, "y": ["cost", "b"], "panels": ["output", "c"]}
    costs, same, bs, also_bs = limits(drawn(sweep=THREE, plot=plot)[0])
    assert costs == same and bs == also_bs and bs[1] < 3


def test_a_panel_of_whole_numbers_does_not_take_away_the_ticks_of_the_others():
    plot = {"x": "a", "y": "c", "panels": "c"}
    figure, _ = drawn(sweep={"a": [1, 2], "c": [1, 0.5]}, plot=plot)
    assert all(any(axes.get_yticks() % 1) for axes in figure.axes)


def histograms(columns, **keys):
    axes = plotted(columns, kind="histogram", **{"x": "v", **keys})
    return [patch.get_data() for patch in axes.findobj(StepPatch)]


def test_whole_numbers_stand_in_the_middle_of_their_bins():
    (found,) = histograms({"v": [0, 0, 1, 3, None]})
    assert found.edges.tolist() == [-0.5, 0.5, 1.5, 2.5, 3.5]
    assert found.values.tolist() == [0.5, 0.25, 0, 0.25]


@pytest.mark.parametrize("keys", [{}, {"bins": 8}])
def test_wide_bins_each_hold_as_many_whole_numbers(keys):
    (found,) = histograms({"v": range(1000)}, **keys)
    assert 5 < len(found.values) <= keys.get("bins", 40)
    np.testing.assert_allclose(found.values, 1 / len(found.values))
    assert (found.edges % 1 == 0.5).all()


@pytest.mark.parametrize(
    "values",
    [
        [2.5],
        [0.0] * 999 + [0.3],
        [*np.linspace(0, 1, 500), 1e9],
        [-1e-12, 3e-12],
        [1e15, 3e18],
        [1 + 1e-14, 1.0],
    ],
)
def test_every_value_is_in_one_of_a_few_bins(values):
    (found,) = histograms({"v": values})
    assert found.values.sum() == pytest.approx(1)
    assert len(found.values) <= 60


def test_series_have_the_same_bins_and_each_sums_to_one():
    first, second = histograms({"v": [0.1, 0.2, 5.5, 6, 9.9], "s": [*"aabbb"]}, series="s")
    assert first.edges.tolist() == second.edges.tolist()
    assert [first.values.sum(), second.values.sum()] == pytest.approx([1, 1])
    both = histograms({"v": [1, 2], "w": [2, 2]}, x=["v", "w"])
    assert [each.values.tolist() for each in both] == [[0.5, 0.5], [0, 1]]


def test_limits_choose_the_bins_and_leave_the_shares():
    (found,) = histograms({"v": [0, 0, 5, 6]}, xlim=[4, None])
    assert found.values.tolist() == [0.25, 0.25]


def test_a_log_histogram_says_what_it_omits():
    axes = plotted({"v": [0, 1, 5, 100]}, kind="histogram", x="v", xscale="log", bins=2)
    values, edges, _ = axes.patches[0].get_data()
    assert (values.tolist(), edges.tolist()) == ([0.5, 0.25], pytest.approx([1, 10, 100]))
    assert "omits 1 value of v" in " ".join(words(axes.texts))


def test_cases_are_the_sample_unless_each_has_its_own():
    plot = {"kind": "histogram", "x": "cost"}
    assert len(drawn(plot=plot)[0].findobj(StepPatch)) == 1
    replay = {"demand": [3, 1, 4, 1, 5], "order_up_to": 9}
    traces = {"kind": "histogram", "table": "trace", "x": "order"}
    figure, texts = drawn(model="simulation", params=replay, sweep={"moq": [0, 5]}, plot=traces)
    # With a minimum of 5, the shortfalls of 3, 4, 8, 1 and 6 give orders of 0, 0, 8, 0 and 6.
    shares = [patch.get_data().values * 5 for patch in figure.axes[0].patches]
    np.testing.assert_allclose(shares, [[0, 2, 0, 1, 1, 1, 0, 0, 0], [3, 0, 0, 0, 0, 0, 1, 0, 1]])
    assert {"Minimum order quantity = 5", "Order", "Relative frequency"} <= words(texts)


@pytest.mark.parametrize(
    ("given", "ys", "xs"),
    [
        (0, [0], []),
        ([1, 90], [1, 90], []),
        ({"y": 1}, [1], []),
        ({"x": [3, 9], "y": -5}, [-5], [3, 9]),
        ([2, {"x": 3, "label": "Now"}], [2], [3]),
    ],
)
def test_reference_lines_are_drawn_and_in_sight(given, ys, xs):
    axes = plotted({"a": [1, 4], "cost": [10, 20]}, x="a", y="cost", reference_lines=given)
    across, up = axes.get_yaxis_transform(), axes.get_xaxis_transform()
    assert [line.get_ydata()[0] for line in axes.lines if line.get_transform() is across] == ys
    assert [line.get_xdata()[0] for line in axes.lines if line.get_transform() is up] == xs
    for values, (low, high) in ((xs, axes.get_xlim()), (ys, axes.get_ylim())):
        assert all(low < value < high for value in values)


def test_a_lines_label_keeps_clear_of_the_data():
    columns = {"a": [0, 5, 6, 10], "cost": [5, 5, 1.1, 0.9]}
    axes = plotted(columns, x="a", y="cost", reference_lines={"y": 1, "label": ["Aim ", PHI]})
    (label,) = axes.texts
    assert (label.get_text(), label.get_parse_math()) == (r"Aim $\phi$", True)
    curve = axes.transData.transform_path(axes.lines[0].get_path())
    assert not curve.intersects_bbox(label.get_window_extent(), filled=False)


def test_a_line_can_belong_to_one_output():
    line = {"y": 25, "output": "cost"}
    figure, _ = drawn(
        plot={**LINES, "y": ["cost", "b"], "panels": "output", "reference_lines": line}
    )
    assert [len(axes.lines) for axes in figure.axes] == [4, 3]


CELLS = {"a": [1, 2, 1, 2], "b": [1, 1, 2, 2]}


def test_a_log_colour_scale_is_even_in_ratios_and_names_what_it_omits():
    axes = plotted({**CELLS, "cost": [0.01, 1, 100, 0]}, **HEAT, color_scale="log")
    assert mesh(axes).norm(1) == pytest.approx(0.5)
    assert mesh(axes).get_array().mask.tolist() == [[False, False], [False, True]]
    assert {"0.0100", "1.00", "100"} <= words(axes.texts)
    assert "omits cost = 0 at a = 2, b = 2." in " ".join(words(axes.texts))


@pytest.mark.parametrize(
    ("column", "given", "ends", "arrows"),
    [
        ("cost", [0, 3], (0, 3), "both"),
        ("cost", [None, 20], (-1, 20), "neither"),
        ("cost", [10, None], (10, 11), "min"),
        ("cost_diff", [None, 2], (-2, 2), "max"),
        ("cost_diff", [-1, 8], (-1, 8), "neither"),
    ],
)
def test_colour_limits(column, given, ends, arrows):
    keys = {**HEAT, "values": column, "colour_limits": given}
    axes = plotted({**CELLS, column: [-1, 1, 2, 4]}, **keys)
    assert mesh(axes).get_clim() == ends
    assert axes.figure.axes[1]._colorbar.extend == arrows
    assert column == "cost" or mesh(axes).norm(0) == 0.5


def test_a_contour_lies_where_the_value_is_its_level():
    figure, texts = drawn(plot={**HEAT, "contours": [25, 1000]})
    (found,) = figure.findobj(ContourSet)
    a, b = found.get_paths()[0].vertices.T
    np.testing.assert_allclose(10 * a + b, 25)
    assert (b.min(), b.max()) == (1, 3)
    assert [text.get_text() for text in texts if text in figure.axes[0].texts] == ["25"]


@pytest.mark.parametrize(
    ("given", "levels"),
    [(True, [15, 20, 25, 30, 35, 40]), (3, [20, 30, 40]), (12.5, [12.5])],
)
def test_contours_are_at_round_levels(given, levels):
    (found,) = drawn(plot={**HEAT, "contours": given})[0].findobj(ContourSet)
    assert list(found.levels) == levels


def test_bars_have_their_own_numbers_as_ticks():
    axes = plotted({"p": [4, 9, 19], "cv": [1, 2, 3]}, x="p", y="cv", kind="bar")
    assert [text.get_text() for text in axes.get_xticklabels()] == ["4", "9", "19"]
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("p", "cv")


def test_legends_and_titles_have_the_words_of_the_axes():
    sweep = {"mean": [1, 2], "lead_time": [1, 2], "capacity": [3], "sd": [0.1]}
    plots = [
        {"x": "mean", "y": "order_up_to", "series": "lead_time"},
        {"x": "lead_time", "y": "order_up_to", "panels": ["capacity", "mean"]},
    ]
    params = {"service_level": 0.9}
    _, texts = drawn(model="constrained_orders", params=params, sweep=sweep, plot=plots)
    expected = {"Lead time", "Lead time = 1", "Mean demand", "(b) Capacity = 3, mean demand = 1"}
    assert expected <= words(texts)


def test_a_default_plot_that_cannot_be_drawn_gets_a_note(monkeypatch, tmp_path):
    monkeypatch.setattr("invsim.core.limits.PANELS", 0)
    found = invsim.run(SWEEP, models=MODELS, out=tmp_path, formats=["svg"])
    (note,) = found.attrs["notes"]
    assert note.startswith("The usual plot of the table cases is left out: this makes 1 panels")
    assert (tmp_path / "experiment.png").exists()


@pytest.mark.parametrize(("height", "is_cut"), [(1.1, True), (3, False)])
def test_notes_that_a_fixed_height_leaves_out_are_given_by_the_run(tmp_path, height, is_cut):
    config = {**SWEEP, "sweep": {"a": [0, 1, 2]}, "plot": {"x": "a", "y": "cost", "xscale": "log"}}
    figure = {**COLUMN, "height": height, "title": False}
    notes = invsim.run({**config, "figure": figure}, models=MODELS, out=tmp_path).attrs["notes"]
    said = ["no room for its notes" in note and "omits cost = 1 at a = 0" in note for note in notes]
    assert said == [True] * is_cut


CONFIG = """\
model: lost_sales
params: {{sd: 1}}
sweep: {{mean: {{from: 10, to: 34}}, safety_factor: [0, 1]}}
plot:
  {{{first},
  {last}}}
"""
CURVE = "x: safety_factor, y: cover"
MAP = "kind: heatmap, x: mean, y: safety_factor, values: cover"
COUNTS = "kind: histogram, x: cover"


@pytest.mark.parametrize(
    ("first", "last", "said"),
    [
        (CURVE, "share_y: rows", "Expected true or false"),
        (CURVE, "slider: [mean, sd]", "Expected text"),
        (CURVE, "slider: safety_factor", "already under x"),
        (CURVE, "slider: output", "give panels: output"),
        ("x: safety_factor, y: [cover, bullwhip], panels: output", "slider: mean", "limit is 48"),
        (CURVE, "also: [{x: sd, y: cover, slider: mean}]", "not under also"),
        (CURVE, "also: [{kind: histogram, x: cover}]", "cannot be drawn over"),
        (CURVE, "reference_lines: high", "Expected a number, {x: 3}"),
        (CURVE, "reference_lines: [true]", "Expected a number, {x: 3}"),
        (CURVE, "reference_lines: {y: high}", "Expected a number"),
        (CURVE, "reference_lines: [.inf]", "is not allowed"),
        (CURVE, "reference_lines: {label: Aim}", "Give x for a vertical line"),
        (CURVE, "reference_lines: {y: 1, lable: Aim}", "Did you mean 'label'"),
        (CURVE, r"reference_lines: {y: 1, label: {math: '\oops'}}", "not among the commands"),
        (CURVE, "reference_lines: {y: 1, output: cost}", "among the plot's: cover"),
        (CURVE, f"reference_lines: {[*range(31)]}", "limit is 30"),
        (f"{CURVE}, yscale: log", "reference_lines: 0", "values of y above 0"),
        (CURVE, "bins: 10", "Only kind: histogram"),
        (COUNTS, "bins: 0", "from 1 to the limit of 500"),
        (COUNTS, "bins: 2.5", "a whole number"),
        (CURVE, "contours: true", "Only kind: heatmap"),
        (CURVE, "colour_scale: log", "Only kind: heatmap"),
        (MAP, "colour_scale: sqrt", "one of linear, log"),
        (MAP, "color_limits: [2, 1]", "then a higher one"),
        (MAP, "colour_limits: 3", "[low, high]"),
        (f"{MAP}, colour_scale: log", "colour_limits: [0, 1]", "above 0"),
        (MAP, "contours: many", "a count from 1 to 30"),
        (MAP, "contours: 100", "a count from 1 to 30"),
        (MAP, "contours: [1, .nan]", "a list of levels"),
    ],
)
def test_a_bad_value_is_refused_at_its_line_before_the_run(cli, write, first, last, said):
    done = cli("run", write(CONFIG.format(first=first, last=last)), "--dry-run")
    assert done.code == 2
    assert "study.yaml, line 6" in done.err
    assert said in " ".join(done.err.split())


@pytest.mark.parametrize(
    ("plot", "said"),
    [
        ("{kind: histogram}", "takes x alone"),
        ("{kind: histogram, x: a, y: cost}", "takes x alone"),
        ("{kind: histogram, x: word}", "holds text"),
        ("{kind: histogram, x: cost, xlim: [-2, -1]}", "that the axis can show"),
        ("{kind: network, reference_lines: 1}", "takes no reference_lines"),
        ("{x: a, y: cost, slider: d}", "no column 'd'"),
        ("{x: word, y: cost, reference_lines: {x: 1}}", "word is not all numbers"),
        ("{kind: heatmap, x: a, y: word, values: cost, contours: 3}", "two or more numbers"),
        ("{kind: heatmap, x: a, y: word, values: b, colour_scale: log}", "never above 0"),
    ],
)
def test_what_the_columns_do_not_allow_is_refused(cli, write, plot, said):
    text = f"model: toy\nsweep: {{a: [1, 2], b: [0]}}\nplot: {plot}"
    done = cli("run", write(text), "--jobs=1", models=MODELS)
    assert done.code == 2
    assert "study.yaml, line 3" in done.err
    assert said in " ".join(done.err.split())
    assert not Path("results/study.png").exists()
