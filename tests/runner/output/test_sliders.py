"""A plot's slider: a control in Chromium, and panels elsewhere."""

import subprocess

import pytest
from browser import END, HOME, RIGHT, TAB, chromium
from pictured import HEAT, LINES, MODELS, PHI, drawn
from support import ROOT, needs_tool

import invsim

# The toy's cost is 10 a c + b. The steps are out of order, and the last lacks a series.
STUDY = {
    "name": "study",
    "model": "toy",
    "sweep": {"a": [1, 2], "b": [1, 2], "c": [2, 1, 3]},
    "exclude": {"b": 1, "c": 3},
    "labels": {"c": ["<b>Scale</b> ", PHI]},
    "plot": [{**LINES, "slider": "c"}, {**HEAT, "slider": "c"}, {"x": "c", "y": "cost"}],
}
# checkVisibility is true of a group that is hidden inside an SVG.
SHOWS = """function shows(e) {
    return !e || (getComputedStyle(e).display != "none" && shows(e.parentElement));
}"""
CONTROL = "document.querySelector('input')"


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("browser")) as started:
        yield started


def page_of(config, folder):
    invsim.run(config, models=MODELS, out=folder, formats=["html"], jobs=1)
    (page,) = folder.rglob("*.html")
    return page


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    return page_of(STUDY, tmp_path_factory.mktemp("study"))


def in_sight(browser, selector, expression):
    found = f'[...document.querySelectorAll("{selector}")].filter({SHOWS})'
    return browser.value(f"{found}.map(e => {expression})")


def steps_in_sight(browser):
    """The steps that show in the control, and in each of its figures."""
    steps = f"[...e.querySelectorAll('[data-step]')].filter({SHOWS})"
    found = in_sight(browser, ".setting, .slider .picture", f"{steps}.map(p => p.dataset.step)")
    return [sorted(set(each)) for each in found]


def lines(browser):
    """The colour of each line in sight, and its height on the screen."""
    paths = ".panels > :first-child [data-step] > path"
    return dict(in_sight(browser, paths, "[getComputedStyle(e).stroke, e.getBBox().height]"))


@pytest.mark.parametrize("width", [1280, 320])
def test_the_keyboard_moves_all_the_plots_together(browser, page, width):
    browser.open(page, width)
    browser.press(TAB)
    for key, step in ((HOME, 0), (RIGHT, 1), (END, 2), (HOME, 0)):
        browser.press(key)
        assert steps_in_sight(browser) == [[str(step)]] * 3
        assert in_sight(browser, ".setting", "e.innerText") == [f"<b>Scale</b> φ = {step + 1}"]
    assert browser.value("document.querySelectorAll('input').length") == 1
    assert browser.value("document.querySelectorAll('figure svg').length") == 1
    assert browser.value("document.documentElement.scrollWidth") <= width
    assert browser.requests() == [page.resolve().as_uri()]
    assert browser.console() == []


def test_the_axes_and_the_colours_stay_as_they_are(browser, page):
    browser.open(page)
    first = lines(browser)
    browser.press(TAB, END)
    # A line rises by 10 c, and the one for b = 2 is the second, which is blue.
    blue = "rgb(0, 114, 178)"
    assert len(first) == 2
    assert lines(browser) == {blue: pytest.approx(3 * first[blue], rel=1e-3)}


def test_a_screen_reader_hears_the_name_and_the_value(browser, page):
    browser.open(page)
    browser.press(TAB, END)
    nodes = browser.devtools("Accessibility.getFullAXTree")["nodes"]
    named = [(n["role"]["value"], n["name"]["value"]) for n in nodes if "name" in n]
    assert ("slider", "<b>Scale</b> φ") in named
    assert ("image", "Cost against a") in named
    assert browser.value(f"{CONTROL}.getAttribute('aria-valuetext')") == "3"


def test_without_scripts_the_first_step_shows(browser, page):
    browser.devtools("Emulation.setScriptExecutionDisabled", value=True)
    try:
        browser.open(page)
        assert steps_in_sight(browser) == [["0"]] * 3
        assert browser.value(CONTROL) is None
        assert "the first of 3 values" in browser.value("document.body.innerText")
    finally:
        browser.devtools("Emulation.setScriptExecutionDisabled", value=False)


def test_paper_has_the_chosen_step(browser, page):
    browser.open(page)
    browser.press(TAB, RIGHT)
    command = [needs_tool("pdftotext"), "-", "-"]
    printed = subprocess.run(command, input=browser.pdf(), capture_output=True, check=True).stdout
    assert "φ=2" in "".join(printed.decode().split())


def test_a_heavy_figure_has_an_image_for_each_step(browser, tmp_path, monkeypatch):
    monkeypatch.setattr("invsim.files.document.html._MOST_MARKERS", 0)
    browser.open(page_of({**STUDY, "plot": STUDY["plot"][0]}, tmp_path))
    browser.press(TAB, RIGHT)
    assert steps_in_sight(browser) == [["1"]] * 2
    assert browser.value("new Set([...document.images].map(image => image.src)).size") == 3


def test_a_network_has_its_steps(browser, tmp_path):
    stages = {"stages": 2, "demand": [3, 1, 4], "lead_time": 1}
    plot = {"kind": "network", "values": "fill_rate", "slider": "order_up_to"}
    config = {"model": "supply_chain", "params": stages, "sweep": {"order_up_to": [2, 5]}}
    browser.open(page_of({**config, "plot": plot}, tmp_path))
    browser.press(TAB, END)
    assert steps_in_sight(browser) == [["1"]] * 2


def test_the_page_for_a_class_works_by_touch_on_a_phone(browser, tmp_path):
    page = page_of(ROOT / "configs/examples/minimum_order.yaml", tmp_path)
    assert page.stat().st_size < 400_000
    browser.open(page, 360, 640)
    browser.value("document.querySelector('.panels > :last-child').scrollIntoView(false)")
    box = browser.value(f"{CONTROL}.getBoundingClientRect()")
    assert box["top"] >= 0 and box["height"] >= 44
    finger = {"x": box["right"] - 5, "y": box["top"] + 22}
    browser.devtools("Input.dispatchTouchEvent", type="touchStart", touchPoints=[finger])
    browser.devtools("Input.dispatchTouchEvent", type="touchEnd", touchPoints=[])
    assert steps_in_sight(browser) == [["5"]] * 4
    assert min(in_sight(browser, ".panels svg", "e.getBoundingClientRect().width")) > 320


def test_elsewhere_the_steps_are_panels_on_one_scale():
    figure, _ = drawn(plot={"x": "a", "y": "cost", "slider": "b"})
    titles = [axes.get_title("left") for axes in figure.axes]
    assert titles == ["(a) b = 1", "(b) b = 2", "(c) b = 3"]
    assert len({axes.get_ylim() for axes in figure.axes}) == 1
