"""The picture of who supplies whom."""

from itertools import combinations

import pandas as pd
import pytest
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, Rectangle
from matplotlib.text import Text

import invsim


def drawn(subject, **keys):
    """The axes, and the texts, boxes and arrows that reach the page."""
    axes = invsim.plot(subject, ax=Figure((6, 4)).subplots(), **keys)
    found = {Text: [], Rectangle: [], FancyArrowPatch: []}
    with pytest.MonkeyPatch.context() as patch:
        for kind, artists in found.items():
            patch.setattr(kind, "draw", lambda artist, _, artists=artists: artists.append(artist))
        axes.figure.draw_without_rendering()
    texts = [text for text in found[Text] if text.get_text()]
    boxes = [box for box in found[Rectangle] if box is not axes.figure.patch]
    return axes, texts, boxes, found[FancyArrowPatch]


def chain(stages):
    return invsim.supply_chain(stages=stages, demand=[3, 1, 4], order_up_to=7)


def shops(count, supplier="hub"):
    return [{"name": f"{supplier} {k}", "supplier": supplier} for k in range(count)]


TWO_REGIONS = [*shops(3, "east"), *shops(2, "west"), {"name": "east", "supplier": "hub"}, "west"]


@pytest.mark.parametrize("stages", [1, 4, 9, [*shops(12), "hub"], [*TWO_REGIONS, "hub"]])
def test_boxes_hold_their_text_and_do_not_overlap(stages):
    result = chain(stages)
    axes, texts, boxes, arrows = drawn(result)
    assert len(boxes) == len(result.stages) == len(arrows) + 1
    extents = [box.get_window_extent() for box in boxes]
    assert not any(one.overlaps(other) for one, other in combinations(extents, 2))
    for extent in extents:
        assert all(axes.bbox.contains(*corner) for corner in extent.corners())
    for text in texts:
        corners = text.get_window_extent().corners()
        assert any(all(extent.contains(*corner) for corner in corners) for extent in extents)


def test_a_box_shows_the_values_that_are_asked_for():
    _, texts, _, _ = drawn(chain(["shop", "mill"]), kind="network", values=["order_up_to"])
    lines = [text.get_text() for text in texts]
    assert lines == ["shop", "Order up to 7", "mill", "Order up to 7"]


def test_a_name_stays_text():
    _, texts, _, _ = drawn(chain([r"$\frac{$", "$a$ & <b>"]))
    assert {r"$\frac{$", "$a$ & <b>"} <= {text.get_text() for text in texts}
    assert not any(text.get_parse_math() for text in texts)


def test_a_large_network_is_dots():
    _, texts, boxes, _ = drawn(chain([*shops(150), "hub"]))
    assert ([text.get_text() for text in texts], boxes) == (["151 stages, in 2 tiers"], [])


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"stage": ["a", "b"], "supplier": ["b", "a"]}, "cycle"),
        ({"stage": ["a", "a"], "supplier": "outside", "gain": [1, 2]}, "some have several"),
    ],
)
def test_a_table_that_is_no_network_is_refused(columns, message):
    with pytest.raises(invsim.InputError, match=message):
        drawn(pd.DataFrame(columns), kind="network")
