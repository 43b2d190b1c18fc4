"""Every bundled picture is fit for a journal's page."""

import pytest
from matplotlib.backends.backend_agg import RendererAgg
from PIL import Image
from support import ROOT

from invsim.catalog import catalog
from invsim.files.pictures import house_style, picture_bytes
from invsim.runner.analysis.freshness import stored_study
from invsim.runner.analysis.loading import load
from invsim.runner.configs.bundle import bundled_names
from invsim.runner.configs.experiment import Changes
from invsim.runner.output.pivots import table_grids
from invsim.runner.output.plots import picture
from invsim.runner.output.presentation import Presentation

NAMES = [name for name in bundled_names() if "/" in name]  # The others only list configs.


@pytest.mark.parametrize("name", NAMES)
def test_it_is_at_most_7_inches_wide_at_200_dots_with_no_text_under_7_points(name, monkeypatch):
    with Image.open(ROOT / "results" / f"{name}.png") as stored:
        dots = round(stored.info["dpi"][0])
        assert dots >= 200 and stored.width <= 7 * dots

    points, draw_text = set(), RendererAgg.draw_text

    def recorded(renderer, gc, x, y, text, font, *rest, **options):
        points.add(font.get_size_in_points())
        return draw_text(renderer, gc, x, y, text, font, *rest, **options)

    monkeypatch.setattr(RendererAgg, "draw_text", recorded)
    (experiment,) = load([name], catalog(), Changes())
    study, _ = stored_study(experiment, ROOT / "results")
    shown = Presentation(experiment, study.tables, study.comparisons).for_picture()
    with house_style():
        picture_bytes(picture(shown, table_grids(shown, titled=True)), "png")
    assert min(points) >= 7
