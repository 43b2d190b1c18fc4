"""Pictures for an author: mathematics, size and font, heat maps, ticks and legends."""

import io
import json
import re
from itertools import combinations, pairwise
from pathlib import Path

import numpy as np
import pytest
from matplotlib.image import imread
from matplotlib.text import Text
from pictured import COLUMN, HEAT, LINES, MODELS, PHI, SWEEP, TEXT, drawn, mesh, plotted

import invsim


def formulas(texts):
    return {text.get_text() for text in texts if text.get_parse_math()}


def test_mathematics_is_set_wherever_a_label_goes():
    labels = {"b": PHI, "high": {"math": r"x \le 1"}, "cost": ["$c$ in \\", PHI]}
    plot = [
        {**LINES, "title": {"math": "T"}},
        {
            "x": "word",
            "y": "cost",
            "annotate": "word",
            "series": "b",
            "where": {"a": 1},
            "xlabel": r"$\phi$",
        },
    ]
    _, texts = drawn(labels=labels, plot=plot)
    expected = {"(a) $T$", r"\$c\$ in $\backslash \phi$", r"$x \leq 1$"}
    assert formulas(texts) == expected | {rf"$\phi$ = {b}" for b in (1, 2, 3)}
    assert r"$\phi$" in [text.get_text() for text in texts]
    _, texts = drawn(labels={"a": PHI}, pivot={"rows": "a", "columns": "b", "values": "cost"})
    assert formulas(texts) == {r"$\phi$"}
    axes = plotted({"a": [1, 2], "y": [1, 2]}, x="a", y="y", labels={"a": PHI})
    assert formulas(axes.findobj(Text)) >= {r"$\phi$"}


def test_the_record_has_labels_as_they_were_written(tmp_path):
    labels = {"a": PHI, "b": ["需 ", PHI], "cost": "Cost"}
    found = invsim.run({**SWEEP, "labels": labels, "plot": LINES}, models=MODELS, out=tmp_path)
    assert json.loads((tmp_path / "experiment.run.json").read_text())["config"]["labels"] == labels
    assert any("lacks 需" in note for note in found.attrs["notes"])


@pytest.mark.parametrize("shown", [{"plot": LINES}, {"plot": HEAT}, {"pivot": {"rows": "a"}}])
def test_files_have_the_size_and_font_asked_for(tmp_path, shown):
    config = {**SWEEP, **shown, "labels": {"a": PHI}, "figure": {**COLUMN, "height": 4}}
    invsim.run(config, models=MODELS, out=tmp_path, formats=["pdf", "svg"])
    files = {s: (tmp_path / f"experiment.{s}").read_bytes() for s in ("png", "pdf", "svg")}
    assert imread(io.BytesIO(files["png"])).shape[:2] == (4 * 200, 3.5 * 200)
    assert re.search(rb"/MediaBox \[ 0 0 252 288 \]", files["pdf"])
    assert b'width="252pt" height="288pt"' in files["svg"]
    fonts = re.findall(rb"/BaseFont /(\S+)", files["pdf"])
    assert fonts
    assert all(b"DejaVuSerif" in font for font in fonts)
    assert b"/FontFile2" in files["pdf"]


LONG = {
    "a": "The longest lead time, in periods",
    "b": "Smoothing",
    "cost": "Expected cost a period",
}


