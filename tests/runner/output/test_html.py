"""The HTML, as Chromium shows it."""

import subprocess
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from browser import ENTER, TAB, chromium
from support import needs_tool

import invsim
from invsim.cli import main
from invsim.runner.configs.yaml_reader import read_value

LABELS = [
    "<b>bold</b>",
    "</td><script>document.title = 'ran'</script>",
    '" onclick="x',
    "&amp; -->",
]
STUDY = {
    "name": "study",
    "title": "</title><i>Service</i> " + "unbroken" * 12,
    "caption": "<img src=absent.png> is text.",
    "model": "lost_sales",
    "params": {"mean": 100},
    "cases": [
        {"label": label, "sd": sd} for label, sd in zip(LABELS, (9, 100, 20, 8), strict=True)
    ],
    "sweep": {"safety_factor": [-0.5, 0, 1]},
    "labels": {"bullwhip": {"math": r"\sigma_{out}^2 < 1"}, "absent": "<u>"},
    "plot": {"x": "safety_factor", "y": "fill_rate", "series": "label"},
}
ABOUT = """\
---
title: <i>A paper</i>
claims: <script>document.title = 'ran'</script>
stands: partly
errors:
  sign: {{where: Eq. 1, what: "<img src='{server}/error.png'>", matters: true}}
---
<script src="{server}/script.js"></script>

![A picture]({server}/picture.png), [a script](javascript:alert(1)), [a file](absent.csv) and
<link rel="stylesheet" href="{server}/style.css">.
"""
FIGURE = """
name: paper/{name}
model: lost_sales
params: {{mean: 100, sd: 30}}
sweep: {{safety_factor: [0, 0.5]}}
plot: {{table: density, x: value, y: density, series: safety_factor, panels: variable}}
printed: {{file: printed.csv}}
"""


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("browser")) as started:
        yield started


