"""A linear system's configs and pictures."""

import invsim

SHOP = {"mean": 100, "sd": 10, "forecast": "smoothing"}


def test_each_stage_of_a_chain_has_its_own_line():
    axes = invsim.plot(
        invsim.linear_system(**SHOP, stages=3), table="frequency_response", y="order"
    )
    curves = [line for line in axes.lines if len(line.get_xdata()) > 2]
    assert [len(line.get_xdata()) for line in curves] == [257] * 3


def test_a_heat_map_of_stability_has_two_named_colours(tmp_path):
    sweep = {"alpha": [-0.5, 0.5, 2.5], "gain": [0.5, 2.5]}
    plot = {"kind": "heatmap", "x": "alpha", "y": "gain", "values": "stable"}
    config = {"name": "map", "model": "linear_system", "params": SHOP, "sweep": sweep, "plot": plot}
    frame = invsim.run(config, out=tmp_path)
    assert frame["stable"].tolist() == [False, False, True, False, False, False]
    bar = invsim.plot(frame, **plot).figure.axes[-1]
    assert [label.get_text() for label in bar.get_yticklabels()] == ["false", "true"]
    assert invsim.check(config, results=tmp_path) == []