@pytest.mark.parametrize(
    "shown",
    [
        {
            "plot": {"x": "a", "y": "cost", "panels": "b"},
            "sweep": {"a": [1e5, 3e5], "b": [1, 2, 3]},
        },
        {
            "plot": LINES,
            "labels": {"b": ["A tall and wide label, ", {"math": r"\frac{\lambda^2}{\mu_t}"}]},
        },
        {"plot": {"kind": "histogram", "x": "cost", "series": "b", "panels": "a"}},
        {
            "plot": {
                **LINES,
                "reference_lines": [{"y": 30, "label": PHI}, {"y": 31, "label": "Aim"}],
            }
        },
        {"plot": {**HEAT, "colour_scale": "log", "contours": [20, 20.5, 21, 30]}},
        {"plot": [LINES, {"x": "b", "y": "cost", "series": "a"}]},
        {"plot": {**HEAT, "panels": "c"}, "sweep": {"a": [1, 2], "b": [1, 2], "c": [1, 2]}},
        {
            "pivot": {"rows": "a", "columns": "b", "values": "cost"},
            "sweep": {"a": [1], "b": [*range(9)]},
        },
    ],
)
def test_text_fits_one_column_without_touching(shown):
    figure, texts = drawn(**{"figure": COLUMN, "labels": LONG, **shown})
    assert {(text.get_size(), text.get_fontname()) for text in texts} == {(8, "DejaVu Serif")}
    boxes = {text: text.get_window_extent().padded(-0.5) for text in texts}
    for text, box in boxes.items():
        assert figure.bbox.count_contains(box.corners()) == 4, text
    for first, second in combinations(texts, 2):
        # The upright boxes around slanted labels overlap where the labels do not.
        if not first.get_rotation() == second.get_rotation() == 35:
            assert not boxes[first].overlaps(boxes[second]), (first, second)
    if "pivot" in shown:
        assert {str(10 + b) for b in range(9)} <= {text.get_text() for text in texts}


@pytest.mark.parametrize("shown", [{"plot": LINES}, {"pivot": {"rows": "a"}}])
def test_the_title_and_caption_can_be_left_out(shown):
    for keys, count in (({}, 2), ({"figure": {"title": False}}, 0), ({"title": False}, 0)):
        _, texts = drawn(**shown, **keys)
        assert sum(text.get_text() in ("Heading", "Under") for text in texts) == count


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (r"labels: {a: {math: '\input{x}'}}", "not among the commands"),
        (r"plot: {x: a, y: cost, xlabel: [x, {maths: b}]}", "Expected text, {math"),
        ("figure: {width: 252}", "Expected inches, from 1 to 50"),
        ("figure: {width: 2, font_size: 36}", "needs a width of 4 inches"),
        ("figure: {font: Arial}", "one of sans-serif, serif, stix"),
        ("figure: {widht: 3}", "Did you mean 'width'"),
        ("figure: {height: 1}", "no room for the table's rows"),
        (
            "figure: {width: 2}\nlayout: {columns: 4}\nplot: {x: a, y: cost, panels: [b, c]}",
            "no room",
        ),
        ("plot: {kind: heatmap, x: a, y: b}", "needs values"),
        ("plot: {x: a, y: b, values: cost}", "Only kind: heatmap"),
        ("plot: {kind: heatmap, x: a, y: [b, c], values: cost}", "one column as y"),
        ("plot: {kind: heatmap, x: a, y: b, values: cost, series: c}", "takes no series"),
        ("plot: {kind: heatmap, x: a, y: b, values: word}", "holds text"),
        ("plot: {kind: heatmap, x: a, y: b, values: cots}", "no column 'cots'"),
        (
            "plot: {kind: heatmap, x: a, y: b, values: cost}",
            "a = 1, b = 1, and a heat map shows one. They differ in c.",
        ),
    ],
)
def test_what_cannot_be_drawn_is_refused(cli, write, line, words):
    done = cli("run", write(TEXT + line), "--jobs=1", models=MODELS)
    assert done.code == 2
    assert "study.yaml, line 3" in done.err
    assert words in " ".join(done.err.split())
    assert not Path("results/study.png").exists()


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("values: covr", "no column"),
        ("values: [cover, bullwhip], panels: [output, mean]", "50 panels"),
    ],
)
def test_a_heat_map_is_checked_before_the_run(cli, write, keys, words):
    sweep = "sweep: {mean: {from: 1, to: 25}, sd: [1], safety_factor: [1]}"
    text = f"model: lost_sales\n{sweep}\nplot: {{kind: heatmap, x: sd, y: safety_factor, {keys}}}"
    assert words in cli("run", write(text), "--dry-run").err