@pytest.fixture(scope="module")
def server():
    """Stands for the web, and keeps what it is asked for."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.server.asked.append(self.path)
            self.send_error(404)

    with HTTPServer(("127.0.0.1", 0), Handler) as listening:
        listening.asked, listening.url = [], f"http://127.0.0.1:{listening.server_port}"
        threading.Thread(target=listening.serve_forever, daemon=True).start()
        yield listening
        listening.shutdown()


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    invsim.run(STUDY, out=folder, formats=["html"], jobs=1)
    return folder / "study.html"


@pytest.fixture(scope="module")
def report(tmp_path_factory, server):
    """Made with the PNGs deleted, and then moved away from the results, as an email moves it."""
    folder = tmp_path_factory.mktemp("report")
    (folder / "about.md").write_text(ABOUT.format(server=server.url))
    (folder / "printed.csv").write_text("safety_factor,availability\n0,0.50\n0.5,0.11\n")
    for name in ("one", "two"):
        (folder / f"{name}.yaml").write_text(FIGURE.format(name=name))
    invsim.run(folder, out=folder / "results", jobs=1)
    for picture in folder.rglob("*.png"):
        picture.unlink()
    with pytest.raises(SystemExit, match="0"):
        main(["report", "--results", str(folder / "results"), "--format", "html"])
    return (folder / "results/report.html").rename(tmp_path_factory.mktemp("inbox") / "sent.html")


@pytest.fixture(params=["study", "report"])
def page(request):
    return request.getfixturevalue(request.param)


@pytest.mark.parametrize("width", [1280, 320])
def test_a_page_asks_for_nothing_has_no_error_and_fits_the_screen(browser, server, page, width):
    browser.open(page, width)
    assert browser.requests() == [page.resolve().as_uri()]
    assert (browser.console(), server.asked) == ([], [])
    assert browser.value("document.documentElement.scrollWidth") <= width


def test_the_browser_would_show_a_request_an_error_and_a_wide_page(browser, tmp_path):
    path = tmp_path / "faulty.html"
    path.write_text('<img src="absent.png"><script>absent()</script><hr style="width: 2000px">')
    browser.open(path)
    assert (tmp_path / "absent.png").resolve().as_uri() in browser.requests()
    assert any("absent is not defined" in message for message in browser.console())
    assert browser.value("document.documentElement.scrollWidth") > 1280


def test_ids_are_unique_and_every_reference_finds_its_own(browser, page):
    browser.open(page)
    ids = browser.value("[...document.querySelectorAll('[id]')].map(element => element.id)")
    assert len(ids) == len(set(ids))
    strays = browser.value(
        """[...document.querySelectorAll('use, [clip-path], a[href^="#"]')].filter(element => {
            const reference = ['xlink:href', 'clip-path', 'href'].map(
                name => element.getAttribute(name)).find(Boolean);
            const found = document.getElementById(reference.match(/#([^)]*)/)[1]);
            return !found || found.closest('svg') !== element.closest('svg');
        }).length"""
    )
    assert strays == 0


def test_a_page_names_no_folder_of_the_machine(page, tmp_path_factory):
    assert tmp_path_factory.getbasetemp().name not in page.read_text("utf-8")


def test_a_studys_text_stays_text(browser, study):
    browser.open(study)
    assert browser.value("document.title") == browser.texts("h1")[0] == STUDY["title"]
    assert browser.texts(".lead") == [STUDY["caption"]]
    assert browser.texts("tbody td:first-child")[::3] == LABELS
    assert browser.texts("main :is(b, i, u, img, script, [onclick])") == []


def test_a_study_has_its_figure_headings_notes_and_config(browser, study):
    browser.open(study)
    assert len(browser.texts("figure svg")) == 1
    assert {"Fill rate", "Standard deviation of demand", "σout2 < 1"} <= set(browser.texts("th"))
    assert (browser.texts("th sub"), browser.texts("th sup")) == (["out"], ["2"])
    assert any("'absent' is no column" in note for note in browser.texts("li"))
    assert read_value(browser.texts("pre")[0], "the page") == STUDY


def test_a_report_draws_its_figures_and_leaves_a_users_markup_as_text(browser, server, report):
    browser.open(report)
    assert len(browser.texts("figure svg")) == len(browser.texts("details pre")) == 2
    assert browser.texts("main :is(i, img, script, link)") == []
    assert "Claims. <script>document.title = 'ran'</script>" in browser.texts("p")
    links = browser.value("[...document.links].map(link => link.getAttribute('href'))")
    assert [link for link in links if link[0] != "#"] == [f"{server.url}/picture.png"]


def heading(browser, text):
    """The selectors of a column's button and of its cells."""
    place = browser.texts("th").index(text) + 1
    return f"th:nth-child({place}) button", f"tbody td:nth-child({place})"


def test_a_column_sorts_by_number_up_then_down_then_back(browser, study):
    browser.open(study)
    button, cells = heading(browser, "Standard deviation of demand")
    for order in (["8", "9", "20", "100"], ["100", "20", "9", "8"], ["9", "100", "20", "8"]):
        browser.click(button)
        assert browser.texts(cells) == [sd for sd in order for _ in range(3)]
    button, cells = heading(browser, "Relative safety margin")
    browser.click(button)
    margins = sorted(100 * factor / sd for factor in (-0.5, 0, 1) for sd in (9, 100, 20, 8))
    assert [float(x.replace("−", "-")) for x in browser.texts(cells)] == pytest.approx(
        margins, rel=1e-5
    )


def test_the_keyboard_sorts_and_every_row_then_shows_its_label(browser, study):
    shown = "getComputedStyle(document.querySelector('.repeat')).opacity"
    browser.open(study)
    assert browser.value(shown) == "0"
    for _ in range(10):
        browser.press(TAB)
        if browser.value("document.activeElement.textContent") == "Safety factor":
            break
    browser.press(ENTER)
    assert browser.texts("[aria-sort=ascending]") == ["Safety factor"]
    assert browser.texts(heading(browser, "Safety factor")[1])[::4] == ["−0.5", "0", "1"]
    assert (browser.texts("tbody td:first-child"), browser.value(shown)) == (LABELS * 3, "1")


def test_a_wide_table_is_whole_in_print(browser, tmp_path):
    config = {
        "model": "lost_sales",
        "params": {"mean": 100, "safety_factor": 0},
        "sweep": {"sd": list(range(11, 31))},
        "pivot": {"columns": "sd", "values": "fill_rate", "digits": 6},
    }
    invsim.run(config, out=tmp_path, formats=["html"], jobs=1)
    browser.open(tmp_path / "experiment.html")
    command = [needs_tool("pdftotext"), "-", "-"]
    text = subprocess.run(command, input=browser.pdf(), capture_output=True, check=True).stdout
    assert len(browser.texts("tbody td")) == 20
    assert all(cell.encode() in text for cell in browser.texts("tbody td"))