def test_cells_stand_at_their_numbers_and_words():
    columns = {"a": [4, 1, 2, 1], "b": ["sea", "sea", "air", "air"], "cost": [1.5, 2, 3, 4]}
    axes = plotted(columns, **HEAT, label=PHI)
    np.testing.assert_array_equal(mesh(axes).get_array().filled(0), [[2, 0, 1.5], [4, 3, 0]])
    assert mesh(axes).get_coordinates()[0, :, 0].tolist() == [0.5, 1.5, 3, 5]
    assert [text.get_text() for text in axes.get_xticklabels()] == ["1", "2", "4"]
    assert [text.get_text() for text in axes.get_yticklabels()] == ["sea", "air"]
    assert [text.get_text() for text in axes.texts] == ["2.00", "1.50", "4.00", "3.00"]
    assert axes.figure.axes[1].get_ylabel() == r"$\phi$"
    edges = mesh(plotted(columns, **HEAT, xscale="log")).get_coordinates()[0, :, 0]
    np.testing.assert_allclose(edges, 2 ** np.array([-0.5, 0.5, 1.5, 2.5]))
    assert plotted({"a": [3], "b": [0], "cost": [0.0]}, **HEAT).get_xlim() == (2.5, 3.5)


def test_panels_share_a_scale_and_a_bar():
    figure, _ = drawn(plot={**HEAT, "panels": "c"}, sweep={"a": [1, 2], "b": [1, 2], "c": [1, 3]})
    *panels, bar = figure.axes
    assert [mesh(axes).get_clim() for axes in panels] == [(11, 62)] * 2
    assert bar.get_ylabel() == "Cost"


@pytest.mark.parametrize(("column", "ends"), [("cost", (-1, 3)), ("cost_diff", (-3, 3))])
def test_colours_keep_their_order_in_grey(column, ends):
    cells = mesh(plotted({"a": [1, 2], "b": [1, 1], column: [-1, 3]}, **{**HEAT, "values": column}))
    assert cells.get_clim() == ends
    luminance = cells.cmap(np.linspace(0, 1, 32))[:, :3] ** 2.2 @ [0.2126, 0.7152, 0.0722]
    assert (np.diff(luminance) > 0).all()


def test_only_few_cells_show_their_numbers():
    for side, expected in ((3, 9), (13, 0)):
        _, texts = drawn(plot=HEAT, sweep={key: [*range(side)] for key in "ab"})
        assert sum(text in text.axes.texts for text in texts if text.axes) == expected


def test_whole_numbers_get_whole_ticks():
    axes = plotted({"x": [1, 2, 3], "y": [0.0, 2.0, 1.0]}, x="x", y="y")
    assert all(tick % 1 == 0 for tick in [*axes.get_xticks(), *axes.get_yticks()])


def test_a_legend_reads_across():
    figure, _ = drawn(plot=LINES, labels={"b": "A fairly long name"})
    texts = figure.legends[0].get_texts()
    places = {t.get_text()[-1]: t.get_window_extent().p0.round(-1) for t in texts}
    assert places["1"][0] == places["3"][0] < places["2"][0]
    assert places["1"][1] == places["2"][1] > places["3"][1]


@pytest.mark.parametrize("ends", [(0.3, 1.7), (0.011, 0.013), (2, 22), (1e-9, 1e3), (1e4, 9e5)])
def test_log_ticks_are_plain_and_apart(ends):
    axes = plotted({"x": ends, "y": ends}, x="x", y="y", xscale="log", yscale="log")
    for axis in (axes.xaxis, axes.yaxis):
        texts = [text for text in axis.get_ticklabels(which="both") if text.get_text()]
        assert len(texts) > 1
        assert not any("e" in text.get_text() for text in texts)
        boxes = [text.get_window_extent() for text in texts]
        assert not any(first.overlaps(second) for first, second in pairwise(boxes))


def test_labels_that_leave_the_axes_no_room_are_refused_as_such(monkeypatch):
    monkeypatch.setitem(MODELS, "named", lambda a="", b="": {"cost": 1.0})
    names = [f"Warehouse number {k} in the west" for k in "123"]
    sweep, size = {"a": names, "b": names}, {"width": 3.5, "height": 2}
    with pytest.raises(invsim.InputError, match="no room for the panels and their labels"):
        drawn(model="named", sweep=sweep, plot=HEAT, figure=size)
